//! Copies bytes, and gives each run of three or more a new length: the encoder of short rows.
//!
//! ```text
//! bytes    a  B  B  B  B  c  D  D  D  e
//! triples  .  1  1  .  .  .  1  .  .  .
//! ```
//!
//! A triple is a byte that the next two equal. A run starts at the first of a stretch of triples, and
//! ends three bytes after the last.

use crate::kernel::expand::{Room, window_of};
use crate::kernel::runs::run_len;
use crate::simd::{LANES, Simd, first_lanes};

/// Gives `None` if room runs out.
#[inline(always)]
pub(super) fn resize_runs<S: Simd>(
    s: S,
    src: &[u8],
    room: &mut Room<'_>,
    mut new_len: impl FnMut(usize) -> usize,
) -> Option<()> {
    // `from` is the first lane of the chunk at `base` that is not written yet.
    let (mut base, mut spare) = (0, [0; _]);
    while let Some(rest @ [_, ..]) = src.get(base..) {
        let (window, mut from) = (window_of(s, rest, &mut spare), 0);
        let all = triples(s, window) & first_lanes(rest.len().saturating_sub(2));
        let (mut starts, mut lasts) = (all & !(all << 1), all & !(all >> 1));
        while starts != 0 {
            let (start, last) = (starts.trailing_zeros() as usize, lasts.trailing_zeros() as usize);
            let mut end = last + 3;
            if last == LANES - 1 {
                end += run_len(rest.get(end..).unwrap_or_default(), window[last]);
            }
            room.run(s, window, (from, start), new_len(end - start))?;
            (from, starts, lasts) = (end, starts & (starts - 1), lasts & (lasts - 1));
        }
        if from >= LANES {
            base += from;
            continue;
        }
        let len = rest.len().min(LANES);
        room.literal(s, window, from, len)?;
        base += len;
        if all == 0 {
            let rest = rest.get(len..).unwrap_or_default();
            base += room.chunks(
                s,
                rest,
                #[inline(always)]
                |chunk| triples(s, chunk) == 0,
            );
        }
    }
    Some(())
}

/// The lanes of the chunk at the front of `bytes` that the next two bytes equal.
#[inline(always)]
fn triples<S: Simd, const N: usize>(s: S, bytes: &[u8; N]) -> u64 {
    let pairs = s.eq(s.load_at(bytes, 0), s.load_at(bytes, 1));
    pairs & (pairs >> 1 | u64::from(bytes[LANES] == bytes[LANES + 1]) << 63)
}
