//! Mespotine RLE against the naive model, between guard pages, at every SIMD level.

use crate::common::guard::guarded;
use crate::common::inputs::{Rng, edge_cases, even_runs};
use crate::common::{each_level, naive, seeded};
use proptest::prelude::*;
use rlekit::Error;
use rlekit::mespotine::{self, Decoder, Encoder, List, Survey};

fn model(list: &List, src: &[u8]) -> Vec<u8> {
    let mut dst = vec![0; 32 + 2 * src.len()];
    let len = naive::mespotine_encode(list, src, &mut dst);
    dst[..len].to_vec()
}

/// Lists that were not made for the data; `FF` is both a value and the count that continues.
fn foreign_lists() -> [List; 4] {
    let mut all_but_ff = [0xFF; 32];
    all_but_ff[31] = 0x7F;
    [[0; 32], [0xFF; 32], all_but_ff, [0xAA; 32]]
}

/// Calls `push(piece, room)` with pieces and room of random sizes until all input is used and the
/// output stops, and gives the output.
fn in_pieces(
    mut src: &[u8],
    rng: &mut Rng,
    mut push: impl FnMut(&[u8], &mut [u8]) -> mespotine::Progress,
) -> Vec<u8> {
    let (most_in, most_out) = ([2, 9, 700][rng.below(3)], [2, 40, 3000][rng.below(3)]);
    let mut out = Vec::new();
    loop {
        let (piece, mut room) =
            (&src[..rng.below(most_in).min(src.len())], vec![0; rng.below(most_out)]);
        let done = push(piece, &mut room);
        assert!(done.src_used == piece.len() || done.dst_len == room.len(), "stopped early");
        out.extend(&room[..done.dst_len]);
        src = &src[done.src_used..];
        if src.is_empty() && done.dst_len < room.len() {
            return out;
        }
    }
}

#[test]
fn worked_examples() {
    let examples: [(&[u8], &[u8]); 6] = [
        (b"", b""),
        (b"AAAABBCCCDB", b"A\x03BBC\x02DB"),
        (b"AAABBBAACDAAAABDB", b"A\x02BBBA\x01CDA\x03BDB"),
        (&[b'A'; 255], b"A\xFE"),
        (&[b'A'; 256], b"A\xFF\x00"),
        (&[b'A'; 260], b"A\xFF\x04"),
    ];
    for (src, body) in examples {
        assert_eq!(&guarded(src, 64, mespotine::encode).unwrap()[32..], body);
    }
}

#[test]
fn one_shot_calls_match_the_model_in_exact_buffers() {
    let mut cases = edge_cases();
    cases.extend([Rng(1).mixed(300_000), Rng(2).runs(200_000, 40, 3)]);
    each_level(|level| {
        for src in &cases {
            let stream = model(&naive::mespotine_list(src), src);
            assert!(stream.len() <= mespotine::bound(src.len()).unwrap());
            assert_eq!(
                guarded(src, stream.len(), mespotine::encode).as_ref(),
                Ok(&stream),
                "{level:?}"
            );
            assert_eq!(guarded(src, stream.len() - 1, mespotine::encode), Err(Error::DstTooSmall));
            assert_eq!(
                guarded(&stream, src.len(), mespotine::decode).as_ref(),
                Ok(src),
                "{level:?}"
            );
            assert_eq!(mespotine::encoded_size(src), stream.len());
            assert_eq!(mespotine::decoded_size(&stream), Ok(src.len()));
            if let Some(short) = src.len().checked_sub(1) {
                assert_eq!(guarded(&stream, short, mespotine::decode), Err(Error::DstTooSmall));
            }
        }
    });
}

/// The room in `dst` decides how much of the input gets tokens.
#[test]
fn large_input_gives_the_same_stream_in_any_room() {
    let mut rng = Rng(6);
    let mut cases: Vec<_> = (0..16).map(|i| rng.regions(2049 + 4095 * i)).collect();
    // The long run of an unlisted value takes the stream past the tokens that follow it.
    cases.push([vec![9; 20_000], rng.runs(30_000, 3, 9), [9, 4, 4, 4].repeat(20_000)].concat());
    // A block fills up with long runs, and the input ends with a stretch.
    cases.extend([even_runs(1 << 16, 256), even_runs(1 << 16, 255)]);
    for src in &cases {
        let stream = model(&naive::mespotine_list(src), src);
        let (least, most) = (stream.len(), src.len() + 32);
        for room in [least, least + rng.below(most - least + 1), most, 3 * most] {
            each_level(|level| {
                assert!(guarded(src, room, mespotine::encode).as_ref() == Ok(&stream), "{level:?}");
            });
        }
    }
}

/// The kernel stops wherever the room ends, and the plain loop must go on from just there.
#[test]
fn a_large_stream_decodes_into_pieces_of_any_size() {
    let mut rng = Rng(7);
    for i in 0..24 {
        let src = rng.regions(30_000);
        let list =
            foreign_lists().get(i % 8).copied().unwrap_or_else(|| naive::mespotine_list(&src));
        let stream = model(&list, &src);
        each_level(|level| {
            let (mut decoder, mut rest, mut back) = (Decoder::new(), &stream[..], Vec::new());
            while back.len() < src.len() {
                let piece = guarded(&[], 1 + rng.below(3000), |_, dst| {
                    Ok(Decoder::clone(&decoder).push(rest, dst)?.dst_len)
                });
                let piece = piece.unwrap();
                rest = &rest[decoder.push(rest, &mut vec![0; piece.len()]).unwrap().src_used..];
                back.extend(piece);
            }
            assert!(back == src && rest.is_empty() && decoder.finish().is_ok(), "{level:?}");
        });
    }
}

