//! Mespotine RLE for colour: each row is XORed with its neighbours, which turns runs of pixels into
//! runs of zeros. It takes no workspace, and decodes a row at a time.
//!
//! A row is one byte that names its filter, and then what that filter says:
//!
//! | Byte | Each byte of the row is XORed with | Then follows |
//! | --- | --- | --- |
//! | 0 | nothing | the result, in Mespotine's coding under the list {0} |
//! | 1 | the same byte of the pixel to its left | the same |
//! | 2 | the same byte of the reference row | the same |
//! | 3 | both, and the byte to the left in the reference row | the same |
//! | 4 | | the row, as it is |
//! | 5 | | nothing: the row equals the reference row |
//!
//! Left of the first pixel are zeros. In a picture, the reference is the row above, and the first row
//! has none. There is no header, and no run goes past the end of a row.
//!
//! ```
//! use rlekit::{Image, mespotine_filtered};
//!
//! let (pixels, mut packed) = (b"RGBRGBRGB RGBRGBRGB RGBRGBRGX", [0; 30]);
//! let image = Image::new(3, 3).with_samples(3, 8).with_stride(10);
//! let len = mespotine_filtered::encode(pixels, &mut packed, &image)?;
//! assert_eq!(packed[..len], [1, b'R', b'G', b'B', 0, 5, 5, 2, 0, 7, b'B' ^ b'X']);
//! # Ok::<(), rlekit::Error>(())
//! ```

mod decode;
mod encode;

use crate::pixels::{Canvas, Memory, MemoryMut, Picture};
use crate::{Error, Image, Result, image::Rows};

/// The bits of the filters 0 to 3.
const LEFT: u8 = 1;
const REFERENCE: u8 = 2;
const STORED: u8 = 4;
const UNCHANGED: u8 = 5;

/// The most bytes that a pixel may have.
const MAX_PIXEL_LEN: usize = 8;

/// The row that [`decode_row`] takes differences from. It must be the one that the encoder had.
#[derive(Clone, Copy, Debug)]
pub enum Reference<'a> {
    /// There is none.
    None,
    /// Another buffer, of the row's length.
    Row(&'a [u8]),
    /// What the row's own buffer holds before the call.
    InPlace,
}

/// The most bytes that [`encode`] gives: those of the rows, and one more for each.
///
/// A pixel may have up to 64 bits. It counts as that many bytes, rounded up.
pub fn bound(image: &Image) -> Result<usize> {
    let (rows, _) = shape(image)?;
    (rows.row_len + 1).checked_mul(rows.height).ok_or(Error::Limit)
}

/// Encodes each row against the one above it, and gives the length.
pub fn encode(src: &[u8], dst: &mut [u8], image: &Image) -> Result<usize> {
    encode_picture(&src, dst, image)
}

/// Restores a whole picture, and gives [`Image::buffer_len`]. Bytes after its last row are
/// [`Error::Corrupt`].
pub fn decode(src: &[u8], mut dst: &mut [u8], image: &Image) -> Result<usize> {
    decode_picture(src, &mut dst, image)
}

crate::vec::vec_verbs!(@encode (image: &Image) |src, dst| encode(src, dst, image), bound(image));

/// [`decode`] into a new vector. A picture of more than `limit` bytes is [`Error::Limit`], before
/// anything is allocated. Needs the feature `alloc`.
#[cfg(feature = "alloc")]
pub fn decode_to_vec(src: &[u8], image: &Image, limit: usize) -> Result<alloc::vec::Vec<u8>> {
    crate::vec::filled(image.buffer_len()?, limit, |dst| decode(src, dst, image))
}

/// Encodes one row of pixels of `pixel_len` bytes, from 1 to 8. Gives the length, which is at most
/// `row.len() + 1`.
///
/// The `reference` has the row's length. It is usually the row above, but may be any row that the
/// decoder will have, such as the same row of the frame before.
pub fn encode_row(
    row: &[u8],
    dst: &mut [u8],
    pixel_len: usize,
    reference: Option<&[u8]>,
) -> Result<usize> {
    check_row(row, pixel_len, reference)?;
    encode::row(row, dst, pixel_len, reference)
}

/// Fills all of `row` from the front of `src`, and gives the bytes of `src` that it has used.
///
/// After an error `row` is as it was. So a call that was [`Error::Truncated`] can be repeated when more
/// input has arrived. A row that needs a reference and gets none is [`Error::Corrupt`].
#[inline(always)]
pub fn decode_row(
    src: &[u8],
    row: &mut [u8],
    pixel_len: usize,
    reference: Reference<'_>,
) -> Result<usize> {
    check_row(
        row,
        pixel_len,
        if let Reference::Row(other) = reference { Some(other) } else { None },
    )?;
    decode::row(src, row, pixel_len, reference)
}

pub(crate) fn encode_picture(src: &dyn Memory, dst: &mut [u8], image: &Image) -> Result<usize> {
    let (rows, pixel_len) = shape(image)?;
    let (picture, mut len, mut above) = (Picture::new(src, rows)?, 0, None);
    for y in 0..rows.height {
        let row = picture.row(y)?;
        len += encode::row(
            row,
            dst.get_mut(len..).unwrap_or_default(),
            pixel_len,
            above.replace(row),
        )?;
    }
    Ok(len)
}

pub(crate) fn decode_picture(
    mut src: &[u8],
    dst: &mut dyn MemoryMut,
    image: &Image,
) -> Result<usize> {
    let (rows, pixel_len) = shape(image)?;
    let mut canvas = Canvas::new(dst, rows)?;
    for y in 0..rows.height {
        let (reference, row) = match y {
            0 => (Reference::None, canvas.row(0)?),
            _ => canvas.row_and_above(y).map(|(row, above)| (Reference::Row(above), row))?,
        };
        src = src.get(decode::row(src, row, pixel_len, reference)?..).unwrap_or_default();
    }
    if src.is_empty() { Ok(rows.len) } else { Err(Error::Corrupt) }
}

/// The rows, and the bytes of a pixel.
fn shape(image: &Image) -> Result<(Rows, usize)> {
    let pixel_len = (u64::from(image.channels) * u64::from(image.bits)).div_ceil(8);
    if pixel_len > MAX_PIXEL_LEN as u64 {
        return Err(Error::BadArgument);
    }
    Ok((image.rows()?, pixel_len as usize))
}

#[inline(always)]
fn check_row(row: &[u8], pixel_len: usize, reference: Option<&[u8]>) -> Result<()> {
    let is_row = !row.is_empty() && (1..=MAX_PIXEL_LEN).contains(&pixel_len);
    let matches = reference.is_none_or(|other| other.len() == row.len());
    if is_row && matches { Ok(()) } else { Err(Error::BadArgument) }
}
