//! The run-length coding of ZSoft's PCX.
//!
//! | Bytes | Meaning |
//! | --- | --- |
//! | v, below 192 | the byte v |
//! | 192 + n, v | a run: the byte v, n times |
//!
//! A single byte of 192 or more must therefore be written as a run of 1. There is no end mark.
//!
//! Whatever the file's depth, describe it with an [`Image`] of 8-bit samples. Set the width to the
//! header's BytesPerLine, and the channels to its NPlanes. As in the file, a row holds its planes
//! one after another, each with its padding.
//!
//! For example, `AAAAB` and the byte 255 become a run of four, a plain byte, and a run of one:
//!
//! ```
//! let mut packed = [0; 16];
//! let len = rlekit::pcx::encode(b"AAAAB\xFF", &mut packed, &rlekit::Image::new(6, 1))?;
//! assert_eq!(&packed[..len], b"\xC4AB\xC1\xFF");
//! # Ok::<(), rlekit::Error>(())
//! ```

mod decoder;
mod encoder;

use crate::kernel::packet::{self, Writer, total_bound};
use crate::pixels::{Canvas, Memory, MemoryMut, Picture};
use crate::{Error, Image, Policy, Report, Result, image::Rows, simd::Simd};

/// A byte that has both of these bits set is a count.
const COUNT: u8 = 0xC0;
const MAX_RUN: usize = 63;

/// Returns an output size that is always enough for [`encode`]: twice the size of the rows.
pub fn bound(image: &Image) -> Result<usize> {
    total_bound(checked(image)?.row_len * image.height, 2, 0)
}

/// Encodes each plane of each row separately, and returns the number of bytes written.
///
/// The format allows a run to cross planes. The encoder avoids that, because a reader that decodes
/// one plane at a time would lose the end of such a run.
pub fn encode(src: &[u8], dst: &mut [u8], image: &Image) -> Result<usize> {
    encode_picture(&src, dst, image)
}

pub(crate) fn encode_picture(src: &dyn Memory, dst: &mut [u8], image: &Image) -> Result<usize> {
    let picture = Picture::new(src, checked(image)?)?;
    let mut writer = Writer::new(dst);
    for y in 0..image.height {
        for plane in (0..picture.rows.row_len).step_by(image.width) {
            writer.pack::<Pcx>(&picture.row_onwards(y)?[plane..], image.width)?;
        }
    }
    Ok(writer.len())
}

/// Decodes until the picture is full, and ignores the rest of `src`.
///
/// Returns [`Error::Truncated`] if `src` ends too early. A run may cross planes. A run that crosses
/// rows counts as a repair, and so does clipping a last run that overflows the picture.
pub fn decode(src: &[u8], mut dst: &mut [u8], image: &Image, policy: Policy) -> Result<Report> {
    Report::of(|report| decode_picture(src, &mut dst, image, policy, report))
}

crate::vec::vec_verbs!(picture);

pub(crate) fn decode_picture(
    src: &[u8],
    dst: &mut dyn MemoryMut,
    image: &Image,
    policy: Policy,
    report: &mut Report,
) -> Result<()> {
    packet::decode_rows::<Pcx>(src, Canvas::new(dst, checked(image)?)?, policy, report)
}

pub(super) fn checked(image: &Image) -> Result<Rows> {
    if image.bits == 8 { image.rows() } else { Err(Error::BadArgument) }
}

pub(super) struct Pcx;

/// Returns a mask of the lanes whose top two bits are set. Each is a count, or a run's value.
#[inline(always)]
fn look_like_counts<S: Simd>(s: S, v: S::V) -> u64 {
    s.top_bits(s.and(v, s.add(v, v)))
}
