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

/// The most bytes that rlekit_fax_encode writes for this image, with any options but `min_row_bits`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_fax_bound(image: *const rlekit_image) -> usize {
    // SAFETY: the header's rules.
    unsafe { size_for_image(image, 1, |image, _| fax::bound(image)) }
}

/// The workspace for encoding, decoding and counting rows. It depends on the width alone.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_fax_work_size(image: *const rlekit_image) -> usize {
    // SAFETY: the header's rules.
    unsafe { size_for_image(image, 1, |image, _| fax::work_size(image)) }
}

/// Encodes an image of at least one row. The pad bits of its rows are ignored.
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
    // SAFETY: the header's rules.
    unsafe {
        encode_picture(src, src_len, dst, dst_cap, dst_len, |src, dst, args| {
            let (image, options) = setup(args, image, options)?;
            fax::encode_picture(src, dst, &image, &options, args.work(work, work_len)?)
        })
    }
}

/// Decodes an image, and clears the pad bits of its rows.
/// Rows that the input lacks are white. A height of 0 stands for as many rows as the input holds.
/// `report->rows` counts the rows found; any past the height are left unread. No rows at all is
/// RLEKIT_ERR_TRUNCATED. Damage with no EOL to go on from, and input that is more damaged than
/// sound, is RLEKIT_ERR_CORRUPT unless RLEKIT_SALVAGE is set.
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
    // SAFETY: the header's rules.
    unsafe {
        decode_picture(src, src_len, dst, dst_cap, dst_len, |src, dst, args| {
            args.reporting(report, |args, report| {
                let (image, options) = setup(args, image, options)?;
                fax::decode_picture(src, dst, &image, &options, args.work(work, work_len)?, report)
            })
        })
    }
}

/// Finds the `report->rows` that rlekit_fax_decode would give, without an output buffer.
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
    // SAFETY: the header's rules.
    unsafe {
        measure(src, src_len, rows, |src, args| {
            let (image, options) = setup(args, image, options)?;
            fax::count_rows(src, &image, &options, args.work(work, work_len)?)
        })
    }
}
