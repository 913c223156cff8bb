//! PackBits (TIFF Compression 32773)
//!
//! To write a TIFF strip or tile, use rlekit_packbits_encode_rows, which encodes each row
//! separately as TIFF requires. To read one, use rlekit_packbits_decode_rows or
//! rlekit_packbits_decode_exact. Both stop at the expected size, and so ignore any padding after
//! the data.
//!
//! ```c
//! #define RLEKIT_PACKBITS_BOUND(src_len) ((size_t)(src_len) + (size_t)(src_len) / 128 + 1)
//! ```

use super::{
    args::{decode_picture, encode_picture, measure, transcode},
    common::{policy, rlekit_image, rlekit_report, rlekit_status, size_for_image},
};
use crate::packbits;

/// Returns a `dst_cap` that is always enough for rlekit_packbits_encode.
#[unsafe(no_mangle)]
pub extern "C" fn rlekit_packbits_bound(src_len: usize) -> usize {
    packbits::bound(src_len).unwrap_or(0)
}

/// Encodes all of `src` as a single row.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_packbits_encode(
    src: *const u8,
    src_len: usize,
    dst: *mut u8,
    dst_cap: usize,
    dst_len: *mut usize,
) -> rlekit_status {
    // SAFETY: the caller keeps the header's rules.
    unsafe {
        transcode(src, src_len, dst, dst_cap, dst_len, |src, dst, _| packbits::encode(src, dst))
    }
}

/// Decodes all of `src`. Returns RLEKIT_ERR_TRUNCATED if it ends inside a packet.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_packbits_decode(
    src: *const u8,
    src_len: usize,
    dst: *mut u8,
    dst_cap: usize,
    dst_len: *mut usize,
) -> rlekit_status {
    // SAFETY: the caller keeps the header's rules.
    unsafe {
        transcode(src, src_len, dst, dst_cap, dst_len, |src, dst, _| packbits::decode(src, dst))
    }
}

/// Sets `*size` to the number of bytes that rlekit_packbits_decode would write. That is at most
/// 64 * `src_len`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_packbits_decoded_size(
    src: *const u8,
    src_len: usize,
    size: *mut usize,
) -> rlekit_status {
    // SAFETY: the caller keeps the header's rules.
    unsafe { measure(src, src_len, size, |src, _| packbits::decoded_size(src)) }
}

/// Decodes exactly `dst_cap` bytes, and ignores the rest of `src`. Returns RLEKIT_ERR_TRUNCATED if
/// `src` ends before that. `flags` is 0, RLEKIT_STRICT or RLEKIT_SALVAGE.
///
/// Reports RLEKIT_REPAIR_CLIPPED if the last packet is too long.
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
    // SAFETY: the caller keeps the header's rules.
    unsafe {
        transcode(src, src_len, dst, dst_cap, dst_len, |src, dst, args| {
            args.reporting(report, |_, report| {
                packbits::decode_buffer(src, dst, policy(flags, 0)?, report)
            })
        })
    }
}

/// Returns a `dst_cap` that is always enough for rlekit_packbits_encode_rows: n + ceil(n / 128)
/// bytes for each row of n bytes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_packbits_rows_bound(image: *const rlekit_image) -> usize {
    // SAFETY: the caller keeps the header's rules.
    unsafe { size_for_image(image, 8, |image, _| packbits::rows_bound(image)) }
}

/// Encodes each row of a picture separately. The picture may have any `channels` and `bits`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_packbits_encode_rows(
    src: *const u8,
    src_len: usize,
    dst: *mut u8,
    dst_cap: usize,
    dst_len: *mut usize,
    image: *const rlekit_image,
) -> rlekit_status {
    // SAFETY: the caller keeps the header's rules.
    unsafe {
        encode_picture(src, src_len, dst, dst_cap, dst_len, |src, dst, args| {
            packbits::encode_picture(src, dst, &args.image(image, 8)?, None)
        })
    }
}

/// Does the same as rlekit_packbits_encode_rows, and also records where each row ends.
///
/// `row_ends` is NULL, or an array of `image->height` entries. Each entry receives the offset in
/// `dst` at which its row ends. The row lengths in a PSD file are the differences of these offsets.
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
    // SAFETY: the caller keeps the header's rules.
    unsafe {
        encode_picture(src, src_len, dst, dst_cap, dst_len, |src, dst, args| {
            let image = args.image(image, 8)?;
            packbits::encode_picture(src, dst, &image, args.table(row_ends, image.height)?)
        })
    }
}

/// Decodes until the picture is complete, and ignores the rest of `src`. Returns
/// RLEKIT_ERR_TRUNCATED if `src` ends before that. `flags` is 0, RLEKIT_STRICT or RLEKIT_SALVAGE.
///
/// Reports RLEKIT_REPAIR_CROSSED_ROW if a packet spans rows, and RLEKIT_REPAIR_CLIPPED if the last
/// packet is too long.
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
    // SAFETY: the caller keeps the header's rules.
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
