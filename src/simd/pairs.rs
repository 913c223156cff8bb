//! Weaves two vectors by one mask, with a shuffle from a table for each 8 pairs of lanes.

use super::{GROUP, LANES, Simd, keep_scalar};

/// For each mask of 8 pairs, the indices of the bytes that are kept.
#[repr(align(16))]
struct Shuffles([[u8; GROUP]; 256]);

static WHOLE_PAIRS: Shuffles = shuffles(false);
static ALL_FIRSTS: Shuffles = shuffles(true);

const fn shuffles(all_firsts: bool) -> Shuffles {
    let (mut table, mut mask) = ([[0; GROUP]; 256], 0);
    while mask < 256 {
        let (mut byte, mut len) = (0, 0);
        while byte < GROUP {
            if mask >> (byte / 2) & 1 == 1 || all_firsts && byte % 2 == 0 {
                table[mask][len] = byte as u8;
                len += 1;
            }
            byte += 1;
        }
        mask += 1;
    }
    Shuffles(table)
}

/// Writes `a[i]` and `b[i]` for each lane i of `mask`, and with `FIRSTS` also `a[i]` for the other
/// lanes. Counts the bytes, and clobbers the rest of `dst`.
#[inline(always)]
pub(super) fn weave<S: Simd, const FIRSTS: bool>(
    s: S,
    [a, b]: [S::V; 2],
    mask: u64,
    dst: &mut [u8; 2 * LANES],
) -> usize {
    let table = if FIRSTS { &ALL_FIRSTS } else { &WHOLE_PAIRS }.0.as_flattened();
    let [low, high] = s.zip(a, b);
    let pairs = [s.bytes(low), s.bytes(high)];
    let mut len = 0;
    for (i, pairs) in pairs.as_flattened().as_chunks().0.iter().enumerate() {
        // The offset of a shuffle has as many set bits as its mask, so one number serves as both.
        let offset =
            keep_scalar(mask.rotate_right((8 * i as u32).wrapping_sub(4)) & 0xFF0) as usize;
        let masked = offset.count_ones() as usize;
        // SAFETY: the offset is that of one of the 256 shuffles. Each of the 8 stores has 16 bytes and
        // moves on by at most 16, so all stay inside the 128.
        unsafe {
            let kept = s.shuffle_group(pairs, &*table.as_ptr().add(offset).cast());
            dst.as_mut_ptr().add(len).cast::<[u8; GROUP]>().write(kept);
        }
        len += if FIRSTS { 8 + masked } else { 2 * masked };
    }
    len
}
