//! Turns a list of changes into pixels, 8 runs at a time.

use super::{FIRST, rare};
use crate::simd::{Avx2, LANES, Simd, Windows, WindowsMut, bilevel::RUNS_WINDOW, keep_loop};
use core::hint::black_box;

/// The bytes that [`paint`] needs for a row.
pub(super) fn capacity(width: u32) -> usize {
    (width as usize / 8 + 40).next_multiple_of(LANES)
}

/// Writes the pixels of `list[FIRST..end]` with black as ones, and others after them.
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
        // To load the changes again is cheaper than to take them out of a vector.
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

/// Paints a run from the start of `byte` to the pixel `end`, and clears what it spills.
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

/// Copies what [`paint`] wrote to `row`, with this byte for 8 white pixels.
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
