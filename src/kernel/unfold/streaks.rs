//! Decodes streak by streak. This is the faster method where marks are rare or runs are long.
//!
//! ```text
//! for each streak of marks:
//!     copy the bytes before it
//!     repeat the last byte as often as the streak says
//! copy the bytes after the last streak
//! ```
//!
//! Short copies and fills have a fixed size, whatever the real length, which saves branching on the
//! length. The next copy or fill overwrites the excess.
//!
//! [`write_chunks`] decides when to switch to the search by keeping a *credit*. Each byte adds what
//! searching it would have cost, and each streak subtracts [`Format::STREAK_COST`]. When the credit
//! is used up, the search has become the cheaper method.

use super::sink::{AHEAD, Cursor, REACH, Sink};
use super::{Chunk, Format, Place, Stop, compare, is_narrow, load_any, search_cost};
use crate::kernel::expand::Window;
use crate::simd::{GROUP, LANES, Level, Simd, Windows, WindowsMut, prefetch, window, window_mut};
use core::ops::Range;

/// The cap on the credit, so that earlier input with few marks cannot delay the switch for long.
const MAX_CREDIT: usize = 1024;
/// The number of bytes that one iteration of [`fill`] writes.
const TURN: usize = 4 * LANES;

/// Decodes from `place` until `src` ends or marks become frequent. Returns the place where it
/// stopped.
#[inline(always)]
pub(super) fn write_chunks<S: Simd, F: Format<S>>(
    s: S,
    format: &F,
    src: &[u8],
    (mut at, mut state): Place<F::State>,
    out: &mut Sink<'_>,
) -> Result<Place<F::State>, Stop> {
    // The remaining credit is `MAX_CREDIT - (due - spent)`, where `spent` is the cost of searching
    // all the input so far. Short input, such as a row, starts with little credit and so switches
    // early.
    let credit =
        if at == 0 && src.len() < 16 * LANES { 12 * F::STREAK_COST } else { MAX_CREDIT / 2 };
    let mut due = search_cost::<S>(at, out.cursor.len).wrapping_add(MAX_CREDIT - credit);
    let (windows, mut padded) = (Windows::new(src), [0; _]);
    loop {
        // Copy the chunks that decode to copies of themselves, and stop at the first that does not.
        let (window, masks, valid): (&Window, _, _) = loop {
            let Some(window) = windows.at(at) else {
                let Some(rest @ [_, ..]) = src.get(at..) else { return Ok((at, state)) };
                let (bytes, masks, valid) = load_any(s, format, rest);
                s.store_at(bytes, &mut padded, 0);
                break (&padded, masks, valid);
            };
            prefetch(window, 2048);
            let (bytes, masks) = (s.load_at(window, 0), compare(s, format, window));
            let (Some((times, next)), Some(room)) =
                (format.as_a_whole(masks, state), out.cursor.room.at(out.cursor.len))
            else {
                break (window, masks, !0);
            };
            prefetch(room, AHEAD);
            s.store_at(bytes, room, 0);
            if times == 2 {
                s.store_at(bytes, room, LANES);
            }
            (at, state, out.cursor.len) = (at + LANES, next, out.cursor.len + times * LANES);
        };
        let (marks, next) = format.mark(masks, valid, state);
        let (chunk, spent) = (Chunk { at, marks, state }, search_cost::<S>(at, out.cursor.len));
        due = due.max(spent).wrapping_add(F::STREAK_COST * chunk.streaks());
        let is_worth_a_batch =
            if is_narrow::<S>() { src.len() - at > 8 * LANES } else { S::LEVEL != Level::Scalar };
        if due.wrapping_sub(spent) > MAX_CREDIT && is_worth_a_batch {
            return Ok((at, state));
        }
        let (mut from, len) = (0, valid.trailing_ones() as usize);
        while let Err(lane) =
            write::<_, _, LANES>(s, format, &chunk, [window; 2], from..len, &mut out.cursor)
        {
            out.make_room(at + lane, chunk.mark_at(lane))?;
            from = lane;
        }
        (at, state) = (at + len, next);
    }
}

