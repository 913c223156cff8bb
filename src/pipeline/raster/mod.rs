//! A lossless codec for pictures: runs of copies, predictors, Mespotine RLE and Huffman codes.
//!
//! A stream is a header with the picture's shape, and then bands of rows that are coded apart. A
//! band is one tile, or several side by side if the picture is wide. Each tile is of the kind that
//! suits it: copies from earlier in the tile for what was drawn, predicted planes of bytes for what
//! was photographed, and T.6 for a scanned page. docs/formats/raster.md has the details.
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
//! Pixels are 1 bit, or 1 to 4 channels of 8 or 16 bits. To use threads, give each its own rows and
//! workspace: [`encode_bands`] and [`decode_range`].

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

/// How to encode. The decoder needs none of it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Options {
    /// Leaves out the copies and the Huffman codes: `raster-fast`. Photographs then hardly shrink.
    pub fast: bool,
    /// Records that 16-bit samples have their high byte first. Other depths ignore it.
    pub big_endian: bool,
    /// Writes version 1 of the format, byte for byte as release 1.0 does, for readers of that
    /// release. Give it to [`encode_header`] and [`encode_bands`] alike.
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

/// What a stream's header says.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Info {
    /// The picture's shape, in rows without gaps.
    pub image: Image,
    /// Whether 16-bit samples have their high byte first. Decoding never swaps them.
    pub big_endian: bool,
}

/// The most bytes that [`encode`] or [`encode_bands`] gives for `image`.
pub fn bound(image: &Image) -> Result<usize> {
    let layout = Layout::of(image)?;
    let per_tile = layout::TILE_PREFIX + layout.pixel.len * planes::OVERHEAD;
    let samples = image.with_stride(0).buffer_len()?;
    let overhead = layout.tile_count().checked_mul(per_tile).ok_or(Error::Limit)?;
    overhead.checked_add(samples + header::len(image)).ok_or(Error::Limit)
}

/// The workspace for any call on `image` or on some of its rows: under 1.5 MiB for any picture.
pub fn work_size(image: &Image) -> Result<usize> {
    let layout = Layout::of(image)?;
    Ok(encode::work_size(&layout).max(decode::work_size(&layout)))
}

/// Encodes a picture, and gives the length.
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

/// Decodes a whole stream, and gives [`Image::buffer_len`]. `image` adds the stride to the shape
/// in the stream. Any other difference from it is [`Error::BadArgument`], or [`Error::Corrupt`] if
/// the stream's header is at fault.
pub fn decode(src: &[u8], dst: &mut [u8], image: &Image, work: &mut [u8]) -> Result<usize> {
    decode_range(src, dst, image, 0..image.height, work)
}

/// Decodes some `rows` of the picture that `image` describes, to the front of `dst`, and gives the
/// bytes that they span. Bands above them are skipped, and those below are not read.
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
        // Either the header is damaged or the caller is wrong, and the tiles tell which.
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

/// Reads a stream's header, which is at most 22 bytes. What follows it is not looked at.
pub fn info(mut src: &[u8]) -> Result<Info> {
    Ok(header::read(&mut src)?.0)
}

/// The bytes of a stream's picture, in rows without gaps. It also checks that every tile is there,
/// so that a header alone cannot ask for memory.
pub fn decoded_size(mut src: &[u8]) -> Result<usize> {
    let image = header::read(&mut src)?.0.image;
    let size = image.buffer_len()?;
    decode::longest_tile(src, &Layout::of(&image)?).map(|_| size)
}

/// [`encode`] into a new vector. Needs the feature `alloc`.
#[cfg(feature = "alloc")]
pub fn encode_to_vec(src: &[u8], image: &Image, options: &Options) -> Result<Vec<u8>> {
    let mut work = vec::zeros(work_size(image)?)?;
    vec::filled(bound(image)?, usize::MAX, |dst| encode(src, dst, image, options, &mut work))
}

/// [`decode`] into a new vector. Its rows have no gaps. More than `limit` bytes are
/// [`Error::Limit`], before the vector is allocated. Needs the feature `alloc`.
#[cfg(feature = "alloc")]
pub fn decode_to_vec(src: &[u8], limit: usize) -> Result<(Vec<u8>, Info)> {
    let info = info(src)?;
    let decode =
        |dst: &mut _| decode(src, dst, &info.image, &mut vec::zeros(work_size(&info.image)?)?);
    Ok((vec::filled(decoded_size(src)?, limit, decode)?, info))
}

/// The rows in each band but the last. The height of `image` plays no part.
pub fn band_rows(image: &Image) -> Result<usize> {
    Ok(Layout::of(image)?.band_rows)
}

/// The most bytes of a header.
pub const MAX_HEADER_LEN: usize = 22;

/// Writes the header for the whole of `image`, and gives its length.
pub fn encode_header(dst: &mut [u8], image: &Image, options: &Options) -> Result<usize> {
    Layout::of(image)?;
    header::write(&Info { image: *image, big_endian: options.big_endian }, options.version(), dst)
}

/// Encodes a part of a picture, with no header, and gives the length. `src` and `image` describe
/// that part, whose height must be a multiple of [`band_rows`] unless it is the last.
///
/// [`encode_header`] and the parts in order are exactly what [`encode`] gives.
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
