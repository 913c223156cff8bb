//! RLE Lossless, from annex G of part 5 of NEMA's DICOM standard.
//!
//! A frame is a header and 1 to 15 segments. The header is 16 little-endian 32-bit numbers: how
//! many segments there are, where each starts, then zeros. A segment holds one byte of every pixel:
//! the first channel's most significant, then its next, and so on through the channels. Each of its
//! rows is packed apart by [`packbits`](super::packbits), and a zero makes its length even.
//!
//! The [`Image`] has whole bytes in a sample, which are little-endian on every machine, or else one bit
//! in a pixel. A segment then has a byte for each pixel; one that packs eight into a byte is read too.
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

/// How the pixels lie in memory, and how to decode them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Options {
    /// Whether the pixels are one plane after another (RRGGBB), not interleaved (RGBRGB). They are
    /// then `channels * height` rows of one channel each, `stride` bytes apart. The stream is the
    /// same either way.
    pub planar: bool,
    /// What decoding does with irregular input.
    pub policy: Policy,
}

crate::setters::setters!(Options {
    with_planar(planar: bool),
    with_policy(policy: Policy),
});

/// Room that is always enough for [`encode`].
pub fn bound(image: &Image, options: &Options) -> Result<usize> {
    let layout = Layout::new(image, options)?;
    let segment = total_bound(image.height, row_bound(image.width)?, 1)?;
    total_bound(layout.segments, segment, HEADER_LEN)
}

/// Writes one frame, and gives its length. A segment that would start past 4 GiB is
/// [`Error::Limit`].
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
/// A header that does not fit the image, or a segment that runs into the next, is
/// [`Error::Corrupt`]; a segment that starts or ends outside `src` is [`Error::Truncated`]. A
/// packet that crosses rows, cutting a segment's last packet short, a segment of odd length and
/// eight pixels in a byte are repairs.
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
        // The last segment has no stated length: it ends with its pixels, or a byte of padding later.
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
