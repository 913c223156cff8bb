//! The Burrows-Wheeler transform, and the bijective one (Gil and Scott, 2009)
//!
//! Both sort rotations of the input and write the last byte of each, which gathers bytes with a
//! like context into runs. The output is as long as the input. The BWT's inverse needs a row number
//! as well; the BWTS needs nothing more. All four functions take linear time on any input.
//!
//! ```c
//! /* A workspace that is enough for any of them. */
//! #define RLEKIT_BWT_WORK_SIZE(src_len) (6 * (size_t)(src_len) + 65536)
//! ```

use super::args::{transcode, with_sizes};
use super::common::rlekit_status;
use crate::{bwt, bwts};
use core::ffi::c_void;

/// The longest input of the BWT and the BWTS, 256 MiB. More is RLEKIT_ERR_LIMIT.
pub const RLEKIT_BWT_MAX_LEN: usize = 268435456;

const _: () = assert!(RLEKIT_BWT_MAX_LEN == bwt::MAX_LEN && RLEKIT_BWT_MAX_LEN == bwts::MAX_LEN);

/// The workspace that rlekit_bwt_encode and rlekit_bwt_decode need for `src_len` bytes.
#[unsafe(no_mangle)]
pub extern "C" fn rlekit_bwt_work_size(src_len: usize) -> usize {
    bwt::work_size(src_len).unwrap_or(0)
}

/// Writes the last column of the sorted rotations of `src`, and sets `*row` to the first row that
/// holds `src` itself. `*row` is 0 for an empty input, and after an error.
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

/// Restores the input from its last column and its row. RLEKIT_ERR_CORRUPT at once for a row out of
/// range, and in the end for a `src` that is not the transform of anything. Another row in range
/// gives another rotation of the input.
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

/// The workspace that rlekit_bwts_encode and rlekit_bwts_decode need for `src_len` bytes.
#[unsafe(no_mangle)]
pub extern "C" fn rlekit_bwts_work_size(src_len: usize) -> usize {
    bwts::work_size(src_len).unwrap_or(0)
}

/// Writes the last column of the sorted rotations of the Lyndon words of `src`.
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

/// Undoes rlekit_bwts_encode. Every `src` is valid.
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
