//! mod2 with arithmetic-coded codes against a model, between guard pages, at every SIMD level.

use crate::coders;
use crate::common::each_level;
use crate::common::guard::guarded;
use crate::common::inputs::{Rng, edge_cases, even_runs};
use coders::{arithmetic, varint};
use rlekit::mod2_arith::{bound, decode, decoded_size, encode};
use rlekit::{Error, mod2};
use std::collections::HashMap;

/// The coded form of runs of these values and lengths.
fn coded_block(runs: impl IntoIterator<Item = (u8, u64)>) -> Vec<u8> {
    let (mut symbols, mut bits, mut probabilities) = (Vec::new(), Vec::new(), HashMap::new());
    for (value, len) in runs {
        let k = if len < 3 { 0 } else { (len - 1).ilog2() };
        symbols.extend(vec![value; len.min(2) as usize + k as usize]);
        for place in (0..k).rev() {
            let bit = (len - 1) >> place & 1 == 1;
            let p = probabilities.entry((k, (len - 1) >> place >> 1)).or_insert(32768);
            bits.push((bit, *p));
            if k <= 8 {
                *p += if bit { (65535 - *p) >> 6 } else { -(*p >> 6) };
            }
        }
    }
    [vec![1], varint(symbols.len()), symbols, arithmetic(bits)].concat()
}

fn model(src: &[u8]) -> Vec<u8> {
    let coded = coded_block(src.chunk_by(u8::eq).map(|run| (run[0], run.len() as u64)));
    let plain = guarded(src, mod2::bound(src.len()).unwrap(), mod2::encode).unwrap();
    if coded.len() < 1 + plain.len() { coded } else { [vec![0], plain].concat() }
}

/// Runs that are worth modelling, and some too long for it.
fn skewed() -> Vec<u8> {
    [even_runs(3000, 3), Rng(1).runs(9000, 9, 1500), even_runs(2000, 5), even_runs(9000, 300)]
        .concat()
}

#[test]
fn blocks_match_the_model_in_exact_buffers() {
    let mut cases = edge_cases();
    // Around the length at which coding begins to pay.
    cases.extend((60..400).step_by(3).map(|runs| even_runs(3 * runs, 3)));
    cases.extend([skewed(), Rng(2).mixed(100_000)]);
    let blocks: Vec<_> = cases.iter().map(|src| model(src)).collect();
    assert!([0, 1].iter().all(|&kind| blocks.iter().filter(|block| block[0] == kind).count() > 20));
    each_level(|level| {
        for (src, block) in cases.iter().zip(&blocks) {
            for room in [block.len(), bound(src.len()).unwrap()] {
                assert_eq!(guarded(src, room, encode).as_ref(), Ok(block), "{level:?}");
            }
            assert_eq!(guarded(src, block.len() - 1, encode), Err(Error::DstTooSmall));
            assert_eq!(guarded(block, src.len(), decode).as_ref(), Ok(src), "{level:?}");
            assert_eq!(decoded_size(block), Ok(src.len()));
        }
    });
}

#[test]
fn a_cut_or_lengthened_block_is_refused() {
    let (src, block) = (skewed(), model(&skewed()));
    assert_eq!(block[0], 1);
    let mut dst = vec![0; 2 * src.len()];
    for len in 0..block.len() {
        assert_eq!(decode(&block[..len], &mut dst), Err(Error::Truncated));
        assert_eq!(decoded_size(&block[..len]), Err(Error::Truncated));
    }
    assert_eq!(decode(&[&block[..], &[0]].concat(), &mut dst), Err(Error::Corrupt));
    assert_eq!(decode(&[&[2], &block[1..]].concat(), &mut dst), Err(Error::Corrupt));
    assert_eq!(guarded(&block, src.len() - 1, decode), Err(Error::DstTooSmall));
}

#[test]
fn huge_runs_are_refused_at_once() {
    let half = 1 << (usize::BITS - 1);
    let vast = coded_block([(7, half)]);
    assert_eq!(decoded_size(&vast), Ok(half as usize));
    assert_eq!(guarded(&vast, 1000, decode), Err(Error::DstTooSmall));
    assert_eq!(decoded_size(&coded_block([(7, half), (8, half)])), Err(Error::Limit));
    let uncountable = [&[1, 70][..], &[7; 70], &[0; 20]].concat();
    assert_eq!(guarded(&uncountable, 1000, decode), Err(Error::Limit));
    assert_eq!(bound(usize::MAX), Err(Error::Limit));
}

#[test]
fn decode_and_decoded_size_agree_on_damage() {
    let (block, mut rng) = (model(&skewed()), Rng(3));
    for round in 0..600 {
        let (mut damaged, at) = (block.clone(), rng.below(block.len()));
        if round % 2 == 0 {
            damaged[at] ^= 1 << rng.below(8);
        } else {
            damaged.splice(at.., rng.runs(block.len() - at, 3, 9));
        }
        let decoded = guarded(&damaged, 40_000, decode).map(|bytes| bytes.len());
        assert_eq!(decoded.ok(), decoded_size(&damaged).ok().filter(|&size| size <= 40_000));
    }
}
