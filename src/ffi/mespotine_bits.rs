//! Bit-level Mespotine RLE (Meo Mespotine, 2015)
//!
//! For bilevel pictures. The data is a string of `bits` bits, high bit of each byte first. A stream is
//! never more than 2 bits longer. It does not hold `bits`: store that beside it.
//!
//! ```c
//! #define RLEKIT_MESPOTINE_BITS_BOUND(bits) ((size_t)(((uint64_t)(bits) + 9) / 8))
//! ```

use super::args::{measure, transcode};
use super::common::rlekit_status;
use crate::mespotine_bits::{bound, decode, decoded_size, encode};

/// The most bytes that rlekit_mespotine_bits_encode gives for `bits` bits.
#[unsafe(no_mangle)]
pub extern "C" fn rlekit_mespotine_bits_bound(bits: u64) -> usize {
    bound(bits).unwrap_or(0)
}

/// Encodes the first `bits` bits of `src`, and ignores the rest. RLEKIT_ERR_BAD_ARGUMENT if `src`
/// has fewer.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_mespotine_bits_encode(
    src: *const u8,
    src_len: usize,
    dst: *mut u8,
    dst_cap: usize,
    dst_len: *mut usize,
    bits: u64,
) -> rlekit_status {
    // SAFETY: the caller keeps the header's rules.
    unsafe { transcode(src, src_len, dst, dst_cap, dst_len, |src, dst, _| encode(src, dst, bits)) }
}

/// Restores `bits` bits, padded with zeros to a whole byte; `*dst_len` is in bytes.
/// RLEKIT_ERR_TRUNCATED if the stream holds fewer, and RLEKIT_ERR_CORRUPT if it goes on after them.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_mespotine_bits_decode(
    src: *const u8,
    src_len: usize,
    dst: *mut u8,
    dst_cap: usize,
    dst_len: *mut usize,
    bits: u64,
) -> rlekit_status {
    // SAFETY: the caller keeps the header's rules.
    unsafe { transcode(src, src_len, dst, dst_cap, dst_len, |src, dst, _| decode(src, dst, bits)) }
}

/// Only for a stream made of whole bytes: sets `*size` to their number, so that `bits` is 8 times
/// that. No other `bits` can be recovered, since padding can pass for data. RLEKIT_ERR_TRUNCATED if
/// no whole number of bytes fits the stream.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_mespotine_bits_decoded_size(
    src: *const u8,
    src_len: usize,
    size: *mut usize,
) -> rlekit_status {
    // SAFETY: the caller keeps the header's rules.
    unsafe { measure(src, src_len, size, |src, _| decoded_size(src)) }
}
