//! PackBits (TIFF Compression 32773)
//!
//! To write a TIFF strip or tile, use encode_rows, which packs each row apart as TIFF requires.
//! To read one, use decode_rows or decode_exact, which know the size and ignore padding.
//!
//! ```c
//! #define RLEKIT_PACKBITS_BOUND(src_len) ((size_t)(src_len) + (size_t)(src_len) / 128 + 1)
//! ```

use super::{
    args::{decode_picture, encode_picture, measure, transcode},
    common::{policy, rlekit_image, rlekit_report, rlekit_status, size_for_image},
};
use crate::packbits;

/// Room that is always enough for rlekit_packbits_encode; 0 on overflow.
#[unsafe(no_mangle)]
pub extern "C" fn rlekit_packbits_bound(src_len: usize) -> usize {
    packbits::bound(src_len).unwrap_or(0)
}

/// Packs `src` as one row.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_packbits_encode(
    src: *const u8,
    src_len: usize,
    dst: *mut u8,
    dst_cap: usize,
    dst_len: *mut usize,
) -> rlekit_status {
    // SAFETY: the header's rules for pointers.
    unsafe {
        transcode(src, src_len, dst, dst_cap, dst_len, |src, dst, _| packbits::encode(src, dst))
    }
}

/// Decodes all of `src`. A cut packet is RLEKIT_ERR_TRUNCATED.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_packbits_decode(
    src: *const u8,
    src_len: usize,
    dst: *mut u8,
    dst_cap: usize,
    dst_len: *mut usize,
) -> rlekit_status {
    // SAFETY: the header's rules for pointers.
    unsafe {
        transcode(src, src_len, dst, dst_cap, dst_len, |src, dst, _| packbits::decode(src, dst))
    }
}

/// Stores the bytes that rlekit_packbits_decode would write: at most 64 * src_len.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_packbits_decoded_size(
    src: *const u8,
    src_len: usize,
    size: *mut usize,
) -> rlekit_status {
    // SAFETY: the header's rules for pointers.
    unsafe { measure(src, src_len, size, |src, _| packbits::decoded_size(src)) }
}

/// Decodes exactly `dst_cap` bytes, and ignores the rest of `src`. Too little data is
/// RLEKIT_ERR_TRUNCATED. Repairs: CLIPPED if the last packet is too long.
/// `flags` is 0, RLEKIT_STRICT or RLEKIT_SALVAGE; `report` may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_packbits_decode_exact(
    src: *const u8,
    src_len: usize,
    dst: *mut u8,
    dst_cap: usize,
    dst_len: *mut usize,
    flags: u32,
    report: *mut rlekit_report,
) -> rlekit_status {
    // SAFETY: the header's rules for pointers.
    unsafe {
        transcode(src, src_len, dst, dst_cap, dst_len, |src, dst, args| {
            args.reporting(report, |_, report| {
                packbits::decode_buffer(src, dst, policy(flags, 0)?, report)
            })
        })
    }
}

/// Room that is always enough for rlekit_packbits_encode_rows: n + ceil(n / 128) for each row of
/// n bytes. 0 if the image is out of range.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_packbits_rows_bound(image: *const rlekit_image) -> usize {
    // SAFETY: the header's rules for pointers.
    unsafe { size_for_image(image, 8, |image, _| packbits::rows_bound(image)) }
}

/// Packs each row of a picture apart. Any channels and bits will do.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_packbits_encode_rows(
    src: *const u8,
    src_len: usize,
    dst: *mut u8,
    dst_cap: usize,
    dst_len: *mut usize,
    image: *const rlekit_image,
) -> rlekit_status {
    // SAFETY: the header's rules for pointers.
    unsafe {
        encode_picture(src, src_len, dst, dst_cap, dst_len, |src, dst, args| {
            packbits::encode_picture(src, dst, &args.image(image, 8)?, None)
        })
    }
}

/// As rlekit_packbits_encode_rows, and `row_ends`, which has an entry for each row, gets the offset
/// in `dst` at which each row ends. PSD keeps their differences. It may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_packbits_encode_rows_indexed(
    src: *const u8,
    src_len: usize,
    dst: *mut u8,
    dst_cap: usize,
    dst_len: *mut usize,
    image: *const rlekit_image,
    row_ends: *mut usize,
) -> rlekit_status {
    // SAFETY: the header's rules for pointers.
    unsafe {
        encode_picture(src, src_len, dst, dst_cap, dst_len, |src, dst, args| {
            let image = args.image(image, 8)?;
            packbits::encode_picture(src, dst, &image, args.table(row_ends, image.height)?)
        })
    }
}

/// Decodes until the picture is full, and ignores the rest of `src`. Too little data is
/// RLEKIT_ERR_TRUNCATED. Repairs: CROSSED_ROW, and CLIPPED if the last packet is too long.
/// `flags` is 0, RLEKIT_STRICT or RLEKIT_SALVAGE; `report` may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_packbits_decode_rows(
    src: *const u8,
    src_len: usize,
    dst: *mut u8,
    dst_cap: usize,
    dst_len: *mut usize,
    image: *const rlekit_image,
    flags: u32,
    report: *mut rlekit_report,
) -> rlekit_status {
    // SAFETY: the header's rules for pointers.
    unsafe {
        decode_picture(src, src_len, dst, dst_cap, dst_len, |src, dst, args| {
            args.reporting(report, |args, report| {
                packbits::decode_picture(
                    src,
                    dst,
                    &args.image(image, 8)?,
                    policy(flags, 0)?,
                    report,
                )
            })
        })
    }
}
