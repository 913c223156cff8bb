//! BMP RLE8 and RLE4, and OS/2's RLE24
//!
//! The stream is what the file holds at bfOffBits. The image has one channel of 8 bits: a palette
//! index in each byte, for RLE4 too. Rows are in the order of the stream, the bottom one first,
//! unless the call is given RLEKIT_BOTTOM_UP. With three channels the decoder reads RLE24.

use super::{
    args::{decode_picture, encode_picture},
    common::{
        RLEKIT_BOTTOM_UP, policy, rlekit_image, rlekit_report, rlekit_status, size_for_image,
    },
};
use crate::{
    Result,
    bmp::{self, Depth, Options},
};

/// A flag: the stream is RLE4 (biCompression 2), not RLE8 (biCompression 1).
pub const RLEKIT_BMP_RLE4: u32 = 2;
/// A decoder's flag: leave the pixels that the stream skips as they are in `dst`, instead of 0.
pub const RLEKIT_BMP_KEEP_SKIPPED: u32 = 4;

/// Room that is always enough for rlekit_bmp_encode with these flags; 0 if an argument is out of
/// range.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_bmp_bound(image: *const rlekit_image, flags: u32) -> usize {
    // SAFETY: the header's rules for pointers.
    unsafe { size_for_image(image, 8, |image, _| bmp::bound(image, &options(flags)?)) }
}

/// Packs every pixel, without deltas. `flags` is any of RLEKIT_BMP_RLE4 and RLEKIT_BOTTOM_UP; a
/// decoder's other flags have no effect. In RLE4, an index above 15 is
/// RLEKIT_ERR_BAD_ARGUMENT.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_bmp_encode(
    src: *const u8,
    src_len: usize,
    dst: *mut u8,
    dst_cap: usize,
    dst_len: *mut usize,
    image: *const rlekit_image,
    flags: u32,
) -> rlekit_status {
    // SAFETY: the header's rules for pointers.
    unsafe {
        encode_picture(src, src_len, dst, dst_cap, dst_len, |src, dst, args| {
            bmp::encode_picture(src, dst, &args.image(image, 8)?, &options(flags)?)
        })
    }
}

/// Decodes up to the end mark, and ignores the rest of `src`. Deltas and early end marks are
/// regular, and skip pixels. Data that stops before the last pixel with no end mark is
/// RLEKIT_ERR_TRUNCATED. Repairs: CLIPPED for a packet or a delta that leaves its row or the picture,
/// FRAMING for a surplus end of a row, and MISSING_END.
/// `flags` is any of RLEKIT_BMP_RLE4, RLEKIT_BMP_KEEP_SKIPPED, RLEKIT_BOTTOM_UP and RLEKIT_STRICT or
/// RLEKIT_SALVAGE; `report` may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_bmp_decode(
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
                bmp::decode_picture(src, dst, &args.image(image, 8)?, &options(flags)?, report)
            })
        })
    }
}

fn options(flags: u32) -> Result<Options> {
    Ok(Options {
        depth: if flags & RLEKIT_BMP_RLE4 == 0 { Depth::Rle8 } else { Depth::Rle4 },
        keep_skipped: flags & RLEKIT_BMP_KEEP_SKIPPED != 0,
        policy: policy(flags, RLEKIT_BMP_RLE4 | RLEKIT_BMP_KEEP_SKIPPED | RLEKIT_BOTTOM_UP)?,
        bottom_up: flags & RLEKIT_BOTTOM_UP != 0,
    })
}
