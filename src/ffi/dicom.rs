//! DICOM RLE Lossless (transfer syntax 1.2.840.10008.1.2.5)
//!
//! The stream is one frame: the value of one item of Pixel Data, from its 64-byte header on. In
//! the image, `channels` is Samples per Pixel and `bits` is Bits Allocated: 1 or a multiple of 8.
//! A pixel has at most 15 bytes. Samples are little-endian on every machine. Pixels of 1 bit lie in
//! memory as in every rlekit_image, high bit first, which is not DICOM's own order.

use super::{
    args::{decode_picture, encode_picture},
    common::{policy, rlekit_image, rlekit_report, rlekit_status, size_for_image},
};
use crate::{
    Result,
    dicom::{self, Options},
};

/// A flag: the pixels in memory are one plane after another (RRGGBB), not interleaved (RGBRGB).
/// They are then `channels * height` rows of one channel each, `stride` bytes apart. The stream is
/// the same either way.
pub const RLEKIT_DICOM_PLANAR: u32 = 8;

/// Room that is always enough for rlekit_dicom_encode with these flags; 0 if an argument is out of
/// range.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_dicom_bound(image: *const rlekit_image, flags: u32) -> usize {
    // SAFETY: the header's rules for pointers.
    unsafe { size_for_image(image, 8, |image, _| dicom::bound(image, &options(flags)?)) }
}

/// Writes the header, and segments of even length. `flags` is 0 or RLEKIT_DICOM_PLANAR;
/// RLEKIT_STRICT has no effect. A segment that would start past 4 GiB is RLEKIT_ERR_LIMIT.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_dicom_encode(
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
            dicom::encode_picture(src, dst, &args.image(image, 8)?, &options(flags)?)
        })
    }
}

/// Decodes one frame, and ignores padding after each segment. A header that does not fit the image,
/// or a segment that runs into the next, is RLEKIT_ERR_CORRUPT; one that starts or ends outside
/// `src` is RLEKIT_ERR_TRUNCATED. Repairs: CROSSED_ROW, CLIPPED if a segment's last packet is too
/// long, and FRAMING for a segment of odd length or with eight pixels in a byte.
/// `flags` is any of RLEKIT_DICOM_PLANAR and RLEKIT_STRICT or RLEKIT_SALVAGE; `report` may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_dicom_decode(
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
                dicom::decode_picture(src, dst, &args.image(image, 8)?, &options(flags)?, report)
            })
        })
    }
}

fn options(flags: u32) -> Result<Options> {
    let policy = policy(flags, RLEKIT_DICOM_PLANAR)?;
    Ok(Options { planar: flags & RLEKIT_DICOM_PLANAR != 0, policy })
}
