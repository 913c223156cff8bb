//! TGA (image types 9, 10 and 11)
//!
//! The stream is what follows the file's header, ID and colour map. In the image, `channels` is
//! the bytes of a pixel, 1 to 4, and `bits` is 8. Bytes stay in the order of the stream, and so do
//! rows unless a decoder is given RLEKIT_BOTTOM_UP.

use super::{
    args::{decode_picture, encode_picture},
    common::{
        RLEKIT_BOTTOM_UP, policy, rlekit_image, rlekit_report, rlekit_status, size_for_image,
    },
};
use crate::tga;

/// Room that is always enough for rlekit_tga_encode; 0 if the image is out of range.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_tga_bound(image: *const rlekit_image) -> usize {
    // SAFETY: the header's rules for pointers.
    unsafe { size_for_image(image, 8, |image, _| tga::bound(image)) }
}

/// Packs each row apart.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_tga_encode(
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
            tga::encode_picture(src, dst, &args.image(image, 8)?)
        })
    }
}

/// Decodes until the picture is full, and ignores the rest of `src`. Too little data is
/// RLEKIT_ERR_TRUNCATED. Repairs: CROSSED_ROW, and CLIPPED if the last packet is too long.
/// `flags` is any of RLEKIT_BOTTOM_UP and RLEKIT_STRICT or RLEKIT_SALVAGE; `report` may be NULL.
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
    // SAFETY: the header's rules for pointers.
    unsafe {
        decode_picture(src, src_len, dst, dst_cap, dst_len, |src, dst, args| {
            args.reporting(report, |args, report| {
                let (image, policy) = (args.image(image, 8)?, policy(flags, RLEKIT_BOTTOM_UP)?);
                tga::decode_picture(src, dst, &image, flags & RLEKIT_BOTTOM_UP != 0, policy, report)
            })
        })
    }
}
