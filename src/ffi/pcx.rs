//! PCX
//!
//! The stream is the data after the file's 128-byte header, without the palette at the end of the
//! file. Set `image->width` to BytesPerLine, `image->channels` to NPlanes, and `image->bits` to 8,
//! whatever the file's bit depth. A row in memory has the same layout as in the file: one plane
//! after another, each with its padding.

use super::{
    args::{decode_picture, encode_picture},
    common::{policy, rlekit_image, rlekit_report, rlekit_status, size_for_image},
};
use crate::pcx;

/// Returns a `dst_cap` that is always enough for rlekit_pcx_encode.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_pcx_bound(image: *const rlekit_image) -> usize {
    // SAFETY: the caller keeps the header's rules.
    unsafe { size_for_image(image, 8, |image, _| pcx::bound(image)) }
}

/// Encodes a picture. Each plane of each row is encoded separately, which every reader accepts.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_pcx_encode(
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
            pcx::encode_picture(src, dst, &args.image(image, 8)?)
        })
    }
}

/// Decodes until the picture is complete, and ignores the rest of `src`. Returns
/// RLEKIT_ERR_TRUNCATED if `src` ends before that. `flags` is 0, RLEKIT_STRICT or RLEKIT_SALVAGE.
///
/// Reports RLEKIT_REPAIR_CROSSED_ROW if a packet spans rows, and RLEKIT_REPAIR_CLIPPED if the last
/// packet is too long.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_pcx_decode(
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
                pcx::decode_picture(src, dst, &args.image(image, 8)?, policy(flags, 0)?, report)
            })
        })
    }
}
