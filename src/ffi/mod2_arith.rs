//! mod2 RLE with arithmetic-coded codes (Michael Maniscalco, 2001)
//!
//! The variant in the mod2 paper: the symbols are mod2's, and the codes go through an adaptive
//! arithmetic coder. A block is at most one byte longer than mod2's, and a little shorter on long
//! input with many runs. It is slower than mod2.
//!
//! ```c
//! #define RLEKIT_MOD2_ARITH_BOUND(src_len) ((size_t)(src_len) + (size_t)(src_len) / 24 + 12)
//! ```

use super::args::{measure, transcode};
use super::common::rlekit_status;
use crate::mod2_arith;

/// The most bytes that rlekit_mod2_arith_encode gives for `src_len` bytes.
#[unsafe(no_mangle)]
pub extern "C" fn rlekit_mod2_arith_bound(src_len: usize) -> usize {
    mod2_arith::bound(src_len).unwrap_or(0)
}

/// Writes `src` as one block.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_mod2_arith_encode(
    src: *const u8,
    src_len: usize,
    dst: *mut u8,
    dst_cap: usize,
    dst_len: *mut usize,
) -> rlekit_status {
    // SAFETY: the caller keeps the header's rules.
    unsafe {
        transcode(src, src_len, dst, dst_cap, dst_len, |src, dst, _| mod2_arith::encode(src, dst))
    }
}

/// Restores one whole block, with the errors of rlekit_mod2_decode.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_mod2_arith_decode(
    src: *const u8,
    src_len: usize,
    dst: *mut u8,
    dst_cap: usize,
    dst_len: *mut usize,
) -> rlekit_status {
    // SAFETY: the caller keeps the header's rules.
    unsafe {
        transcode(src, src_len, dst, dst_cap, dst_len, |src, dst, _| mod2_arith::decode(src, dst))
    }
}

/// Sets `*size` to exactly what rlekit_mod2_arith_decode would write. As with mod2, a short block
/// can claim terabytes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_mod2_arith_decoded_size(
    src: *const u8,
    src_len: usize,
    size: *mut usize,
) -> rlekit_status {
    // SAFETY: the caller keeps the header's rules.
    unsafe { measure(src, src_len, size, |src, _| mod2_arith::decoded_size(src)) }
}
