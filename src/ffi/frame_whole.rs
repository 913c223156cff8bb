//! The frame in one call
//!
//! A whole buffer or picture, checked, with its codec and shape recorded.
//!
//! To write one, size the buffers with bound and encode_work_size, and call encode. To read one,
//! size them with info, and call decode. `image` is NULL for plain bytes. With NULL options, and
//! rows without gaps, neither call needs a workspace:
//!
//!   rlekit_frame_encode(data, data_len, file, file_cap, &file_len, NULL, NULL, NULL, 0);
//!   rlekit_frame_decode(file, file_len, data, data_cap, &data_len, NULL, NULL, 0);

use super::args::{Args, Versioned, decode_picture, encode_picture, measure, status, with_args};
use super::common::{rlekit_image, rlekit_status};
use super::frame::{RLEKIT_FRAME_BIG_ENDIAN, rlekit_frame_options, setup};
use crate::frame::{self, Info};
use crate::{Error, Image, Result};
use core::ffi::c_void;

/// What a frame's headers say. Set `size` before the call.
#[repr(C)]
#[derive(Clone, Copy, Default, bytemuck::Pod, bytemuck::Zeroable)]
pub struct rlekit_frame_contents {
    /// sizeof(rlekit_frame_contents).
    pub size: usize,
    /// The bytes that it decodes to, without gaps.
    pub decoded_size: usize,
    /// A workspace that is enough for rlekit_frame_decode, with any stride; it may be 0.
    pub work_size: usize,
    /// If it holds one picture and nothing else, the pixels in a row; otherwise this and the rest are 0.
    pub width: usize,
    /// The picture's rows.
    pub height: usize,
    /// Its samples in a pixel.
    pub channels: u32,
    /// Its bits in a sample.
    pub bits: u32,
    /// RLEKIT_FRAME_BIG_ENDIAN, or 0.
    pub flags: u32,
    /// 0.
    pub reserved: u32,
}

impl Versioned for rlekit_frame_contents {}

/// The most bytes that rlekit_frame_encode gives with these arguments. With an image, `src_len` is
/// not used.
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

/// A workspace that is enough for rlekit_frame_encode with these arguments. It is 1 where none is
/// needed, and then (NULL, 0) will do. It stops growing at 2 MiB of data, or one row if that is more.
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

/// Writes `src` as a frame. With an image, which a picture codec needs, the frame holds its rows
/// without their gaps. Blocks that the codec does not shrink, or could not give back exactly, are
/// stored. RLEKIT_ERR_LIMIT for a row wider than RLEKIT_FRAME_MAX_WIDTH or longer than a block.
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

/// Decodes and verifies all of `src`. Frames that follow each other decode as one; anything else
/// after a frame's end is RLEKIT_ERR_CORRUPT. `image` is NULL for rows without gaps. Otherwise it
/// adds a stride to the shape that rlekit_frame_info gives, and any other difference from that is
/// RLEKIT_ERR_BAD_ARGUMENT; `bits` of 0 stands for 1 if the frame's picture is bilevel.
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

/// The bytes that rlekit_frame_decode gives for `src`, without gaps.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_frame_decoded_size(
    src: *const u8,
    src_len: usize,
    size: *mut usize,
) -> rlekit_status {
    // SAFETY: the caller keeps the header's rules.
    unsafe { measure(src, src_len, size, |src, _| frame::decoded_size(src)) }
}

/// Checks every header of `src`, and sums them up. Only rlekit_frame_decode checks the data.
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
    // SAFETY: the same condition.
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
