//! Mespotine RLE (Meo Mespotine, 2015)
//!
//! A stream is a 32-byte list of the byte values whose runs pay for a count, then the data. It is
//! never more than 32 bytes longer than its input. The layout is the one that bzip3 uses.
//!
//! ```c
//! #define RLEKIT_MESPOTINE_BOUND(src_len) ((size_t)(src_len) + 32)
//! #define RLEKIT_MESPOTINE_ROW_BOUND(src_len) (2 * (size_t)(src_len) + 1)
//! ```

use super::args::{Args, decode_picture, encode_picture, measure, transcode};
use super::common::{rlekit_image, rlekit_status};
use crate::mespotine::{self, List};
use crate::{Error, Result};

/// The bytes of a list. Value v is listed when bit `v & 7` of byte `v >> 3` is set.
pub const RLEKIT_MESPOTINE_LIST_LEN: usize = 32;

/// A flag of rlekit_mespotine_encode_rows: choose the list from a sample of the pixels. It costs
/// about 1% more bytes, and keeps the bound. That is up to twice as fast on rows with gaps between
/// them, and on a CPU without vectors. Elsewhere it is no faster.
pub const RLEKIT_MESPOTINE_SAMPLED: u32 = 1 << 19;

/// The most bytes that rlekit_mespotine_encode gives for `src_len` bytes.
#[unsafe(no_mangle)]
pub extern "C" fn rlekit_mespotine_bound(src_len: usize) -> usize {
    mespotine::bound(src_len).unwrap_or(0)
}

/// Writes the best list for `src`, then `src` under it.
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

/// Sets `*size` to exactly what rlekit_mespotine_encode would write.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_mespotine_encoded_size(
    src: *const u8,
    src_len: usize,
    size: *mut usize,
) -> rlekit_status {
    // SAFETY: the caller keeps the header's rules.
    unsafe { measure(src, src_len, size, |src, _| Ok(mespotine::encoded_size(src))) }
}

/// Restores one whole stream. RLEKIT_ERR_TRUNCATED if it ends inside the list or a run. The format
/// has no end mark, so a stream cut between two runs is a valid, shorter one: compare `*dst_len`
/// with the size that you expect.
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

/// Sets `*size` to exactly what rlekit_mespotine_decode would write: under 255 * `src_len`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_mespotine_decoded_size(
    src: *const u8,
    src_len: usize,
    size: *mut usize,
) -> rlekit_status {
    // SAFETY: the caller keeps the header's rules.
    unsafe { measure(src, src_len, size, |src, _| mespotine::decoded_size(src)) }
}

/// Writes one list, then each row of a picture apart: together an ordinary stream, within
/// rlekit_mespotine_bound of the rows' bytes. Any channels and bits will do. `flags` is 0 or
/// RLEKIT_MESPOTINE_SAMPLED.
///
/// `row_ends` may be NULL. Otherwise it has an entry for each row, which gets the offset in `dst` at
/// which that row ends. The first starts at 32, after the list. With those,
/// rlekit_mespotine_decode_row reads any row alone.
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

/// Decodes one whole stream into the rows of a picture; its runs may cross rows. Too few bytes for
/// the picture are RLEKIT_ERR_TRUNCATED, and too many RLEKIT_ERR_CORRUPT.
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

/// Room that is enough for rlekit_mespotine_encode_row on `src_len` bytes, under any list.
#[unsafe(no_mangle)]
pub extern "C" fn rlekit_mespotine_row_bound(src_len: usize) -> usize {
    mespotine::row_bound(src_len).unwrap_or(0)
}

/// Writes `src` under `list` (32 bytes, from a survey), without the list. Store the list once, and
/// each row's `*dst_len` with the row.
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

/// Sets `*size` to exactly what rlekit_mespotine_encode_row would write.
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

/// Restores what rlekit_mespotine_encode_row wrote under the same `list`.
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
        // SAFETY: the same condition.
        unsafe { self.input(list, RLEKIT_MESPOTINE_LIST_LEN) }?
            .first_chunk()
            .ok_or(Error::BadArgument)
    }
}
