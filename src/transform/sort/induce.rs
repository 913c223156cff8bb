//! The two scans that spread the order of the LMS rotations to all others.
//!
//! Each scan visits the rows in order, and for some of them puts the rotation that starts one
//! symbol earlier into the next free row of its bucket. Which rows do so is as good as random, and
//! each reads the text at a random place. So a scan first lists a batch of the rows that act. Going
//! through the list takes no branch that depends on the data, and shows what to prefetch.

use super::{AHEAD, Symbol};
use crate::simd::prefetch;
use core::ops::Range;

/// The bits of a row's entry that hold the position of its rotation.
const POSITION: u32 = (1 << 30) - 1;
/// A row with no rotation yet.
pub(super) const EMPTY: u32 = POSITION;
/// The rotation before this one is of type L, and the upward scan places it.
pub(super) const AFTER_L: u32 = 1 << 30;
/// The rotation before this one is of type S, and the downward scan places it.
const AFTER_S: u32 = 1 << 31;

/// The most rows in a batch, and the fewest that are worth listing.
const BATCH: usize = 1024;
const SMALL_BATCH: usize = 64;

#[inline(always)]
pub(super) fn position(entry: u32) -> usize {
    (entry & POSITION) as usize
}

/// One scan: upward for the rotations of type L, or downward for those of type S. Its steps count
/// the rows in that order.
pub(super) struct Scan<'a, T, F, const UP: bool> {
    pub text: &'a [T],
    pub rows: &'a mut [u32],
    /// For each symbol, where its bucket's free rows begin (upward) or end (downward).
    pub free: &'a mut [u32],
    /// Is told each row that is filled, and the symbol before its rotation in the text.
    pub placed: F,
}

impl<T: Symbol, F: FnMut(usize, T), const UP: bool> Scan<'_, T, F, UP> {
    const ACTS: u32 = if UP { AFTER_L } else { AFTER_S };

    #[inline(never)]
    pub fn run(mut self) {
        let (len, mut list) = (self.rows.len(), [0; BATCH]);
        let (mut done, mut size) = (0, BATCH);
        while done < len {
            let reached = if size < SMALL_BATCH {
                self.one_by_one(done..len.min(done + SMALL_BATCH))
            } else {
                self.batch(done..len.min(done + size), &mut list)
            };
            (done, size) = (reached, BATCH.min(2 * (reached - done)));
        }
    }

    /// Takes `steps`, up to the first row that it fills itself, and gives the step that it reached.
    #[inline(always)]
    fn batch(&mut self, mut steps: Range<usize>, list: &mut [u32; BATCH]) -> usize {
        let mut count = self.list_acting(steps.clone(), list);
        for &entry in &list[..count.min(AHEAD)] {
            prefetch(self.text, position(entry));
        }
        let mut index = 0;
        while index < count {
            // Past `count` the list is stale, which does a prefetch no harm.
            prefetch(self.text, position(list[(index + AHEAD) % BATCH]));
            if !T::IS_BYTE {
                prefetch(self.free, self.bucket_of(list[(index + AHEAD / 2) % BATCH]));
            }
            let filled = self.act(list[index % BATCH]);
            index += 1;
            if filled < steps.end {
                count -= self
                    .entries(filled + 1..steps.end)
                    .iter()
                    .filter(|&entry| entry & Self::ACTS != 0)
                    .count();
                steps.end = filled;
            }
        }
        steps.end
    }

    /// For a run in the text, in which each row fills the next.
    #[inline(always)]
    fn one_by_one(&mut self, steps: Range<usize>) -> usize {
        for step in steps.clone() {
            let entry = self.rows[self.flip(step)];
            if entry & Self::ACTS != 0 {
                self.act(entry);
            }
        }
        steps.end
    }

    #[inline(always)]
    fn list_acting(&self, steps: Range<usize>, list: &mut [u32; BATCH]) -> usize {
        let mut count = 0;
        let note = |&entry: &u32| {
            list[count % BATCH] = entry;
            count += usize::from(entry & Self::ACTS != 0);
        };
        let entries = self.entries(steps).iter();
        if UP {
            entries.for_each(note)
        } else {
            entries.rev().for_each(note)
        }
        count
    }

    /// Places the rotation one symbol before `entry`'s, and gives the step of its row.
    ///
    /// A word's first rotation is LMS, and looks so in the text too, since the word before it ends
    /// in a greater symbol. So no scan leaves a word.
    #[inline(always)]
    fn act(&mut self, entry: u32) -> usize {
        let start = position(entry) - 1;
        let first = self.text[start];
        let (before, flag) = match self.text.get(start.wrapping_sub(1)) {
            Some(&before) if UP => (before, AFTER_L + AFTER_L * u32::from(before < first)),
            Some(&before) => (before, AFTER_S * u32::from(before <= first)),
            None => (first, 0),
        };
        let free = &mut self.free[first.index()];
        let row = if UP { *free } else { *free - 1 } as usize;
        *free = if UP { *free + 1 } else { *free - 1 };
        self.rows[row] = start as u32 | flag;
        (self.placed)(row, before);
        if T::IS_BYTE {
            // More buckets fill at once than the hardware can follow.
            prefetch(self.rows, if UP { row + AHEAD } else { row.wrapping_sub(AHEAD) });
        }
        self.flip(row)
    }

    /// The bucket that `entry` will fill, if it acts.
    #[inline(always)]
    fn bucket_of(&self, entry: u32) -> usize {
        self.text.get(position(entry).wrapping_sub(1)).map_or(0, |symbol| symbol.index())
    }

    /// The row of a step, or the step of a row.
    #[inline(always)]
    fn flip(&self, index: usize) -> usize {
        if UP { index } else { self.rows.len() - 1 - index }
    }

    /// The entries at `steps`, lowest row first.
    #[inline(always)]
    fn entries(&self, steps: Range<usize>) -> &[u32] {
        let len = self.rows.len();
        &self.rows[if UP { steps } else { len - steps.end..len - steps.start }]
    }
}
