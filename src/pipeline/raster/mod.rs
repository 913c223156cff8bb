//! A lossless codec for pictures, which combines LZ77 copies, predictors, Mespotine RLE and Huffman
//! codes.
//!
//! A stream starts with a header that gives the picture's shape. The rows are divided into *bands*,
//! and each band into one or more *tiles* side by side. Every tile is coded independently, with the
//! method that suits its content:
//!
//! | Content | Method |
//! | --- | --- |
//! | drawings, text, screenshots | *copies* of pixels from earlier in the tile |
//! | photographs | *planes*, one for each byte of a pixel, each with its own predictor |
//! | scanned 1-bit pages | the fax coding T.6 |
//!
//! `docs/formats/raster.md` specifies the format.
//!
//! ```
//! use rlekit::{Image, raster};
//!
//! let (image, pixels) = (Image::new(40, 30), [7; 1200]);
//! let mut work = vec![0; raster::work_size(&image)?];
//! let mut packed = vec![0; raster::bound(&image)?];
//! let len = raster::encode(&pixels, &mut packed, &image, &raster::Options::default(), &mut work)?;
//! // The version, a byte for the kind of pixel, the width and the height.
//! assert_eq!(packed[..4], [2, 0x64, 40, 30]);
//! assert!(len < 30);
//!
//! let image = raster::info(&packed)?.image;
//! let mut restored = [0; 1200];
//! raster::decode(&packed[..len], &mut restored, &image, &mut work)?;
//! assert_eq!(restored, pixels);
//! # Ok::<(), rlekit::Error>(())
//! ```
//!
//! A pixel is either 1 bit, or 1 to 4 channels of 8 or 16 bits. To use several threads, give each
//! one its own rows and its own workspace, and call [`encode_bands`] or [`decode_range`].

mod bilevel;
mod copies;
mod decode;
mod encode;
mod header;
mod kind;
mod layout;
mod planes;
mod sample;
mod survey;
mod tile;

use crate::pixels::{Canvas, Memory, MemoryMut, Picture};
use crate::{Error, Image, Result, work::Work};
use core::ops::Range;
use header::Version;
use layout::Layout;

#[cfg(feature = "alloc")]
use {crate::vec, alloc::vec::Vec};

/// The options for encoding. The decoder needs no options.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Options {
    /// Selects `raster-fast`, which uses neither copies nor Huffman codes. It hardly compresses
    /// photographs.
    pub fast: bool,
    /// Records in the header that 16-bit samples have their high byte first. Ignored at other
    /// depths.
    pub big_endian: bool,
    /// Writes version 1 of the format, which release 1.0 can read. The output is identical to that
    /// release's. Pass the same value to [`encode_header`] and [`encode_bands`].
    pub version_1: bool,
}

crate::setters::setters!(Options {
    with_fast(fast: bool),
    with_big_endian(big_endian: bool),
    with_version_1(version_1: bool),
});

impl Options {
    fn version(&self) -> Version {
        if self.version_1 { Version::One } else { Version::Two }
    }
}

/// The contents of a stream's header.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Info {
    /// The picture's shape, with no gaps between rows.
    pub image: Image,
    /// Whether 16-bit samples have their high byte first. Decoding never swaps them.
    pub big_endian: bool,
}

/// Returns an output size that is always enough for [`encode()`] or [`encode_bands`].
pub fn bound(image: &Image) -> Result<usize> {
    let layout = Layout::of(image)?;
    let per_tile = layout::TILE_PREFIX + layout.pixel.len * planes::OVERHEAD;
    let samples = image.with_stride(0).buffer_len()?;
    let overhead = layout.tile_count().checked_mul(per_tile).ok_or(Error::Limit)?;
    overhead.checked_add(samples + header::len(image)).ok_or(Error::Limit)
}

/// Returns the workspace size for any call on `image`, or on some of its rows. It is always less
/// than 1.5 MiB.
pub fn work_size(image: &Image) -> Result<usize> {
    let layout = Layout::of(image)?;
    Ok(encode::work_size(&layout).max(decode::work_size(&layout)))
}

/// Encodes a picture, and returns the number of bytes written.
pub fn encode(
    src: &[u8],
    dst: &mut [u8],
    image: &Image,
    options: &Options,
    work: &mut [u8],
) -> Result<usize> {
    encode_picture(&src, dst, image, options, work)
}

pub(crate) fn encode_picture(
    src: &dyn Memory,
    dst: &mut [u8],
    image: &Image,
    options: &Options,
    work: &mut [u8],
) -> Result<usize> {
    let len = encode_header(dst, image, options)?;
    Ok(len + encode_part(src, &mut dst[len..], image, options, work)?)
}

/// Decodes a whole stream, and returns [`Image::buffer_len`].
///
/// `image` must have the shape that the stream's header gives (see [`info`]), but may have any
/// stride. If the shapes differ, the error is [`Error::Corrupt`] when the header is found to be
/// damaged, and otherwise [`Error::BadArgument`].
pub fn decode(src: &[u8], dst: &mut [u8], image: &Image, work: &mut [u8]) -> Result<usize> {
    decode_range(src, dst, image, 0..image.height, work)
}

