//! Bit-level Mespotine RLE (Meo Mespotine, 2015)
//!
//! This variant codes runs of bits, for black-and-white pictures. The argument `bits` is the length
//! of the data in bits, which are packed high bit first. The output is never more than 2 bits
//! longer than the input. The stream does not record `bits`, so store that number with it.
//!
//! ```c
//! #define RLEKIT_MESPOTINE_BITS_BOUND(bits) ((size_t)(((uint64_t)(bits) + 9) / 8))
//! ```

use super::args::{measure, transcode};
use super::common::rlekit_status;
use crate::mespotine_bits::{bound, decode, decoded_size, encode};

/// Returns a `dst_cap`, in bytes, that is always enough for rlekit_mespotine_bits_encode.
#[unsafe(no_mangle)]
pub extern "C" fn rlekit_mespotine_bits_bound(bits: u64) -> usize {
    bound(bits).unwrap_or(0)
}

/// Encodes the first `bits` bits of `src`, and ignores the rest. Returns RLEKIT_ERR_BAD_ARGUMENT if
/// `src` is shorter than that.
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

/// Decodes `bits` bits, and pads the last byte with zeros. `*dst_len` counts bytes. Returns
/// RLEKIT_ERR_TRUNCATED if the stream holds fewer bits, and RLEKIT_ERR_CORRUPT if it continues
/// after them.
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

/// Sets `*size` to the decoded size in bytes, so that you can decode with `bits` = 8 * `*size`.
/// Returns RLEKIT_ERR_TRUNCATED if the stream does not decode to a whole number of bytes.
///
/// Use this only if the stream was encoded with a `bits` that is a multiple of 8. Other lengths
/// cannot be recovered, because the stream's padding can look like data.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_mespotine_bits_decoded_size(
    src: *const u8,
    src_len: usize,
    size: *mut usize,
) -> rlekit_status {
    // SAFETY: the caller keeps the header's rules.
    unsafe { measure(src, src_len, size, |src, _| decoded_size(src)) }
}
