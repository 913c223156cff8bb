//! Undoes the median predictor on 16 rows at once.
//!
//! ```text
//! for each strip of 16 rows:
//!     for each block of 16 diagonals, from left to right:
//!         load 16 bytes of each row, and transpose them into diagonals
//!         for each diagonal:  add the prediction from the two diagonals before it
//!         transpose back, and store
//! ```
//!
//! Each byte depends on the byte to its left, so the bytes of one row cannot be restored in
//! parallel. The bytes of a diagonal can, if each row lags one column behind the row above. With 3
//! rows, the letters show the order:
//!
//! ```text
//! a b c d e
//! b c d e f
//! c d e f g
//! ```
//!
//! The left neighbours of diagonal `d` are diagonal `c`. The neighbours above `d` are `c` shifted
//! down by one row. The neighbours above and to the left are the bytes that were above `c`.

#[cfg(neon)]
#[path = "neon.rs"]
mod lanes;
#[cfg(x86_levels)]
#[path = "sse2.rs"]
mod lanes;

#[cfg(any(x86_levels, neon))]
mod strip;

/// Restores the rows after the first of `plane`, for as long as vectors are faster. The first row
/// must already be restored. Returns the rest of `plane`, starting with the last restored row.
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
