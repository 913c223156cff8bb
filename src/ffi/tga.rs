//! TGA (image types 9, 10 and 11)
//!
//! The stream is the data after the file's header, image ID and colour map. Set `image->channels`
//! to the number of bytes in a pixel, from 1 to 4, and `image->bits` to 8. The bytes of a pixel are
//! never reordered. Rows are in the same order in memory as in the stream, unless you decode with
//! RLEKIT_BOTTOM_UP.

use super::{
    args::{decode_picture, encode_picture},
    common::{
        RLEKIT_BOTTOM_UP, policy, rlekit_image, rlekit_report, rlekit_status, size_for_image,
    },
};
use crate::tga;

/// Returns a `dst_cap` that is always enough for rlekit_tga_encode.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_tga_bound(image: *const rlekit_image) -> usize {
    // SAFETY: the caller keeps the header's rules.
    unsafe { size_for_image(image, 8, |image, _| tga::bound(image)) }
}

/// Encodes each row of a picture separately.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_tga_encode(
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
            tga::encode_picture(src, dst, &args.image(image, 8)?)
        })
    }
}

/// Decodes until the picture is complete, and ignores the rest of `src`. Returns
/// RLEKIT_ERR_TRUNCATED if `src` ends before that. `flags` is any combination of RLEKIT_BOTTOM_UP
/// and either RLEKIT_STRICT or RLEKIT_SALVAGE.
///
/// Reports RLEKIT_REPAIR_CROSSED_ROW if a packet spans rows, and RLEKIT_REPAIR_CLIPPED if the last
/// packet is too long.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_tga_decode(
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
                let (image, policy) = (args.image(image, 8)?, policy(flags, RLEKIT_BOTTOM_UP)?);
                tga::decode_picture(src, dst, &image, flags & RLEKIT_BOTTOM_UP != 0, policy, report)
            })
        })
    }
}
