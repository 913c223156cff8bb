//! The vector encoder for a known list. It encodes all input that `tokens/` has not summarised.
//!
//! ```text
//! for each chunk of 64 bytes:
//!     find the first and the last byte of each listed run
//!     if there is no such run:   copy the chunk
//!     if there are many:         interleave the values and the counts, all at once
//!     else, for each run:        copy the bytes up to and including its first, and write its count
//! ```
//!
//! With `A` listed:
//!
//! ```text
//! bytes    x  A  A  A  y  y  A  z
//! starts   .  1  .  .  .  .  1  .
//! lasts    .  .  .  1  .  .  1  .     x A 02 y y A 00 z
//! ```
//!
//! A run's count is the distance from its bit in `starts` to its bit in `lasts`. A run within one
//! chunk is too short to need an `FF`.
//!
//! A run that continues past the chunk has no bit in `lasts`. The run-by-run path scans ahead to
//! its end, and starts the next chunk there. The all-at-once path leaves it out, and starts the
//! next chunk at the run's first byte.

use super::encode::write_count;
use crate::kernel::expand::{copy_lanes, window_of};
use crate::kernel::runs::long_run_len;
use crate::simd::{LANES, Level, Output, Simd, first_lanes, prefetch, window_mut};

/// A chunk with more listed runs than this is faster to write all at once. With 16-byte registers
/// that is never faster.
const fn dense<S: Simd>() -> u32 {
    match S::LEVEL {
        Level::Avx512 => 0,
        Level::Avx2 => 4,
        _ => LANES as u32,
    }
}

/// The output space for one chunk. A chunk at most doubles, and the last copy may write one more
/// vector.
type Room = [u8; 3 * LANES];

/// Encodes `readable[..len]`, and ends the last run there. The rest of `readable` may be loaded,
/// which is faster than a partial load, but does not affect the output.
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
            let plain =
                LANES + copy_unlisted(s, set, rest.get(LANES..left).unwrap_or_default(), out);
            (rest, left) = (rest.get(plain..).unwrap_or_default(), left - plain);
            continue;
        }
        let (mut starts, mut lasts) = (listed & !(same << 1), listed & !same);
        let (room, is_spare): (&mut Room, _) = match out.rest().first_chunk_mut() {
            Some(room) => (room, false),
            None => (&mut spare_room, true),
        };
        if lasts.count_ones() > dense::<S>() {
            // `ends` has each unlisted byte and the last byte of each listed run. Each of these
            // writes its value. Those in `lasts` also write a count: the gap back to the previous
            // end.
            let ends = !(listed & same) & first_lanes(lanes);
            let written = s.weave([bytes, s.gaps(ends)], [ends, lasts], window_mut(room, 0));
            match is_spare {
                true => out.copy(s, &spare_room, 0, written),
                false => out.advance(written),
            }
            let read = LANES - ends.leading_zeros() as usize;
            (rest, left) = (rest.get(read..).unwrap_or_default(), left - read);
            continue;
        }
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

        // The last run continues past the chunk. Its value is written, but its counts are not.
        if starts != 0 {
            let after = rest.get(LANES..left).unwrap_or_default();
            let count = LANES - read + long_run_len(s, after, window[LANES - 1]);
            read += count;
            write_count(count, out);
        }
        (rest, left) = (rest.get(read..).unwrap_or_default(), left - read);
    }
}

/// Copies whole chunks from the front of `src` until one has a listed byte or `out` is full.
/// Returns the number of bytes copied.
#[inline(always)]
fn copy_unlisted<S: Simd>(s: S, set: &S::Set, src: &[u8], out: &mut Output<'_>) -> usize {
    let mut len = 0;
    for (chunk, room) in src.as_chunks().0.iter().zip(out.rest().as_chunks_mut().0) {
        prefetch(chunk, 2048);
        let bytes = s.load(chunk);
        if s.member(set, bytes) != 0 {
            break;
        }
        s.store(bytes, room);
        len += LANES;
    }
    out.advance(len);
    len
}
