//! Block sorting: BWT, mod2 or mod1 RLE, and an entropy coder
//!
//! For text and other data whose contexts repeat. blocksort_m99 is the pipeline of Michael
//! Maniscalco's paper (2001), with his M99 coder. blocksort has an adaptive arithmetic coder
//! instead: its blocks are smaller, and it is slower. Neither reads the other's blocks. Both store
//! input that they cannot shrink. A block has no checksum.
//!
//! ```c
//! #define RLEKIT_BLOCKSORT_BOUND(src_len) ((size_t)(src_len) + 6)
//! #define RLEKIT_BLOCKSORT_M99_BOUND(src_len) ((size_t)(src_len) + 6)
//! /* A workspace that is enough for either. */
//! #define RLEKIT_BLOCKSORT_WORK_SIZE(src_len) (7 * (size_t)(src_len) + 163840)
//! ```

use super::args::{measure, transcode};
use super::common::rlekit_status;
use crate::blocksort::{self, Options, Runs};
use crate::{Error, Result, blocksort_m99};
use core::ffi::c_void;

/// The longest input of either pipeline, 256 MiB. More is RLEKIT_ERR_LIMIT.
pub const RLEKIT_BLOCKSORT_MAX_LEN: usize = 268435456;

const _: () = assert!(RLEKIT_BLOCKSORT_MAX_LEN == blocksort::MAX_LEN);

/// An encoder's flag: mod1 RLE instead of mod2. The block records it.
pub const RLEKIT_BLOCKSORT_MOD1: u32 = 2;

/// The most bytes that rlekit_blocksort_encode gives for `src_len` bytes.
#[unsafe(no_mangle)]
pub extern "C" fn rlekit_blocksort_bound(src_len: usize) -> usize {
    blocksort::bound(src_len).unwrap_or(0)
}

/// The workspace to encode `src_len` bytes, or to decode a block that holds that many.
#[unsafe(no_mangle)]
pub extern "C" fn rlekit_blocksort_work_size(src_len: usize) -> usize {
    blocksort::work_size(src_len).unwrap_or(0)
}

/// Writes `src` as one block. `flags` is 0 or RLEKIT_BLOCKSORT_MOD1.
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

/// Restores one whole block. A header that contradicts itself, or claims more than `dst` or the
/// workspace has room for, is refused before any decoding.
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

/// Sets `*size` to the size that the block's header states. A few bytes can claim up to
/// RLEKIT_BLOCKSORT_MAX_LEN.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_blocksort_decoded_size(
    src: *const u8,
    src_len: usize,
    size: *mut usize,
) -> rlekit_status {
    // SAFETY: the caller keeps the header's rules.
    unsafe { measure(src, src_len, size, |src, _| blocksort::decoded_size(src)) }
}

/// The most bytes that rlekit_blocksort_m99_encode gives for `src_len` bytes.
#[unsafe(no_mangle)]
pub extern "C" fn rlekit_blocksort_m99_bound(src_len: usize) -> usize {
    blocksort_m99::bound(src_len).unwrap_or(0)
}

/// The workspace to encode `src_len` bytes, or to decode a block that holds that many.
#[unsafe(no_mangle)]
pub extern "C" fn rlekit_blocksort_m99_work_size(src_len: usize) -> usize {
    blocksort_m99::work_size(src_len).unwrap_or(0)
}

/// Writes `src` as one block. `flags` is 0 or RLEKIT_BLOCKSORT_MOD1.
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

/// Restores one whole block, with the checks of rlekit_blocksort_decode.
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

/// Sets `*size` to the size that the block's header states. A few bytes can claim up to
/// RLEKIT_BLOCKSORT_MAX_LEN.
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