/// Decodes only `rows` to the start of `dst`, and returns the number of bytes that they span.
/// `image` describes the whole picture. Bands above the range are skipped, and bands below it are
/// not read.
pub fn decode_range(
    src: &[u8],
    mut dst: &mut [u8],
    image: &Image,
    rows: Range<usize>,
    work: &mut [u8],
) -> Result<usize> {
    decode_part(src, &mut dst, image, rows, work)
}

pub(crate) fn decode_part(
    mut src: &[u8],
    dst: &mut dyn MemoryMut,
    image: &Image,
    rows: Range<usize>,
    work: &mut [u8],
) -> Result<usize> {
    let work = work.get_mut(..work_size(image)?).ok_or(Error::WorkTooSmall)?;
    let (Info { image: stated, .. }, version) = header::read(&mut src)?;
    if rows.start > rows.end || rows.end > image.height {
        return Err(Error::BadArgument);
    }
    let layout = Layout::of(image)?;
    if stated != image.with_stride(0) {
        // Either the header is damaged or the caller's shape is wrong. Find out which by checking
        // which shape the tiles fit.
        let is_damaged = match decode::fits(src, &Layout::of(&stated)?, version, work) {
            Some(fits_header) => !fits_header,
            None => decode::fits(src, &layout, version, work) == Some(true),
        };
        return Err(if is_damaged { Error::Corrupt } else { Error::BadArgument });
    }
    let part = Image { height: rows.len(), ..*image }.rows()?;
    decode::bands(src, &mut Canvas::new(dst, part)?, &layout, version, rows, Work::new(work, 0)?)?;
    Ok(part.len)
}

/// Reads a stream's header, which is at most 22 bytes long. The rest of the stream is not examined.
pub fn info(mut src: &[u8]) -> Result<Info> {
    Ok(header::read(&mut src)?.0)
}

/// Returns the size of the decoded picture, with no gaps between rows. It also checks that every
/// tile is present, so a header alone cannot make the caller allocate a large buffer.
pub fn decoded_size(mut src: &[u8]) -> Result<usize> {
    let image = header::read(&mut src)?.0.image;
    let size = image.buffer_len()?;
    decode::longest_tile(src, &Layout::of(&image)?).map(|_| size)
}

/// Like [`encode()`], but returns a new vector. Needs the feature `alloc`.
#[cfg(feature = "alloc")]
pub fn encode_to_vec(src: &[u8], image: &Image, options: &Options) -> Result<Vec<u8>> {
    let mut work = vec::zeros(work_size(image)?)?;
    vec::filled(bound(image)?, usize::MAX, |dst| encode(src, dst, image, options, &mut work))
}

/// Like [`decode()`], but returns a new vector with no gaps between rows, and the header. Needs the
/// feature `alloc`.
///
/// If the picture would exceed `limit` bytes, this returns [`Error::Limit`] before it allocates
/// anything.
#[cfg(feature = "alloc")]
pub fn decode_to_vec(src: &[u8], limit: usize) -> Result<(Vec<u8>, Info)> {
    let info = info(src)?;
    let decode =
        |dst: &mut _| decode(src, dst, &info.image, &mut vec::zeros(work_size(&info.image)?)?);
    Ok((vec::filled(decoded_size(src)?, limit, decode)?, info))
}

/// Returns the number of rows in every band except the last. It does not depend on the image's
/// height.
pub fn band_rows(image: &Image) -> Result<usize> {
    Ok(Layout::of(image)?.band_rows)
}

/// The maximum length of a header in bytes.
pub const MAX_HEADER_LEN: usize = 22;

/// Writes the header for the whole of `image`, and returns its length.
pub fn encode_header(dst: &mut [u8], image: &Image, options: &Options) -> Result<usize> {
    Layout::of(image)?;
    header::write(&Info { image: *image, big_endian: options.big_endian }, options.version(), dst)
}

/// Encodes a horizontal part of a picture, without a header, and returns the number of bytes
/// written. `src` and `image` describe only that part. The height of every part except the last
/// must be a multiple of [`band_rows`].
///
/// The output of [`encode_header`], followed by the parts in order, equals the output of
/// [`encode()`].
pub fn encode_bands(
    src: &[u8],
    dst: &mut [u8],
    image: &Image,
    options: &Options,
    work: &mut [u8],
) -> Result<usize> {
    encode_part(&src, dst, image, options, work)
}

pub(crate) fn encode_part(
    src: &dyn Memory,
    dst: &mut [u8],
    image: &Image,
    options: &Options,
    work: &mut [u8],
) -> Result<usize> {
    let work = Work::new(work, work_size(image)?)?;
    encode::bands(Picture::new(src, image.rows()?)?, dst, &Layout::of(image)?, options, work)
}
