//! Undoes the median predictor on 16 rows at once.
//!
//! Each byte needs the one to its left, so a row cannot be a vector. But a diagonal can, if each
//! row lags one column behind the row above. With 3 rows, the letters show the order:
//!
//! ```text
//! a b c d e
//! b c d e f
//! c d e f g
//! ```
//!
//! The bytes to the left of `d` are `c`. Those above are `c` moved down a row, and those above left
//! are the ones that were above `c`. A block of 16 diagonals is loaded by rows, and transposed.

#[cfg(neon)]
#[path = "neon.rs"]
mod lanes;
#[cfg(x86_levels)]
#[path = "sse2.rs"]
mod lanes;

#[cfg(any(x86_levels, neon))]
mod strip;

/// Restores as many rows after the first of `plane` as vectors are good for. Gives the rest of
/// `plane`, from the last restored row on.
#[allow(unused_mut, unused_variables)]
pub(crate) fn restore_rows(mut plane: &mut [u8], width: usize) -> Option<&mut [u8]> {
    #[cfg(any(x86_levels, neon))]
    while width >= strip::SIDE && plane.len() > 2 * width {
        let rows = (plane.len() / width - 1).min(strip::SIDE);
        super::dispatch!(|_s| strip::restore(plane, width, rows))?;
        plane = plane.get_mut(rows * width..)?;
    }
    Some(plane)
}
