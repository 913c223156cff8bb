//! Block sorting: BWT, mod2 or mod1 RLE, and an entropy coder
//!
//! These two codecs suit text and other data with repeated byte sequences. Both apply the
//! Burrows-Wheeler transform (BWT), then run-length coding, then an entropy coder:
//!
//!   blocksort_m99   Michael Maniscalco's M99 coder, as in his paper (2001)
//!   blocksort       an adaptive arithmetic coder, which is slower but gives smaller output
//!
//! Neither can decode the other's blocks. Input that does not shrink is stored uncompressed.
//!
//! ```c
//! #define RLEKIT_BLOCKSORT_BOUND(src_len) ((size_t)(src_len) + 6)
//! #define RLEKIT_BLOCKSORT_M99_BOUND(src_len) ((size_t)(src_len) + 6)
//! /* A workspace size that is enough for both codecs. */
//! #define RLEKIT_BLOCKSORT_WORK_SIZE(src_len) (7 * (size_t)(src_len) + 163840)
//! ```

use super::args::{measure, transcode};
use super::common::rlekit_status;
use crate::blocksort::{self, Options, Runs};
use crate::{Error, Result, blocksort_m99};
use core::ffi::c_void;

/// The maximum input size of both codecs: 256 MiB. Longer input returns RLEKIT_ERR_LIMIT.
pub const RLEKIT_BLOCKSORT_MAX_LEN: usize = 268435456;

const _: () = assert!(RLEKIT_BLOCKSORT_MAX_LEN == blocksort::MAX_LEN);

/// Encoder flag: use mod1 RLE instead of mod2. The block records the choice for the decoder.
pub const RLEKIT_BLOCKSORT_MOD1: u32 = 2;

/// Returns a `dst_cap` that is always enough for rlekit_blocksort_encode.
#[unsafe(no_mangle)]
pub extern "C" fn rlekit_blocksort_bound(src_len: usize) -> usize {
    blocksort::bound(src_len).unwrap_or(0)
}

/// Returns the size of the workspace for encoding `src_len` bytes. For decoding, pass the decoded
/// size as `src_len`.
#[unsafe(no_mangle)]
pub extern "C" fn rlekit_blocksort_work_size(src_len: usize) -> usize {
    blocksort::work_size(src_len).unwrap_or(0)
}

/// Encodes `src` as one block. `flags` is 0 or RLEKIT_BLOCKSORT_MOD1.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_blocksort_encode(
    src: *const u8,
    src_len: usize,
    dst: *mut u8,
    dst_cap: usize,
    dst_len: *mut usize,
    flags: u32,
    work: *mut c_void,
    work_len: usize,
) -> rlekit_status {
    // SAFETY: the caller keeps the header's rules.
    unsafe {
        transcode(src, src_len, dst, dst_cap, dst_len, |src, dst, args| {
            blocksort::encode(src, dst, &options(flags)?, args.work(work, work_len)?)
        })
    }
}

/// Decodes one complete block. The call fails before it decodes anything if the block's header is
/// inconsistent, or if `dst` or the workspace is too small for the size in the header.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_blocksort_decode(
    src: *const u8,
    src_len: usize,
    dst: *mut u8,
    dst_cap: usize,
    dst_len: *mut usize,
    work: *mut c_void,
    work_len: usize,
) -> rlekit_status {
    // SAFETY: the caller keeps the header's rules.
    unsafe {
        transcode(src, src_len, dst, dst_cap, dst_len, |src, dst, args| {
            blocksort::decode(src, dst, args.work(work, work_len)?)
        })
    }
}

/// Sets `*size` to the decoded size in the block's header. Even a tiny block can claim up to
/// RLEKIT_BLOCKSORT_MAX_LEN bytes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_blocksort_decoded_size(
    src: *const u8,
    src_len: usize,
    size: *mut usize,
) -> rlekit_status {
    // SAFETY: the caller keeps the header's rules.
    unsafe { measure(src, src_len, size, |src, _| blocksort::decoded_size(src)) }
}

/// Returns a `dst_cap` that is always enough for rlekit_blocksort_m99_encode.
#[unsafe(no_mangle)]
pub extern "C" fn rlekit_blocksort_m99_bound(src_len: usize) -> usize {
    blocksort_m99::bound(src_len).unwrap_or(0)
}

/// Returns the size of the workspace for encoding `src_len` bytes. For decoding, pass the decoded
/// size as `src_len`.
#[unsafe(no_mangle)]
pub extern "C" fn rlekit_blocksort_m99_work_size(src_len: usize) -> usize {
    blocksort_m99::work_size(src_len).unwrap_or(0)
}

/// Encodes `src` as one block. `flags` is 0 or RLEKIT_BLOCKSORT_MOD1.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_blocksort_m99_encode(
    src: *const u8,
    src_len: usize,
    dst: *mut u8,
    dst_cap: usize,
    dst_len: *mut usize,
    flags: u32,
    work: *mut c_void,
    work_len: usize,
) -> rlekit_status {
    // SAFETY: the caller keeps the header's rules.
    unsafe {
        transcode(src, src_len, dst, dst_cap, dst_len, |src, dst, args| {
            blocksort_m99::encode(src, dst, &options(flags)?, args.work(work, work_len)?)
        })
    }
}

/// Decodes one complete block, with the same checks as rlekit_blocksort_decode.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_blocksort_m99_decode(
    src: *const u8,
    src_len: usize,
    dst: *mut u8,
    dst_cap: usize,
    dst_len: *mut usize,
    work: *mut c_void,
    work_len: usize,
) -> rlekit_status {
    // SAFETY: the caller keeps the header's rules.
    unsafe {
        transcode(src, src_len, dst, dst_cap, dst_len, |src, dst, args| {
            blocksort_m99::decode(src, dst, args.work(work, work_len)?)
        })
    }
}

/// Sets `*size` to the decoded size in the block's header. Even a tiny block can claim up to
/// RLEKIT_BLOCKSORT_MAX_LEN bytes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_blocksort_m99_decoded_size(
    src: *const u8,
    src_len: usize,
    size: *mut usize,
) -> rlekit_status {
    // SAFETY: the caller keeps the header's rules.
    unsafe { measure(src, src_len, size, |src, _| blocksort_m99::decoded_size(src)) }
}

fn options(flags: u32) -> Result<Options> {
    match flags {
        0 => Ok(Options { runs: Runs::Mod2 }),
        RLEKIT_BLOCKSORT_MOD1 => Ok(Options { runs: Runs::Mod1 }),
        _ => Err(Error::BadArgument),
    }
}
