//! The encoder for short rows: copies the input, but changes the length of each run of three or
//! more.
//!
//! ```text
//! for each chunk of 64 bytes:
//!     find the triples
//!     for each sequence of triples:  copy the bytes before it, and write its run at the new length
//!     copy the rest of the chunk
//! ```
//!
//! A *triple* is a byte that equals the next two. A run starts at the first triple of a sequence,
//! and its last byte is two after the last triple.
//!
//! ```text
//! bytes    a  B  B  B  B  c  D  D  D  e
//! triples  .  1  1  .  .  .  1  .  .  .
//! ```

use crate::kernel::expand::{Room, window_of};
use crate::kernel::runs::run_len;
use crate::simd::{LANES, Simd, first_lanes};

/// Copies `src` to `room`, and writes each run of `len >= 3` bytes as `new_len(len)` bytes. Returns
/// `None` if `room` runs out.
#[inline(always)]
pub(super) fn resize_runs<S: Simd>(
    s: S,
    src: &[u8],
    room: &mut Room<'_>,
    mut new_len: impl FnMut(usize) -> usize,
) -> Option<()> {
    // `base` is the offset of the current chunk, and `from` is its first lane that is not written
    // yet.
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

/// The mask of the triples among the first 64 of `bytes`, which must hold at least 66.
#[inline(always)]
fn triples<S: Simd, const N: usize>(s: S, bytes: &[u8; N]) -> u64 {
    let pairs = s.eq(s.load_at(bytes, 0), s.load_at(bytes, 1));
    pairs & (pairs >> 1 | u64::from(bytes[LANES] == bytes[LANES + 1]) << 63)
}
