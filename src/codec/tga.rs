//! The run-length coding of Truevision's TGA (image types 9, 10 and 11).
//!
//! A stream is a series of packets of pixels, with no end mark. Each starts with a header byte h:
//!
//! | h | Packet |
//! | --- | --- |
//! | 0 to 127 | a literal: the next h + 1 pixels |
//! | 128 to 255 | a run: the next pixel, h - 127 times |
//!
//! Describe the pixels with an [`Image`] of 8-bit samples, with one channel for each byte of a
//! pixel (1 to 4). The codec never reorders the bytes of a pixel. Rows also stay in stream order,
//! except in [`decode_bottom_up`].
//!
//! For example, three equal 3-byte pixels and a different one become a run (h = 130) and a literal
//! (h = 0):
//!
//! ```
//! let image = rlekit::Image::new(4, 1).with_samples(3, 8);
//! let mut packed = [0; 16];
//! let len = rlekit::tga::encode(b"bgrbgrbgrBGR", &mut packed, &image)?;
//! assert_eq!(&packed[..len], b"\x82bgr\x00BGR");
//! # Ok::<(), rlekit::Error>(())
//! ```

use crate::kernel::packet::{self, Header, Packing, Unpacking, copy_wide, repeat, total_bound};
use crate::{
    Error, Image, Policy, Report, Result,
    image::Rows,
    pixels::{Canvas, Memory, MemoryMut, Picture},
    simd::{Simd, chunk_at},
};
use core::hint::select_unpredictable;

const RUN: u8 = 0x80;

/// Returns an output size that is always enough for [`encode`]: the size of the pixels, plus one
/// byte for every 128 pixels of a row, rounded up.
pub fn bound(image: &Image) -> Result<usize> {
    let row = checked(image)?.row_len.checked_add(image.width.div_ceil(128));
    total_bound(image.height, row.ok_or(Error::Limit)?, 0)
}

/// Encodes each row separately, and returns the number of bytes written.
pub fn encode(src: &[u8], dst: &mut [u8], image: &Image) -> Result<usize> {
    encode_picture(&src, dst, image)
}

pub(crate) fn encode_picture(src: &dyn Memory, dst: &mut [u8], image: &Image) -> Result<usize> {
    let encode = match image.channels {
        1 => packet::encode_rows::<Tga<1>>,
        2 => packet::encode_rows::<Tga<2>>,
        3 => packet::encode_rows::<Tga<3>>,
        _ => packet::encode_rows::<Tga<4>>,
    };
    encode(Picture::new(src, checked(image)?)?, dst, &mut [])
}

/// Decodes until the picture is full, and ignores the rest of `src`.
///
/// Returns [`Error::Truncated`] if `src` ends too early. A packet that crosses rows counts as a
/// repair, and so does clipping a last packet that overflows the picture.
pub fn decode(src: &[u8], mut dst: &mut [u8], image: &Image, policy: Policy) -> Result<Report> {
    Report::of(|report| decode_picture(src, &mut dst, image, false, policy, report))
}

crate::vec::vec_verbs!(picture);

/// Like [`decode`], but writes the stream's first row to the last row of `dst`. Most TGA files
/// store the bottom row first, and need this.
pub fn decode_bottom_up(
    src: &[u8],
    mut dst: &mut [u8],
    image: &Image,
    policy: Policy,
) -> Result<Report> {
    Report::of(|report| decode_picture(src, &mut dst, image, true, policy, report))
}

pub(crate) fn decode_picture(
    src: &[u8],
    dst: &mut dyn MemoryMut,
    image: &Image,
    bottom_up: bool,
    policy: Policy,
    report: &mut Report,
) -> Result<()> {
    let decode = match image.channels {
        1 => packet::decode_rows::<Tga<1>>,
        2 => packet::decode_rows::<Tga<2>>,
        3 => packet::decode_rows::<Tga<3>>,
        _ => packet::decode_rows::<Tga<4>>,
    };
    decode(src, Canvas::new(dst, checked(image)?)?.with_bottom_up(bottom_up), policy, report)
}

pub(super) fn checked(image: &Image) -> Result<Rows> {
    if image.bits == 8 && image.channels <= 4 { image.rows() } else { Err(Error::BadArgument) }
}

/// The TGA packet format for pixels of `N` bytes.
pub(super) struct Tga<const N: usize>;

impl<const N: usize> Packing for Tga<N> {
    const UNIT: usize = N;
    // This is the shortest run that saves a byte. That byte pays for the next literal's header.
    const MIN_RUN: usize = if N == 1 { 3 } else { 2 };

    #[inline(always)]
    fn write<S: Simd>(_: S, src: &[u8], count: usize, is_run: bool, dst: &mut [u8]) -> usize {
        dst[0] = (count - 1) as u8 | (u8::from(is_run) * RUN);
        let values = select_unpredictable(is_run, N, count * N);
        copy_wide(src, values, &mut dst[1..]);
        1 + values
    }
}

impl<const N: usize> Unpacking for Tga<N> {
    const UNIT: usize = N;

    #[inline(always)]
    fn header([first, _]: [u8; 2]) -> Header {
        let (is_run, len) = (first >= RUN, (usize::from(first & !RUN) + 1) * N);
        let literal_size = 1 + (usize::from(first) + 1) * N;
        Header { len, is_run, values: 1, size: select_unpredictable(is_run, 1 + N, literal_size) }
    }

    #[inline(always)]
    fn run<S: Simd>(s: S, packet: &[u8]) -> Option<S::V> {
        Some(repeat::<N, S>(s, *chunk_at(packet, 1)?))
    }
}
