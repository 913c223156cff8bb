//! Mespotine RLE for colour pictures. Each byte is XORed with its neighbour to the left, above, or
//! both, which turns runs of equal pixels into runs of zeros. The codec needs no workspace, and
//! decodes one row at a time.
//!
//! An encoded row starts with one byte that selects its filter:
//!
//! | Filter | Each byte of the row is XORed with | Data after the filter byte |
//! | --- | --- | --- |
//! | 0 | nothing | the result, Mespotine-coded with only the value 0 listed |
//! | 1 | the same byte of the pixel to its left | as for 0 |
//! | 2 | the same byte of the reference row | as for 0 |
//! | 3 | both of those, and the same byte of the left pixel in the reference row | as for 0 |
//! | 4 | nothing | the row, uncoded |
//! | 5 | | none: the row equals the reference row |
//!
//! The bytes to the left of the first pixel count as 0. In a picture, the reference row is the row
//! above, and the first row has none. There is no header, and no run crosses the end of a row.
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

/// The filters 0 to 3 are combinations of the bits `LEFT` and `REFERENCE`.
const LEFT: u8 = 1;
const REFERENCE: u8 = 2;
const STORED: u8 = 4;
const UNCHANGED: u8 = 5;

/// The most bytes that a pixel may have.
const MAX_PIXEL_LEN: usize = 8;

/// The reference row for [`decode_row`]. It must be the same row that the encoder was given.
#[derive(Clone, Copy, Debug)]
pub enum Reference<'a> {
    /// There is no reference row.
    None,
    /// The reference row is in another buffer, which has the row's length.
    Row(&'a [u8]),
    /// The reference row is in the output buffer, and the decoded row replaces it.
    InPlace,
}

/// The largest size that [`encode()`] can produce: the bytes of the rows, plus one for each row.
///
/// A pixel may have up to 64 bits. The filters round its size up to whole bytes.
pub fn bound(image: &Image) -> Result<usize> {
    let (rows, _) = shape(image)?;
    (rows.row_len + 1).checked_mul(rows.height).ok_or(Error::Limit)
}

/// Encodes a picture, with the row above as each row's reference. Returns the length.
pub fn encode(src: &[u8], dst: &mut [u8], image: &Image) -> Result<usize> {
    encode_picture(&src, dst, image)
}

/// Decodes a whole picture, and returns [`Image::buffer_len`]. Input left over after the last row
/// is [`Error::Corrupt`].
pub fn decode(src: &[u8], mut dst: &mut [u8], image: &Image) -> Result<usize> {
    decode_picture(src, &mut dst, image)
}

crate::vec::vec_verbs!(@encode (image: &Image) |src, dst| encode(src, dst, image), bound(image));

/// [`decode()`] into a new vector. A picture of more than `limit` bytes is [`Error::Limit`], before
/// anything is allocated. Needs the feature `alloc`.
#[cfg(feature = "alloc")]
pub fn decode_to_vec(src: &[u8], image: &Image, limit: usize) -> Result<alloc::vec::Vec<u8>> {
    crate::vec::filled(image.buffer_len()?, limit, |dst| decode(src, dst, image))
}

/// Encodes one row whose pixels have `pixel_len` bytes each, from 1 to 8. Returns the length, which
/// is at most `row.len() + 1`.
///
/// `reference` must have the row's length. It is usually the row above, but may be any row that the
/// decoder will have, such as the same row of the previous video frame.
pub fn encode_row(
    row: &[u8],
    dst: &mut [u8],
    pixel_len: usize,
    reference: Option<&[u8]>,
) -> Result<usize> {
    check_row(row, pixel_len, reference)?;
    encode::row(row, dst, pixel_len, reference)
}

/// Decodes one row from the front of `src`, filling all of `row`. Returns the number of input bytes
/// used.
///
/// An error leaves `row` unchanged, so after [`Error::Truncated`] you can repeat the call when more
/// input has arrived. A row whose filter needs a reference is [`Error::Corrupt`] if there is none.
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

/// Returns the layout of the rows, and the size of a pixel in bytes.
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
