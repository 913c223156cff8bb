//! The run-length coding of Truevision's TGA (image types 9, 10 and 11).
//!
//! A stream is a series of packets of pixels, with no end mark. Each opens with a byte h:
//!
//! | h | Packet |
//! | --- | --- |
//! | 0 to 127 | a literal: the next h + 1 pixels |
//! | 128 to 255 | a run: the next pixel, h - 127 times |
//!
//! The [`Image`] has 8 bits, and as many channels as a pixel has bytes: 1 to 4. Rows and bytes stay
//! in the order of the stream.
//!
//! ```
//! let image = rlekit::Image::new(4, 1).with_samples(3, 8);
//! let mut packed = [0; 16];
//! let len = rlekit::tga::encode(b"bgrbgrbgrBGR", &mut packed, &image)?;
//! assert_eq!(&packed[..len], b"\x82bgr\x00BGR");
//! # Ok::<(), rlekit::Error>(())
//! ```

use super::packet::{self, Header, Packing, Unpacking, copy_wide, repeat, total_bound};
use crate::{
    Error, Image, Policy, Report, Result,
    image::Rows,
    simd::{Simd, window},
};
use core::hint::select_unpredictable;

const RUN: u8 = 0x80;

/// Room that is always enough for [`encode`]: the pixels, and a byte for every 128 in a row.
pub fn bound(image: &Image) -> Result<usize> {
    let row = checked(image)?.row_len.checked_add(image.width.div_ceil(128));
    total_bound(image.height, row.ok_or(Error::Limit)?, 0)
}

/// Packs each row apart, and gives the bytes written.
pub fn encode(src: &[u8], dst: &mut [u8], image: &Image) -> Result<usize> {
    let encode = match image.channels {
        1 => packet::encode_rows::<Tga<1>>,
        2 => packet::encode_rows::<Tga<2>>,
        3 => packet::encode_rows::<Tga<3>>,
        _ => packet::encode_rows::<Tga<4>>,
    };
    encode(src, dst, checked(image)?)
}

/// Decodes until the picture is full, and ignores the rest of `src`.
///
/// Too little data is [`Error::Truncated`]. A packet that crosses rows is a repair, and so is
/// cutting the last one short.
pub fn decode(src: &[u8], dst: &mut [u8], image: &Image, policy: Policy) -> Result<Report> {
    let decode = match image.channels {
        1 => packet::decode_rows::<Tga<1>>,
        2 => packet::decode_rows::<Tga<2>>,
        3 => packet::decode_rows::<Tga<3>>,
        _ => packet::decode_rows::<Tga<4>>,
    };
    decode(src, dst, checked(image)?, policy)
}

fn checked(image: &Image) -> Result<Rows> {
    if image.bits == 8 && image.channels <= 4 { image.rows() } else { Err(Error::BadArgument) }
}

/// Packets of pixels of `N` bytes.
struct Tga<const N: usize>;

impl<const N: usize> Packing for Tga<N> {
    const UNIT: usize = N;
    // The shortest run that saves a byte, which pays for the next literal's header.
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
    fn run<S: Simd>(s: S, packet: &[u8]) -> S::V {
        repeat(s, *window::<N>(packet, 1))
    }
}
