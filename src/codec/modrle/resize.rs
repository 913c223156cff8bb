//! Copies bytes, and gives each run of three or more a new length: both directions of the codec.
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

/// What was not written, for lack of room or of a new length.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Stop {
    /// The run whose length was last asked for, and the bytes before it.
    AtRun,
    AtLiteral,
}

/// Goes on from `src[*read..]`, which is not inside a run.
#[inline(always)]
pub(super) fn resize_runs<S: Simd>(
    s: S,
    src: &[u8],
    read: &mut usize,
    room: &mut Room<'_>,
    mut new_len: impl FnMut(usize) -> Option<usize>,
) -> Result<(), Stop> {
    // `from` is the first lane of the chunk at `base` that is not written yet.
    let (mut base, mut spare) = (*read, [0; _]);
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
            *read = base + from;
            let len = new_len(end - start).ok_or(Stop::AtRun)?;
            room.run(s, window, (from, start), len).ok_or(Stop::AtRun)?;
            (from, starts, lasts) = (end, starts & (starts - 1), lasts & (lasts - 1));
        }
        if from >= LANES {
            base += from;
            continue;
        }
        let len = rest.len().min(LANES);
        *read = base + from;
        room.literal(s, window, from, len).ok_or(Stop::AtLiteral)?;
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
    *read = src.len();
    Ok(())
}

/// The lanes of the chunk at the front of `bytes` that the next two bytes equal.
#[inline(always)]
fn triples<S: Simd, const N: usize>(s: S, bytes: &[u8; N]) -> u64 {
    let pairs = s.eq(s.load_at(bytes, 0), s.load_at(bytes, 1));
    pairs & (pairs >> 1 | u64::from(bytes[LANES] == bytes[LANES + 1]) << 63)
}
