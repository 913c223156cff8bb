//! What BMP and TGA share: little-endian numbers, and pixels whose channels are bit fields of one.

use super::model::{Picture, checked_len};
use super::samples::{build, scale};
use crate::failure::Attempt;
use rlekit::Image;

/// Red, green and blue in 16 bits, and the bit that is left.
pub const MASKS_555: [u32; 4] = [0x7C00, 0x3E0, 0x1F, 0x8000];
/// The same in 24 or 32 bits.
pub const MASKS_888: [u32; 4] = [0xFF_0000, 0xFF00, 0xFF, 0xFF00_0000];

/// `len` bytes of the file. `what` they are goes into the error.
pub fn part<'a>(file: &'a [u8], at: usize, len: usize, what: &str) -> Attempt<&'a [u8]> {
    file.get(at..)
        .and_then(|rest| rest.get(..len))
        .ok_or_else(|| format!("it ends within its {what}"))
}

/// The number in at most 4 bytes.
pub fn number(bytes: &[u8]) -> u32 {
    bytes.iter().rfold(0, |number, &byte| number << 8 | u32::from(byte))
}

/// The bit field under `mask`, scaled to the range from 0 to `max`.
pub fn channel(pixel: u32, mask: u32, max: u16) -> u16 {
    match mask.trailing_zeros() {
        u32::BITS => 0,
        shift if mask >> shift == u32::from(max) => ((pixel & mask) >> shift) as u16,
        shift => scale((pixel & mask) >> shift, mask >> shift, max),
    }
}

/// Pixels of 1 to 4 bytes. `image` has a channel for each byte.
pub struct Packed<'a> {
    pub data: &'a [u8],
    pub image: Image,
}

impl Packed<'_> {
    fn pixel(&self, x: usize, y: usize) -> u32 {
        let len = self.image.channels as usize;
        let stride = self.image.stride.max(self.image.width * len);
        number(&self.data[y * stride + x * len..][..len])
    }

    /// Whether the bits under `mask` are `value` in every pixel.
    pub fn all_are(&self, mask: u32, value: u32) -> bool {
        (0..self.image.height)
            .all(|y| (0..self.image.width).all(|x| self.pixel(x, y) & mask == value))
    }

    /// Whether the bits under `mask` carry data. If they are all 0 or all 1 throughout, they are
    /// padding.
    pub fn has_data_in(&self, mask: u32) -> bool {
        !self.all_are(mask, 0) && !self.all_are(mask, mask)
    }

    /// A picture with a channel for each mask.
    pub fn to_picture(&self, masks: &[u32], file_len: usize) -> Attempt<Picture> {
        let widest = masks.iter().map(|mask| mask.count_ones()).max().unwrap_or(0);
        let (bits, max) = if widest > 8 { (16, u16::MAX) } else { (8, 255) };
        let image = self.image.with_stride(0).with_samples(masks.len() as u32, bits);
        checked_len(&image, file_len)?;
        let data = build(&image, |x, y, index| channel(self.pixel(x, y), masks[index], max))?;
        let mut picture = Picture::new(image, data);
        picture.drop_if(widest > 16, "the bits of a sample beyond 16");
        Ok(picture)
    }
}
