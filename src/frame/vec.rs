//! Encodes and decodes whole frames into new vectors. Each call allocates its own workspace.

use super::{Options, bound, decode, encode, encode_work_size, info};
use crate::vec::{filled, zeros};
use crate::{Image, Result};
use alloc::vec::Vec;

/// [`encode`] into a new vector. Needs the feature `alloc`.
///
/// ```
/// use rlekit::Image;
/// use rlekit::frame::{self, Codec, Options};
///
/// let (image, pixels) = (Image::new(100, 50).with_samples(3, 8), [200; 15_000]);
/// let file = frame::encode_to_vec(&pixels, Some(&image), &Options::new(Codec::Raster))?;
/// assert_eq!(frame::info(&file)?.image, Some(image));
/// assert_eq!(frame::decode_to_vec(&file, 1 << 20)?, pixels);
/// # Ok::<(), rlekit::Error>(())
/// ```
pub fn encode_to_vec(src: &[u8], image: Option<&Image>, options: &Options) -> Result<Vec<u8>> {
    let mut work = zeros(encode_work_size(src.len(), image, options)?)?;
    filled(bound(src.len(), image)?, usize::MAX, |dst| encode(src, dst, image, options, &mut work))
}

/// [`decode`] into a new vector, in which rows have no gaps. Needs the feature `alloc`.
///
/// If the frame holds more than `limit` bytes, this returns [`Limit`](crate::Error::Limit) before it
/// allocates anything. The workspace does not count towards `limit`. For the block-sorting codecs it is
/// 7 times the longest block.
pub fn decode_to_vec(src: &[u8], limit: usize) -> Result<Vec<u8>> {
    let info = info(src)?;
    filled(info.decoded_size, limit, |dst| decode(src, dst, None, &mut zeros(info.work_size)?))
}
