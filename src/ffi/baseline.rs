//! The textbook run-length codes
//!
//! These codes are meant for comparisons. Each of them can make its input larger, some by many
//! times.
//!
//! `method` is an RLEKIT_BASELINE_ value. `count_bits` is the width of a run length: from 1 to 16
//! for RLEKIT_BASELINE_BYTEWISE and RLEKIT_BASELINE_BINARY, and 0 for the other methods. A stream
//! does not record these two arguments, or its decoded size.
//!
//! ```c
//! #define RLEKIT_BASELINE_BOUND(src_len) (16 * (size_t)(src_len) + 2) /* for any method */
//! ```

use super::args::transcode;
use super::common::rlekit_status;
use crate::baseline::{self, Method};
use crate::{Error, Result};

/// Method: each run of bytes becomes two bytes, its length and then its value.
pub const RLEKIT_BASELINE_STANDARD: u32 = 0;
/// Method: each run of bits becomes one byte, with the value in bit 7 and the length in bits 0
/// to 6.
pub const RLEKIT_BASELINE_STANDARD_BITS: u32 = 1;
/// Method: each run of bytes becomes its value, then its length minus 1 in `count_bits` bits.
pub const RLEKIT_BASELINE_BYTEWISE: u32 = 2;
/// Method: each run of bits becomes its length in `count_bits` bits. Runs of 0 and 1 alternate.
pub const RLEKIT_BASELINE_BINARY: u32 = 3;
/// Method: Tsukiyama's. A single byte is copied. A run becomes its value twice, then a count.
pub const RLEKIT_BASELINE_TSUKIYAMA: u32 = 4;

/// Returns a `dst_cap` that is always enough for rlekit_baseline_encode with these arguments.
#[unsafe(no_mangle)]
pub extern "C" fn rlekit_baseline_bound(src_len: usize, method: u32, count_bits: u32) -> usize {
    method_of(method, count_bits).and_then(|method| baseline::bound(src_len, method)).unwrap_or(0)
}

/// Encodes `src` with the given method. Returns RLEKIT_ERR_LIMIT if the bound exceeds PTRDIFF_MAX.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_baseline_encode(
    src: *const u8,
    src_len: usize,
    dst: *mut u8,
    dst_cap: usize,
    dst_len: *mut usize,
    method: u32,
    count_bits: u32,
) -> rlekit_status {
    // SAFETY: the caller keeps the header's rules.
    unsafe {
        transcode(src, src_len, dst, dst_cap, dst_len, |src, dst, _| {
            baseline::encode(src, dst, method_of(method, count_bits)?)
        })
    }
}

/// Decodes a stream. `method` and `count_bits` must be the same as when encoding. A stream that is
/// cut between two runs can decode without an error, so compare `*dst_len` with the size that you
/// expect.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_baseline_decode(
    src: *const u8,
    src_len: usize,
    dst: *mut u8,
    dst_cap: usize,
    dst_len: *mut usize,
    method: u32,
    count_bits: u32,
) -> rlekit_status {
    // SAFETY: the caller keeps the header's rules.
    unsafe {
        transcode(src, src_len, dst, dst_cap, dst_len, |src, dst, _| {
            baseline::decode(src, dst, method_of(method, count_bits)?)
        })
    }
}

fn method_of(method: u32, count_bits: u32) -> Result<Method> {
    match (method, u8::try_from(count_bits)) {
        (RLEKIT_BASELINE_STANDARD, Ok(0)) => Ok(Method::Standard),
        (RLEKIT_BASELINE_STANDARD_BITS, Ok(0)) => Ok(Method::StandardBits),
        (RLEKIT_BASELINE_BYTEWISE, Ok(count_bits)) => Ok(Method::Bytewise { count_bits }),
        (RLEKIT_BASELINE_BINARY, Ok(count_bits)) => Ok(Method::Binary { count_bits }),
        (RLEKIT_BASELINE_TSUKIYAMA, Ok(0)) => Ok(Method::Tsukiyama),
        _ => Err(Error::BadArgument),
    }
}
