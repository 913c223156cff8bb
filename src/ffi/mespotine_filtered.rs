//! Mespotine for colour, by rows (mespotine-filtered)
//!
//! The encoder XORs each pixel with the pixel on its left, with the same pixel of a reference row,
//! or with both. It then codes the runs of zeros. A row grows by at most one byte.
//!
//! There is no header and no workspace. A row can be decoded in place over its reference row, so
//! one row of RAM is enough. A pixel may have up to 64 bits. Pixels of fewer than 8 bits are
//! filtered as whole bytes. Describe RGB565 as one channel of 16 bits.
//!
//! ```c
//! #define RLEKIT_MESPOTINE_FILTERED_BOUND(row_len, height) (((size_t)(row_len) + 1) * (size_t)(height))
//! ```

use super::args::{decode_picture, decode_row, encode_picture, transcode};
use super::common::{rlekit_image, rlekit_status, size_for_image};
use crate::mespotine_filtered::{self as filtered, Reference};

/// Returns a `dst_cap` that is always enough for rlekit_mespotine_filtered_encode: the size of the
/// rows, plus one byte for each row.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_mespotine_filtered_bound(image: *const rlekit_image) -> usize {
    // SAFETY: the caller keeps the header's rules.
    unsafe { size_for_image(image, 8, |image, _| filtered::bound(image)) }
}

/// Encodes a picture. The reference of each row is the row above it.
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

/// Decodes a picture. `image` must have the same width, height, channels and bits as when encoding.
/// Returns RLEKIT_ERR_TRUNCATED if `src` ends too early, and RLEKIT_ERR_CORRUPT if bytes follow the
/// last row.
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

/// Encodes the row in `src`, and writes at most `src_len` + 1 bytes.
///
/// - `src` must not be empty.
/// - `pixel_len` is the number of bytes in a pixel, ceil(channels * bits / 8), from 1 to 8.
/// - `reference` is NULL, or a row of `src_len` bytes that the decoder will also have. It is
///   usually the row above, or the same row of the previous video frame.
///
/// If you pass NULL for the first row and the row above for the others, the outputs together are
/// the same as that of rlekit_mespotine_filtered_encode.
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

/// Decodes one row from the start of `src` into the `row_len` bytes at `row`. Sets `*src_used` to
/// the number of input bytes that the row took. More rows may follow in `src`.
///
/// `pixel_len` and the contents of `reference` must be the same as when encoding. The stream
/// does not record them, so other values give wrong pixels and no error. To decode in place, pass
/// `row` as `reference`. Returns RLEKIT_ERR_CORRUPT if the row needs a reference and `reference` is
/// NULL.
///
/// After an error, `row` is unchanged and `*src_used` is 0. After RLEKIT_ERR_TRUNCATED you can
/// therefore call again with more input.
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
