//! PackBits, Apple's coding for MacPaint, as specified in TIFF 6.0 (Compression 32773).
//!
//! A stream is a series of packets, with no stored length and no end mark. Each packet starts with
//! a header byte h:
//!
//! | h | Packet |
//! | --- | --- |
//! | 0 to 127 | a literal: the next h + 1 bytes |
//! | 129 to 255 | a run: the next byte, 257 - h times |
//! | 128 | nothing; it is never written |
//!
//! TIFF packs each row separately, so use the `_rows` functions for TIFF strips and tiles.
//!
//! For example, `AAAABCCDEEE` becomes a run of four `A` (h = 253), the literal `BCCD` (h = 3), and
//! a run of three `E` (h = 254):
//!
//! ```
//! let mut packed = [0; 16];
//! let len = rlekit::packbits::encode(b"AAAABCCDEEE", &mut packed)?;
//! assert_eq!(&packed[..len], b"\xFDA\x03BCCD\xFEE");
//! # Ok::<(), rlekit::Error>(())
//! ```

use crate::kernel::packet::{
    self, Encoder, Header, Packing, Reader, Unpacking, Writer, copy_wide, total_bound,
};
use crate::pixels::{Canvas, Memory, MemoryMut, Picture};
use crate::{Error, Image, Policy, Report, Result, simd::Simd};
use core::hint::select_unpredictable;

/// The header that is neither a run nor a literal.
pub(super) const NO_OP: u8 = 128;

/// Returns an output size that is always enough to [`encode`] `len` bytes.
pub fn bound(len: usize) -> Result<usize> {
    len.checked_add(len / 128 + 1).ok_or(Error::Limit)
}

/// Returns an output size that is always enough for [`encode_rows`]: n + ceil(n / 128) for each row
/// of n bytes.
pub fn rows_bound(image: &Image) -> Result<usize> {
    let row_len = image.row_len()?;
    total_bound(image.height, row_bound(row_len)?, 0)
}

/// Encodes `src` as a single row, and returns the number of bytes written.
pub fn encode(src: &[u8], dst: &mut [u8]) -> Result<usize> {
    let mut writer = Writer::<{ <PackBits as Encoder>::REACH }>::with_reach(dst);
    writer.pack::<PackBits>(src, src.len())?;
    Ok(writer.len())
}

/// Encodes each row of a picture separately, and returns the number of bytes written. The picture
/// may have any number of channels and any depth.
pub fn encode_rows(src: &[u8], dst: &mut [u8], image: &Image) -> Result<usize> {
    encode_picture(&src, dst, image, None)
}

/// Like [`encode_rows`], but also stores in `row_ends` the offset in `dst` at which each row ends.
/// `row_ends` must have an entry for each row.
pub fn encode_rows_indexed(
    src: &[u8],
    dst: &mut [u8],
    image: &Image,
    row_ends: &mut [usize],
) -> Result<usize> {
    encode_picture(&src, dst, image, Some(row_ends))
}

pub(crate) fn encode_picture(
    src: &dyn Memory,
    dst: &mut [u8],
    image: &Image,
    row_ends: Option<&mut [usize]>,
) -> Result<usize> {
    let rows = image.rows()?;
    packet::encode_rows::<PackBits>(Picture::new(src, rows)?, dst, rows.table(row_ends)?)
}

/// Decodes all of `src`, and returns the number of bytes written. Returns [`Error::Truncated`] if
/// the last packet is incomplete.
pub fn decode(src: &[u8], dst: &mut [u8]) -> Result<usize> {
    let mut reader = Reader::new(src);
    let len = reader.read::<PackBits>(dst, dst.len());
    if reader.rest.is_empty() && !reader.in_packet() {
        return Ok(len);
    }
    if decoded_size(src)? == len { Ok(len) } else { Err(Error::DstTooSmall) }
}

/// Decodes until `dst` is full, and ignores the rest of `src`.
///
/// Returns [`Error::Truncated`] if `src` ends too early. If the last packet overflows `dst`, it is
/// clipped, which counts as a repair.
pub fn decode_exact(src: &[u8], dst: &mut [u8], policy: Policy) -> Result<Report> {
    Report::of(|report| decode_buffer(src, dst, policy, report))
}

pub(crate) fn decode_buffer(
    src: &[u8],
    mut dst: &mut [u8],
    policy: Policy,
    report: &mut Report,
) -> Result<()> {
    if dst.is_empty() {
        return Ok(());
    }
    let image = Image::new(dst.len(), 1);
    decode_picture(src, &mut dst, &image, policy, report)?;
    (report.rows, report.damaged_rows, report.damaged_streak) = (0, 0, 0);
    Ok(())
}

/// Decodes until the picture is full, and ignores the rest of `src`.
///
/// Returns [`Error::Truncated`] if `src` ends too early. A packet that crosses rows counts as a
/// repair, and so does clipping a last packet that overflows the picture.
pub fn decode_rows(
    src: &[u8],
    mut dst: &mut [u8],
    image: &Image,
    policy: Policy,
) -> Result<Report> {
    Report::of(|report| decode_picture(src, &mut dst, image, policy, report))
}

#[inline]
pub(crate) fn decode_picture(
    src: &[u8],
    dst: &mut dyn MemoryMut,
    image: &Image,
    policy: Policy,
    report: &mut Report,
) -> Result<()> {
    packet::decode_rows::<PackBits>(src, Canvas::new(dst, image.rows()?)?, policy, report)
}

/// Returns the number of bytes that [`decode`] would write.
pub fn decoded_size(src: &[u8]) -> Result<usize> {
    let mut reader = Reader::new(src);
    let len = reader.measure::<PackBits>()?;
    if reader.rest.is_empty() { Ok(len) } else { Err(Error::Truncated) }
}

crate::vec::vec_verbs!(bytes);

/// Returns the bound for one row: one header for every 128 bytes. A literal shorter than 128 bytes
/// either ends the row, or is followed by a run of at least 3, which saves the byte for its header.
pub(super) fn row_bound(len: usize) -> Result<usize> {
    len.checked_add(len.div_ceil(128)).ok_or(Error::Limit)
}

pub(crate) struct PackBits;

impl Packing for PackBits {
    #[inline(always)]
    fn write<S: Simd>(_: S, src: &[u8], count: usize, is_run: bool, dst: &mut [u8]) -> usize {
        let header = (count - 1) as u8;
        dst[0] = select_unpredictable(is_run, header.wrapping_neg(), header);
        let values = select_unpredictable(is_run, 1, count).min(Self::MAX);
        copy_wide(src, values, &mut dst[1..]);
        1 + values
    }
}

impl Unpacking for PackBits {
    #[inline(always)]
    fn header([first, _]: [u8; 2]) -> Header {
        let is_run = first > NO_OP;
        let len = select_unpredictable(is_run, 257 - first as usize, first as usize + 1);
        Header {
            len,
            is_run,
            values: 1,
            size: select_unpredictable(is_run, 2, usize::from(first) + 2),
        }
    }

    #[inline(always)]
    fn other_size([first, _]: [u8; 2]) -> Option<usize> {
        (first == NO_OP).then_some(1)
    }
}
