//! Converts a narrow list into pixels, 8 black runs at a time.
//!
//! Vector code computes 8 bytes for each run, starting at the byte that holds the run's first
//! pixel. Those bytes include any earlier runs that reach into that first byte, so each run takes
//! one store and no load. A run that extends beyond its 8 bytes is finished separately.

use super::{FIRST, rare};
use crate::simd::{Avx2, LANES, Simd, Windows, WindowsMut, bilevel::RUNS_WINDOW, keep_loop};
use core::hint::black_box;

/// Returns the size in bytes of the buffer that [`paint`] needs for a row.
pub(super) fn capacity(width: u32) -> usize {
    (width as usize / 8 + 40).next_multiple_of(LANES)
}

/// Paints the row `list[FIRST..end]` into `pixels`, with black as 1. The bits after the row are
/// unspecified.
#[inline(always)]
pub(super) fn paint(s: Avx2, list: &[u16], end: usize, pixels: &mut [u8]) -> Option<()> {
    for chunk in pixels.as_chunks_mut().0 {
        s.store(s.splat(0), chunk);
        keep_loop();
    }
    let (list, mut pixels) = (Windows::<RUNS_WINDOW, _>::new(list), WindowsMut::<32>::new(pixels));
    let mut first = FIRST;
    while first < end {
        let window = list.at(first - 6)?;
        let mut runs = s.paint_runs(window);
        // Loading the positions from memory again is cheaper than extracting them from a vector.
        // `black_box` forces the load.
        let changes: &[[u16; 2]] = black_box(window)[6..].as_chunks().0;
        while runs.long != 0 {
            rare();
            let [start, end] = changes[runs.long.trailing_zeros() as usize % 8].map(usize::from);
            paint_rest(start / 8 + 8, end, &mut pixels)?;
            runs.long &= runs.long - 1;
        }
        for (&[start, _], run) in changes.iter().zip(&runs.pixels) {
            pixels.at(usize::from(start / 8))?[..8].copy_from_slice(run);
        }
        first += 16;
    }
    Some(())
}

/// Paints black from the start of `byte` up to the pixel `end`. It stores 32 bytes at a time, and
/// then clears what it wrote beyond `end`.
#[inline(always)]
fn paint_rest(mut byte: usize, end: usize, pixels: &mut WindowsMut<'_, 32>) -> Option<()> {
    while byte < end / 8 {
        *pixels.at(byte)? = [0xFF; 32];
        byte += 32;
        keep_loop();
    }
    let last = pixels.at(end / 8)?;
    *last = [0; 32];
    last[0] = !(0xFF >> (end % 8));
    Some(())
}

/// Copies the output of [`paint`] to `row`, and inverts it if `white` is 0xFF.
#[inline(always)]
pub(super) fn deliver(s: Avx2, pixels: &[u8], white: u8, row: &mut [u8]) -> Option<()> {
    let (white, len, sources) = (s.splat(white), row.len(), Windows::<LANES>::new(pixels));
    for (room, chunk) in row.as_chunks_mut().0.iter_mut().zip(pixels.as_chunks().0) {
        s.store(s.xor(s.load(chunk), white), room);
        keep_loop();
    }
    let from = len.saturating_sub(LANES);
    s.store_partial(s.xor(s.load(sources.at(from)?), white), &mut row[from..]);
    Some(())
}
