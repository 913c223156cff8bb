//! The layout of a picture's pixels in memory.

use crate::{Error, Result};
use core::ops::Range;

/// The shape of a picture in memory: rows of interleaved samples, `stride` bytes apart.
///
/// A row is `ceil(width * channels * bits / 8)` bytes long. 1-bit pixels are packed high bit first.
/// If the stride is longer than a row, there is a gap between rows, which no codec reads or writes.
/// The last row needs no gap after it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Image {
    /// Pixels in a row; at least 1.
    pub width: usize,
    /// The number of rows.
    pub height: usize,
    /// Bytes from the start of one row to the start of the next; 0 for rows without gaps.
    pub stride: usize,
    /// Samples in a pixel; at least 1.
    pub channels: u32,
    /// Bits in a sample; at least 1. Each codec documents the depths that it accepts.
    pub bits: u32,
}

impl Image {
    /// Describes a picture with one 8-bit channel and no gaps between rows.
    pub const fn new(width: usize, height: usize) -> Self {
        Self { width, height, stride: 0, channels: 1, bits: 8 }
    }

    /// Describes a picture with one bit per pixel and no gaps between rows.
    pub const fn bilevel(width: usize, height: usize) -> Self {
        Self::new(width, height).with_samples(1, 1)
    }

    /// The same picture with `channels` samples of `bits` bits in each pixel.
    #[must_use]
    pub const fn with_samples(self, channels: u32, bits: u32) -> Self {
        Self { channels, bits, ..self }
    }

    /// The same picture with its rows `stride` bytes apart.
    #[must_use]
    pub const fn with_stride(self, stride: usize) -> Self {
        Self { stride, ..self }
    }

    pub(crate) const fn is_bilevel(&self) -> bool {
        self.channels == 1 && self.bits == 1
    }

    /// Returns the length of one row in bytes, not counting the gap after it.
    pub fn row_len(&self) -> Result<usize> {
        Ok(self.rows()?.row_len)
    }

    /// Returns the number of bytes from the start of the first row to the end of the last.
    pub fn buffer_len(&self) -> Result<usize> {
        Ok(self.rows()?.len)
    }

    /// Validates the shape. Returns `BadArgument` if the width, channels or bits are 0 or the
    /// stride is shorter than a row, and `Limit` if a size overflows.
    pub(crate) fn rows(&self) -> Result<Rows> {
        let row_bits = self.width as u128 * u128::from(self.channels) * u128::from(self.bits);
        self.rows_of_len(usize::try_from(row_bits.div_ceil(8)).map_err(|_| Error::Limit)?)
    }

    /// The same as [`Self::rows`], for a caller that knows the length of a row. That spares the
    /// small build's fax coder a 128-bit multiplication.
    pub(crate) fn rows_of_len(&self, row_len: usize) -> Result<Rows> {
        let stride = if self.stride == 0 { row_len } else { self.stride };
        if row_len == 0 || stride < row_len {
            return Err(Error::BadArgument);
        }
        let len = match self.height.checked_sub(1) {
            None => Some(0),
            Some(above) => above.checked_mul(stride).and_then(|n| n.checked_add(row_len)),
        };
        let len = len.filter(|&len| len <= isize::MAX as usize).ok_or(Error::Limit)?;
        Ok(Rows { row_len, stride, height: self.height, len })
    }
}

/// A validated shape: `0 < row_len <= stride`, and `len` bytes cover all the rows.
#[derive(Clone, Copy)]
pub(crate) struct Rows {
    pub row_len: usize,
    pub stride: usize,
    pub height: usize,
    pub len: usize,
}

impl Rows {
    #[inline(always)]
    pub fn has_gaps(self) -> bool {
        self.len != self.row_len * self.height
    }

    /// Trims the caller's optional per-row table to one entry for each row. Returns an empty slice
    /// for `None`, and `BadArgument` if the table is too short.
    #[inline]
    pub fn table(self, entries: Option<&mut [usize]>) -> Result<&mut [usize]> {
        entries.map_or(Ok(&mut []), |all| all.get_mut(..self.height).ok_or(Error::BadArgument))
    }

    /// Returns how many rows fit in a buffer of `len` bytes.
    pub fn fitting(self, len: usize) -> usize {
        len.checked_sub(self.row_len).map_or(0, |above| above / self.stride.max(1) + 1)
    }

    /// Returns the byte range of row `y` in the buffer.
    #[inline(always)]
    pub fn range(self, y: usize) -> Range<usize> {
        let start = y.wrapping_mul(self.stride);
        start..start.wrapping_add(self.row_len)
    }

    /// Iterates over the rows of an encoder's input. Returns `BadArgument` if `pixels` is too
    /// short.
    #[inline]
    pub fn of(self, pixels: &[u8]) -> Result<impl Iterator<Item = &[u8]> + Clone> {
        let pixels = pixels.get(..self.len).ok_or(Error::BadArgument)?;
        Ok(pixels.chunks(self.stride).map(move |row| &row[..self.row_len]))
    }
}
