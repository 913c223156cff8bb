//! The run-length coding of ZSoft's PCX.
//!
//! | Bytes | Meaning |
//! | --- | --- |
//! | v, below 192 | the byte v |
//! | 192 + n, v | a run: the byte v, n times |
//!
//! So a single byte of 192 or more takes two. There is no end mark.
//!
//! In the [`Image`], the width is BytesPerLine, the channels are NPlanes and the bits are 8,
//! whatever the depth. A row holds its planes one after another, each with its padding, as in the
//! file.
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

/// The bits that make a byte a count.
const COUNT: u8 = 0xC0;
const MAX_RUN: usize = 63;

/// Room that is always enough for [`encode`]: twice the bytes of the rows.
pub fn bound(image: &Image) -> Result<usize> {
    total_bound(checked(image)?.row_len * image.height, 2, 0)
}

/// Packs each plane of each row apart, and gives the bytes written. The format lets a run cross
/// planes, but a reader that takes one plane at a time would lose its end.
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
/// Too little data is [`Error::Truncated`]. A run may cross planes; one that crosses rows is a
/// repair, and so is cutting the last one short.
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

/// The lanes whose top two bits are set.
#[inline(always)]
fn look_like_counts<S: Simd>(s: S, v: S::V) -> u64 {
    s.top_bits(s.and(v, s.add(v, v)))
}