#[test]
fn a_value_is_listed_only_when_it_saves_a_byte() {
    // A run of 600 saves 596 bytes, and each single loses one.
    each_level(|_| {
        for (singles, listed) in [(595, true), (596, false)] {
            let src = [[7, 1].repeat(singles), vec![7; 600]].concat();
            let stream = guarded(&src, 2000, mespotine::encode).unwrap();
            assert_eq!(stream[0] == 1 << 7, listed);
        }
    });
}

#[test]
fn the_last_single_decides_wherever_the_reviews_fall() {
    // Each run saves 13 bytes less than its length, and the only singles are of its value.
    each_level(|level| {
        for run in 3000..3006 {
            let saving = run - 13;
            for singles in [saving - 1, saving] {
                let src = [vec![5; run], [1, 1, 5].repeat(singles)].concat();
                let stream = guarded(&src, src.len() + 32, mespotine::encode).unwrap();
                assert_eq!(stream[0] == 1 << 5, singles < saving, "{level:?} {run} {singles}");
            }
        }
    });
}

#[test]
fn rows_match_the_model_under_any_list() {
    each_level(|level| {
        for src in edge_cases() {
            for list in foreign_lists() {
                let body = model(&list, &src).split_off(32);
                assert!(body.len() <= mespotine::row_bound(src.len()).unwrap());
                assert_eq!(mespotine::row_encoded_size(&src, &list), body.len());
                let encoded =
                    guarded(&src, body.len(), |src, dst| mespotine::encode_row(src, dst, &list));
                assert_eq!(encoded.as_ref(), Ok(&body), "{level:?}");
                let decoded =
                    guarded(&body, src.len(), |src, dst| mespotine::decode_row(src, dst, &list));
                assert_eq!(decoded.as_ref(), Ok(&src), "{level:?}");
            }
        }
    });
}

#[test]
fn a_survey_gives_the_best_list_and_the_exact_size() {
    each_level(|_| {
        for (i, src) in edge_cases().iter().enumerate() {
            let (mut stream, mut rows) = (Survey::new(), Survey::new());
            let pieces = src.chunks([1, 7, 64, 216][i % 4]);
            for piece in pieces.clone() {
                stream.add(piece);
                rows.add_row(piece);
            }
            assert_eq!(stream.list(), naive::mespotine_list(src));
            assert_eq!(stream.encoded_size(), mespotine::encoded_size(src) as u64);

            let size_under =
                |list| pieces.clone().map(|row| model(&list, row).len() as u64 - 32).sum::<u64>();
            assert_eq!(rows.encoded_size(), 32 + size_under(rows.list()));
            assert!(size_under(rows.list()) <= size_under(stream.list()));
        }
    });
}

#[test]
fn streams_resume_at_any_byte() {
    each_level(|_| {
        let mut rng = Rng(5);
        for (i, src) in edge_cases().iter().enumerate() {
            let list =
                foreign_lists().get(i % 6).copied().unwrap_or_else(|| naive::mespotine_list(src));
            let mut encoder = Encoder::new(&list);
            let mut stream = in_pieces(src, &mut rng, |src, dst| encoder.push(src, dst).unwrap());
            let mut byte = [0];
            while encoder.finish(&mut byte) == Ok(1) {
                stream.push(byte[0]);
            }
            assert_eq!(stream, model(&list, src));
            assert_eq!(encoder.push(b"late", &mut [0; 9]), Err(Error::BadArgument));

            let mut decoder = Decoder::new();
            assert_eq!(
                &in_pieces(&stream, &mut rng, |src, dst| decoder.push(src, dst).unwrap()),
                src
            );
            assert_eq!(decoder.finish(), Ok(()));
        }
    });
}

#[test]
fn a_stream_cannot_end_inside_the_list_or_a_run() {
    let stream = model(&[0xFF; 32], &[9; 600]);
    for cut in (0..stream.len()).filter(|&cut| cut != 32) {
        assert_eq!(guarded(&stream[..cut], 600, mespotine::decode), Err(Error::Truncated));
        assert_eq!(mespotine::decoded_size(&stream[..cut]), Err(Error::Truncated));
        let mut decoder = Decoder::new();
        decoder.push(&stream[..cut], &mut [0; 600]).unwrap();
        assert_eq!(decoder.finish(), Err(Error::Truncated));
    }
    let mut decoder = Decoder::new();
    decoder.push(&stream, &mut [0; 599]).unwrap();
    assert_eq!(decoder.finish(), Err(Error::DstTooSmall));
    assert_eq!(Encoder::new(&[0; 32]).finish(&mut []), Err(Error::DstTooSmall));
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn any_bytes_decode_as_the_model_says(
        list: List,
        body in prop::collection::vec(prop_oneof![Just(255_u8), 0..4_u8, 0..4_u8, any::<u8>()], 0..400),
    ) {
        let stream = [&list[..], &body].concat();
        let mut room = vec![0; 255 * body.len()];
        let expected = naive::mespotine_decode(&stream, &mut room).map(|len| room[..len].to_vec());
        let expected = expected.ok_or(Error::Truncated);
        each_level(|_| {
            assert_eq!(guarded(&stream, room.len(), mespotine::decode), expected);
            let exact = expected.as_ref().map_or(room.len(), Vec::len);
            assert_eq!(guarded(&stream, exact, mespotine::decode), expected);
            assert_eq!(mespotine::decoded_size(&stream), expected.clone().map(|bytes| bytes.len()));
        });
    }
}
