//! Expands Mespotine's values and counts into residuals. It is specialised for data whose long runs
//! are mostly zeros.
//!
//! ```text
//! zero the whole plane
//! for each span of 256 values:
//!     find the listed values (those that have a count) with SIMD
//!     for each count:
//!         copy the values before the run      (one 32-byte store)
//!         write the run's value               (one 32-byte store)
//!         if the run is longer than that and not of zeros: write the rest
//! ```
//!
//! Because the plane is zeroed first, a run of zeros takes the same two stores whatever its length.
//! That avoids most of the branches that a general decoder mispredicts. The stores may write beyond
//! the end of a short run, but the next run's stores overwrite the excess.

use crate::codec::mespotine::{List, MORE};
use crate::kernel::runs::load_chunk;
use crate::simd::{LANES, Simd, dispatch, indices};
use core::slice::Iter;

/// How many values are handled at a time. A `u8` can index them without bounds checks.
const SPAN: usize = 256;
/// The size in bytes of a short copy or fill.
const STEP: usize = 32;
/// The most bytes that a value and one count can expand to.
const LONG: usize = 256;

static INDICES: [u8; SPAN] = indices();

/// Fills `dst`. Returns `None` unless that uses up both streams exactly.
pub(super) fn join(list: &List, values: &[u8], counts: &[u8], dst: &mut [u8]) -> Option<()> {
    dst.fill(0);
    dispatch!(|s| {
        let (set, mut counts, mut dst) = (s.set(list), counts.iter(), dst);
        let mut span = Span { values: [0; _], len: 0, listed: [0; _], repeated: [0; _], runs: 0 };
        for values in values.chunks(SPAN) {
            span.load(s, &set, values)?;
            let len = span.expand(&mut counts, dst)?;
            dst = dst.get_mut(len..)?;
        }
        (counts.len() == 0 && dst.is_empty()).then_some(())
    })
}

/// Up to `SPAN` values, and the indices of the listed ones.
struct Span {
    values: [u8; SPAN + STEP],
    len: usize,
    listed: [u8; SPAN],
    /// The listed values themselves, so that loading one does not have to wait for its index.
    repeated: [u8; SPAN],
    runs: usize,
}

impl Span {
    #[inline(always)]
    fn load<S: Simd>(&mut self, s: S, set: &S::Set, values: &[u8]) -> Option<()> {
        (self.len, self.runs) = (values.len(), 0);
        let places = self.values.as_chunks_mut().0.iter_mut().zip(INDICES.as_chunks().0);
        for (chunk, (place, indices)) in values.chunks(LANES).zip(places) {
            let (bytes, valid) = load_chunk(s, chunk);
            s.store(bytes, place);
            let listed = s.member(set, bytes) & valid;
            s.compress(bytes, listed, window_mut(&mut self.repeated, self.runs)?);
            self.runs +=
                s.compress(s.load(indices), listed, window_mut(&mut self.listed, self.runs)?);
        }
        Some(())
    }

    /// Expands these values with their counts, and returns the number of bytes written.
    #[inline(always)]
    fn expand(&self, counts: &mut Iter<u8>, dst: &mut [u8]) -> Option<usize> {
        let mut cursor = Cursor::default();
        while let Some((at, count)) = self.expand_short_runs(&mut cursor, counts, dst)? {
            let (from, at_index) = (usize::from(cursor.from), usize::from(at));
            let last = cursor.shift + at_index + usize::from(count);
            let room = dst.get_mut(cursor.shift..last + 1)?;
            room.get_mut(from..at_index)?.copy_from_slice(self.values.get(from..at_index)?);
            room.get_mut(at_index..)?.fill(self.values[at_index]);
            cursor.pass(at, count);
        }
        let rest = usize::from(cursor.from)..self.len;
        let room = dst.get_mut(cursor.shift..)?.get_mut(rest.clone())?;
        room.copy_from_slice(self.values.get(rest)?);
        Some(cursor.shift + self.len)
    }

    /// Expands runs until one needs an exact copy, because too many values precede it or the end of
    /// `dst` is near. Returns that run's index and count, or `Some(None)` at the end of the span.
    /// The loop makes no calls, so its state stays in registers.
    #[inline(always)]
    fn expand_short_runs(
        &self,
        cursor: &mut Cursor,
        counts: &mut Iter<u8>,
        dst: &mut [u8],
    ) -> Option<Option<(u8, u8)>> {
        let listed = self.listed.get(..self.runs)?;
        while let Some(&at) = listed.get(cursor.run) {
            let (from, count) = (usize::from(cursor.from), *counts.next()?);
            let value = self.repeated[cursor.run % SPAN];
            let room = window_mut::<{ SPAN + 2 * LONG }>(dst, cursor.shift);
            let (Some(room), 0..STEP) = (room, usize::from(at) - from) else {
                return Some(Some((at, count)));
            };
            *window_mut::<STEP>(room, from)? = *self.values[from..].first_chunk()?;
            *window_mut(room, at.into())? = [value; STEP];
            // This tests `value != 0 && count >= STEP`. It uses a mask because the compiler would
            // make a separate branch for the value.
            if usize::from(count) & (usize::from(value).wrapping_neg() >> 8) >= STEP {
                *window_mut(room, at.into())? = [value; LONG];
                *window_mut(room, usize::from(at) + usize::from(count) + 1)? = [0; LONG];
            }
            cursor.pass(at, count);
        }
        Some(None)
    }
}

/// Returns the `N` bytes at `bytes[at..]`, if they are in bounds.
#[inline(always)]
fn window_mut<const N: usize>(bytes: &mut [u8], at: usize) -> Option<&mut [u8; N]> {
    bytes.get_mut(at..at.wrapping_add(N))?.first_chunk_mut()
}

/// The progress of expanding a [`Span`].
#[derive(Default)]
struct Cursor {
    /// The number of listed values whose counts have all been read.
    run: usize,
    /// The index of the last value that had a count. The next copy starts with that value, which
    /// harmlessly rewrites the run's last byte.
    from: u8,
    /// The sum of the counts so far. Value `i` is written to position `i + shift`.
    shift: usize,
}

impl Cursor {
    #[inline(always)]
    fn pass(&mut self, at: u8, count: u8) {
        self.run += usize::from(count < MORE);
        self.from = at;
        self.shift += usize::from(count);
    }
}
