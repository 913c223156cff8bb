//! raster: a lossless codec for pictures
//!
//! It codes what was drawn as runs of copies, photographs by prediction, and scanned pages as T.6.
//! Pixels are 1 bit, or 1 to 4 channels of 8 or 16 bits; anything else is a bad argument.
//! Every byte of every row comes back as it was, the pad bits of 1-bit rows included.
//!
//! A stream holds its picture's shape, and has no checksum. Its bands of rows are coded apart: for
//! threads, see rlekit_raster_encode_bands and rlekit_raster_decode_range.

use super::args::{Args, decode_picture, encode_picture, measure, status, with_args, with_sizes};
use super::common::{rlekit_image, rlekit_status, size_for_image};
use crate::raster::{self, Options};
use crate::{Error, Image, Result};
use core::ffi::c_void;

/// A flag: no copies and no Huffman codes ("raster-fast"). Photographs then hardly shrink.
pub const RLEKIT_RASTER_FAST: u32 = 4;
/// A flag: record that 16-bit samples have their high byte first. Other depths ignore it.
pub const RLEKIT_RASTER_BIG_ENDIAN: u32 = 2;
/// A flag: write version 1 of the format, byte for byte as release 1.0 does, for readers of that
/// release. Give it to rlekit_raster_encode_header and rlekit_raster_encode_bands alike.
pub const RLEKIT_RASTER_VERSION_1: u32 = 0x100000;

/// The most bytes of a stream's header.
pub const RLEKIT_RASTER_MAX_HEADER_LEN: usize = 22;
const _: () = assert!(RLEKIT_RASTER_MAX_HEADER_LEN == raster::MAX_HEADER_LEN);

/// The most bytes that rlekit_raster_encode or rlekit_raster_encode_bands gives for `image`: its
/// rows without gaps, plus at most 0.02% and 64 bytes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_raster_bound(image: *const rlekit_image) -> usize {
    // SAFETY: the caller keeps the header's rules.
    unsafe { size_for_image(image, BITS, |image, _| raster::bound(image)) }
}

/// The workspace for any call on `image` or on some of its rows: under 1.5 MiB for any picture.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_raster_work_size(image: *const rlekit_image) -> usize {
    // SAFETY: the caller keeps the header's rules.
    unsafe { size_for_image(image, BITS, |image, _| raster::work_size(image)) }
}

/// Encodes the picture in `src`. `flags` is 0 or RLEKIT_RASTER_ flags.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_raster_encode(
    src: *const u8,
    src_len: usize,
    dst: *mut u8,
    dst_cap: usize,
    dst_len: *mut usize,
    image: *const rlekit_image,
    flags: u32,
    work: *mut c_void,
    work_len: usize,
) -> rlekit_status {
    // SAFETY: the caller keeps the header's rules.
    unsafe {
        encode_picture(src, src_len, dst, dst_cap, dst_len, |src, dst, args| {
            let (image, work) = image_and_work(args, image, work, work_len)?;
            raster::encode_picture(src, dst, &image, &options(flags)?, work)
        })
    }
}

/// Decodes one whole stream, made with any flags. `image` adds the stride to the shape in the
/// stream. Any other difference from it is RLEKIT_ERR_BAD_ARGUMENT, or RLEKIT_ERR_CORRUPT if the
/// stream's header is at fault.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_raster_decode(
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
            let (image, work) = image_and_work(args, image, work, work_len)?;
            raster::decode_part(src, dst, &image, 0..image.height, work)
        })
    }
}

/// Decodes `row_count` rows from `first_row` on, to the front of `dst`. `src` and `image` are those
/// of the whole picture. Only the bands that hold these rows are decoded, so threads do best with
/// ranges that start at multiples of rlekit_raster_band_rows.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_raster_decode_range(
    src: *const u8,
    src_len: usize,
    dst: *mut u8,
    dst_cap: usize,
    dst_len: *mut usize,
    image: *const rlekit_image,
    first_row: usize,
    row_count: usize,
    work: *mut c_void,
    work_len: usize,
) -> rlekit_status {
    // SAFETY: the caller keeps the header's rules.
    unsafe {
        decode_picture(src, src_len, dst, dst_cap, dst_len, |src, dst, args| {
            let (image, work) = image_and_work(args, image, work, work_len)?;
            let end = first_row.checked_add(row_count).ok_or(Error::BadArgument)?;
            raster::decode_part(src, dst, &image, first_row..end, work)
        })
    }
}

