//! Implements [`Simd::weave_pairs`] and [`Simd::weave_seconds`] with table look-ups.
//!
//! ```text
//! interleave the two vectors
//! for each 8 pairs of bytes:
//!     look up a shuffle by their 8 bits of the mask
//!     shuffle the kept bytes to the front, store all 16, and advance by the number kept
//! ```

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

/// Writes `a[i]` and `b[i]` for each lane i of `mask`. With `FIRSTS`, it also writes `a[i]` for the
/// other lanes. Returns the number of bytes, and may overwrite the rest of `dst`.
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
        // The table offset is the 8 mask bits times 16. It has as many set bits as they do, so it
        // also serves for counting the kept bytes.
        let offset =
            keep_scalar(mask.rotate_right((8 * i as u32).wrapping_sub(4)) & 0xFF0) as usize;
        let masked = offset.count_ones() as usize;
        // SAFETY: `offset` is at most 0xFF0, so its 16 bytes lie within the table's 4,096. Each of
        // the 8 iterations stores 16 bytes and adds at most 16 to `len`, so all stores lie within
        // the 128 of `dst`.
        unsafe {
            let kept = s.shuffle_group(pairs, &*table.as_ptr().add(offset).cast());
            dst.as_mut_ptr().add(len).cast::<[u8; GROUP]>().write(kept);
        }
        len += if FIRSTS { 8 + masked } else { 2 * masked };
    }
    len
}
