//! mod2 RLE with arithmetic-coded codes (Michael Maniscalco, 2001)
//!
//! This variant from the mod2 paper has the same symbols as mod2, but compresses the codes with an
//! adaptive arithmetic coder. It is slower than mod2. Compared with mod2's, its output is a little
//! shorter on long input with many runs, and never more than one byte longer.
//!
//! ```c
//! #define RLEKIT_MOD2_ARITH_BOUND(src_len) ((size_t)(src_len) + (size_t)(src_len) / 24 + 12)
//! ```

use super::args::{measure, transcode};
use super::common::rlekit_status;
use crate::mod2_arith;

/// Returns a `dst_cap` that is always enough for rlekit_mod2_arith_encode.
#[unsafe(no_mangle)]
pub extern "C" fn rlekit_mod2_arith_bound(src_len: usize) -> usize {
    mod2_arith::bound(src_len).unwrap_or(0)
}

/// Encodes `src` as one block.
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

/// Decodes one complete block. The errors are the same as for rlekit_mod2_decode.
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

/// Sets `*size` to the exact number of bytes that rlekit_mod2_arith_decode would write. A short
/// block can decode to terabytes, so check the size against your own limit before you allocate.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_mod2_arith_decoded_size(
    src: *const u8,
    src_len: usize,
    size: *mut usize,
) -> rlekit_status {
    // SAFETY: the caller keeps the header's rules.
    unsafe { measure(src, src_len, size, |src, _| mod2_arith::decoded_size(src)) }
}
