//! Mespotine RLE with counts for single bytes (Meo Mespotine, 2015)
//!
//! For data in which common values often stand alone, such as dithered or noisy pictures. A stream
//! is at most 1 byte longer than plain Mespotine's, and at most 33 longer than PackBits'.
//!
//! ```c
//! #define RLEKIT_MESPOTINE_SINGLES_BOUND(src_len) ((size_t)(src_len) + 33)
//! ```

use super::args::{measure, transcode};
use super::common::rlekit_status;
use crate::mespotine_singles as singles;

/// The most bytes that rlekit_mespotine_singles_encode gives for `src_len` bytes.
#[unsafe(no_mangle)]
pub extern "C" fn rlekit_mespotine_singles_bound(src_len: usize) -> usize {
    singles::bound(src_len).unwrap_or(0)
}

/// Writes `src` as one stream.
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

/// Restores one whole stream, with the errors of rlekit_mespotine_decode.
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

/// Sets `*size` to exactly what rlekit_mespotine_singles_decode would write: under 255 * `src_len`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_mespotine_singles_decoded_size(
    src: *const u8,
    src_len: usize,
    size: *mut usize,
) -> rlekit_status {
    // SAFETY: the caller keeps the header's rules.
    unsafe { measure(src, src_len, size, |src, _| singles::decoded_size(src)) }
}
