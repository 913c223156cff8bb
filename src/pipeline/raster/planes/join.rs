//! Expands Mespotine's values and counts into residuals, whose long runs are mostly of zeros.
//!
//! The plane is cleared first. A run of zeros then takes the same two stores whatever its length,
//! which saves most of the branches that a general decoder mispredicts. Those stores pass the end
//! of a short run, but by less than the next run's stores cover.

use crate::codec::mespotine::{List, MORE};
use crate::kernel::runs::load_chunk;
use crate::simd::{LANES, Simd, dispatch, indices};
use core::slice::Iter;

/// The values that are taken at a time: few enough for a `u8` to index them with no checks.
const SPAN: usize = 256;
/// The bytes that a short copy or fill moves.
const STEP: usize = 32;
/// The bytes that one count can stand for, with its value.
const LONG: usize = 256;

static INDICES: [u8; SPAN] = indices();

/// Fills exactly `dst`, using up both streams.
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

/// Some values, and the indices of those that are listed.
struct Span {
    values: [u8; SPAN + STEP],
    len: usize,
    listed: [u8; SPAN],
    /// The values at those indices, so that no load waits for an index.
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

    /// Takes the counts of these values, and gives the bytes written.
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

    /// Goes on until a count needs more than two stores, and gives it with the index of its value.
    /// The loop calls nothing, so that its state stays in registers.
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
            // A mask, since the compiler would turn a condition on the value into a branch.
            if usize::from(count) & (usize::from(value).wrapping_neg() >> 8) >= STEP {
                *window_mut(room, at.into())? = [value; LONG];
                *window_mut(room, usize::from(at) + usize::from(count) + 1)? = [0; LONG];
            }
            cursor.pass(at, count);
        }
        Some(None)
    }
}

/// The `N` bytes at `bytes[at..]`, if they are there.
#[inline(always)]
fn window_mut<const N: usize>(bytes: &mut [u8], at: usize) -> Option<&mut [u8; N]> {
    bytes.get_mut(at..at.wrapping_add(N))?.first_chunk_mut()
}

/// How far a [`Span`] is expanded.
#[derive(Default)]
struct Cursor {
    /// The listed values that have had all their counts.
    run: usize,
    /// The index of the last value that had a count. Copying starts there, repeating one byte.
    from: u8,
    /// The sum of the counts so far: value i goes to `i + shift`.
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
