//! Tests every operation of every supported level against a lane-by-lane definition.

use super::{LANES, Level, Simd, dispatch};
use core::array::from_fn;
use proptest::prelude::*;
use std::vec::Vec;

type Bytes = [u8; LANES];

fn mask_of(test: impl Fn(usize) -> bool) -> u64 {
    (0..LANES).map(|i| u64::from(test(i)) << i).sum()
}

fn check<S: Simd>(s: S, a: Bytes, b: Bytes, mask: u64, set: [u8; 32], len: usize) {
    let bytes = |v| s.bytes(v);
    assert_eq!(bytes(s.load(&a)), a);
    let (va, vb) = (s.load(&a), s.load(&b));
    let masked = |i: usize| mask >> i & 1 == 1;
    assert_eq!(bytes(s.splat(a[0])), [a[0]; LANES]);
    assert_eq!(s.eq(va, vb), mask_of(|i| a[i] == b[i]));
    assert_eq!(s.top_bits(va), mask_of(|i| a[i] > 127));
    assert_eq!(bytes(s.and(va, vb)), from_fn(|i| a[i] & b[i]));
    assert_eq!(bytes(s.add(va, vb)), from_fn(|i| a[i].wrapping_add(b[i])));
    assert_eq!(bytes(s.sub(va, vb)), from_fn(|i| a[i].wrapping_sub(b[i])));
    assert_eq!(bytes(s.select(mask, va, vb)), from_fn(|i| if masked(i) { a[i] } else { b[i] }));
    let chosen = s.select_eq(va, vb, s.splat(7), vb);
    assert_eq!(bytes(chosen), from_fn(|i| if a[i] == b[i] { 7 } else { b[i] }));
    assert_eq!(bytes(s.shift_in(va, vb)), from_fn(|i| if i == 0 { a[63] } else { b[i - 1] }));
    assert_eq!(bytes(s.xor(va, vb)), from_fn(|i| a[i] ^ b[i]));
    assert_eq!(bytes(s.saturating_add(va, vb)), from_fn(|i| a[i].saturating_add(b[i])));
    let halves = from_fn(|i| a[i] / 2 + b[i] / 2 + (a[i] | b[i]) % 2);
    assert_eq!(bytes(s.average(va, vb)), halves);
    let number = |v: Bytes, i: usize| u32::from(v[i / 2 * 2]) + 256 * u32::from(v[i / 2 * 2 + 1]);
    let products = from_fn(|i| ((number(a, i) * number(b, i)) >> (i % 2 * 8)) as u8);
    assert_eq!(bytes(s.multiply_pairs(va, vb)), products);
    assert_eq!(bytes(s.greater(va, vb)), from_fn(|i| 0xFF * u8::from(a[i] as i8 > b[i] as i8)));
    assert_eq!(bytes(s.splat_group(a.first_chunk().unwrap())), from_fn(|i| a[i % 16]));
    let indices = b.map(|index| if index < 128 { index % 16 } else { index });
    let picked: Bytes =
        from_fn(|i| if b[i] < 128 { a[i / 16 * 16 + usize::from(b[i] % 16)] } else { 0 });
    assert_eq!(bytes(s.shuffle(va, s.load(&indices))), picked);
    let group = s.shuffle_group(a.first_chunk().unwrap(), indices.first_chunk().unwrap());
    assert_eq!(group, picked[..16]);
    let listed = mask_of(|i| set[usize::from(a[i] >> 3)] >> (a[i] & 7) & 1 == 1);
    assert_eq!(s.member(&s.set(&set), va), listed);

    let mut out = [0; LANES];
    let kept = s.compress(va, mask, &mut out);
    assert_eq!(out[..kept], (0..LANES).filter(|&i| masked(i)).map(|i| a[i]).collect::<Vec<_>>());

    let lanes: Vec<_> = (0..LANES).filter(|&i| masked(i)).collect();
    let mut positions = [0; LANES];
    let count = s.positions(mask, 640, &mut positions);
    assert!(positions[..count].iter().map(|&at| usize::from(at) - 640).eq(lanes.iter().copied()));
    let (gaps, mut next) = (bytes(s.gaps(mask)), 0);
    for lane in lanes {
        assert_eq!(usize::from(gaps[lane]), lane - next);
        next = lane + 1;
    }

    let zipped: [u8; 2 * LANES] = from_fn(|i| [a, b][i % 2][i / 2]);
    assert_eq!(s.zip(va, vb).map(bytes).as_flattened(), zipped);
    let zipped = [0, 32].map(|half| mask_of(|i| [mask, listed][i % 2] >> (half + i / 2) & 1 == 1));
    assert_eq!(s.zip_masks(mask, listed), zipped);
    let [low, high] = s.zip(va, vb);
    assert_eq!(s.unzip(low, high).map(bytes), [a, b]);
    let mut woven = [0; 2 * LANES];
    let expected = |masks: [u64; 2]| {
        let kept = (0..2 * LANES).filter(|i| masks[i % 2] >> (i / 2) & 1 == 1);
        kept.map(|i| [a, b][i % 2][i / 2]).collect::<Vec<_>>()
    };
    let count = s.weave([va, vb], [mask, listed], &mut woven);
    assert_eq!(woven[..count], expected([mask, listed]));
    let count = s.weave_pairs([va, vb], mask, &mut woven);
    assert_eq!(woven[..count], expected([mask, mask]));
    let count = s.weave_seconds([va, vb], mask, &mut woven);
    assert_eq!(woven[..count], expected([!0, mask]));
    let numbers = a.map(|byte| i64::from(byte as i8) << (byte % 3 * 20));
    for most in [1, 100, i64::MAX] {
        assert_eq!(s.positive_up_to(&numbers, most), mask_of(|i| (1..=most).contains(&numbers[i])));
    }
    assert_eq!(
        s.sum_eights(va),
        from_fn(|i| a[8 * i..][..8].iter().map(|&byte| u64::from(byte)).sum())
    );
    assert_eq!(s.sum(va), a.iter().map(|&byte| u32::from(byte)).sum());

    assert_eq!(bytes(s.load_partial(&a[..len])), from_fn(|i| if i < len { a[i] } else { 0 }));
    let (mut copied, mut filled) = ([b; 5], [b; 5]);
    let (source, long_len) = ([a; 5], len * (1 + usize::from(a[0] % 5)));
    s.copy_within_bounds(source.as_flattened(), &mut copied.as_flattened_mut()[..long_len]);
    s.fill_within_bounds(7, &mut filled.as_flattened_mut()[..long_len]);
    for (i, (&copied, &filled)) in
        copied.as_flattened().iter().zip(filled.as_flattened()).enumerate()
    {
        assert_eq!(
            [copied, filled],
            if i < long_len { [a[i % LANES], 7] } else { [b[i % LANES]; 2] }
        );
    }
    let mut out = b;
    s.store_partial(va, &mut out[..len]);
    assert_eq!(out, from_fn(|i| if i < len { a[i] } else { b[i] }));
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: proptest::test_runner::RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn operations_match_their_definitions(
        a: Bytes, other: Bytes, same: u64, mask: u64, set: [u8; 32], len in 0..=LANES,
    ) {
        let b = from_fn(|i| if same >> i & 1 == 1 { a[i] } else { other[i] });
        for level in Level::supported() {
            for mask in [mask, 0, !0] {
                level.within(|| dispatch!(every_level, |s| check(s, a, b, mask, set, len)));
            }
        }
    }
}
