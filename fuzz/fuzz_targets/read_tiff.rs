//! The tool's TIFF reader.

#![no_main]

use rlekit_readers::{Format, check};

libfuzzer_sys::fuzz_target!(|file: &[u8]| check(file, Format::Tiff));
