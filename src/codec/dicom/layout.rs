//! Maps each segment to the bytes in memory that it holds.

use super::{Options, header::MAX_SEGMENTS};
use crate::{Error, Image, Result, image::Rows};
use core::ops::Range;

/// The picture in memory, seen as planes. A planar picture has one plane for each channel, and an
/// interleaved picture is a single plane.
#[derive(Clone, Copy)]
pub(super) struct Layout {
    /// The rows of all the planes.
    pub rows: Rows,
    pub width: usize,
    /// The number of rows in one plane.
    pub height: usize,
    /// The size in bytes of a pixel within a plane, which is also the number of segments per plane.
    pub pixel_len: usize,
    pub segments: usize,
    /// Whether a pixel is one bit. It then counts as a byte in the fields above.
    pub is_bilevel: bool,
    sample_len: usize,
}

impl Layout {
    pub fn new(image: &Image, options: &Options) -> Result<Self> {
        let (channels, sample_len) = (image.channels as usize, image.bits.div_ceil(8) as usize);
        let (segments, is_bilevel) = (channels.saturating_mul(sample_len), image.is_bilevel());
        if !(image.bits.is_multiple_of(8) || is_bilevel) || !(1..=MAX_SEGMENTS).contains(&segments)
        {
            return Err(Error::BadArgument);
        }
        let (planes, in_plane) = if options.planar { (channels, 1) } else { (1, channels) };
        let height = image.height.checked_mul(planes).ok_or(Error::Limit)?;
        let rows = Image { height, channels: in_plane as u32, ..*image }.rows()?;
        let (Image { width, height, .. }, pixel_len) = (*image, in_plane * sample_len);
        Ok(Self { rows, width, height, pixel_len, segments, is_bilevel, sample_len })
    }

    /// Returns the range of [`rows`](Self::rows) that belongs to plane `index`.
    pub fn plane(&self, index: usize) -> Range<usize> {
        index * self.height..(index + 1) * self.height
    }

    /// Returns the offset within a pixel of the byte that `segment` holds. A sample's first segment
    /// holds its most significant byte, which comes last in memory.
    pub fn byte_in_pixel(&self, segment: usize) -> usize {
        let (byte, rank) = (segment % self.pixel_len.max(1), segment % self.sample_len.max(1));
        byte - rank + (self.sample_len - 1 - rank)
    }

    /// Returns the error for a segment that ends too early. Truncation can shorten only the last
    /// segment, so any other short segment is corrupt.
    pub fn error_of_short(&self, segment: usize) -> Error {
        if segment + 1 == self.segments { Error::Truncated } else { Error::Corrupt }
    }
}
