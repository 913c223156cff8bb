//! Decodes input that has many marks, in batches of up to 32 chunks.
//!
//! ```text
//! for each chunk:  compare its bytes
//! for each chunk:  find its marks
//! for each chunk:  compute each byte's length
//! for each chunk:  sum the lengths within each group, which gives the ends (see search.rs)
//! for each chunk:  replace each mark by its value
//! for each group:  search it, or if it is long, write it streak by streak
//! ```
//!
//! A group is *long* if it decodes to 255 bytes or more. Its ends then do not fit in a byte.
//!
//! Most steps have their own loop, and leave their results in an array on the stack. The iterations
//! of such a loop hardly depend on each other, so the CPU overlaps several of them. In a single
//! loop over all the steps, each step would wait for the result of the one before.

use super::search::{self, LONG, Search};
use super::sink::{AHEAD, Cursor, Sink};
use super::{Chunk, Format, Place, Stop, load_any, search_cost, streaks};
use crate::simd::{GROUP, LANES, Simd, Uncleared, Windows, chunk_at, keep_loop, prefetch};

/// The chunks in a batch.
const CHUNKS: usize = 32;

/// An array with one byte for each input byte of a batch, plus a chunk of padding at either end.
type Lanes = Uncleared<[u8; LANES], { CHUNKS + 2 }>;

/// Decodes from `place` until `src` ends or marks become rare. Returns the place where it stopped.
#[inline(always)]
pub(super) fn write_batches<S: Simd, F: Format<S>>(
    s: S,
    format: &F,
    src: &[u8],
    mut place: Place<F::State>,
    out: &mut Sink<'_>,
) -> Result<Place<F::State>, Stop> {
    let (mut chunks, mut bytes, mut values, mut ends) =
        (Uncleared::new(), Lanes::new(), Lanes::new(), Lanes::new());
    while let Some(rest @ [_, ..]) = src.get(place.0..) {
        let (len, written) = (rest.len().min(CHUNKS * LANES), out.cursor.len);
        let (around, chunks, streaks) =
            mark(s, format, rest, &mut place, out.cursor.last(), (&mut bytes, &mut chunks));
        let bytes = around.get(LANES..).unwrap_or_default();
        let (ends, values): (_, &mut [u8]) = match F::MARKS_HOLD_THE_VALUE {
            true => (find_ends(s, format, chunks, bytes, &mut ends), &mut []),
            false => find_ends_and_values(s, format, chunks, around, (&mut ends, &mut values)),
        };
        Batch { chunks, bytes, values, ends, len }.write(s, format, out)?;
        if streaks * F::STREAK_COST < search_cost::<S>(len, out.cursor.len.saturating_sub(written))
        {
            break;
        }
    }
    Ok(place)
}

