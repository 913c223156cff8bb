//! CCITT fax: whole pictures
//!
//! ```c
//! #define RLEKIT_FAX_BOUND(width, height) \
//!     ((size_t)(height) * (((size_t)(width) + 7) / 8 * 7 + 7) + 12)
//! #define RLEKIT_FAX_WORK_SIZE(width) (21 * (size_t)(width) + 4864)
//! ```

use super::{
    args::{decode_picture, encode_picture, measure},
    common::{rlekit_image, rlekit_report, rlekit_status, size_for_image},
    fax_options::{rlekit_fax_options, setup},
};
use crate::fax;
use core::ffi::c_void;

/// Returns a `dst_cap` that is always enough for rlekit_fax_encode, with any options except
/// `min_row_bits`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_fax_bound(image: *const rlekit_image) -> usize {
    // SAFETY: the caller keeps the header's rules.
    unsafe { size_for_image(image, 1, |image, _| fax::bound(image)) }
}

/// Returns the size of the workspace for the three functions below. It depends only on the width.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_fax_work_size(image: *const rlekit_image) -> usize {
    // SAFETY: the caller keeps the header's rules.
    unsafe { size_for_image(image, 1, |image, _| fax::work_size(image)) }
}

/// Encodes a picture, which must have at least one row. The pad bits of its rows are ignored.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_fax_encode(
    src: *const u8,
    src_len: usize,
    dst: *mut u8,
    dst_cap: usize,
    dst_len: *mut usize,
    image: *const rlekit_image,
    options: *const rlekit_fax_options,
    work: *mut c_void,
    work_len: usize,
) -> rlekit_status {
    // SAFETY: the caller keeps the header's rules.
    unsafe {
        encode_picture(src, src_len, dst, dst_cap, dst_len, |src, dst, args| {
            let (image, options) = setup(args, image, options)?;
            fax::encode_picture(src, dst, &image, &options, args.work(work, work_len)?)
        })
    }
}

/// Decodes a picture, and sets the pad bits of its rows to 0.
///
/// If `image->height` is 0, the call decodes all the rows in the input. Otherwise it stops at that
/// height, and makes any missing rows white. `report->rows` is the number of rows that it found.
///
/// Returns RLEKIT_ERR_TRUNCATED if the input has no complete row. Returns RLEKIT_ERR_CORRUPT if
/// there is damage with no EOL to resume from, or if more of the input is damaged than intact. With
/// RLEKIT_SALVAGE, the call succeeds in these cases as long as any pixel can be decoded.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_fax_decode(
    src: *const u8,
    src_len: usize,
    dst: *mut u8,
    dst_cap: usize,
    dst_len: *mut usize,
    image: *const rlekit_image,
    options: *const rlekit_fax_options,
    work: *mut c_void,
    work_len: usize,
    report: *mut rlekit_report,
) -> rlekit_status {
    // SAFETY: the caller keeps the header's rules.
    unsafe {
        decode_picture(src, src_len, dst, dst_cap, dst_len, |src, dst, args| {
            args.reporting(report, |args, report| {
                let (image, options) = setup(args, image, options)?;
                fax::decode_picture(src, dst, &image, &options, args.work(work, work_len)?, report)
            })
        })
    }
}

/// Sets `*rows` to the `report->rows` that rlekit_fax_decode would give, without writing any
/// pixels. Call it with a height of 0 to size the buffer for a page of unknown height.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_fax_count_rows(
    src: *const u8,
    src_len: usize,
    rows: *mut usize,
    image: *const rlekit_image,
    options: *const rlekit_fax_options,
    work: *mut c_void,
    work_len: usize,
) -> rlekit_status {
    // SAFETY: the caller keeps the header's rules.
    unsafe {
        measure(src, src_len, rows, |src, args| {
            let (image, options) = setup(args, image, options)?;
            fax::count_rows(src, &image, &options, args.work(work, work_len)?)
        })
    }
}
