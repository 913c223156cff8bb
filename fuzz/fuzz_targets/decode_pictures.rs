//! The decoders of pictures but fax, through the C API.

#![no_main]

use rlekit_fuzz::{Setup, c_api};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    if let Some((setup, stream)) = Setup::new(input, rlekit_fuzz::is_picture) {
        c_api::decode(&setup, stream);
    }
});
