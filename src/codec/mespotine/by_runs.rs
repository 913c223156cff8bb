//! Encodes a chunk at a time: the writer of rows, of noise, and of whatever else has no tokens.
//!
//! ```text
//! for each chunk:
//!     mark the first and the last byte of each listed run
//!     if there is none:      copy the chunk
//!     if there are many:     weave the values and the counts, all at once
//!     else, for each run:    copy the bytes up to its start, and write its count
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
//! A run that leaves the chunk is followed to its end, and the next chunk starts there.

use super::encode::write_count;
use crate::kernel::expand::{copy_lanes, window_of};
use crate::kernel::runs::long_run_len;
use crate::simd::{LANES, Level, Output, Simd, first_lanes, prefetch, window_mut};

/// With more listed runs than this, a chunk is written faster all at once. Narrower registers never gain.
const fn dense<S: Simd>() -> u32 {
    match S::LEVEL {
        Level::Avx512 => 0,
        Level::Avx2 => 4,
        _ => LANES as u32,
    }
}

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
            // Each run's last lane gives its value and its count. An open run starts the next chunk.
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

        if starts != 0 {
            let after = rest.get(LANES..left).unwrap_or_default();
            let count = LANES - read + long_run_len(s, after, window[LANES - 1]);
            read += count;
            write_count(count, out);
        }
        (rest, left) = (rest.get(read..).unwrap_or_default(), left - read);
    }
}

/// Copies whole chunks from the front of `src` for as long as they have no listed byte, and counts the bytes.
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
