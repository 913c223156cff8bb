//! The header: the version, a byte for the kind of pixel, then the width and the height.

use super::{Info, layout::Layout};
use crate::{Error, Image, Result, entropy::varint};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Version {
    /// In version 1, every tile is coded as planes.
    One = 1,
    Two = 2,
}

/// The fields of the pixel byte: the number of channels minus 1, the size of a sample in bytes, the
/// byte order, and a check value for the width and height.
const CHANNELS: u8 = 0b11;
const SAMPLE_BYTES_SHIFT: u32 = 2;
const BIG_ENDIAN: u8 = 0x10;
const CHECK_SHIFT: u32 = 5;

pub(super) fn len(image: &Image) -> usize {
    2 + varint::len(image.width) + varint::len(image.height)
}

/// Writes the header, and returns its length. The caller must have validated the picture's shape.
pub(super) fn write(info: &Info, version: Version, dst: &mut [u8]) -> Result<usize> {
    let Image { width, height, channels, bits, .. } = info.image;
    let dst = dst.get_mut(..len(&info.image)).ok_or(Error::DstTooSmall)?;
    let order = if info.big_endian && bits == 16 { BIG_ENDIAN } else { 0 };
    let kind = (channels - 1) as u8 | ((bits / 8) as u8) << SAMPLE_BYTES_SHIFT;
    dst[0] = version as u8;
    dst[1] = kind | order | check(&info.image, version) << CHECK_SHIFT;
    let at = 2 + varint::write(width, &mut dst[2..])?;
    Ok(at + varint::write(height, &mut dst[at..])?)
}

/// Reads the header from the front of `src`.
pub(super) fn read(src: &mut &[u8]) -> Result<(Info, Version)> {
    let version = match src.split_off_first().ok_or(Error::Truncated)? {
        1 => Version::One,
        2 => Version::Two,
        _ => return Err(Error::UnknownVersion),
    };
    let pixel = *src.split_off_first().ok_or(Error::Truncated)?;
    let big_endian = pixel & BIG_ENDIAN != 0;
    let bits = match pixel >> SAMPLE_BYTES_SHIFT & 0b11 {
        0 if !big_endian => 1,
        1 if !big_endian => 8,
        2 => 16,
        _ => return Err(Error::Corrupt),
    };
    let image = Image::new(varint::read(src)?, varint::read(src)?)
        .with_samples(u32::from(pixel & CHANNELS) + 1, bits);
    match Layout::of(&image) {
        _ if pixel >> CHECK_SHIFT != check(&image, version) => Err(Error::Corrupt),
        Ok(_) => Ok((Info { image, big_endian }, version)),
        Err(Error::BadArgument) => Err(Error::Corrupt),
        Err(error) => Err(error),
    }
}

/// Returns the check value. No power of 2 is a multiple of 7, so flipping any single bit of the
/// width or the height changes it.
fn check(image: &Image, version: Version) -> u8 {
    match version {
        Version::One => 0,
        Version::Two => 1 + ((image.width % 7 + 2 * (image.height % 7)) % 7) as u8,
    }
}
