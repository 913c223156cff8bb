//! The tool's BMP reader.

#![no_main]

use rlekit_readers::{Format, check};

libfuzzer_sys::fuzz_target!(|file: &[u8]| check(file, Format::Bmp));
