//! RLE Lossless, from annex G of part 5 of NEMA's DICOM standard.
//!
//! A frame consists of a header and 1 to 15 segments:
//!
//! - The header is 16 little-endian 32-bit numbers: the number of segments, the offset of each
//!   segment, and then zeros.
//! - A segment holds one byte of every pixel. The segments are ordered by channel, and within a
//!   channel from the most significant byte to the least.
//! - Each row of a segment is encoded separately with [`packbits`](super::packbits). A zero byte
//!   pads the segment to an even length.
//!
//! The samples of the [`Image`] must be whole bytes, and are little-endian on every machine.
//! Pictures with one bit per pixel are also supported. Their segment has one byte for each pixel,
//! but the decoder also accepts eight pixels in a byte.
//!
//! For example, three 16-bit pixels with the same high byte `H` become two segments, at offsets 64
//! and 66:
//!
//! ```
//! use rlekit::{Image, dicom};
//! let image = Image::new(3, 1).with_samples(1, 16);
//! let mut packed = [0; 80];
//! let len = dicom::encode(b"aHbHcH", &mut packed, &image, &dicom::Options::default())?;
//! assert_eq!(packed[..12], [2, 0, 0, 0, 64, 0, 0, 0, 66, 0, 0, 0]);
//! assert_eq!(&packed[64..len], b"\xFEH\x02abc");
//! # Ok::<(), rlekit::Error>(())
//! ```

mod bits;
mod damage;
mod header;
mod interleave;
mod layout;
mod segments;

use super::packbits::row_bound;
use crate::kernel::packet::{Open, Reader, Writer, total_bound};
use crate::pixels::{Canvas, Memory, MemoryMut, Picture};
use crate::{Error, Image, Policy, Repairs, Report, Result};
use damage::Damage;
use header::{HEADER_LEN, MAX_SEGMENTS};
use layout::Layout;

/// The options for encoding and decoding.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Options {
    /// Whether memory holds one plane after another (RRGGBB) instead of interleaved samples
    /// (RGBRGB). A planar picture is `channels * height` rows of one channel each, `stride` bytes
    /// apart. The encoded stream is the same either way.
    pub planar: bool,
    /// How the decoder treats irregular input.
    pub policy: Policy,
}

crate::setters::setters!(Options {
    with_planar(planar: bool),
    with_policy(policy: Policy),
});

/// Returns an output size that is always enough for [`encode`].
pub fn bound(image: &Image, options: &Options) -> Result<usize> {
    let layout = Layout::new(image, options)?;
    let segment = total_bound(image.height, row_bound(image.width)?, 1)?;
    total_bound(layout.segments, segment, HEADER_LEN)
}

/// Encodes one frame, and returns the number of bytes written. Returns [`Error::Limit`] if a
/// segment would start beyond 4 GiB.
pub fn encode(src: &[u8], dst: &mut [u8], image: &Image, options: &Options) -> Result<usize> {
    encode_picture(&src, dst, image, options)
}

pub(crate) fn encode_picture(
    src: &dyn Memory,
    dst: &mut [u8],
    image: &Image,
    options: &Options,
) -> Result<usize> {
    let layout = Layout::new(image, options)?;
    let picture = Picture::new(src, layout.rows)?;
    let (header, body) = dst.split_first_chunk_mut().ok_or(Error::DstTooSmall)?;
    let mut writer = Writer::new(body);
    let mut starts = [0; MAX_SEGMENTS];
    for (segment, start) in starts[..layout.segments].iter_mut().enumerate() {
        *start = HEADER_LEN + writer.len();
        match layout.is_bilevel {
            true => bits::encode(&mut writer, &picture, layout.width)?,
            false => segments::encode(&mut writer, &picture, &layout, segment)?,
        }
        if writer.len() % 2 == 1 {
            writer.put(&[0])?;
        }
    }
    *header = header::write(&starts[..layout.segments])?;
    Ok(HEADER_LEN + writer.len())
}

/// Decodes one frame, and ignores padding after each segment.
///
/// Returns [`Error::Corrupt`] if the header does not match the image, or if a segment needs data
/// beyond the start of the next one. Returns [`Error::Truncated`] if a segment starts or ends
/// outside `src`. Each of these counts as a repair:
///
/// - a packet that crosses rows;
/// - clipping a segment's last packet;
/// - a segment of odd length;
/// - eight pixels packed into a byte.
pub fn decode(src: &[u8], mut dst: &mut [u8], image: &Image, options: &Options) -> Result<Report> {
    Report::of(|report| decode_picture(src, &mut dst, image, options, report))
}

crate::vec::vec_verbs!(picture with options, |image, options| Layout::new(image, options).map(|layout| layout.rows.len));

pub(crate) fn decode_picture(
    src: &[u8],
    dst: &mut dyn MemoryMut,
    image: &Image,
    options: &Options,
    report: &mut Report,
) -> Result<()> {
    let (layout, policy) = (Layout::new(image, options)?, options.policy);
    let mut canvas = Canvas::new(dst, layout.rows)?;
    let segments = header::segments(src, layout.segments, policy, report)?;
    let mut readers = segments.clone().map(|range| {
        Reader::resume(src.get(range.clone()).unwrap_or_default(), range.start, Open::default())
    });
    let readers = readers.get_mut(..layout.segments).ok_or(Error::BadArgument)?;
    let damage = match readers {
        [reader] if layout.is_bilevel => {
            bits::decode(reader, &mut canvas, layout.width, policy, report)?
        }
        _ => segments::decode(readers, &mut canvas, &layout, policy, report)?,
    };
    damage.add_to(report)?;
    for (i, (reader, range)) in readers.iter().zip(segments).enumerate() {
        // The header does not give the last segment's length. That segment ends after its last
        // packet, or after one more byte of padding.
        let used = reader.offset() - range.start;
        let len =
            if i + 1 < layout.segments { range.len() } else { range.len().min(used + used % 2) };
        if len % 2 == 1 && !reader.is_abandoned() {
            report.repair(Repairs::FRAMING, policy, reader.place(layout.height))?;
        }
        report.src_used = range.start + len;
    }
    report.dst_len = layout.rows.len;
    Ok(())
}
