//! RLE8 and RLE4, the run-length codings of Microsoft's BMP.
//!
//! | Bytes | Meaning |
//! | --- | --- |
//! | n v | a run of n pixels; in RLE4 they take v's high and low nibble in turn |
//! | 0 0 | the end of a row |
//! | 0 1 | the end of the picture |
//! | 0 2 x y | a delta: go x pixels right and y rows on |
//! | 0 n ... | a literal of 3 to 255 pixels, padded to an even number of bytes |
//!
//! Describe the pixels with an [`Image`] of one 8-bit channel. Each byte holds one palette index,
//! even for RLE4. Rows stay in stream order, which is bottom row first, unless
//! [`Options::bottom_up`] is set.
//!
//! If the image has three channels, [`decode`] reads OS/2's RLE24, which has 3-byte pixels.
//!
//! For example, the row `AAAABCD` becomes a run, a literal with one byte of padding, the end of the
//! row, and the end of the picture:
//!
//! ```
//! use rlekit::{Image, bmp};
//! let mut packed = [0; 16];
//! let len = bmp::encode(b"AAAABCD", &mut packed, &Image::new(7, 1), &bmp::Options::default())?;
//! assert_eq!(&packed[..len], b"\x04A\x00\x03BCD\x00\x00\x00\x00\x01");
//! # Ok::<(), rlekit::Error>(())
//! ```

mod decoder;
mod packets;

pub(crate) use decoder::{Pen, Sheet};
pub(crate) use packets::{Rle4, Rle8, Rle24};

use crate::kernel::packet::{Writer, total_bound};
use crate::pixels::{Canvas, Memory, MemoryMut, Picture};
use crate::{Error, Image, Policy, Report, Result, image::Rows};

/// The first byte of a literal or a mark. The next three constants are the marks' second bytes.
const ESCAPE: u8 = 0;
const END_OF_ROW: u8 = 0;
const END_OF_PICTURE: u8 = 1;
const DELTA: u8 = 2;

/// The size of a palette index in the stream.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Depth {
    /// 8 bits: `biCompression` 1.
    #[default]
    Rle8,
    /// 4 bits: `biCompression` 2.
    Rle4,
}

/// The options for encoding and decoding.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Options {
    /// RLE8 or RLE4.
    pub depth: Depth,
    /// Whether the decoder leaves skipped pixels unchanged. Otherwise it sets them to 0.
    pub keep_skipped: bool,
    /// How the decoder treats irregular input.
    pub policy: Policy,
    /// Whether the stream's first row is the last row in memory. Set this to have the picture's top
    /// row first in memory.
    pub bottom_up: bool,
}

crate::setters::setters!(Options {
    with_depth(depth: Depth),
    with_keep_skipped(keep_skipped: bool),
    with_policy(policy: Policy),
    with_bottom_up(bottom_up: bool),
});

/// Returns an output size that is always enough for [`encode`].
pub fn bound(image: &Image, options: &Options) -> Result<usize> {
    let rows = checked(image)?;
    let index_bytes = match options.depth {
        Depth::Rle8 => rows.row_len,
        Depth::Rle4 => rows.row_len.div_ceil(2),
    };
    // A packet is at most twice the size of its indices, and each mark takes two bytes.
    total_bound(rows.height, total_bound(index_bytes, 2, 2)?, 2)
}

/// Encodes every pixel, without deltas, and returns the number of bytes written. For RLE4, returns
/// [`Error::BadArgument`] if an index is above 15.
pub fn encode(src: &[u8], dst: &mut [u8], image: &Image, options: &Options) -> Result<usize> {
    encode_picture(&src, dst, image, options)
}

pub(crate) fn encode_picture(
    src: &dyn Memory,
    dst: &mut [u8],
    image: &Image,
    options: &Options,
) -> Result<usize> {
    let rows = checked(image)?;
    let picture = Picture::new(src, rows)?;
    let mut writer = Writer::new(dst);
    for y in 0..rows.height {
        let src = picture.row_onwards(if options.bottom_up { rows.height - 1 - y } else { y })?;
        match options.depth {
            Depth::Rle8 => writer.pack::<Rle8>(src, rows.row_len)?,
            Depth::Rle4 => Rle4::pack(&mut writer, src, rows.row_len)?,
        }
        writer.put(&[ESCAPE, END_OF_ROW])?;
    }
    writer.put(&[ESCAPE, END_OF_PICTURE])?;
    Ok(writer.len())
}

/// Decodes up to the end mark, and ignores the rest of `src`.
///
/// Deltas and early end marks are valid, and skip pixels. Returns [`Error::Truncated`] if the data
/// stops before the last pixel without an end mark. Each of these counts as a repair:
///
/// - clipping a packet or a delta at the edge of the picture;
/// - surplus marks after the last row;
/// - a missing end mark after a complete picture.
pub fn decode(src: &[u8], mut dst: &mut [u8], image: &Image, options: &Options) -> Result<Report> {
    Report::of(|report| decode_picture(src, &mut dst, image, options, report))
}

crate::vec::vec_verbs!(picture with options);

pub(crate) fn decode_picture(
    src: &[u8],
    dst: &mut dyn MemoryMut,
    image: &Image,
    options: &Options,
    report: &mut Report,
) -> Result<()> {
    let (rows, decode): (_, fn(_, _, _, _) -> _) = match options.depth {
        Depth::Rle8 if is_rle24(image) => (image.rows()?, decoder::decode::<Rle24>),
        Depth::Rle8 => (checked(image)?, decoder::decode::<Rle8>),
        Depth::Rle4 => (checked(image)?, decoder::decode::<Rle4>),
    };
    decode(src, Canvas::new(dst, rows)?.with_bottom_up(options.bottom_up), options, report)
}

pub(super) fn is_rle24(image: &Image) -> bool {
    (image.channels, image.bits) == (3, 8)
}

pub(super) fn checked(image: &Image) -> Result<Rows> {
    if (image.channels, image.bits) == (1, 8) { image.rows() } else { Err(Error::BadArgument) }
}
