//! Mespotine RLE with counts for single bytes (Meo Mespotine, 2015)
//!
//! This variant suits data in which the common values often occur singly, such as dithered or noisy
//! pictures. Its output is at most 1 byte longer than that of plain Mespotine RLE, and at most 33
//! bytes longer than that of PackBits.
//!
//! ```c
//! #define RLEKIT_MESPOTINE_SINGLES_BOUND(src_len) ((size_t)(src_len) + 33)
//! ```

use super::args::{measure, transcode};
use super::common::rlekit_status;
use crate::mespotine_singles as singles;

/// Returns a `dst_cap` that is always enough for rlekit_mespotine_singles_encode.
#[unsafe(no_mangle)]
pub extern "C" fn rlekit_mespotine_singles_bound(src_len: usize) -> usize {
    singles::bound(src_len).unwrap_or(0)
}

/// Encodes `src` as one stream.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_mespotine_singles_encode(
    src: *const u8,
    src_len: usize,
    dst: *mut u8,
    dst_cap: usize,
    dst_len: *mut usize,
) -> rlekit_status {
    // SAFETY: the caller keeps the header's rules.
    unsafe {
        transcode(src, src_len, dst, dst_cap, dst_len, |src, dst, _| singles::encode(src, dst))
    }
}

/// Decodes one complete stream. The errors are the same as for rlekit_mespotine_decode.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_mespotine_singles_decode(
    src: *const u8,
    src_len: usize,
    dst: *mut u8,
    dst_cap: usize,
    dst_len: *mut usize,
) -> rlekit_status {
    // SAFETY: the caller keeps the header's rules.
    unsafe {
        transcode(src, src_len, dst, dst_cap, dst_len, |src, dst, _| singles::decode(src, dst))
    }
}

/// Sets `*size` to the exact number of bytes that rlekit_mespotine_singles_decode would write. That
/// is less than 255 * `src_len`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_mespotine_singles_decoded_size(
    src: *const u8,
    src_len: usize,
    size: *mut usize,
) -> rlekit_status {
    // SAFETY: the caller keeps the header's rules.
    unsafe { measure(src, src_len, size, |src, _| singles::decoded_size(src)) }
}
