//! The textbook run-length codes
//!
//! For comparison: each can make its input larger, some many times. `method` is an RLEKIT_BASELINE_
//! value. `count_bits` is from 1 to 16 for BYTEWISE and BINARY, and 0 for the others. A stream holds
//! neither of them, nor its length.
//!
//! ```c
//! #define RLEKIT_BASELINE_BOUND(src_len) (16 * (size_t)(src_len) + 2) /* for any method */
//! ```

use super::args::transcode;
use super::common::rlekit_status;
use crate::baseline::{self, Method};
use crate::{Error, Result};

/// For each run, a byte that holds its length, then its value.
pub const RLEKIT_BASELINE_STANDARD: u32 = 0;
/// For each run of bits, a byte: its value in the top bit, and its length in the other seven.
pub const RLEKIT_BASELINE_STANDARD_BITS: u32 = 1;
/// For each run, its value, then its length less 1 in `count_bits` bits.
pub const RLEKIT_BASELINE_BYTEWISE: u32 = 2;
/// The lengths of the runs of bits in `count_bits` bits each, zeros and ones in turns.
pub const RLEKIT_BASELINE_BINARY: u32 = 3;
/// Tsukiyama's method: a single byte is copied, and a doubled byte is followed by a count.
pub const RLEKIT_BASELINE_TSUKIYAMA: u32 = 4;

/// The most bytes that rlekit_baseline_encode gives for `src_len` bytes.
#[unsafe(no_mangle)]
pub extern "C" fn rlekit_baseline_bound(src_len: usize, method: u32, count_bits: u32) -> usize {
    method_of(method, count_bits).and_then(|method| baseline::bound(src_len, method)).unwrap_or(0)
}

/// Encodes `src` by one method. RLEKIT_ERR_LIMIT if its bound would pass PTRDIFF_MAX.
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

/// Restores what rlekit_baseline_encode wrote with the same `method` and `count_bits`. A stream cut
/// between two runs can be a valid, shorter one: compare `*dst_len` with the size that you expect.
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
