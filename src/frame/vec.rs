//! Whole frames in vectors, with the workspace allocated for the call.

use super::{Options, bound, decode, encode, encode_work_size, info};
use crate::{Error, Image, Result};
use alloc::vec::Vec;

/// [`encode`] into a new vector. Memory that cannot be had is [`Error::Limit`]. Needs the feature
/// `alloc`.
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
    let mut dst = zeros(bound(src.len(), image)?)?;
    let len = encode(src, &mut dst, image, options, &mut work)?;
    dst.truncate(len);
    dst.shrink_to_fit();
    Ok(dst)
}

/// [`decode`] into a new vector, in which rows have no gaps. Needs the feature `alloc`.
///
/// A frame that holds more than `limit` bytes is [`Error::Limit`] before anything is allocated. So
/// is memory that cannot be had.
pub fn decode_to_vec(src: &[u8], limit: usize) -> Result<Vec<u8>> {
    let info = info(src)?;
    if info.decoded_size > limit {
        return Err(Error::Limit);
    }
    let mut dst = zeros(info.decoded_size)?;
    decode(src, &mut dst, None, &mut zeros(info.work_size)?)?;
    Ok(dst)
}

/// Zeroed memory costs nothing until it is written, so a generous bound or a false claim is cheap.
fn zeros(len: usize) -> Result<Vec<u8>> {
    bytemuck::try_zeroed_vec(len).map_err(|()| Error::Limit)
}
