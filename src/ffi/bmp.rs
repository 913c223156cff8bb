//! BMP RLE8 and RLE4, and OS/2's RLE24
//!
//! The stream is the pixel data, which starts at offset bfOffBits in the file. The picture has one
//! channel of 8 bits. Each byte is one palette index, even for RLE4. To decode RLE24, pass an image
//! with three channels.
//!
//! BMP stores the bottom row first, and by default the rows are in that order in memory too. With
//! RLEKIT_BOTTOM_UP, the top row is first in memory.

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

/// Flag: the stream is RLE4 (biCompression 2) instead of RLE8 (biCompression 1).
pub const RLEKIT_BMP_RLE4: u32 = 2;
/// Decoder flag: pixels that the stream skips keep their values in `dst`, instead of becoming 0.
pub const RLEKIT_BMP_KEEP_SKIPPED: u32 = 4;

/// Returns a `dst_cap` that is always enough for rlekit_bmp_encode with these flags.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_bmp_bound(image: *const rlekit_image, flags: u32) -> usize {
    // SAFETY: the caller keeps the header's rules.
    unsafe { size_for_image(image, 8, |image, _| bmp::bound(image, &options(flags)?)) }
}

/// Encodes every pixel of a picture, without using deltas. `flags` is any combination of
/// RLEKIT_BMP_RLE4 and RLEKIT_BOTTOM_UP. The decoder's other flags are accepted and ignored. In
/// RLE4, a palette index above 15 returns RLEKIT_ERR_BAD_ARGUMENT.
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
    // SAFETY: the caller keeps the header's rules.
    unsafe {
        encode_picture(src, src_len, dst, dst_cap, dst_len, |src, dst, args| {
            bmp::encode_picture(src, dst, &args.image(image, 8)?, &options(flags)?)
        })
    }
}

/// Decodes up to the end-of-bitmap mark, and ignores the rest of `src`. Deltas and early end marks
/// skip pixels, and are not counted as repairs. Returns RLEKIT_ERR_TRUNCATED if the data stops
/// before the last pixel without an end mark.
///
/// `flags` is any combination of RLEKIT_BMP_RLE4, RLEKIT_BMP_KEEP_SKIPPED, RLEKIT_BOTTOM_UP, and
/// either RLEKIT_STRICT or RLEKIT_SALVAGE. The repairs are:
///
///   RLEKIT_REPAIR_CLIPPED       a packet or a delta goes outside its row or the picture
///   RLEKIT_REPAIR_FRAMING       there is a surplus end-of-line mark
///   RLEKIT_REPAIR_MISSING_END   the end-of-bitmap mark is missing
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
    // SAFETY: the caller keeps the header's rules.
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
