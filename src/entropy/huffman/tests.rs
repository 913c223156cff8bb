use super::*;
use crate::{
    Error,
    simd::{dispatch, indices},
};
use std::{cmp::Reverse, collections::BinaryHeap, vec, vec::Vec};

/// Returns seeded random symbols, in which each value is `ratio` times as likely as the one before.
fn geometric(len: usize, ratio: f64) -> Vec<u8> {
    let mut state = len as u64;
    let symbol = |_| {
        state = state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (((state >> 11) as f64 / (1_u64 << 53) as f64).ln() / ratio.ln()) as u64 as u8
    };
    (0..len).map(symbol).collect()
}

fn round_trip(symbols: &[u8], limit: u32) -> Vec<u8> {
    let mut block = vec![0; symbols.len() + OVERHEAD];
    let len = encode(symbols, &mut block, limit).unwrap();
    let mut exact = vec![0xA5; len];
    assert_eq!(encode(symbols, &mut exact[..len - 1], limit), Err(Error::DstTooSmall));
    assert_eq!(encode(symbols, &mut exact, limit), Ok(len));
    assert_eq!(exact, block[..len]);
    let mut back = vec![0xA5; symbols.len()];
    assert_eq!(decode(&block, &mut back), Ok(len));
    assert_eq!(back, symbols);
    exact
}

/// Returns the size in bits under a Huffman code of unlimited length, not counting its table.
fn optimal_bits(symbols: &[u8]) -> usize {
    let mut counts = [0; 256];
    symbols.iter().for_each(|&symbol| counts[usize::from(symbol)] += 1);
    let mut heap: BinaryHeap<_> = counts.into_iter().filter(|&n| n > 0).map(Reverse).collect();
    let mut bits = 0;
    while let (Some(Reverse(a)), Some(Reverse(b))) = (heap.pop(), heap.pop()) {
        bits += a + b;
        heap.push(Reverse(a + b));
    }
    bits
}

#[test]
fn each_kind_has_its_documented_bytes() {
    assert_eq!(round_trip(b"", MAX_BITS), [0]);
    assert_eq!(round_trip(b"AB", MAX_BITS), b"\0AB");
    assert_eq!(round_trip(b"AAAA", MAX_BITS), b"\x01A");
    let coded = [0x02, 0x02, 0x13, 0x23, 0x80, 0x03, 0x01, 0x00, 0xC0];
    assert_eq!(round_trip(b"AAAAAAABAAAAAAAC", MAX_BITS), coded);
}

#[test]
fn every_length_and_skew_comes_back() {
    for len in (0..80).chain(1015..1050).chain([5000, 70_001]) {
        for ratio in [0.01, 0.5, 0.62, 0.9, 0.98, 0.9999] {
            round_trip(&geometric(len, ratio), FAST_BITS);
            round_trip(&geometric(len, ratio), MAX_BITS);
        }
    }
}

#[test]
fn the_deepest_tree_is_cut_to_each_limit() {
    let (mut symbols, mut counts) = ((0..=255).collect::<Vec<u8>>(), (1, 1));
    for value in 0..27 {
        symbols.extend(vec![value; counts.0]);
        counts = (counts.1, counts.0 + counts.1);
    }
    for limit in FAST_BITS..=MAX_BITS {
        let block = round_trip(&symbols, limit);
        let mut listing = table::Listing::EMPTY;
        listing.read(&mut &block[1..]).unwrap();
        assert_eq!(listing.per_length.iter().rposition(|&codes| codes > 0), Some(limit as usize));
    }
}

#[test]
fn long_codes_come_close_to_the_optimum() {
    for (len, ratio) in [(3000, 0.7), (3000, 0.97), (500_000, 0.6), (500_000, 0.95)] {
        let symbols = geometric(len, ratio);
        let (size, optimal) = (round_trip(&symbols, MAX_BITS).len(), optimal_bits(&symbols) / 8);
        assert!(size <= optimal + optimal / 1000 + 100, "{size} against {optimal}");
    }
}

#[test]
fn a_code_that_the_limit_does_not_bind_is_optimal() {
    for len in (20..1500).step_by(7) {
        let symbols = geometric(len, [0.3, 0.7, 0.95, 0.995][len % 4]);
        let mut counts = [0; 256];
        symbols.iter().for_each(|&symbol| counts[usize::from(symbol)] += 1);
        for tries_unlimited in [false, true] {
            let lengths =
                dispatch!(|s| code::Code::for_counts(s, &counts, MAX_BITS, tries_unlimited))
                    .lengths;
            let bits: usize = symbols.iter().map(|&symbol| lengths[symbol as usize] as usize).sum();
            assert_eq!(bits, optimal_bits(&symbols));
        }
    }
}

#[test]
fn incomplete_and_overfull_tables_are_refused() {
    for lengths in [&[1, 2][..], &[1, 1, 1], &[1, 2, 1], &[1, 16], &[1]] {
        let mut code = code::Code {
            lengths: [0; _],
            per_length: [0; _],
            values: indices(),
            used: lengths.len(),
        };
        code.lengths[..lengths.len()].copy_from_slice(lengths);
        let mut bytes = [0; table::MAX_LEN];
        table::write(&code, &mut bytes).unwrap();
        let mut listing = table::Listing::EMPTY;
        assert_eq!(listing.read(&mut &bytes[..]), Err(Error::Corrupt));
    }
}

#[test]
fn damage_is_refused_or_changes_the_symbols() {
    for (len, ratio, limit) in
        [(200, 0.8, FAST_BITS), (1100, 0.6, FAST_BITS), (9000, 0.4, MAX_BITS)]
    {
        let symbols = geometric(len, ratio);
        let mut block = round_trip(&symbols, limit);
        let mut back = vec![0; len];
        for cut in 0..block.len() {
            assert_eq!(decode(&block[..cut], &mut back), Err(Error::Truncated));
        }
        for bit in 0..block.len().min(300) * 8 {
            block[bit / 8] ^= 1 << (bit % 8);
            assert!(decode(&block, &mut back).is_err() || back != symbols);
            block[bit / 8] ^= 1 << (bit % 8);
        }
    }
}
