//! The Burrows-Wheeler transform and its bijective variant (Gil and Scott, 2009)
//!
//! Both transforms sort rotations of the input, and output the last byte of each rotation. Bytes
//! that occur in similar contexts then form runs. The output has the same length as the input.
//!
//! Inverting the ordinary transform (BWT) requires a row number as well as the output. Inverting
//! the bijective one (BWTS) does not. Both directions of both transforms take linear time on any
//! input.
//!
//! ```c
//! /* A workspace size that is enough for both transforms. */
//! #define RLEKIT_BWT_WORK_SIZE(src_len) (6 * (size_t)(src_len) + 65536)
//! ```

use super::args::{transcode, with_sizes};
use super::common::rlekit_status;
use crate::{bwt, bwts};
use core::ffi::c_void;

/// The maximum input size of both transforms: 256 MiB. Longer input returns RLEKIT_ERR_LIMIT.
pub const RLEKIT_BWT_MAX_LEN: usize = 268435456;

const _: () = assert!(RLEKIT_BWT_MAX_LEN == bwt::MAX_LEN && RLEKIT_BWT_MAX_LEN == bwts::MAX_LEN);

/// Returns the size of the workspace for rlekit_bwt_encode and rlekit_bwt_decode.
#[unsafe(no_mangle)]
pub extern "C" fn rlekit_bwt_work_size(src_len: usize) -> usize {
    bwt::work_size(src_len).unwrap_or(0)
}

/// Writes the BWT of `src`. Sets `*row` to the index of the first sorted rotation that equals
/// `src`. Store that number, because the decoder needs it. `*row` is 0 for empty input and after an
/// error.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_bwt_encode(
    src: *const u8,
    src_len: usize,
    dst: *mut u8,
    dst_cap: usize,
    dst_len: *mut usize,
    row: *mut usize,
    work: *mut c_void,
    work_len: usize,
) -> rlekit_status {
    // SAFETY: the caller keeps the header's rules.
    unsafe {
        with_sizes([dst_len, row], |args| {
            let (src, dst) = (args.input(src, src_len)?, args.output(dst, dst_cap)?);
            Ok([src_len, bwt::sort_rotations(src, dst, args.work(work, work_len)?)?])
        })
    }
}

/// Inverts the BWT. `row` is the number from rlekit_bwt_encode. A wrong `row` that is in range
/// gives a rotation of the original data.
///
/// Returns RLEKIT_ERR_CORRUPT if `row` is out of range, which is checked first, or if `src` is not
/// the BWT of any data, which is detected only by decoding it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_bwt_decode(
    src: *const u8,
    src_len: usize,
    dst: *mut u8,
    dst_cap: usize,
    dst_len: *mut usize,
    row: usize,
    work: *mut c_void,
    work_len: usize,
) -> rlekit_status {
    // SAFETY: the caller keeps the header's rules.
    unsafe {
        transcode(src, src_len, dst, dst_cap, dst_len, |src, dst, args| {
            bwt::decode(src, dst, row, args.work(work, work_len)?)
        })
    }
}

/// Returns the size of the workspace for rlekit_bwts_encode and rlekit_bwts_decode.
#[unsafe(no_mangle)]
pub extern "C" fn rlekit_bwts_work_size(src_len: usize) -> usize {
    bwts::work_size(src_len).unwrap_or(0)
}

/// Writes the BWTS of `src`. It splits `src` into Lyndon words, and sorts the rotations of all of
/// them.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_bwts_encode(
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
            bwts::encode(src, dst, args.work(work, work_len)?)
        })
    }
}

/// Inverts the BWTS. Any sequence of bytes is valid input.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_bwts_decode(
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
            bwts::decode(src, dst, args.work(work, work_len)?)
        })
    }
}
