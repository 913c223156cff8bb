//! The header: the version, a byte for the kind of pixel, then the width and the height.

use super::{Info, layout::Layout};
use crate::{Error, Image, Result, entropy::varint};

const VERSION: u8 = 1;

/// The fields of the pixel byte: the channels less one, the bytes of a sample, and their order.
const CHANNELS: u8 = 0b11;
const SAMPLE_BYTES_SHIFT: u32 = 2;
const BIG_ENDIAN: u8 = 0x10;

pub(super) fn len(image: &Image) -> usize {
    2 + varint::len(image.width) + varint::len(image.height)
}

/// The picture must be of a kind that the codec takes.
pub(super) fn write(info: &Info, dst: &mut [u8]) -> Result<usize> {
    let Image { width, height, channels, bits, .. } = info.image;
    let dst = dst.get_mut(..len(&info.image)).ok_or(Error::DstTooSmall)?;
    let order = if info.big_endian && bits == 16 { BIG_ENDIAN } else { 0 };
    dst[0] = VERSION;
    dst[1] = (channels - 1) as u8 | ((bits / 8) as u8) << SAMPLE_BYTES_SHIFT | order;
    let at = 2 + varint::write(width, &mut dst[2..])?;
    Ok(at + varint::write(height, &mut dst[at..])?)
}

/// Takes the header off the front of `src`.
pub(super) fn read(src: &mut &[u8]) -> Result<Info> {
    if *src.split_off_first().ok_or(Error::Truncated)? != VERSION {
        return Err(Error::UnknownVersion);
    }
    let pixel = *src.split_off_first().ok_or(Error::Truncated)?;
    let big_endian = pixel & BIG_ENDIAN != 0;
    let bits = match (pixel & !BIG_ENDIAN) >> SAMPLE_BYTES_SHIFT {
        0 if !big_endian => 1,
        1 if !big_endian => 8,
        2 => 16,
        _ => return Err(Error::Corrupt),
    };
    let image = Image::new(varint::read(src)?, varint::read(src)?)
        .with_samples(u32::from(pixel & CHANNELS) + 1, bits);
    match Layout::of(&image) {
        Ok(_) => Ok(Info { image, big_endian }),
        Err(Error::BadArgument) => Err(Error::Corrupt),
        Err(error) => Err(error),
    }
}
