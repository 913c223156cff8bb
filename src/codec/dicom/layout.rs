//! Where the bytes of each segment lie in memory.

use super::{Options, header::MAX_SEGMENTS};
use crate::{Error, Image, Result, image::Rows};
use core::ops::Range;

/// Memory as planes of pixels: one plane for each channel, or a single one for all.
#[derive(Clone, Copy)]
pub(super) struct Layout {
    /// The rows of one plane.
    pub rows: Rows,
    /// The bytes of a pixel in a plane, and so the segments of that plane.
    pub pixel_len: usize,
    pub segments: usize,
    /// The bytes from the start of the first plane to the end of the last.
    pub len: usize,
    sample_len: usize,
}

impl Layout {
    pub fn new(image: &Image, options: &Options) -> Result<Self> {
        let (channels, sample_len) = (image.channels as usize, image.bits as usize / 8);
        let segments = channels.saturating_mul(sample_len);
        if !image.bits.is_multiple_of(8) || !(1..=MAX_SEGMENTS).contains(&segments) {
            return Err(Error::BadArgument);
        }
        let planes = if options.planar { channels } else { 1 };
        let plane = Image { channels: (channels / planes) as u32, ..*image };
        let height = image.height.checked_mul(planes).ok_or(Error::Limit)?;
        let len = Image { height, ..plane }.buffer_len()?;
        Ok(Self { rows: plane.rows()?, pixel_len: segments / planes, segments, len, sample_len })
    }

    pub fn plane(&self, index: usize) -> Range<usize> {
        let start = index * self.rows.height * self.rows.stride;
        start..start + self.rows.len
    }

    /// A sample's segments start with its most significant byte, which is its last in memory.
    pub fn byte_in_pixel(&self, segment: usize) -> usize {
        let (byte, rank) = (segment % self.pixel_len, segment % self.sample_len);
        byte - rank + (self.sample_len - 1 - rank)
    }
}
