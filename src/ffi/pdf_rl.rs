//! PDF's RunLengthDecode filter
//!
//! This format is PackBits with an end mark. The encoded data is the contents of a PDF stream
//! object.
//!
//! ```c
//! #define RLEKIT_PDF_RL_BOUND(src_len) ((size_t)(src_len) + (size_t)(src_len) / 128 + 2)
//! ```

use super::{
    args::{measure, transcode},
    common::{policy, rlekit_report, rlekit_status},
};
use crate::pdf_rl;

/// Returns a `dst_cap` that is always enough for rlekit_pdf_rl_encode.
#[unsafe(no_mangle)]
pub extern "C" fn rlekit_pdf_rl_bound(src_len: usize) -> usize {
    pdf_rl::bound(src_len).unwrap_or(0)
}

/// Encodes `src`, and appends the end mark.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_pdf_rl_encode(
    src: *const u8,
    src_len: usize,
    dst: *mut u8,
    dst_cap: usize,
    dst_len: *mut usize,
) -> rlekit_status {
    // SAFETY: the caller keeps the header's rules.
    unsafe {
        transcode(src, src_len, dst, dst_cap, dst_len, |src, dst, _| pdf_rl::encode(src, dst))
    }
}

/// Decodes up to the end mark, and ignores the rest of `src`. Returns RLEKIT_ERR_TRUNCATED if `src`
/// ends inside a packet. `flags` is 0, RLEKIT_STRICT or RLEKIT_SALVAGE.
///
/// Reports RLEKIT_REPAIR_MISSING_END if the last packet is followed by nothing, or only by a
/// newline.
///
/// rlekit_pdf_rl_decoded_size fails on a truncated stream. To salvage such a stream, pass a
/// `dst_cap` of 64 * `src_len`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_pdf_rl_decode(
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
                pdf_rl::decode_buffer(src, dst, policy(flags, 0)?, report)
            })
        })
    }
}

/// Sets `*size` to the number of bytes that rlekit_pdf_rl_decode would write. That is at most 64 *
/// `src_len`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_pdf_rl_decoded_size(
    src: *const u8,
    src_len: usize,
    size: *mut usize,
) -> rlekit_status {
    // SAFETY: the caller keeps the header's rules.
    unsafe { measure(src, src_len, size, |src, _| pdf_rl::decoded_size(src)) }
}
