//! Encodes into two streams, the values and the counts, which `raster` then entropy-codes
//! separately.
//!
//! ```text
//! for each chunk of 64 bytes:
//!     kept = every unlisted byte, and the first byte of each listed run
//!     append the kept bytes to the values
//!     for each kept byte that follows a listed run:
//!         append the number of bytes dropped before it to the counts
//! ```
//!
//! A run that starts and ends within a chunk is too short to need an `FF`. Only the run that
//! continues from the previous chunk can need one, and at most one for each chunk.
//!
//! With two empty buffers, the same loop computes the encoded size.

use super::{List, MORE, is_listed, plain};
use crate::kernel::runs::Scanner;
use crate::simd::{LANES, Level, Output, Simd, dispatch, flags};

/// Writes both streams and returns their full lengths, even if they do not fit. Neither is longer
/// than `src`.
pub(crate) fn split(
    list: &List,
    src: &[u8],
    values: &mut [u8],
    counts: &mut [u8],
) -> (usize, usize) {
    dispatch!(every_level, |s| {
        let (mut values, mut counts) = (Output::new(values), Output::new(counts));
        match s.level() {
            Level::Scalar => {
                let listed = flags(list);
                plain::encode(
                    |value| listed[usize::from(value)] != 0,
                    src,
                    |byte, is_count| {
                        if is_count { &mut counts } else { &mut values }.push_if(true, byte);
                    },
                )
            }
            _ => by_masks(s, list, src, &mut values, &mut counts),
        }
        (values.len(), counts.len())
    })
}

#[inline(always)]
fn by_masks<S: Simd>(
    s: S,
    list: &List,
    src: &[u8],
    values: &mut Output<'_>,
    counts: &mut Output<'_>,
) {
    let (set, mut scanner, mut in_run, mut count) = (s.set(list), Scanner::new(s, src), false, 0);
    let mut at = 0;
    while let Some(rest @ [_, ..]) = src.get(at..) {
        let (chunk, len) = (scanner.next(rest), rest.len().min(LANES) as u32);
        at += LANES;
        if chunk.repeats == !0 && in_run {
            count = carry(counts, count + len);
            continue;
        }
        let listed = s.member(&set, chunk.bytes);
        if listed == 0 && !in_run && chunk.valid == !0 {
            values.vector(s, chunk.bytes);
            continue;
        }
        let kept = !(chunk.repeats & listed) & chunk.valid;
        count = carry(counts, count + kept.trailing_zeros().min(len));
        if kept != 0 {
            counts.push_if(in_run, count as u8);
            values.compress(s, chunk.bytes, kept);
            let after_runs = kept & (kept - 1) & listed << 1;
            if after_runs != 0 || S::LEVEL == Level::Avx512 {
                counts.compress(s, s.gaps(kept), after_runs);
            }
            (count, in_run) = (len - 1 - kept.ilog2(), listed >> 63 == 1);
        }
    }
    counts.push_if(src.last().is_some_and(|&last| is_listed(list, last)), count as u8);
}

/// Writes an `FF` if `count` has reached 255, and returns the part of `count` that is still
/// unwritten.
#[inline(always)]
fn carry(counts: &mut Output<'_>, count: u32) -> u32 {
    let is_full = count >= u32::from(MORE);
    counts.push_if(is_full, MORE);
    if is_full { count - u32::from(MORE) } else { count }
}
