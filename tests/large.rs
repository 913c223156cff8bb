//! The byte codecs on more than 4 GiB: `make large`, which takes 9 GiB of memory.

mod common;

use common::inputs::Rng;
use rlekit::internals::{Input, Params, TABLE};

const FOUR_GIB: usize = 1 << 32;

/// Encodes and decodes in the same memory; `fill` must write the same bytes each time.
fn round_trips(len: usize, fill: impl Fn(usize, &mut [u8])) {
    const PIECE: usize = 1 << 20;
    let (mut data, params) = (vec![0; len], Params::new(len, None));
    data.chunks_mut(PIECE).enumerate().for_each(|(i, piece)| fill(i * PIECE, piece));
    // Untouched pages cost nothing, so the largest bound serves for all.
    let mut stream = vec![0; len + len / 16];
    let mut tested = 0;
    for entry in TABLE.iter().filter(|entry| entry.input == Input::Bytes) {
        match (entry.work_size)(&params) {
            Ok(0) => tested += 1,
            // The sorting codecs have a stated limit.
            other => {
                assert_eq!(other, Err(rlekit::Error::Limit), "{}", entry.name);
                continue;
            }
        }
        let stream_len = (entry.encode)(&data, &mut stream, &params, &mut []).unwrap();
        let stream = &stream[..stream_len];
        assert_eq!(entry.decoded_size.unwrap()(stream), Ok(len), "{}", entry.name);
        data.fill(0xA5);
        assert_eq!((entry.decode)(stream, &mut data, &params, &mut []).unwrap().dst_len, len);
        let mut expected = vec![0; PIECE];
        for (i, piece) in data.chunks(PIECE).enumerate() {
            fill(i * PIECE, &mut expected[..piece.len()]);
            assert!(piece == &expected[..piece.len()], "{} in piece {i}", entry.name);
        }
    }
    assert!(tested >= 7);
}

#[test]
fn a_run_and_a_stream_may_each_pass_4_gib() {
    let (noise, mixed) = (Rng(1).noise(1 << 20), Rng(2).mixed(1 << 20));
    // Runs at the end, after a stream of more than 4 GiB or one run of that length.
    for first in [&noise, &vec![0; 1 << 20]] {
        round_trips(FOUR_GIB + (3 << 20) + 77, |at, piece| {
            piece.copy_from_slice(&(if at <= FOUR_GIB { first } else { &mixed })[..piece.len()]);
        });
    }
}
