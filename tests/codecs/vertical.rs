//! Vertical RLE: its options, its layout, and bad streams.

use crate::common::bits;
use crate::common::guard::{Guarded, Side, guarded};
use crate::common::{each_level, inputs::Rng, inputs::edge_cases};
use rlekit::{Error, Result, vertical::*};

const WIDTHS: [u8; 8] = [4, 5, 6, 7, 8, 9, 12, 16];

fn options(skips: u8, count_bits: Option<[u8; 8]>) -> Options {
    let mut options = Options::default();
    [options.skip_bwts, options.skip_remap, options.skip_planes, options.skip_runs] =
        [1, 2, 4, 8].map(|bit| skips & bit != 0);
    options.count_bits = count_bits;
    options
}

fn all_options() -> impl Iterator<Item = Options> {
    (0..16).map(|skips| options(skips, None)).chain((0..8).map(|s| options(s, Some(WIDTHS))))
}

fn encoded(input: &[u8], options: &Options, cap: usize) -> Result<Vec<u8>> {
    let mut work = Guarded::new(work_size(input.len())?, Side::End);
    guarded(input, cap, |src, dst| encode(src, dst, options, &mut work))
}

fn decoded(stream: &[u8], cap: usize) -> Result<Vec<u8>> {
    let mut work = Guarded::new(work_size(cap)?, Side::End);
    guarded(stream, cap, |src, dst| decode(src, dst, &mut work))
}

fn round_trip(input: &[u8], options: &Options) -> Vec<u8> {
    let stream = encoded(input, options, bound(input.len()).unwrap()).unwrap();
    assert_eq!(encoded(input, options, stream.len()).as_ref(), Ok(&stream));
    assert_eq!(encoded(input, options, stream.len() - 1), Err(Error::DstTooSmall));
    assert_eq!(decoded_size(&stream), Ok(input.len()));
    assert_eq!(decoded(&stream, input.len()).as_deref(), Ok(input), "{options:?}");
    stream
}

/// Long runs of 00, FF and 01, which shrink under all options.
fn compressible(len: usize) -> Vec<u8> {
    let mut input = Rng(1).runs(len, 2, 90);
    input[len / 2] = 1;
    input
}

#[test]
fn every_level_gives_the_same_stream() {
    let mut inputs: Vec<_> = edge_cases().into_iter().step_by(3).collect();
    inputs.push(Rng(2).runs(100_001, 9, 3));
    let mut first = None;
    each_level(|_| {
        let streams: Vec<_> = inputs.iter().map(|i| round_trip(i, &Options::default())).collect();
        assert!(*first.get_or_insert_with(|| streams.clone()) == streams);
    });
}

#[test]
fn every_option_comes_back_and_is_recorded() {
    let mut flags = Vec::new();
    for options in all_options() {
        for len in [0, 1, 2, 9, 4000] {
            round_trip(&Rng(3).mixed(len), &options);
        }
        flags.push(round_trip(&compressible(3003), &options)[0]);
    }
    assert_eq!(flags, (0..24).collect::<Vec<u8>>());
}

#[test]
fn fixed_widths_match_the_model() {
    for len in 1000..1008 {
        let input = compressible(len);
        let plane = |bit| bits::binary_rle(&bits::plane(&input, bit), WIDTHS[bit]);
        let body = bits::pack(&(0..8).rev().flat_map(plane).collect::<Vec<_>>());
        let header = [19, len as u8, 7, 0x43, 0x65, 0x87, 0xFB];
        assert_eq!(round_trip(&input, &options(3, Some(WIDTHS))), [&header[..], &body].concat());
    }
}

/// `abraca` as the format's page spells it out: two stored Huffman blocks of three counts.
const ABRACA: [u8; 16] = [0, 6, 3, b'a', b'b', b'c', b'r', 3, 0, 37, 5, 2, 0, 2, 1, 1];

#[test]
fn the_documented_streams_decode() {
    assert_eq!(decoded(&ABRACA, 6).unwrap(), b"abraca");
    assert_eq!(round_trip(b"abraca", &Options::default()), b"\x20\x06abraca");
}

#[test]
fn noise_grows_by_its_header_only() {
    for options in all_options() {
        assert_eq!(round_trip(&Rng(4).noise(3000), &options).len(), 3003);
    }
    assert_eq!(bound(MAX_LEN), Ok(MAX_LEN + 6));
}

