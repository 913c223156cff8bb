//! The vertical steps of the predictors, on whole rows.

use super::combine;
use crate::simd::{LANES, array, dispatch};

/// Writes the first row unchanged, and each later row minus the row above it. `dst` has no gaps.
pub(crate) fn subtract_above<'a>(mut rows: impl Iterator<Item = &'a [u8]>, dst: &mut [u8]) {
    let Some(mut above) = rows.next() else { return };
    let (first, rest) = dst.split_at_mut(above.len());
    first.copy_from_slice(above);
    for (row, differences) in rows.zip(rest.chunks_mut(above.len())) {
        combine(row, above, differences, u8::wrapping_sub);
        above = row;
    }
}

/// The reverse of [`subtract_above`], in place.
pub(crate) fn add_above(rows: &mut [u8], row_len: usize) -> Option<()> {
    dispatch!(|_s| restore(rows, row_len, u8::wrapping_add))
}

/// Undoes a vertical step in place. Returns `None` if `width` is 0.
#[inline(always)]
pub(super) fn restore(plane: &mut [u8], width: usize, step: impl Fn(u8, u8) -> u8) -> Option<()> {
    match width {
        0 => None,
        1..=16 => restore_narrow::<16>(plane, width, step),
        17..=LANES => restore_narrow::<LANES>(plane, width, step),
        _ => restore_wide(plane, width, step),
    }
}

/// Restores rows that are wider than a vector. It can ignore row boundaries, because the bytes
/// above a vector always come before that vector, and so are already restored.
#[inline(always)]
fn restore_wide(mut plane: &mut [u8], width: usize, step: impl Fn(u8, u8) -> u8) -> Option<()> {
    while let Some((restored, rest)) = plane.split_at_mut_checked(width) {
        let (Some(above), Some(bytes)) =
            (restored.first_chunk::<LANES>(), rest.first_chunk_mut::<LANES>())
        else {
            rest.iter_mut().zip(restored).for_each(|(byte, above)| *byte = step(*byte, *above));
            break;
        };
        let (above, residuals) = (*above, *bytes);
        *bytes = array(|i| step(residuals[i], above[i]));
        plane = plane.get_mut(LANES..)?;
    }
    Some(())
}

/// Restores rows of at most `N` bytes, keeping the row above in a vector. The lanes beyond `width`
/// hold garbage. Separate input and output buffers keep that garbage from overwriting residuals
/// that are still needed.
#[inline(always)]
fn restore_narrow<const N: usize>(
    plane: &mut [u8],
    width: usize,
    step: impl Fn(u8, u8) -> u8,
) -> Option<()> {
    const BLOCK: usize = 512;
    let (mut residuals, mut restored) = ([0; BLOCK + LANES], [0; BLOCK + LANES]);
    // Start with a row of zeros above. Both vertical steps then leave the first row unchanged.
    let mut row = [0; N];
    for block in plane.chunks_mut((BLOCK.checked_div(width)? * width).max(1)) {
        residuals.get_mut(..block.len())?.copy_from_slice(block);
        let mut at = 0;
        while at < block.len() {
            let bytes = residuals.get(at..)?.first_chunk::<N>()?;
            row = array(|i| step(bytes[i], row[i]));
            *restored.get_mut(at..)?.first_chunk_mut()? = row;
            at += width;
        }
        block.copy_from_slice(restored.get(..block.len())?);
    }
    Some(())
}
