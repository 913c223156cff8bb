//! Converts a list of changing elements into pixels. A short black run takes one store.

use super::{
    changes::{FIRST, Lines},
    options::Layout,
};
use crate::SMALL;

/// Entry n is a row of 8 bytes whose first n pixels are 1, read as a little-endian word.
static FIRST_PIXELS: [u64; 64] = {
    let (mut table, mut n) = ([0; 64], 0);
    while n < 64 {
        table[n] = (!(u64::MAX >> n)).swap_bytes();
        n += 1;
    }
    table
};

/// Paints the reference line into `row`. `end` is the index after its last changing element.
#[inline(always)]
pub(super) fn paint_list(
    lines: &Lines<'_>,
    end: usize,
    layout: &Layout,
    row: &mut [u8],
) -> Option<()> {
    let ends = if SMALL { &[] } else { lines.reference.get(FIRST..end + 1)? };
    paint(ends, layout, row);
    let change = |index| lines.packing.get(lines.reference, index).map(|change| change as usize);
    let mut index = FIRST;
    while SMALL && index < end {
        paint_by_bytes(change(index)?, change(index + 1)?, !layout.white, row);
        index += 2;
    }
    Some(())
}

/// Fills `row` with white, and then paints its black runs. `ends` holds the end of each run in
/// increasing order, starting with a white run. The end of a final white run may be omitted.
/// Invalid `ends` give wrong pixels, but no panic.
///
/// Each run is stored as 8 bytes, whose first byte may also hold earlier runs. Those earlier pixels
/// come from `window`, a copy of the last store that stays in a register. Reading them back from
/// `row` would make each run wait for the previous store.
#[inline(always)]
pub(super) fn paint(ends: &[u32], layout: &Layout, row: &mut [u8]) {
    row.fill(layout.white);
    let white = u64::from_ne_bytes([layout.white; 8]);
    let (mut window, mut window_start) = (0u64, 0);
    for &[start, end] in ends.as_chunks().0 {
        let (byte, left) = (start as usize / 8, start & !7);
        let end_in_window = end.wrapping_sub(left);
        match row.get_mut(byte..byte + 8) {
            Some(pixels) if end_in_window < 64 => {
                let run = FIRST_PIXELS[start as usize % 8] ^ FIRST_PIXELS[end_in_window as usize];
                window = window.unbounded_shr(left.wrapping_sub(window_start)) | run;
                window_start = left;
                pixels.copy_from_slice(&(window ^ white).to_le_bytes());
            }
            // The run does not fit in the window, or fewer than 8 bytes of the row are left. In the
            // second case, no later run uses the window either.
            _ => {
                paint_by_bytes(start as usize, end as usize, !layout.white, row);
                (window, window_start) = (FIRST_PIXELS[end as usize % 8], end & !7);
            }
        }
    }
    if layout.white != 0
        && !layout.width.is_multiple_of(8)
        && let Some(last) = row.last_mut()
    {
        *last &= !(0xFF >> (layout.width % 8));
    }
}

/// Paints the black run `start..end`. The row must be white from `start` on.
#[inline(always)]
fn paint_by_bytes(start: usize, end: usize, black: u8, row: &mut [u8]) {
    let (first, last) = (start / 8, end / 8);
    if let Some(byte) = row.get_mut(first) {
        *byte ^= 0xFF >> (start % 8);
    }
    if let Some(middle @ [_, ..]) = row.get_mut(first + 1..last) {
        middle.fill(black);
    }
    if let Some(byte) = row.get_mut(last) {
        *byte ^= (0xFF >> (end % 8)) ^ if last > first { 0xFF } else { 0 };
    }
}
