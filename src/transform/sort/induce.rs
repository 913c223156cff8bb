//! The two scans that spread the order of the LMS rotations to all others.
//!
//! Each scan visits the rows in order, and for some of them puts the rotation that starts one symbol
//! earlier into the next free row of its bucket. Which rows do so is as good as random, and each
//! reads the text at a random place. So a scan works in batches: it lists the rows that act, fetches
//! their symbols, and only then places them, with no branch that depends on the data.

use super::Symbol;
use crate::simd::prefetch::prefetch;
use core::ops::Range;

/// The bits of a row that hold the position of its rotation.
pub(super) const POSITION: u32 = (1 << 30) - 1;
/// A row with no rotation yet.
pub(super) const EMPTY: u32 = POSITION;
/// The rotation before this one is of type L, and the upward scan places it.
pub(super) const AFTER_L: u32 = 1 << 30;
/// The rotation before this one is of type S, and the downward scan places it.
const AFTER_S: u32 = 1 << 31;

const BATCH: usize = 256;

/// A rotation on its way to a row.
#[derive(Clone, Copy)]
struct Rotation<T> {
    /// Its position and flag.
    entry: u32,
    first: T,
    /// The symbol before it in the text, which is its last unless it starts a word.
    before: T,
}

/// One scan: upward for the rotations of type L, or downward for those of type S.
pub(super) struct Scan<'a, T, F, const UP: bool> {
    pub text: &'a [T],
    pub rows: &'a mut [u32],
    /// For each symbol, where its bucket's free rows begin (upward) or end (downward).
    pub free: &'a mut [u32],
    /// Is told each row that is filled, and the symbol before its rotation.
    pub placed: F,
}

impl<T: Symbol, F: FnMut(usize, T), const UP: bool> Scan<'_, T, F, UP> {
    const ACTS: u32 = if UP { AFTER_L } else { AFTER_S };

    #[inline(never)]
    pub fn run(mut self) {
        let len = self.rows.len();
        let mut acting = [0; BATCH];
        let mut rotations = [Rotation { entry: 0, first: T::zeroed(), before: T::zeroed() }; BATCH];
        for done in (0..len).step_by(BATCH) {
            let end = len.min(done + BATCH);
            let batch = if UP { done..end } else { len - end..len - done };
            let count = self.list_acting(batch.clone(), &mut acting);
            for (rotation, &row) in rotations.iter_mut().zip(&acting[..count]) {
                *rotation = self.predecessor(self.rows[row as usize]);
                if size_of::<T>() > 1 {
                    prefetch(self.free, rotation.first.index());
                }
            }
            // A rotation that lands inside the batch makes the rest of the list stale.
            let stale = rotations[..count].iter().position(|&rotation| {
                let row = self.place(rotation);
                if UP { row < batch.end } else { row >= batch.start }
            });
            if let Some(row) = stale.map(|index| acting[index] as usize) {
                self.one_by_one(if UP { row + 1..batch.end } else { batch.start..row });
            }
        }
    }

    /// Lists the rows of `batch` that act, in the order of the scan, and counts them.
    #[inline(always)]
    fn list_acting(&self, batch: Range<usize>, acting: &mut [u32; BATCH]) -> usize {
        let mut count = 0;
        let note = |(row, &entry): (usize, &u32)| {
            acting[count % BATCH] = row as u32;
            count += usize::from(entry & Self::ACTS != 0);
        };
        let rows = batch.clone().zip(&self.rows[batch]);
        if UP {
            rows.for_each(note)
        } else {
            rows.rev().for_each(note)
        };
        count
    }

    #[inline(always)]
    fn one_by_one(&mut self, rows: Range<usize>) {
        let visit = |row: usize| {
            if self.rows[row] & Self::ACTS != 0 {
                self.place(self.predecessor(self.rows[row]));
            }
        };
        if UP { rows.for_each(visit) } else { rows.rev().for_each(visit) }
    }

    /// The rotation one symbol before `entry`'s. A word's first rotation is LMS, and looks so in
    /// the text too, since the word before it ends in a greater symbol. So no scan leaves a word.
    #[inline(always)]
    fn predecessor(&self, entry: u32) -> Rotation<T> {
        let position = (entry & POSITION) - 1;
        let first = self.text[position as usize];
        let Some(&before) = self.text.get((position as usize).wrapping_sub(1)) else {
            return Rotation { entry: position, first, before: first };
        };
        let flag = match UP {
            true => AFTER_L << u32::from(before < first),
            false => AFTER_S * u32::from(before <= first),
        };
        Rotation { entry: position | flag, first, before }
    }

    #[inline(always)]
    fn place(&mut self, rotation: Rotation<T>) -> usize {
        let free = &mut self.free[rotation.first.index()];
        let row = if UP { *free } else { *free - 1 };
        *free = if UP { row + 1 } else { row };
        self.rows[row as usize] = rotation.entry;
        (self.placed)(row as usize, rotation.before);
        row as usize
    }
}
