//! Writes the input streak by streak: where marks are rare, and where runs are long.
//!
//! ```text
//! for each streak of marks:
//!     copy the bytes before it
//!     repeat the last byte as often as the streak says
//! copy the bytes after the last streak
//! ```
//!
//! Every move has a fixed size, whatever the length that it means. The next one overwrites the excess.

use super::sink::{Cursor, REACH, Sink};
use super::{Chunk, Format, Place, Stop, compare, is_narrow, load_any, search_cost};
use crate::kernel::expand::Window;
use crate::simd::{GROUP, LANES, Level, Simd, Windows, WindowsMut, prefetch, window, window_mut};
use core::ops::Range;

/// Input with few marks earns the right to later streaks, but no more than this.
const MAX_CREDIT: usize = 1024;
/// The bytes of a long run that are written in one turn.
const TURN: usize = 4 * LANES;

/// Goes on from `place` to the end of `src`, or until marks get frequent, and gives the place there.
#[inline(always)]
pub(super) fn write_chunks<S: Simd, F: Format<S>>(
    s: S,
    format: &F,
    src: &[u8],
    (mut at, mut state): Place<F::State>,
    out: &mut Sink<'_>,
) -> Result<Place<F::State>, Stop> {
    // The streaks count as rare for as long as `due` stays behind what the search would have cost.
    // In a row a few are enough to decide; in longer input it takes more.
    let credit =
        if at == 0 && src.len() < 16 * LANES { 4 * F::STREAK_COST } else { MAX_CREDIT / 2 };
    let mut due = search_cost::<S>(at, out.cursor.len).wrapping_add(MAX_CREDIT - credit);
    let (windows, mut padded) = (Windows::new(src), [0; _]);
    loop {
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

/// Writes from 1 to `MOST` lanes of a chunk, which starts `bytes`. The error is the lane for which there
/// is no room. For a group, `source` has each mark's value in its place; otherwise it is `bytes` again.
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
        // A carry runs through the first streak, and clears it.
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
        copy::<_, MOST>(s, source, from % LANES, literals, room);
        if MOST == GROUP {
            // In a long group most runs are long, and a branch on that would be mispredicted.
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

/// Copies `len` bytes, which are at most `MOST`, and any number after them.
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

/// Makes `len` copies of `value` at `dst[start..]`, where the first 32 bytes have them already.
#[inline(always)]
fn fill<S: Simd>(s: S, value: u8, dst: &mut [u8], start: usize, len: usize) -> Option<()> {
    // Stores that are aligned take a third of the time.
    let mut done = 32 - (dst.as_ptr().addr() + start) % 32;
    let mut turns = WindowsMut::<TURN>::new(dst);
    while let Some(turn) = turns.at(start + done) {
        for vector in turn.as_chunks_mut().0 {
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
