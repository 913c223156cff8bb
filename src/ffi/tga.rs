//! TGA (image types 9, 10 and 11)
//!
//! The stream is what follows the file's header, ID and colour map. In the image, `channels` is
//! the bytes of a pixel, 1 to 4, and `bits` is 8. Rows and bytes stay in the order of the stream.

use super::{
    args::transcode,
    common::{policy, rlekit_image, rlekit_report, rlekit_status, size_for_image},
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
        transcode(src, src_len, dst, dst_cap, dst_len, |src, dst, args| {
            tga::encode(src, dst, &args.image(image, 8)?)
        })
    }
}

/// Decodes until the picture is full, and ignores the rest of `src`. Too little data is
/// RLEKIT_ERR_TRUNCATED. Repairs: CROSSED_ROW, and CLIPPED if the last packet is too long.
/// `flags` is 0 or RLEKIT_STRICT; `report` may be NULL.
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
        transcode(src, src_len, dst, dst_cap, dst_len, |src, dst, args| {
            args.reporting(report, |args| {
                tga::decode(src, dst, &args.image(image, 8)?, policy(flags, 0)?)
            })
        })
    }
}