/// Finds the marks of the batch at the front of `rest`, and advances `at` and `state` past it.
///
/// Returns a copy of the batch's bytes, its chunks, and the number of streaks in them. The copy
/// starts with an extra chunk filled with `last`, the last byte of output so far. That is the value
/// of a mark at the very start of the batch.
#[inline(always)]
fn mark<'a, S: Simd, F: Format<S>>(
    s: S,
    format: &F,
    rest: &[u8],
    (at, state): &mut Place<F::State>,
    last: u8,
    (bytes, chunks): (&'a mut Lanes, &'a mut Uncleared<Chunk<F::State>, CHUNKS>),
) -> (&'a [u8], &'a [Chunk<F::State>], usize) {
    // `whole` is the chunks that are followed by another byte, which the comparison needs. The last
    // chunk of the input is not, and is handled below as `tail`.
    let next_bytes = rest.get(1..).unwrap_or_default().as_chunks::<LANES>().0;
    let (whole, tail) = rest.split_at(rest.len().min(next_bytes.len().min(CHUNKS) * LANES));
    let whole = whole.as_chunks().0;
    let mut masks = Uncleared::<_, CHUNKS>::new();
    let (mut masks, mut bytes, mut chunks, mut streaks) =
        (masks.list(), bytes.list(), chunks.list(), 0);
    masks.extend(
        whole.iter().zip(next_bytes),
        #[inline(always)]
        |(chunk, next)| {
            prefetch(chunk, CHUNKS * LANES);
            format.compare(s, s.load(chunk), s.eq(s.load(chunk), s.load(next)))
        },
    );
    bytes.push([last; LANES]);
    bytes.extend(
        whole.iter(),
        #[inline(always)]
        |chunk| {
            keep_loop();
            s.bytes(s.load(chunk))
        },
    );
    chunks.extend(
        masks.into_slice().iter(),
        #[inline(always)]
        |&masks| {
            let (marks, next) = format.mark(masks, !0, *state);
            let chunk = Chunk { at: *at, marks, state: *state };
            (*at, *state, streaks) = (*at + LANES, next, streaks + chunk.streaks());
            chunk
        },
    );
    if whole.len() < CHUNKS {
        let (last_bytes, masks, valid) = load_any(s, format, tail);
        let (marks, next) = format.mark(masks, valid, *state);
        bytes.push(s.bytes(last_bytes));
        chunks.push(Chunk { at: *at, marks, state: *state });
        (*at, *state) = (*at + tail.len(), next);
    }
    // Padding: a load that starts inside the last chunk reaches into the next.
    bytes.push([0; LANES]);
    (bytes.into_slice().as_flattened(), chunks.into_slice(), streaks)
}

/// Computes the length of every byte, and returns the ends of all groups: see [`search::ends`].
#[inline(always)]
fn find_ends<'a, S: Simd, F: Format<S>>(
    s: S,
    format: &F,
    chunks: &[Chunk<F::State>],
    bytes: &[u8],
    room: &'a mut Lanes,
) -> &'a [u8] {
    let mut notes = Uncleared::<_, CHUNKS>::new();
    let (mut notes, mut lengths) = (notes.list(), room.list());
    notes.extend(
        chunks.iter().zip(chunks.get(1..).unwrap_or_default()),
        #[inline(always)]
        |(chunk, next)| format.note(s, chunk, Some(next.marks)),
    );
    if let Some(last) = chunks.last() {
        notes.push(format.note(s, last, None));
    }
    lengths.extend(
        notes.into_slice().iter().zip(bytes.as_chunks().0),
        #[inline(always)]
        |(note, bytes)| s.bytes(format.lengths(s, note, s.load(bytes))),
    );
    lengths.push([0; LANES]);
    let lanes = lengths.into_slice();
    for chunk in &mut *lanes {
        s.store(search::ends(s, s.load(chunk)), chunk);
    }
    lanes.as_flattened()
}

/// Returns the same as [`find_ends`], and also the batch's bytes with each mark replaced by the byte
/// before it. `around` is the copy that [`mark`] returns, which starts one chunk before the batch.
///
/// It has a single loop, because both results need the marks as a vector, which is costly to make.
#[inline(always)]
fn find_ends_and_values<'a, S: Simd, F: Format<S>>(
    s: S,
    format: &F,
    chunks: &[Chunk<F::State>],
    around: &[u8],
    (ends, values): (&'a mut Lanes, &'a mut Lanes),
) -> (&'a [u8], &'a mut [u8]) {
    let from = |lane: usize| around.get(lane..).unwrap_or_default().as_chunks().0;
    let (mut ends, mut values) = (ends.list(), values.list());
    ends.extend(
        chunks.iter().zip(from(LANES - 1)).zip(from(LANES)),
        #[inline(always)]
        |((chunk, before), bytes)| {
            let bytes = s.load(bytes);
            values.push(s.bytes(s.select(chunk.marks, s.load(before), bytes)));
            s.bytes(search::ends(s, format.lengths(s, &format.note(s, chunk, None), bytes)))
        },
    );
    ends.push([0; LANES]);
    values.push([0; LANES]);
    (ends.into_slice().as_flattened(), values.into_slice().as_flattened_mut())
}

