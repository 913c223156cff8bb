//! Encodes a run at a time, for the levels that cannot drop a vector's lanes in one instruction.
//!
//! With `A` listed:
//!
//! ```text
//! bytes    x  A  A  A  y  y  A  z
//! starts   .  1  .  .  .  .  1  .
//! lasts    .  .  .  1  .  .  1  .     x A 02 y y A 00 z
//! ```
//!
//! Each run is one copy, of the bytes up to its start, and its count. A run that leaves the chunk is
//! followed to its end, and the next chunk starts there. With AVX2, a chunk of many runs is
//! shuffled into place instead.

use super::MORE;
use crate::kernel::expand::{copy_lanes, window_of};
use crate::kernel::runs::long_run_len;
use crate::simd::{LANES, Level, Output, Simd, first_lanes, prefetch, window_mut};

/// With more runs than this, AVX2 writes a chunk faster all at once.
const DENSE: u32 = 4;

/// A chunk at most doubles, and its last copy may reach a vector further.
type Room = [u8; 3 * LANES];

/// Encodes `readable[..len]`, whose runs end with it. The rest of `readable` has no effect.
#[inline(always)]
pub(super) fn encode<S: Simd>(
    s: S,
    set: &S::Set,
    readable: &[u8],
    len: usize,
    out: &mut Output<'_>,
) {
    let (mut rest, mut left) = (readable, len);
    let (mut spare_window, mut spare_room) = ([0; _], [0; _]);
    while left > 0 {
        prefetch(rest, 1024);
        let window = window_of(s, rest, &mut spare_window);
        let bytes = s.load_at(window, 0);
        let (mut same, mut listed) = (s.eq(bytes, s.load_at(window, 1)), s.member(set, bytes));
        let mut lanes = LANES;
        if left <= LANES {
            (same, listed, lanes) =
                (same & first_lanes(left - 1), listed & first_lanes(left), left);
        }
        if listed == 0 && lanes == LANES {
            out.vector(s, bytes);
            (rest, left) = (rest.get(LANES..).unwrap_or_default(), left - LANES);
            continue;
        }
        let (mut starts, mut lasts) = (listed & !(same << 1), listed & !same);
        if S::LEVEL == Level::Avx2
            && lasts.count_ones() > DENSE
            && let Some(room) = out.rest().first_chunk_mut()
        {
            // Each run's last lane gives its value and its count. An open run starts the next chunk.
            let ends = !(listed & same) & first_lanes(lanes);
            let written = s.weave([bytes, s.gaps(ends)], [ends, lasts], room);
            out.advance(written);
            let read = LANES - ends.leading_zeros() as usize;
            (rest, left) = (rest.get(read..).unwrap_or_default(), left - read);
            continue;
        }

        let (room, is_spare): (&mut Room, _) = match out.rest().first_chunk_mut() {
            Some(room) => (room, false),
            None => (&mut spare_room, true),
        };
        let (mut from, mut written) = (0, 0);
        while lasts != 0 {
            let (start, last) = (starts.trailing_zeros() as usize, lasts.trailing_zeros() as usize);
            let to_count = (start + 1).wrapping_sub(from);
            copy_lanes(s, window, from, to_count, window_mut(room, written % (2 * LANES)));
            written += to_count + 1;
            room[(written - 1) % (2 * LANES)] = last.wrapping_sub(start) as u8;
            (from, starts, lasts) =
                (last + 1, starts & starts.wrapping_sub(1), lasts & (lasts - 1));
        }
        s.store_at(s.load_at(window, from), room, written.min(2 * LANES));
        let mut read = lanes.min(starts.trailing_zeros() as usize + 1);
        written += read - from;
        match is_spare {
            true => out.copy(s, &spare_room, 0, written.min(2 * LANES)),
            false => out.advance(written),
        }

        if starts != 0 {
            let after = rest.get(LANES..left).unwrap_or_default();
            let mut count = LANES - read + long_run_len(s, after, window[LANES - 1]);
            read += count;
            while count >= MORE.into() {
                out.push_if(true, MORE);
                count -= usize::from(MORE);
            }
            out.push_if(true, count as u8);
        }
        (rest, left) = (rest.get(read..).unwrap_or_default(), left - read);
    }
}
