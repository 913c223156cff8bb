//! Frames: a whole buffer or picture in one call
//!
//! These functions write and read a complete frame, which adds checksums to the data and records
//! its codec and dimensions.
//!
//! To write a frame, size the buffers with rlekit_frame_bound and rlekit_frame_encode_work_size. To
//! read one, size them with rlekit_frame_info. `image` is NULL if the data is not a picture. With
//! NULL options and no gaps between rows, neither direction needs a workspace:
//!
//!   rlekit_frame_encode(data, data_len, file, file_cap, &file_len, NULL, NULL, NULL, 0);
//!   rlekit_frame_decode(file, file_len, data, data_cap, &data_len, NULL, NULL, 0);

use super::args::{Args, Versioned, decode_picture, encode_picture, measure, status, with_args};
use super::common::{rlekit_image, rlekit_status};
use super::frame::{RLEKIT_FRAME_BIG_ENDIAN, rlekit_frame_options, setup};
use crate::frame::{self, Info};
use crate::{Error, Image, Result};
use core::ffi::c_void;

/// Describes the contents of a frame. rlekit_frame_info fills it in.
#[repr(C)]
#[derive(Clone, Copy, Default, bytemuck::Pod, bytemuck::Zeroable)]
pub struct rlekit_frame_contents {
    /// sizeof(rlekit_frame_contents).
    pub size: usize,
    /// The decoded size in bytes, without gaps.
    pub decoded_size: usize,
    /// A workspace size that is enough for rlekit_frame_decode with any stride. It may be 0.
    pub work_size: usize,
    /// The width in pixels, if the frame holds one picture and nothing else. Otherwise this and all
    /// the following fields are 0.
    pub width: usize,
    /// The number of rows.
    pub height: usize,
    /// The number of samples in a pixel.
    pub channels: u32,
    /// The number of bits in a sample.
    pub bits: u32,
    /// RLEKIT_FRAME_BIG_ENDIAN, or 0.
    pub flags: u32,
    /// Always 0.
    pub reserved: u32,
}

impl Versioned for rlekit_frame_contents {}

/// Returns a `dst_cap` that is always enough for rlekit_frame_encode with these arguments.
/// `src_len` is used only if `image` is NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_frame_bound(
    src_len: usize,
    image: *const rlekit_image,
    options: *const rlekit_frame_options,
) -> usize {
    with_args(|args| {
        // SAFETY: the caller keeps the header's rules.
        let (image, _) = unsafe { setup(args, image, options) }?;
        frame::bound(src_len, image.as_ref())
    })
    .unwrap_or(0)
}

/// Returns a workspace size that is enough for rlekit_frame_encode with these arguments. The size
/// stops growing once the data reaches 2 MiB, or one row if a row is larger than that.
///
/// If no workspace is needed, the result is 1, because 0 means an error. You may then pass NULL and
/// 0 as the workspace.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_frame_encode_work_size(
    src_len: usize,
    image: *const rlekit_image,
    options: *const rlekit_frame_options,
) -> usize {
    with_args(|args| {
        // SAFETY: the caller keeps the header's rules.
        let (image, options) = unsafe { setup(args, image, options) }?;
        frame::encode_work_size(src_len, image.as_ref(), &options)
    })
    .map_or(0, |size| size.max(1))
}

/// Encodes `src` as a complete frame. If you pass an `image`, the frame holds its rows without the
/// gaps. Some codecs require an image: see the RLEKIT_CODEC_ values.
///
/// A block is stored uncompressed if the codec does not shrink it, or could not restore it exactly.
/// Returns RLEKIT_ERR_LIMIT if a row has more than RLEKIT_FRAME_MAX_WIDTH pixels, or does not fit
/// in a block.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_frame_encode(
    src: *const u8,
    src_len: usize,
    dst: *mut u8,
    dst_cap: usize,
    dst_len: *mut usize,
    image: *const rlekit_image,
    options: *const rlekit_frame_options,
    work: *mut c_void,
    work_len: usize,
) -> rlekit_status {
    // SAFETY: the caller keeps the header's rules.
    unsafe {
        encode_picture(src, src_len, dst, dst_cap, dst_len, |src, dst, args| {
            let (image, options) = setup(args, image, options)?;
            frame::encode_picture(src, dst, image.as_ref(), &options, args.work(work, work_len)?)
        })
    }
}

/// Decodes all of `src`, and verifies its checksums. If `src` holds several frames one after
/// another, their outputs are concatenated. Any other data after a frame returns
/// RLEKIT_ERR_CORRUPT.
///
/// To get rows without gaps, pass NULL as `image`. To choose a stride, pass an `image` whose other
/// fields match those from rlekit_frame_info. A mismatch returns RLEKIT_ERR_BAD_ARGUMENT. If the
/// frame holds a 1-bit picture, a `bits` of 0 means 1.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_frame_decode(
    src: *const u8,
    src_len: usize,
    dst: *mut u8,
    dst_cap: usize,
    dst_len: *mut usize,
    image: *const rlekit_image,
    work: *mut c_void,
    work_len: usize,
) -> rlekit_status {
    // SAFETY: the caller keeps the header's rules.
    unsafe {
        decode_picture(src, src_len, dst, dst_cap, dst_len, |src, dst, args| {
            let image = (!image.is_null()).then(|| target(args, image, src)).transpose()?;
            frame::decode_picture(src, dst, image.as_ref(), args.work(work, work_len)?)
        })
    }
}

/// Sets `*size` to the number of bytes that rlekit_frame_decode would write, without gaps.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_frame_decoded_size(
    src: *const u8,
    src_len: usize,
    size: *mut usize,
) -> rlekit_status {
    // SAFETY: the caller keeps the header's rules.
    unsafe { measure(src, src_len, size, |src, _| frame::decoded_size(src)) }
}

/// Verifies every header in `src`, and fills in `contents`. It does not verify the data in the
/// blocks: only rlekit_frame_decode does that.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_frame_info(
    src: *const u8,
    src_len: usize,
    contents: *mut rlekit_frame_contents,
) -> rlekit_status {
    // SAFETY: the caller keeps the header's rules.
    unsafe {
        status(with_args(|args| {
            if contents.is_null() {
                return Err(Error::BadArgument);
            }
            let src = args.input(src, src_len)?;
            args.reply(contents)?.set(describe(frame::info(src)?));
            Ok(())
        }))
    }
}

/// The picture to decode `src` to. The struct that a fax codec encoded from must do here too.
unsafe fn target(args: &mut Args, image: *const rlekit_image, src: &[u8]) -> Result<Image> {
    let is_bilevel = frame::info(src)?.image.is_some_and(|found| found.bits == 1);
    // SAFETY: the caller upholds the pointer contract.
    unsafe { args.image(image, if is_bilevel { 1 } else { 8 }) }
}

fn describe(Info { decoded_size, work_size, image, big_endian }: Info) -> rlekit_frame_contents {
    let Image { width, height, channels, bits, .. } =
        image.unwrap_or(Image::new(0, 0).with_samples(0, 0));
    rlekit_frame_contents {
        decoded_size,
        work_size,
        width,
        height,
        channels,
        bits,
        flags: if big_endian { RLEKIT_FRAME_BIG_ENDIAN } else { 0 },
        ..Default::default()
    }
}