/// Decodes the lanes `from..to` of a chunk. If `out` runs out of space, the error is the first lane
/// that was not written.
///
/// `MOST` is the largest number of lanes: `LANES` for a chunk, or `GROUP` for one group of a batch.
/// `bytes` is the input from the start of the chunk. For a group, `source` is the same with each
/// mark replaced by its value. For a chunk, `source` is `bytes` again.
#[inline(always)]
pub(super) fn write<S: Simd, F: Format<S>, const MOST: usize>(
    s: S,
    format: &F,
    chunk: &Chunk<F::State>,
    [bytes, source]: [&Window; 2],
    Range { start: mut from, end: to }: Range<usize>,
    out: &mut Cursor<'_>,
) -> Result<(), usize> {
    let mut marks = chunk.marks & !0 >> (LANES.wrapping_sub(to) % LANES) & !0 << (from % LANES);
    let mut state =
        if from == 0 && MOST != GROUP { chunk.state } else { format.state_at(chunk, from) };
    while marks != 0 {
        // Adding the lowest mark sends a carry through the first streak. That clears the streak,
        // and sets the lane just after it.
        let carried = marks.wrapping_add(marks & marks.wrapping_neg());
        let (start, end) = (marks.trailing_zeros() as usize, carried.trailing_zeros() as usize);
        let (literals, copies) = (
            start.wrapping_sub(from) % MOST,
            format.copies(chunk, window(bytes, 0), start..end, &mut state),
        );
        let value = match MOST == GROUP || F::MARKS_HOLD_THE_VALUE {
            true => source[start],
            false if start > from => source[start - 1],
            false => out.last(),
        };
        let room = out.room.at(out.len).ok_or(from)?;
        prefetch(room, AHEAD);
        copy::<_, MOST>(s, source, from % LANES, literals, room);
        if MOST == GROUP {
            // Most runs in a long group are long, so treat them all as long: a branch on the length
            // would often be mispredicted.
            *window_mut::<32>(room, literals) = [value; 32];
            fill(s, value, out.room.all(), out.len + literals, copies).ok_or(from)?;
        } else if copies <= LANES {
            s.store_at(s.splat(value), room, literals);
        } else {
            let rest = out.room.all().get_mut(out.len + literals..).ok_or(from)?;
            s.fill_within_bounds(value, rest.get_mut(..copies).ok_or(from)?);
        }
        out.len += literals + copies;
        (from, marks) = (end, marks & carried);
    }
    match out.room.at(out.len) {
        Some(room) => copy::<_, MOST>(s, source, from.min(LANES), MOST, room),
        None if from < to => return Err(from),
        None => {}
    }
    out.len += to - from;
    Ok(())
}

/// Copies `len` bytes, at most `MOST`, from `source[from..]`. It may copy more bytes after them.
#[inline(always)]
fn copy<S: Simd, const MOST: usize>(
    s: S,
    source: &Window,
    from: usize,
    len: usize,
    dst: &mut [u8; REACH],
) {
    let is_wide = matches!(S::LEVEL, Level::Avx2 | Level::Avx512);
    match MOST == GROUP || !is_wide && len <= GROUP {
        true => *window_mut::<GROUP>(dst, 0) = *window(source, from),
        false => s.store_at(s.load_at(source, from), dst, 0),
    }
}

/// Writes `len` copies of `value` at `dst[start..]`, and may write more after them. The caller has
/// already written the first 32. Returns `None` if the run does not fit.
#[inline(always)]
fn fill<S: Simd>(s: S, value: u8, dst: &mut [u8], start: usize, len: usize) -> Option<()> {
    // Start at a 32-byte boundary: aligned stores take a third of the time.
    let mut done = 32 - (dst.as_ptr().addr() + start) % 32;
    let mut turns = WindowsMut::<TURN>::new(dst);
    while let Some(turn) = turns.at(start + done) {
        for vector in turn.as_chunks_mut().0 {
            prefetch(vector, AHEAD);
            s.store(s.splat(value), vector);
        }
        done += TURN;
        if done >= len {
            return Some(());
        }
    }
    let run = dst.get_mut(start..)?.get_mut(..len)?;
    s.fill_within_bounds(value, run.get_mut(done..).unwrap_or_default());
    Some(())
}
