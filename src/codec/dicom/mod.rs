//! RLE Lossless, from annex G of part 5 of NEMA's DICOM standard.
//!
//! A frame is a header and 1 to 15 segments. The header is 16 little-endian 32-bit numbers: how
//! many segments there are, where each starts, then zeros. A segment holds one byte of every pixel:
//! the first channel's most significant, then its next, and so on through the channels. Each of its
//! rows is packed apart by [`packbits`](super::packbits), and a zero makes its length even.
//!
//! The [`Image`] has whole bytes in a sample. Samples are little-endian on every machine.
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

mod header;
mod layout;
mod segments;

use super::{
    packbits::row_bound,
    packet::{Reader, Writer, total_bound},
};
use crate::{Error, Image, Policy, Repairs, Report, Result};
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

/// Room that is always enough for [`encode`].
pub fn bound(image: &Image, options: &Options) -> Result<usize> {
    let layout = Layout::new(image, options)?;
    let segment = total_bound(image.height, row_bound(image.width)?, 1)?;
    total_bound(layout.segments, segment, HEADER_LEN)
}

/// Writes one frame, and gives its length. A segment that would start past 4 GiB is
/// [`Error::Limit`].
pub fn encode(src: &[u8], dst: &mut [u8], image: &Image, options: &Options) -> Result<usize> {
    let layout = Layout::new(image, options)?;
    let src = src.get(..layout.len).ok_or(Error::BadArgument)?;
    let (header, body) = dst.split_first_chunk_mut().ok_or(Error::DstTooSmall)?;
    let mut writer = Writer::new(body);
    let mut starts = [0; MAX_SEGMENTS];
    for (segment, start) in starts[..layout.segments].iter_mut().enumerate() {
        *start = HEADER_LEN + writer.len();
        segments::encode(&mut writer, src, &layout, segment)?;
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
/// packet that crosses rows, cutting a segment's last packet short and a segment of odd length are
/// repairs.
pub fn decode(src: &[u8], dst: &mut [u8], image: &Image, options: &Options) -> Result<Report> {
    let layout = Layout::new(image, options)?;
    let dst = dst.get_mut(..layout.len).ok_or(Error::DstTooSmall)?;
    let segments = header::segments(src, layout.segments)?;
    let last = layout.segments - 1;
    let mut readers = segments.map(Reader::new);
    let mut report = Report { dst_len: layout.len, rows: image.height, ..Report::default() };
    segments::decode(&mut readers[..=last], dst, &layout, &mut report, options.policy)?;
    // The last segment has no stated length: it ends with its pixels, or one byte of padding later.
    let used = segments[last].len() - readers[last].rest.len();
    let last_len = used.next_multiple_of(2).min(segments[last].len());
    for len in segments[..last].iter().map(|segment| segment.len()).chain([last_len]) {
        if len % 2 == 1 {
            report.repair(Repairs::FRAMING, options.policy)?;
        }
    }
    Ok(Report { src_used: src.len() - segments[last].len() + last_len, ..report })
}
