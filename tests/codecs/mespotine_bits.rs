//! Bit-level Mespotine against a model that works a bit at a time.

use crate::common::bits;
use crate::common::{each_level, guard::guarded, inputs::Rng};
use rlekit::{Error, mespotine_bits::*};

fn model(input: &[bool]) -> Vec<u8> {
    let runs = || input.chunk_by(|a, b| a == b).map(|run| (run[0], run.len()));
    let saved = |len: usize| len as i64 - 8 - 7 * ((len as i64 - 1) / 127);
    let list = [false, true].map(|value| {
        runs().filter(|&(bit, _)| bit == value).map(|(_, len)| saved(len)).sum::<i64>() > 0
    });
    let mut out = list.to_vec();
    for (bit, len) in runs() {
        if list[usize::from(bit)] {
            out.push(bit);
            out.extend(vec![true; (len - 1) / 127 * 7]);
            out.extend((0..7).map(|i| ((len - 1) % 127) >> i & 1 == 1));
        } else {
            out.extend(vec![bit; len]);
        }
    }
    bits::pack(&out).into_iter().map(u8::reverse_bits).collect()
}

fn check(input: &[bool]) {
    let (bytes, count, stream) = (bits::pack(input), input.len() as u64, model(input));
    let dirty = bits::pack(&[input, &[true, false, true, true, false, true, true, true]].concat());
    let encoded = |src, cap| guarded(src, cap, |src, dst| encode(src, dst, count));
    let decoded = |cap| guarded(&stream, cap, |src, dst| decode(src, dst, count));
    assert!(stream.len() <= bound(count).unwrap());
    assert_eq!(encoded(&bytes, stream.len()).as_ref(), Ok(&stream));
    assert_eq!(encoded(&dirty, stream.len() + 20).as_ref(), Ok(&stream));
    assert_eq!(encoded(&bytes, stream.len() - 1), Err(Error::DstTooSmall));
    assert_eq!(decoded(bytes.len()).as_ref(), Ok(&bytes));
    if count % 8 == 0 {
        assert_eq!(decoded_size(&stream), Ok(bytes.len()));
    }
    if count > 0 {
        assert_eq!(decoded(bytes.len() - 1), Err(Error::DstTooSmall));
    }
}

/// `len` bits in runs of up to `longest[bit]`.
fn random_runs(rng: &mut Rng, len: usize, longest: [usize; 2]) -> Vec<bool> {
    let (mut input, mut bit) = (Vec::new(), rng.below(2));
    while input.len() < len {
        input.extend(vec![bit == 1; 1 + rng.below(longest[bit])]);
        bit ^= 1;
    }
    input.truncate(len);
    input
}

/// Limits on the runs that give each of the four lists, and close calls.
const SHAPES: [[usize; 2]; 7] =
    [[1, 1], [3, 3], [16, 16], [300, 4], [4, 300], [90, 90], [5000, 2500]];

#[test]
fn matches_the_model() {
    each_level(|_| {
        let mut rng = Rng(1);
        for len in (0..140).chain(2040..2058).chain([4096, 40_000, 70_001]) {
            SHAPES.into_iter().for_each(|longest| check(&random_runs(&mut rng, len, longest)));
        }
        for len in (1..20).flat_map(|fields| 127 * fields - 1..127 * fields + 3) {
            check(&vec![len % 2 == 0; len]);
        }
    });
}

#[test]
fn full_fields_decide_a_close_list() {
    for len in 270..310 {
        let input = [vec![false; len], [true, false].repeat(39)].concat();
        assert_eq!(model(&input)[0] & 1 == 1, len > 8 + 14 + 39 * 7);
        check(&input);
    }
}

#[test]
fn a_wrong_count_of_bits_is_refused() {
    let (stream, mut dst) = ([0xF9, 0x83, 0x00], [0; 32]);
    assert_eq!(decode(&stream, &mut dst, 160), Ok(20));
    assert_eq!(decode(&stream, &mut dst, 159), Err(Error::Corrupt));
    assert_eq!(decode(&stream, &mut dst, 161), Err(Error::Truncated));
    assert_eq!(decode(&[0xF9, 0x83, 0x80], &mut dst, 160), Err(Error::Corrupt));
    assert_eq!(decode(&[0xF9, 0x83, 0x00, 0x00], &mut dst, 160), Err(Error::Corrupt));
    assert_eq!(encode(&stream, &mut dst, 25), Err(Error::BadArgument));
    assert_eq!(encode(&stream, &mut dst, u64::MAX), Err(Error::BadArgument));
    assert_eq!(bound(u64::MAX), Err(Error::Limit));
}

#[test]
fn every_cut_is_truncated() {
    for longest in SHAPES {
        let stream = model(&random_runs(&mut Rng(2), 3000, longest));
        for cut in 0..stream.len() {
            assert_eq!(decode(&stream[..cut], &mut [0; 375], 3000), Err(Error::Truncated));
        }
    }
}

#[test]
fn decoded_size_agrees_with_decode_on_any_stream() {
    let (mut rng, mut accepted) = (Rng(3), 0);
    for round in 0..3000 {
        let mut stream = model(&random_runs(&mut rng, 8 * (round % 50), SHAPES[round % 7]));
        let at = rng.below(stream.len());
        match round % 3 {
            0 => stream = rng.runs(at, 256, 3),
            _ => stream[at] ^= 1 << rng.below(8),
        }
        let size = decoded_size(&stream);
        let len = size.unwrap_or(round % 50);
        let decoded = guarded(&stream, len, |src, dst| decode(src, dst, 8 * len as u64));
        assert_eq!(decoded.is_ok(), size.is_ok(), "{stream:02X?}");
        accepted += usize::from(size.is_ok());
    }
    assert!(accepted > 300);
}