/// A batch of `len` input bytes that is ready to be written.
struct Batch<'a, State> {
    chunks: &'a [Chunk<State>],
    bytes: &'a [u8],
    /// The value of each byte, or empty if the marks equal their values.
    values: &'a mut [u8],
    ends: &'a [u8],
    len: usize,
}

impl<State> Batch<'_, State> {
    /// Writes the whole batch, and switches to the sink's spare buffer when `dst` runs short.
    #[inline(always)]
    fn write<S: Simd, F: Format<S, State = State>>(
        &mut self,
        s: S,
        format: &F,
        out: &mut Sink<'_>,
    ) -> Result<(), Stop> {
        let mut lane = 0;
        loop {
            // A local cursor, so that the compiler can keep it in registers.
            let mut cursor = Cursor::new(out.cursor.room.all(), out.cursor.len);
            let result = self.write_groups(s, format, lane, &mut cursor);
            out.cursor.len = cursor.len;
            let Err(stop) = result else { return Ok(()) };
            let chunk = self.chunks.get(stop / LANES).ok_or(Stop::default())?;
            out.make_room(chunk.at + stop % LANES, chunk.mark_at(stop))?;
            lane = stop;
        }
    }

    /// Writes the batch from `lane` on, where lanes count from the start of the batch. If `out`
    /// runs out of space, the error is the first lane that was not written.
    #[inline(always)]
    fn write_groups<S: Simd, F: Format<S, State = State>>(
        &mut self,
        s: S,
        format: &F,
        mut lane: usize,
        out: &mut Cursor<'_>,
    ) -> Result<(), usize> {
        // A search step also reads the first byte of the next group.
        let searched = ..self.len.next_multiple_of(GROUP) + 1;
        let ends = Windows::new(self.ends.get(searched).ok_or(lane)?);
        loop {
            let values = if F::MARKS_HOLD_THE_VALUE { self.bytes } else { &*self.values };
            if lane.is_multiple_of(GROUP)
                && let Some(first) = ends.at(lane)
            {
                let groups = Windows::new(values.get(searched).ok_or(lane)?);
                let mut search = Search::new(lane, first, out.len);
                while search.left != LONG.into()
                    && let (Some(group), Some(ends)) =
                        (groups.at(search.lane), ends.at(search.lane))
                    && let Some(room) = out.room.at(search.at)
                {
                    prefetch(room, AHEAD);
                    search.step(s, group, ends, room);
                }
                (lane, out.len) = (search.lane, search.at - search.done);
            }
            if lane >= self.len {
                // The last group was padded, and each byte of padding has added one byte of output.
                out.len -= lane - self.len;
                return Ok(());
            }

            // The search has stopped at a long group, or for lack of space. Write the rest of this
            // group streak by streak.
            let (base, end) = (lane / LANES * LANES, self.len.min((lane | (GROUP - 1)) + 1));
            let chunk = self.chunks.get(lane / LANES).ok_or(lane)?;
            let windows =
                [chunk_at(self.bytes, base).ok_or(lane)?, chunk_at(values, base).ok_or(lane)?];
            streaks::write::<_, _, GROUP>(s, format, chunk, windows, lane - base..end - base, out)
                .map_err(|stop| base + stop)?;
            // `values` has the wrong value for a mark that follows another mark. The earlier
            // mark always has length 255, so its group is long and is never searched. The search
            // can therefore meet a wrong value only in the first lane after a long group. Correct
            // that one.
            if !F::MARKS_HOLD_THE_VALUE
                && windows[0][(end - 1) % LANES] == LONG
                && chunk.mark_at(end - 1) == 1
                && let Some(value) = self.values.get_mut(end)
            {
                *value = out.last();
            }
            lane = end;
        }
    }
}
