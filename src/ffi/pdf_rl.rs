//! PDF's RunLengthDecode filter
//!
//! PackBits with an end mark. `src` and `dst` are the bytes of a stream object.
//!
//! ```c
//! #define RLEKIT_PDF_RL_BOUND(src_len) ((size_t)(src_len) + (size_t)(src_len) / 128 + 2)
//! ```

use super::{
    args::{measure, transcode},
    common::{policy, rlekit_report, rlekit_status},
};
use crate::pdf_rl;

/// Room that is always enough for rlekit_pdf_rl_encode; 0 on overflow.
#[unsafe(no_mangle)]
pub extern "C" fn rlekit_pdf_rl_bound(src_len: usize) -> usize {
    pdf_rl::bound(src_len).unwrap_or(0)
}

/// Packs `src`, and adds the end mark.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_pdf_rl_encode(
    src: *const u8,
    src_len: usize,
    dst: *mut u8,
    dst_cap: usize,
    dst_len: *mut usize,
) -> rlekit_status {
    // SAFETY: the header's rules for pointers.
    unsafe {
        transcode(src, src_len, dst, dst_cap, dst_len, |src, dst, _| pdf_rl::encode(src, dst))
    }
}

/// Decodes up to the end mark, and ignores the rest of `src`. A cut packet is RLEKIT_ERR_TRUNCATED.
/// Repairs: MISSING_END if nothing, or only a line end, follows the last packet.
/// `flags` is 0, RLEKIT_STRICT or RLEKIT_SALVAGE; `report` may be NULL. A cut stream has no
/// decoded_size: to salvage it, give 64 * src_len bytes of room.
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
    // SAFETY: the header's rules for pointers.
    unsafe {
        transcode(src, src_len, dst, dst_cap, dst_len, |src, dst, args| {
            args.reporting(report, |_, report| {
                pdf_rl::decode_buffer(src, dst, policy(flags, 0)?, report)
            })
        })
    }
}

/// Stores the bytes that rlekit_pdf_rl_decode would write: at most 64 * src_len.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_pdf_rl_decoded_size(
    src: *const u8,
    src_len: usize,
    size: *mut usize,
) -> rlekit_status {
    // SAFETY: the header's rules for pointers.
    unsafe { measure(src, src_len, size, |src, _| pdf_rl::decoded_size(src)) }
}
