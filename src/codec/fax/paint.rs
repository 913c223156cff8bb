//! Turns a list of changes back into pixels, without a branch for each run.

use super::options::Layout;
use crate::{
    Result,
    simd::{copy_short, dispatch},
    work::{Work, size_for},
};

pub(super) struct Painter<'a> {
    /// For each 64 pixels, those that differ from the pixel before the 64. Zero between rows.
    flips: &'a mut [u64],
}

impl<'a> Painter<'a> {
    pub fn work_size(width: u32) -> usize {
        size_for::<u64>(words(width))
    }

    pub fn take(work: &mut Work<'a>, width: u32) -> Result<Self> {
        Ok(Self { flips: work.take(words(width))? })
    }

    pub fn start_page(&mut self) {
        self.flips.fill(0);
    }

    /// Writes the row that has these changes, all of which are left of the width.
    pub fn paint(&mut self, changes: &[u32], layout: &Layout, row: &mut [u8]) {
        if changes.is_empty() {
            row.fill(layout.white);
        } else {
            let flips = &mut *self.flips;
            dispatch!(|_s| {
                mark(changes, flips);
                spread(flips, layout.white, row);
            });
        }
        if layout.width % 8 != 0 {
            row[row.len() - 1] &= !(0xFF >> (layout.width % 8));
        }
    }
}

/// The whole words of a row's bytes, and one for the rest.
fn words(width: u32) -> usize {
    width.div_ceil(8) as usize / 8 + 1
}

#[inline(always)]
fn mark(changes: &[u32], flips: &mut [u64]) {
    for &change in changes {
        flips[change as usize / 64] ^= u64::MAX >> (change % 64);
    }
}

/// Carries the colour from word to word, and clears `flips`.
#[inline(always)]
fn spread(flips: &mut [u64], white: u8, row: &mut [u8]) {
    let mut colour = u64::from_ne_bytes([white; 8]);
    let (whole, rest) = row.as_chunks_mut();
    for (pixels, flips) in whole.iter_mut().zip(&mut *flips) {
        *pixels = (*flips ^ colour).to_be_bytes();
        colour ^= (*flips & 1).wrapping_neg();
        *flips = 0;
    }
    let last = core::mem::take(&mut flips[whole.len()]) ^ colour;
    copy_short(&last.to_be_bytes()[..rest.len()], rest);
}
