//! One level of the sort's recursion. The first level sorts bytes, and deeper levels sort names.

use super::{
    AHEAD, BYTE_BOUNDS, Symbol,
    dictionary::Dictionary,
    induce::{AFTER_L, EMPTY, Scan, position},
    lyndon::{Factor, factors},
    partition::Partition,
    pieces,
};
use crate::{Result, simd::prefetch, work::Work};

/// The range of rows for each symbol. A scan modifies the bounds as it fills the buckets, so they
/// are written out afresh for each scan.
pub(super) enum Buckets<'a> {
    OfBytes(&'a [u32; BYTE_BOUNDS]),
    OfNames(Partition<'a>),
}

impl Buckets<'_> {
    /// Writes the start of each bucket to `room`, followed by the end of the last one.
    fn starts<'r>(&self, room: &'r mut [u32]) -> &'r mut [u32] {
        match self {
            Self::OfBytes(bounds) => room[..BYTE_BOUNDS].copy_from_slice(*bounds),
            Self::OfNames(buckets) => {
                room[0] = 0;
                for (bucket, end) in buckets.parts().zip(&mut room[1..]) {
                    *end = bucket.end as u32;
                }
            }
        }
        room
    }

    fn ends<'r>(&self, room: &'r mut [u32]) -> &'r mut [u32] {
        &mut self.starts(room)[1..]
    }
}

/// What `name_pieces` leaves at the front of the rows.
#[derive(PartialEq)]
enum Named {
    /// The names in text order, which are the next level's text.
    InTextOrder,
    /// The LMS positions in sorted order. All names differ, so no recursion is needed.
    Sorted,
}

/// A text with its words and pieces. In every method, `rows` is as long as the text, and `room` is
/// scratch space for bucket bounds.
pub(super) struct Level<'a, T> {
    text: &'a [T],
    buckets: Buckets<'a>,
    pub words: Partition<'a>,
    pieces: Partition<'a>,
}

impl<'a, T: Symbol> Level<'a, T> {
    pub fn new<'w: 'a>(
        text: &'a [T],
        factors: impl Iterator<Item = Factor>,
        buckets: Buckets<'a>,
        work: &mut Work<'w>,
    ) -> Result<Self> {
        let mut words = Partition::new(text.len(), work)?;
        for factor in factors {
            for copy in 1..=factor.copies {
                words.end_if(factor.start + copy * factor.len - 1, true);
            }
        }
        let pieces = pieces::cut(text, &words, work)?;
        Ok(Self { text, buckets, words, pieces })
    }

    /// Sorts the LMS rotations, leaves their positions at the front of `space`, and returns their
    /// number. `space` holds `rows` followed by `room`.
    pub fn sort_lms(&self, space: &mut [u32], work: &mut Work) -> Result<usize> {
        let count = self.pieces.count_long_parts();
        let mut buckets = Partition::new(count, work)?;
        if count == 0 || self.name_pieces(count, space, &mut buckets) == Named::Sorted {
            return Ok(count);
        }
        let (names, rest) = space.split_at_mut(count);
        let reduced = Level::new(names, factors(names), Buckets::OfNames(buckets), work)?;
        let lms = reduced.sort_lms(rest, work)?;
        let (sorted, room) = rest.split_at_mut(count);
        reduced.sort_all(lms, sorted, room, |_, _| {});

        let starts = names;
        for (start, slot) in self.lms_positions().zip(&mut *starts) {
            *slot = start as u32;
        }
        for row in 0..count {
            prefetch(starts, position(sorted[(row + AHEAD).min(count - 1)]));
            sorted[row] = starts[position(sorted[row])];
        }
        starts.copy_from_slice(sorted);
        Ok(count)
    }

