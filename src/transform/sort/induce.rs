//! The two scans that induce the order of all rotations from the order of the LMS rotations.
//!
//! ```text
//! for each row, upwards:      if the preceding rotation is L, put it at the front of its bucket
//! for each row, downwards:    if the preceding rotation is S, put it at the back of its bucket
//! ```
//!
//! The *preceding* rotation starts one symbol earlier, and it goes into the first or last free row
//! of its bucket. A row *acts* if it places a rotation in the current scan.
//!
//! Which rows act is practically random, and each one reads the text at a random position. A plain
//! loop would suffer both mispredicted branches and cache misses. So a scan first lists the acting
//! rows of a batch. It can then go through that list without branching on the data, and prefetch
//! the text for later entries.

use super::{AHEAD, Symbol};
use crate::simd::prefetch;
use core::ops::Range;

/// The bits of a row's entry that hold the position of its rotation.
const POSITION: u32 = (1 << 30) - 1;
/// A row with no rotation yet.
pub(super) const EMPTY: u32 = POSITION;
/// Flags an entry whose preceding rotation is of type L, and so is placed by the upward scan.
pub(super) const AFTER_L: u32 = 1 << 30;
/// Flags an entry whose preceding rotation is of type S, and so is placed by the downward scan.
const AFTER_S: u32 = 1 << 31;

/// The most rows in a batch. A batch of fewer than `SMALL_BATCH` rows is not worth listing.
const BATCH: usize = 1024;
const SMALL_BATCH: usize = 64;

#[inline(always)]
pub(super) fn position(entry: u32) -> usize {
    (entry & POSITION) as usize
}

/// One scan: upwards to place the L rotations, or downwards to place the S rotations. A *step* is a
/// row's index counted in the direction of the scan.
pub(super) struct Scan<'a, T, F, const UP: bool> {
    pub text: &'a [T],
    pub rows: &'a mut [u32],
    /// For each symbol, where its bucket's free rows begin (upward) or end (downward).
    pub free: &'a mut [u32],
    /// A callback that receives each filled row, and the symbol that precedes its rotation in the
    /// text.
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

    /// Processes `steps` as one batch, and returns the step that it reached. If it fills a row
    /// inside the batch, the list is out of date from that row on, so the batch ends there.
    #[inline(always)]
    fn batch(&mut self, mut steps: Range<usize>, list: &mut [u32; BATCH]) -> usize {
        let mut count = self.list_acting(steps.clone(), list);
        for &entry in &list[..count.min(AHEAD)] {
            prefetch(self.text, position(entry));
        }
        let mut index = 0;
        while index < count {
            // Entries beyond `count` are stale, but prefetching them is harmless.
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

    /// Processes `steps` without a list. This suits a run in the text, where each row fills the
    /// next one and so keeps the batches very short.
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

    /// Places the rotation that precedes `entry`'s, and returns the step of the row that it filled.
    ///
    /// This never crosses into the previous word. A word's first rotation is LMS, and it also looks
    /// like LMS in the plain text, because the previous word ends in a greater symbol.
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
            // More buckets are being filled at once than the hardware prefetcher can track.
            prefetch(self.rows, if UP { row + AHEAD } else { row.wrapping_sub(AHEAD) });
        }
        self.flip(row)
    }

    /// Returns the bucket that `entry` will add to, if it acts.
    #[inline(always)]
    fn bucket_of(&self, entry: u32) -> usize {
        self.text.get(position(entry).wrapping_sub(1)).map_or(0, |symbol| symbol.index())
    }

    /// Converts a step to a row, or a row to a step.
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
