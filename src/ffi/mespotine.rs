//! Mespotine RLE (Meo Mespotine, 2015)
//!
//! A run-length codec for any bytes, whose output is never more than 32 bytes longer than its
//! input. A stream starts with the list: a 32-byte bitmap of the byte values that are worth coding
//! as runs. In the data after it, a listed value is followed by a count, and any other value is a
//! literal. bzip3 uses the same layout.
//!
//! ```c
//! #define RLEKIT_MESPOTINE_BOUND(src_len) ((size_t)(src_len) + 32)
//! #define RLEKIT_MESPOTINE_ROW_BOUND(src_len) (2 * (size_t)(src_len) + 1)
//! ```

use super::args::{Args, decode_picture, encode_picture, measure, transcode};
use super::common::{rlekit_image, rlekit_status};
use crate::mespotine::{self, List};
use crate::{Error, Result};

/// The size of a list in bytes. Value v is listed if bit `v & 7` of byte `v >> 3` is set.
pub const RLEKIT_MESPOTINE_LIST_LEN: usize = 32;

/// Flag for rlekit_mespotine_encode_rows: choose the list from a sample of the pixels. The output
/// is about 1% larger, but still within the bound. Encoding is up to twice as fast if the rows have
/// gaps, or if the CPU has no SIMD instructions. In other cases it is no faster.
pub const RLEKIT_MESPOTINE_SAMPLED: u32 = 1 << 19;

/// Returns a `dst_cap` that is always enough for rlekit_mespotine_encode.
#[unsafe(no_mangle)]
pub extern "C" fn rlekit_mespotine_bound(src_len: usize) -> usize {
    mespotine::bound(src_len).unwrap_or(0)
}

/// Encodes `src` as one stream, with the list that gives the shortest output.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_mespotine_encode(
    src: *const u8,
    src_len: usize,
    dst: *mut u8,
    dst_cap: usize,
    dst_len: *mut usize,
) -> rlekit_status {
    // SAFETY: the caller keeps the header's rules.
    unsafe {
        transcode(src, src_len, dst, dst_cap, dst_len, |src, dst, _| mespotine::encode(src, dst))
    }
}

/// Sets `*size` to the exact number of bytes that rlekit_mespotine_encode would write.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_mespotine_encoded_size(
    src: *const u8,
    src_len: usize,
    size: *mut usize,
) -> rlekit_status {
    // SAFETY: the caller keeps the header's rules.
    unsafe { measure(src, src_len, size, |src, _| Ok(mespotine::encoded_size(src))) }
}

/// Decodes one complete stream. Returns RLEKIT_ERR_TRUNCATED if it ends inside the list or a run.
///
/// The format has no end mark, so a stream that is cut between two runs decodes without an error.
/// To detect that, compare `*dst_len` with the size that you expect.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_mespotine_decode(
    src: *const u8,
    src_len: usize,
    dst: *mut u8,
    dst_cap: usize,
    dst_len: *mut usize,
) -> rlekit_status {
    // SAFETY: the caller keeps the header's rules.
    unsafe {
        transcode(src, src_len, dst, dst_cap, dst_len, |src, dst, _| mespotine::decode(src, dst))
    }
}

/// Sets `*size` to the exact number of bytes that rlekit_mespotine_decode would write. That is less
/// than 255 * `src_len`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_mespotine_decoded_size(
    src: *const u8,
    src_len: usize,
    size: *mut usize,
) -> rlekit_status {
    // SAFETY: the caller keeps the header's rules.
    unsafe { measure(src, src_len, size, |src, _| mespotine::decoded_size(src)) }
}

/// Encodes a picture with any `channels` and `bits`. All rows share one list, and no run crosses
/// from one row into the next. The result is an ordinary stream. For `dst_cap`, call
/// rlekit_mespotine_bound with the total size of the rows. `flags` is 0 or
/// RLEKIT_MESPOTINE_SAMPLED.
///
/// `row_ends` is NULL, or an array of `image->height` entries. Each entry receives the offset in
/// `dst` at which its row ends. The first row starts at offset 32, after the list. With these
/// offsets, rlekit_mespotine_decode_row can decode any row on its own.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_mespotine_encode_rows(
    src: *const u8,
    src_len: usize,
    dst: *mut u8,
    dst_cap: usize,
    dst_len: *mut usize,
    image: *const rlekit_image,
    flags: u32,
    row_ends: *mut usize,
) -> rlekit_status {
    // SAFETY: the caller keeps the header's rules.
    unsafe {
        encode_picture(src, src_len, dst, dst_cap, dst_len, |src, dst, args| {
            let options = match flags {
                0 | RLEKIT_MESPOTINE_SAMPLED => mespotine::RowOptions { sampled: flags != 0 },
                _ => return Err(Error::BadArgument),
            };
            let image = args.image(image, 8)?;
            let row_ends = args.table(row_ends, image.height)?;
            mespotine::encode_picture(src, dst, &image, &options, row_ends)
        })
    }
}

/// Decodes one complete stream into the rows of a picture. Runs may cross rows. Returns
/// RLEKIT_ERR_TRUNCATED if the stream has too little data for the picture, and RLEKIT_ERR_CORRUPT
/// if it has too much.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_mespotine_decode_rows(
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
            mespotine::decode_picture(src, dst, &args.image(image, 8)?)
        })
    }
}

/// Returns a `dst_cap` that is always enough for rlekit_mespotine_encode_row, with any list.
#[unsafe(no_mangle)]
pub extern "C" fn rlekit_mespotine_row_bound(src_len: usize) -> usize {
    mespotine::row_bound(src_len).unwrap_or(0)
}

/// Encodes one row with the 32-byte `list`, and does not write the list to `dst`. To choose a list,
/// see rlekit_mespotine_survey_init. The decoder needs the list and each row's `*dst_len`, so store
/// them too.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_mespotine_encode_row(
    src: *const u8,
    src_len: usize,
    dst: *mut u8,
    dst_cap: usize,
    dst_len: *mut usize,
    list: *const u8,
) -> rlekit_status {
    // SAFETY: the caller keeps the header's rules.
    unsafe {
        transcode(src, src_len, dst, dst_cap, dst_len, |src, dst, args| {
            mespotine::encode_row(src, dst, args.list(list)?)
        })
    }
}

/// Sets `*size` to the exact number of bytes that rlekit_mespotine_encode_row would write.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_mespotine_row_encoded_size(
    src: *const u8,
    src_len: usize,
    size: *mut usize,
    list: *const u8,
) -> rlekit_status {
    // SAFETY: the caller keeps the header's rules.
    unsafe {
        measure(src, src_len, size, |src, args| {
            Ok(mespotine::row_encoded_size(src, args.list(list)?))
        })
    }
}

/// Decodes one row, which is all of `src`. `list` must be the list that the row was encoded with.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_mespotine_decode_row(
    src: *const u8,
    src_len: usize,
    dst: *mut u8,
    dst_cap: usize,
    dst_len: *mut usize,
    list: *const u8,
) -> rlekit_status {
    // SAFETY: the caller keeps the header's rules.
    unsafe {
        transcode(src, src_len, dst, dst_cap, dst_len, |src, dst, args| {
            mespotine::decode_row(src, dst, args.list(list)?)
        })
    }
}

impl Args {
    pub(super) unsafe fn list<'a>(&mut self, list: *const u8) -> Result<&'a List> {
        // SAFETY: the caller upholds the pointer contract.
        unsafe { self.input(list, RLEKIT_MESPOTINE_LIST_LEN) }?
            .first_chunk()
            .ok_or(Error::BadArgument)
    }
}
