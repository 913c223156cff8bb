//! raster: a lossless codec for pictures
//!
//! raster codes drawings as runs of copied pixels, photographs by prediction, and scanned pages as
//! T.6. A pixel is either 1 bit, or 1 to 4 channels of 8 or 16 bits. Other formats are refused.
//! Every byte of every row is restored exactly, including the pad bits of 1-bit rows.
//!
//! A stream starts with a header that records the picture's width, height, channels and bits. The
//! rows follow in bands: groups of rows that are coded independently. To use several threads, see
//! rlekit_raster_encode_bands and rlekit_raster_decode_range.

use super::args::{Args, decode_picture, encode_picture, measure, status, with_args, with_sizes};
use super::common::{rlekit_image, rlekit_status, size_for_image};
use crate::raster::{self, Options};
use crate::{Error, Image, Result};
use core::ffi::c_void;

/// Encoder flag: skip the copies and the Huffman codes (the codec "raster-fast"). This is faster,
/// but photographs hardly shrink.
pub const RLEKIT_RASTER_FAST: u32 = 4;
/// Encoder flag: record that 16-bit samples have their high byte first. Ignored for other depths.
pub const RLEKIT_RASTER_BIG_ENDIAN: u32 = 2;
/// Encoder flag: write version 1 of the format, which release 1.0 can read. The output is byte for
/// byte the same as that release's.
pub const RLEKIT_RASTER_VERSION_1: u32 = 0x100000;

/// The maximum size of a stream's header in bytes.
pub const RLEKIT_RASTER_MAX_HEADER_LEN: usize = 22;
const _: () = assert!(RLEKIT_RASTER_MAX_HEADER_LEN == raster::MAX_HEADER_LEN);

/// Returns a `dst_cap` that is always enough for rlekit_raster_encode or
/// rlekit_raster_encode_bands. It exceeds the size of the rows by at most 0.02% plus 64 bytes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_raster_bound(image: *const rlekit_image) -> usize {
    // SAFETY: the caller keeps the header's rules.
    unsafe { size_for_image(image, BITS, |image, _| raster::bound(image)) }
}

/// Returns the size of the workspace for encoding or decoding `image`, or any range of its rows. It
/// is less than 1.5 MiB for any picture.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_raster_work_size(image: *const rlekit_image) -> usize {
    // SAFETY: the caller keeps the header's rules.
    unsafe { size_for_image(image, BITS, |image, _| raster::work_size(image)) }
}

/// Encodes a picture. `flags` is any combination of the three encoder flags above.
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

/// Decodes one complete stream, whatever flags it was encoded with.
///
/// You choose `image->stride`. The other fields of `image` must match the stream:
/// rlekit_raster_info reads them. A mismatch returns RLEKIT_ERR_BAD_ARGUMENT, or RLEKIT_ERR_CORRUPT
/// if the cause is a damaged header.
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

/// Decodes `row_count` rows, beginning with row `first_row`, to the start of `dst`. `src` is the
/// whole stream, and `image` describes the whole picture.
///
/// Only the bands that contain these rows are decoded. To avoid decoding a band in two threads,
/// start each range at a multiple of rlekit_raster_band_rows.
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

/// Reads a stream's header, and fills in `image` with a stride of 0. Set `image->size` first.
///
/// If `flags` is not NULL, it receives RLEKIT_RASTER_BIG_ENDIAN or 0. This tells the byte order of
/// 16-bit samples, which decoding never changes.
///
/// A header can claim any size. For untrusted input, call rlekit_raster_decoded_size before you
/// allocate.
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

/// Sets `*size` to the number of bytes in the decoded picture, without gaps. `src` must be the
/// whole stream. The call checks that every band is present, so a forged header alone cannot make
/// you allocate a large buffer.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_raster_decoded_size(
    src: *const u8,
    src_len: usize,
    size: *mut usize,
) -> rlekit_status {
    // SAFETY: the caller keeps the header's rules.
    unsafe { measure(src, src_len, size, |src, _| raster::decoded_size(src)) }
}

/// Returns the number of rows in a band. It does not depend on `image->height`. The last band of a
/// picture may have fewer rows.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_raster_band_rows(image: *const rlekit_image) -> usize {
    // SAFETY: the caller keeps the header's rules.
    unsafe { size_for_image(image, BITS, |image, _| raster::band_rows(image)) }
}

/// Writes only the header of a stream. `image` describes the whole picture. Pass the same `flags`
/// as to rlekit_raster_encode_bands.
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

/// Encodes some consecutive rows of a picture, without a header. `src` and `image` describe only
/// these rows. In every part but the last, the height must be a multiple of
/// rlekit_raster_band_rows.
///
/// Parts can be encoded on different threads. The header followed by the parts in order is exactly
/// the output of rlekit_raster_encode.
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

/// The bits in a sample if the caller's `rlekit_image` has 0 there.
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
    // SAFETY: the caller upholds the pointer contract.
    unsafe { Ok((args.image(image, BITS)?, args.work(work, work_len)?)) }
}
