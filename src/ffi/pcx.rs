//! PCX
//!
//! The stream is what follows the file's 128-byte header, without the palette at its end. In the image, `width` is BytesPerLine,
//! `channels` is NPlanes and `bits` is 8, whatever the depth. A row holds its planes one after
//! another, each with its padding, as in the file.

use super::{
    args::{decode_picture, encode_picture},
    common::{policy, rlekit_image, rlekit_report, rlekit_status, size_for_image},
};
use crate::pcx;

/// Room that is always enough for rlekit_pcx_encode; 0 if the image is out of range.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_pcx_bound(image: *const rlekit_image) -> usize {
    // SAFETY: the header's rules for pointers.
    unsafe { size_for_image(image, 8, |image, _| pcx::bound(image)) }
}

/// Packs each plane of each row apart, which every reader accepts.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_pcx_encode(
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
            pcx::encode_picture(src, dst, &args.image(image, 8)?)
        })
    }
}

/// Decodes until the picture is full, and ignores the rest of `src`. Too little data is
/// RLEKIT_ERR_TRUNCATED. Repairs: CROSSED_ROW, and CLIPPED if the last packet is too long.
/// `flags` is 0, RLEKIT_STRICT or RLEKIT_SALVAGE; `report` may be NULL.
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
    // SAFETY: the header's rules for pointers.
    unsafe {
        decode_picture(src, src_len, dst, dst_cap, dst_len, |src, dst, args| {
            args.reporting(report, |args, report| {
                pcx::decode_picture(src, dst, &args.image(image, 8)?, policy(flags, 0)?, report)
            })
        })
    }
}