#[test]
fn the_workspace_is_within_its_stated_size() {
    for len in (0..=28).flat_map(|bits| [(1 << bits) - 1, 1 << bits, (3 << bits) / 4]) {
        assert!(work_size(len).unwrap() <= 7 * len + (160 << 10), "{len}");
    }
}

#[test]
fn runs_may_end_anywhere_in_a_block() {
    // Each byte is one pair of counts, and a block has 8192 pairs.
    for (len, last) in [8191, 8192, 8193].into_iter().flat_map(|len| [(len, 0x0F), (len, 0)]) {
        let input = [vec![0x0F; len - 1], vec![last]].concat();
        assert_eq!(round_trip(&input, &options(7, None))[0], 7);
    }
}

#[test]
fn bad_arguments_are_refused() {
    for bad in [options(8, Some(WIDTHS)), options(0, Some([0; 8])), options(0, Some([17; 8]))] {
        assert_eq!(encoded(b"abc", &bad, 99), Err(Error::BadArgument));
    }
    let short = &mut vec![0; work_size(6).unwrap() - 1];
    assert_eq!(encode(b"abraca", &mut [0; 9], &<_>::default(), short), Err(Error::WorkTooSmall));
    assert_eq!(decode(&ABRACA, &mut [0; 9], short), Err(Error::WorkTooSmall));
    assert_eq!(decoded(&ABRACA, 5), Err(Error::DstTooSmall));
    assert_eq!([bound(MAX_LEN + 1), work_size(MAX_LEN + 1)], [Err(Error::Limit); 2]);
}

#[test]
fn each_kind_of_damage_has_its_error() {
    let with = |at: usize, bytes: &[u8]| {
        decoded(&[&ABRACA[..at], bytes, &ABRACA[at + 1..]].concat(), 99).unwrap_err()
    };
    assert_eq!(with(0, &[33]), Error::Corrupt, "unknown flags");
    assert_eq!(with(0, &[24]), Error::Corrupt, "widths without runs");
    assert_eq!(with(1, &[0]), Error::Corrupt, "coded, but empty");
    assert_eq!(with(1, &[100]), Error::DstTooSmall, "claims more than fits");
    assert_eq!(with(1, &[0x81, 0x80, 0x80, 0x80, 1]), Error::Limit, "claims too much");
    assert_eq!(with(4, b"a"), Error::Corrupt, "a value twice");
    assert_eq!(with(7, &[0]), Error::Corrupt, "an empty block");
    assert_eq!(with(7, &[0x81, 0x80, 4]), Error::Corrupt, "too long a block");
    assert_eq!(with(8, &[200]), Error::Corrupt, "no such Huffman block");
    assert_eq!(with(9, &[38]), Error::Corrupt, "runs add up to too many");
    assert_eq!(with(9, &[36]), Error::Truncated, "runs add up to too few");
    assert_eq!(with(15, &[1, 0]), Error::Corrupt, "a byte after the end");
    assert_eq!(decoded(&[0, 1, 0, b'a', 1, 0, 7, 0, 1], 1), Err(Error::Corrupt), "no such rank");
    assert_eq!(decoded(&[2, 1, 9, 1, 0, 1, 0], 1), Err(Error::Corrupt), "empty pairs");
}

#[test]
fn cuts_are_truncated_and_other_damage_is_survived() {
    let (input, mut rng) = (compressible(700), Rng(5));
    for options in all_options() {
        let stream = round_trip(&input, &options);
        let (dst, work) = (&mut [0; 999], &mut vec![0; work_size(999).unwrap()]);
        for cut in 0..stream.len() {
            assert_eq!(decode(&stream[..cut], dst, work), Err(Error::Truncated), "{options:?}");
        }
        for round in 0..400 {
            let (mut damaged, at) = (stream.clone(), rng.below(stream.len()));
            match round % 4 {
                0 => damaged[at..].fill_with(|| rng.next() as u8),
                _ => damaged[at] ^= 1 << rng.below(8),
            }
            if let Ok(len) = decode(&damaged, dst, work) {
                assert_eq!(decoded_size(&damaged), Ok(len));
            }
        }
    }
}