/// Reads only a stream's header. Set `image->size` first; the call fills in the shape, with a stride
/// of 0. Unless `flags` is NULL, it gets RLEKIT_RASTER_BIG_ENDIAN or 0: decoding never swaps bytes.
/// A header can claim any size; rlekit_raster_decoded_size also checks it against the stream.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_raster_info(
    src: *const u8,
    src_len: usize,
    image: *mut rlekit_image,
    flags: *mut u32,
) -> rlekit_status {
    // SAFETY: the caller keeps the header's rules.
    status(with_args(|args| unsafe {
        if image.is_null() {
            return Err(Error::BadArgument);
        }
        let src = args.input(src, src_len)?;
        let reply = args.reply(image)?;
        let flags = if flags.is_null() { &mut 0 } else { args.value(flags)? };
        let info = raster::info(src)?;
        let Image { width, height, stride, channels, bits, .. } = info.image;
        reply.set(rlekit_image { size: 0, width, height, stride, channels, bits });
        *flags = if info.big_endian { RLEKIT_RASTER_BIG_ENDIAN } else { 0 };
        Ok(())
    }))
}

/// Sets `*size` to the bytes of a whole stream's picture, in rows without gaps. It also checks that
/// every band is there, so that a header alone cannot ask for memory.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_raster_decoded_size(
    src: *const u8,
    src_len: usize,
    size: *mut usize,
) -> rlekit_status {
    // SAFETY: the caller keeps the header's rules.
    unsafe { measure(src, src_len, size, |src, _| raster::decoded_size(src)) }
}

/// The rows in each band but the last, or 0 for a bad `image`. Its height plays no part.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_raster_band_rows(image: *const rlekit_image) -> usize {
    // SAFETY: the caller keeps the header's rules.
    unsafe { size_for_image(image, BITS, |image, _| raster::band_rows(image)) }
}

/// Writes only the header for the whole of `image`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_raster_encode_header(
    dst: *mut u8,
    dst_cap: usize,
    dst_len: *mut usize,
    image: *const rlekit_image,
    flags: u32,
) -> rlekit_status {
    // SAFETY: the caller keeps the header's rules.
    unsafe {
        with_sizes([dst_len], |args| {
            let dst = args.output(dst, dst_cap)?;
            Ok([raster::encode_header(dst, &args.image(image, BITS)?, &options(flags)?)?])
        })
    }
}

/// Encodes a part of a picture, with no header. `src` and `image` describe that part, whose height
/// must be a multiple of rlekit_raster_band_rows unless it is the last. The header and the parts in
/// order are exactly what rlekit_raster_encode gives, whichever threads made them.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_raster_encode_bands(
    src: *const u8,
    src_len: usize,
    dst: *mut u8,
    dst_cap: usize,
    dst_len: *mut usize,
    image: *const rlekit_image,
    flags: u32,
    work: *mut c_void,
    work_len: usize,
) -> rlekit_status {
    // SAFETY: the caller keeps the header's rules.
    unsafe {
        encode_picture(src, src_len, dst, dst_cap, dst_len, |src, dst, args| {
            let (image, work) = image_and_work(args, image, work, work_len)?;
            raster::encode_part(src, dst, &image, &options(flags)?, work)
        })
    }
}

/// The depth of a picture that gives none.
const BITS: u32 = 8;

fn options(flags: u32) -> Result<Options> {
    if flags & !(RLEKIT_RASTER_FAST | RLEKIT_RASTER_BIG_ENDIAN | RLEKIT_RASTER_VERSION_1) != 0 {
        return Err(Error::BadArgument);
    }
    let has = |flag| flags & flag != 0;
    Ok(Options {
        fast: has(RLEKIT_RASTER_FAST),
        big_endian: has(RLEKIT_RASTER_BIG_ENDIAN),
        version_1: has(RLEKIT_RASTER_VERSION_1),
    })
}

unsafe fn image_and_work<'a>(
    args: &mut Args,
    image: *const rlekit_image,
    work: *mut c_void,
    work_len: usize,
) -> Result<(Image, &'a mut [u8])> {
    // SAFETY: the same condition.
    unsafe { Ok((args.image(image, BITS)?, args.work(work, work_len)?)) }
}
