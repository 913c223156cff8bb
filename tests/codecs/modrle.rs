//! mod1 and mod2 against the naive model, between guard pages, at every SIMD level.

use crate::common::guard::{Guarded, SIDES, guarded};
use crate::common::inputs::{Rng, edge_cases, even_runs};
use crate::common::{each_level, naive};
use rlekit::{Error, Result, mod1, mod2};

type Split = fn(&[u8], &mut [u8], &mut [u8]) -> Result<(usize, usize)>;
type Join = fn(&[u8], &[u8], &mut [u8]) -> Result<usize>;
type Transcode = fn(&[u8], &mut [u8]) -> Result<usize>;

const VERSIONS: [(u8, Split, Join, Transcode); 2] =
    [(1, mod1::split, mod1::join, mod1::encode), (2, mod2::split, mod2::join, mod2::encode)];

fn model(version: u8, src: &[u8]) -> (Vec<u8>, Vec<u8>) {
    let (mut symbols, mut codes) = (vec![0; src.len()], vec![0; src.len() / 20 + 1]);
    let lens = naive::mod_split(version, src, &mut symbols, &mut codes);
    (symbols[..lens.0].to_vec(), codes[..lens.1].to_vec())
}

fn block(symbols: &[u8], codes: &[u8]) -> Vec<u8> {
    let (mut header, mut len) = (Vec::new(), symbols.len());
    while len > 127 {
        header.push(len as u8 | 128);
        len >>= 7;
    }
    [&header[..], &[len as u8], symbols, codes].concat()
}

#[test]
fn streams_and_blocks_match_the_model_in_exact_buffers() {
    let mut cases = edge_cases();
    // Runs of 5 have the most code bits for their length.
    cases.extend([even_runs(9000, 5), vec![3; 70_000], Rng(1).mixed(200_000)]);
    cases.extend((0..6).map(|seed| Rng(seed).regions(40_000)));
    // In mod2, a chunk of these runs owns more code bits than one read gives, and ends in short runs.
    cases.push([even_runs(3 << 18, 1 << 18), even_runs(99, 33)].concat().repeat(2));
    each_level(|level| {
        for (src, (version, split, join, encode)) in
            cases.iter().flat_map(|src| VERSIONS.map(|v| (src, v)))
        {
            let (symbols, codes) = model(version, src);
            for side in SIDES {
                let mut our_codes = Guarded::new(codes.len(), side);
                let ours = guarded(src, symbols.len(), |src, dst| {
                    let lens = split(src, dst, &mut our_codes)?;
                    assert_eq!(our_codes[..lens.1], codes, "{level:?}");
                    Ok(lens.0)
                });
                assert_eq!(ours.as_ref(), Ok(&symbols), "{level:?}");
                let joined =
                    guarded(&symbols, src.len(), |symbols, dst| join(symbols, &our_codes, dst));
                assert_eq!(joined.as_ref(), Ok(src), "{level:?}");
            }
            let block = block(&symbols, &codes);
            for room in [block.len(), block.len() + 3, mod2::bound(src.len()).unwrap()] {
                assert_eq!(guarded(src, room, encode).as_ref(), Ok(&block), "{level:?}");
            }
        }
    });
}

#[test]
fn either_stream_may_lack_room() {
    let src = even_runs(90, 9);
    for (version, split, ..) in VERSIONS {
        let (mut symbols, mut codes) = model(version, &src);
        assert_eq!(split(&src, &mut symbols[1..], &mut codes), Err(Error::DstTooSmall));
        assert_eq!(split(&src, &mut symbols, &mut codes[1..]), Err(Error::DstTooSmall));
    }
}

#[test]
fn codes_must_match_the_symbols() {
    for (_, _, join, _) in VERSIONS {
        assert_eq!(join(b"AAA", &[0x80], &mut [0; 9]), Ok(4));
        assert_eq!(join(b"AAA", &[], &mut [0; 9]), Err(Error::Truncated));
        assert_eq!(join(b"AAA", &[0x80, 0], &mut [0; 9]), Err(Error::Corrupt));
        assert_eq!(join(b"AAA", &[0x81], &mut [0; 9]), Err(Error::Corrupt));
    }
}

#[test]
fn a_result_that_does_not_fit_is_refused_wherever_the_room_ends() {
    let mut rng = Rng(2);
    for (len, (version, _, join, _)) in
        [9, 200, 700, 9000].into_iter().flat_map(|len| VERSIONS.map(|v| (len, v)))
    {
        for src in [rng.runs(len, 4, 9), rng.runs(len, 4, 300), vec![5; len]] {
            let (symbols, codes) = model(version, &src);
            each_level(|_| {
                for room in [0, rng.below(len), len - 1] {
                    let joined = guarded(&symbols, room, |symbols, dst| join(symbols, &codes, dst));
                    assert_eq!(joined, Err(Error::DstTooSmall));
                }
            });
        }
    }
}

#[test]
fn huge_mod2_runs_are_refused_at_once() {
    let most_bits = usize::BITS as usize - 1;
    let longest = vec![7; most_bits + 2];
    let zeros = |bits: usize| vec![0; bits.div_ceil(8)];
    let mut ones = vec![0xFF; size_of::<usize>()];
    ones[size_of::<usize>() - 1] = 0xFE;
    each_level(|_| {
        let vast = block(&longest, &zeros(most_bits));
        assert_eq!(mod2::decoded_size(&vast), Ok((1 << most_bits) + 1));
        assert_eq!(guarded(&vast, 1000, mod2::decode), Err(Error::DstTooSmall));

        for beyond in [block(&[7; 70], &zeros(68)), block(&longest, &ones)] {
            assert_eq!(mod2::decoded_size(&beyond), Err(Error::Limit));
            for room in [0, 1000] {
                assert_eq!(guarded(&beyond, room, mod2::decode), Err(Error::Limit));
            }
        }

        let twice = block(&[&longest[..], &vec![8; most_bits + 2]].concat(), &zeros(2 * most_bits));
        assert_eq!(mod2::decoded_size(&twice), Err(Error::Limit));
    });
}