    /// Sorts all the rotations, given the `lms` sorted LMS positions at the front of `rows`. Calls
    /// `placed` with the row and the last symbol of each rotation that it induces. That symbol is
    /// not valid for a word's first rotation, which the caller must handle.
    pub fn sort_all(
        &self,
        lms: usize,
        rows: &mut [u32],
        room: &mut [u32],
        placed: impl FnMut(usize, T),
    ) {
        rows[lms..].fill(EMPTY);
        let mut seed = self.seeder(self.buckets.ends(room));
        for row in (0..lms).rev() {
            prefetch(self.text, rows[row.saturating_sub(AHEAD)] as usize);
            let start = core::mem::replace(&mut rows[row], EMPTY);
            seed(rows, start as usize);
        }
        drop(seed);
        let free = self.induce(rows, room, placed);
        for word in self.words.parts().filter(|word| word.len() == 1) {
            let row = &mut free[self.text[word.start].index()];
            *row -= 1;
            rows[*row as usize] = word.start as u32;
        }
    }

    /// Names the `count` pieces, and records each name's range of rows in `buckets`.
    fn name_pieces(&self, count: usize, space: &mut [u32], buckets: &mut Partition) -> Named {
        let Self { text, words, pieces, .. } = self;
        let (rows, room) = space.split_at_mut(text.len());
        // Only pieces of bytes repeat often enough for a dictionary.
        if T::IS_BYTE {
            let dictionary = Dictionary { text: bytemuck::cast_slice(text), words, pieces };
            let (names, spare) = rows.split_at_mut(count);
            if dictionary.name(names, spare, room, buckets).is_some() {
                return Named::InTextOrder;
            }
        }
        self.sort_pieces(rows, room);
        let (front, scattered) = rows.split_at_mut(count);
        if pieces::name(text, pieces, front, scattered, buckets) == count {
            return Named::Sorted;
        }
        for (start, name) in self.lms_positions().zip(front) {
            *name = scattered[start / 2];
        }
        Named::InTextOrder
    }

    /// Leaves the LMS positions at the front of `rows`, sorted by their pieces.
    fn sort_pieces(&self, rows: &mut [u32], room: &mut [u32]) {
        rows.fill(EMPTY);
        let mut seed = self.seeder(self.buckets.ends(room));
        self.lms_positions().for_each(|start| seed(rows, start));
        drop(seed);
        self.induce(rows, room, |_, _| {});
        // Only the LMS rotations are left without a flag.
        let mut count = 0;
        for row in 0..rows.len() {
            let entry = rows[row];
            rows[count] = entry;
            count += usize::from(entry < EMPTY);
        }
    }

    #[inline(always)]
    fn lms_positions(&self) -> impl Iterator<Item = usize> {
        self.pieces.long_parts().map(|piece| piece.start)
    }

    /// Returns a function that puts an LMS position into the last free row of its bucket. Positions
    /// that start a word must be passed in text order.
    ///
    /// For the start of a word, the function stores the word's end instead. The preceding position
    /// is then the word's last symbol, and this is all that is needed to make the words cyclic.
    #[inline(always)]
    fn seeder(&self, ends: &mut [u32]) -> impl FnMut(&mut [u32], usize) {
        let mut words = self.words.long_parts();
        let mut word = words.next();
        move |rows, start| {
            let mut position = start;
            if let Some(started) = word.take_if(|word| word.start == start) {
                (position, word) = (started.end, words.next());
            }
            let row = &mut ends[self.text[start].index()];
            *row -= 1;
            rows[*row as usize] = position as u32 | AFTER_L;
        }
    }

    /// Runs both scans. Returns, for each bucket, the end of its rows that are still free.
    fn induce<'r>(
        &self,
        rows: &mut [u32],
        room: &'r mut [u32],
        mut placed: impl FnMut(usize, T),
    ) -> &'r mut [u32] {
        let text = self.text;
        let free = self.buckets.starts(room);
        Scan::<_, _, true> { text, rows, free, placed: &mut placed }.run();
        let free = self.buckets.ends(room);
        Scan::<_, _, false> { text, rows, free, placed }.run();
        free
    }
}
