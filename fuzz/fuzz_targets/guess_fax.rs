//! The guess of a fax stream's format. It has a target of its own because it takes far longer than
//! decoding, and would slow `decode_fax` down.

#![no_main]

use rlekit::fax;

libfuzzer_sys::fuzz_target!(|stream: &[u8]| {
    if let Ok(guess) = fax::guess(stream, &mut vec![0xA5; fax::GUESS_WORK_SIZE]) {
        assert!((1..=fax::MAX_WIDTH).contains(&guess.width));
    }
});
