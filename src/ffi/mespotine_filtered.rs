//! Mespotine for colour, by rows (mespotine-filtered)
//!
//! Each row is XORed with its left pixels, a reference row or both, and the zeros get counts. A row
//! grows by at most one byte. There is no header and no workspace, and a row can be decoded over
//! its reference, so one row of RAM is enough. A pixel has up to 64 bits; one of fewer than 8 counts
//! as a byte. RGB565 is one channel of 16 bits.
//!
//! ```c
//! #define RLEKIT_MESPOTINE_FILTERED_BOUND(row_len, height) (((size_t)(row_len) + 1) * (size_t)(height))
//! ```

use super::args::{decode_picture, decode_row, encode_picture, transcode};
use super::common::{rlekit_image, rlekit_status, size_for_image};
use crate::mespotine_filtered::{self as filtered, Reference};

/// The rows' bytes, and one more for each row; 0 if the image is out of range.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_mespotine_filtered_bound(image: *const rlekit_image) -> usize {
    // SAFETY: the caller keeps the header's rules.
    unsafe { size_for_image(image, 8, |image, _| filtered::bound(image)) }
}

/// Encodes each row with the row above as its reference.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_mespotine_filtered_encode(
    src: *const u8,
    src_len: usize,
    dst: *mut u8,
    dst_cap: usize,
    dst_len: *mut usize,
    image: *const rlekit_image,
) -> rlekit_status {
    // SAFETY: the caller keeps the header's rules.
    unsafe {
        encode_picture(src, src_len, dst, dst_cap, dst_len, |src, dst, args| {
            filtered::encode_picture(src, dst, &args.image(image, 8)?)
        })
    }
}

/// Restores a whole picture, which must have the shape that was encoded. Too few bytes are
/// RLEKIT_ERR_TRUNCATED, and bytes after the last row RLEKIT_ERR_CORRUPT.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_mespotine_filtered_decode(
    src: *const u8,
    src_len: usize,
    dst: *mut u8,
    dst_cap: usize,
    dst_len: *mut usize,
    image: *const rlekit_image,
) -> rlekit_status {
    // SAFETY: the caller keeps the header's rules.
    unsafe {
        decode_picture(src, src_len, dst, dst_cap, dst_len, |src, dst, args| {
            filtered::decode_picture(src, dst, &args.image(image, 8)?)
        })
    }
}

/// Encodes one row, whose pixels have `pixel_len` bytes (1 to 8), into at most `src_len` + 1 bytes.
///
/// `reference` is NULL, or `src_len` bytes that the decoder will have too: the row above, or the
/// same row of the frame before. Rows that each have the one above, and the first none, are
/// together what rlekit_mespotine_filtered_encode writes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_mespotine_filtered_encode_row(
    src: *const u8,
    src_len: usize,
    dst: *mut u8,
    dst_cap: usize,
    dst_len: *mut usize,
    pixel_len: usize,
    reference: *const u8,
) -> rlekit_status {
    // SAFETY: the caller keeps the header's rules.
    unsafe {
        transcode(src, src_len, dst, dst_cap, dst_len, |src, dst, args| {
            let reference =
                if reference.is_null() { None } else { Some(args.input(reference, src_len)?) };
            filtered::encode_row(src, dst, pixel_len, reference)
        })
    }
}

/// Fills the `row_len` bytes of `row` from the front of `src`, which may go on with later rows, and
/// sets `*src_used` to the bytes that this row took.
///
/// `pixel_len` and the bytes of `reference` are those that the encoder had. `reference` may be `row`
/// itself, which is then decoded in place. If it is NULL, a row that needs one is RLEKIT_ERR_CORRUPT.
///
/// After an error `row` is as it was, and `*src_used` is 0. So after RLEKIT_ERR_TRUNCATED you can call
/// again with more input.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_mespotine_filtered_decode_row(
    src: *const u8,
    src_len: usize,
    src_used: *mut usize,
    row: *mut u8,
    row_len: usize,
    pixel_len: usize,
    reference: *const u8,
) -> rlekit_status {
    // SAFETY: the caller keeps the header's rules.
    unsafe {
        decode_row(
            (src, src_len, src_used),
            (row, row_len, reference),
            #[inline(always)]
            |src, pixels, other| {
                let without_other =
                    if reference.is_null() { Reference::None } else { Reference::InPlace };
                filtered::decode_row(
                    src,
                    pixels,
                    pixel_len,
                    other.map_or(without_other, Reference::Row),
                )
            },
        )
    }
}
