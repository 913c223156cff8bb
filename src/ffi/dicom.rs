//! DICOM RLE Lossless (transfer syntax 1.2.840.10008.1.2.5)
//!
//! The stream is one DICOM frame: the value of one item of Pixel Data, including its 64-byte
//! header. Set `image->channels` to Samples per Pixel. Set `image->bits` to Bits Allocated, which
//! must be 1 or a multiple of 8. A pixel may have at most 15 bytes.
//!
//! Samples in memory are little-endian on every machine. Pixels of 1 bit are packed high bit first,
//! as everywhere in rlekit. That is the opposite of DICOM's own bit order.

use super::{
    args::{decode_picture, encode_picture},
    common::{policy, rlekit_image, rlekit_report, rlekit_status, size_for_image},
};
use crate::{
    Result,
    dicom::{self, Options},
};

/// Flag: the channels in memory are separate planes (RRGGBB) instead of interleaved (RGBRGB). The
/// buffer then has `channels * height` rows, `stride` bytes apart, and each row holds one channel.
/// The encoded stream is the same either way.
pub const RLEKIT_DICOM_PLANAR: u32 = 8;

/// Returns a `dst_cap` that is always enough for rlekit_dicom_encode with these flags.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_dicom_bound(image: *const rlekit_image, flags: u32) -> usize {
    // SAFETY: the caller keeps the header's rules.
    unsafe { size_for_image(image, 8, |image, _| dicom::bound(image, &options(flags)?)) }
}

/// Encodes a picture as a header and segments, each of even length. `flags` is 0 or
/// RLEKIT_DICOM_PLANAR. RLEKIT_STRICT is accepted and ignored. Returns RLEKIT_ERR_LIMIT if a
/// segment would start beyond 4 GiB.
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
    // SAFETY: the caller keeps the header's rules.
    unsafe {
        encode_picture(src, src_len, dst, dst_cap, dst_len, |src, dst, args| {
            dicom::encode_picture(src, dst, &args.image(image, 8)?, &options(flags)?)
        })
    }
}

/// Decodes one DICOM frame, and ignores any padding after each segment. Returns RLEKIT_ERR_CORRUPT
/// if the header does not match `image`, or if a segment runs into the next one. Returns
/// RLEKIT_ERR_TRUNCATED if a segment starts or ends outside `src`.
///
/// `flags` is any combination of RLEKIT_DICOM_PLANAR and either RLEKIT_STRICT or RLEKIT_SALVAGE.
/// The repairs are:
///
///   RLEKIT_REPAIR_CROSSED_ROW   a packet spans rows
///   RLEKIT_REPAIR_CLIPPED       the last packet of a segment is too long
///   RLEKIT_REPAIR_FRAMING       a segment has an odd length, or packs eight pixels in a byte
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
    // SAFETY: the caller keeps the header's rules.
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
