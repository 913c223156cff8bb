//! mod1 and mod2 RLE (Michael Maniscalco, 2001)
//!
//! These codecs prepare data for an entropy coder. Used alone on pictures, they compress less than
//! Mespotine RLE. A run of three or more bytes becomes a shorter run in a stream of symbols, plus a
//! few bits in a stream of codes. mod1 halves the length of the run, and mod2 reduces it to its
//! logarithm.
//!
//! The encode functions write a block: a header of 1 to 10 bytes, and both streams. The split and
//! join functions use a separate buffer for each stream.
//!
//! ```c
//! #define RLEKIT_MOD1_BOUND(src_len) ((size_t)(src_len) + (size_t)(src_len) / 24 + 11)
//! #define RLEKIT_MOD2_BOUND(src_len) ((size_t)(src_len) + (size_t)(src_len) / 24 + 11)
//! /* A `codes_cap` that is always enough for the split functions. */
//! #define RLEKIT_MOD_CODES_BOUND(src_len) ((size_t)(src_len) / 20 + 1)
//! ```

use super::args::{measure, transcode, with_sizes};
use super::common::rlekit_status;
use crate::{mod1, mod2};

/// Returns a `dst_cap` that is always enough for rlekit_mod1_encode.
#[unsafe(no_mangle)]
pub extern "C" fn rlekit_mod1_bound(src_len: usize) -> usize {
    mod1::bound(src_len).unwrap_or(0)
}

/// Encodes `src` as one block. The call is fastest if `dst_cap` is at least the bound.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_mod1_encode(
    src: *const u8,
    src_len: usize,
    dst: *mut u8,
    dst_cap: usize,
    dst_len: *mut usize,
) -> rlekit_status {
    // SAFETY: the caller keeps the header's rules.
    unsafe { transcode(src, src_len, dst, dst_cap, dst_len, |src, dst, _| mod1::encode(src, dst)) }
}

/// Decodes one complete block. Returns RLEKIT_ERR_TRUNCATED if the block is incomplete, and
/// RLEKIT_ERR_CORRUPT if bytes follow it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_mod1_decode(
    src: *const u8,
    src_len: usize,
    dst: *mut u8,
    dst_cap: usize,
    dst_len: *mut usize,
) -> rlekit_status {
    // SAFETY: the caller keeps the header's rules.
    unsafe { transcode(src, src_len, dst, dst_cap, dst_len, |src, dst, _| mod1::decode(src, dst)) }
}

/// Sets `*size` to the exact number of bytes that rlekit_mod1_decode would write. That is less than
/// 2 * `src_len`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_mod1_decoded_size(
    src: *const u8,
    src_len: usize,
    size: *mut usize,
) -> rlekit_status {
    // SAFETY: the caller keeps the header's rules.
    unsafe { measure(src, src_len, size, |src, _| mod1::decoded_size(src)) }
}

/// Encodes `src` into two buffers, for use with your own entropy coder. `src_len` bytes are enough
/// for `symbols`, and RLEKIT_MOD_CODES_BOUND(src_len) bytes for `codes`. `*symbols_len` and
/// `*codes_len` receive the number of bytes written to each.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_mod1_split(
    src: *const u8,
    src_len: usize,
    symbols: *mut u8,
    symbols_cap: usize,
    symbols_len: *mut usize,
    codes: *mut u8,
    codes_cap: usize,
    codes_len: *mut usize,
) -> rlekit_status {
    // SAFETY: the caller keeps the header's rules.
    unsafe {
        with_sizes([symbols_len, codes_len], |args| {
            let src = args.input(src, src_len)?;
            mod1::split(src, args.output(symbols, symbols_cap)?, args.output(codes, codes_cap)?)
                .map(Into::into)
        })
    }
}

/// Decodes the two streams that rlekit_mod1_split wrote. Returns RLEKIT_ERR_TRUNCATED if there are
/// too few codes for the symbols, and RLEKIT_ERR_CORRUPT if there are too many.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_mod1_join(
    symbols: *const u8,
    symbols_len: usize,
    codes: *const u8,
    codes_len: usize,
    dst: *mut u8,
    dst_cap: usize,
    dst_len: *mut usize,
) -> rlekit_status {
    // SAFETY: the caller keeps the header's rules.
    unsafe {
        transcode(symbols, symbols_len, dst, dst_cap, dst_len, |symbols, dst, args| {
            mod1::join(symbols, args.input(codes, codes_len)?, dst)
        })
    }
}

/// Returns a `dst_cap` that is always enough for rlekit_mod2_encode.
#[unsafe(no_mangle)]
pub extern "C" fn rlekit_mod2_bound(src_len: usize) -> usize {
    mod2::bound(src_len).unwrap_or(0)
}

/// Encodes `src` as one block. The call is fastest if `dst_cap` is at least the bound.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_mod2_encode(
    src: *const u8,
    src_len: usize,
    dst: *mut u8,
    dst_cap: usize,
    dst_len: *mut usize,
) -> rlekit_status {
    // SAFETY: the caller keeps the header's rules.
    unsafe { transcode(src, src_len, dst, dst_cap, dst_len, |src, dst, _| mod2::encode(src, dst)) }
}

/// Decodes one complete block. Returns RLEKIT_ERR_TRUNCATED if the block is incomplete,
/// RLEKIT_ERR_CORRUPT if bytes follow it, and RLEKIT_ERR_LIMIT if the length of a run does not fit
/// in a size_t.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_mod2_decode(
    src: *const u8,
    src_len: usize,
    dst: *mut u8,
    dst_cap: usize,
    dst_len: *mut usize,
) -> rlekit_status {
    // SAFETY: the caller keeps the header's rules.
    unsafe { transcode(src, src_len, dst, dst_cap, dst_len, |src, dst, _| mod2::decode(src, dst)) }
}

/// Sets `*size` to the exact number of bytes that rlekit_mod2_decode would write. A block of 50
/// bytes can decode to terabytes, so check the size against your own limit before you allocate.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_mod2_decoded_size(
    src: *const u8,
    src_len: usize,
    size: *mut usize,
) -> rlekit_status {
    // SAFETY: the caller keeps the header's rules.
    unsafe { measure(src, src_len, size, |src, _| mod2::decoded_size(src)) }
}

/// Encodes `src` into two buffers, for use with your own entropy coder. `src_len` bytes are enough
/// for `symbols`, and RLEKIT_MOD_CODES_BOUND(src_len) bytes for `codes`. `*symbols_len` and
/// `*codes_len` receive the number of bytes written to each.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_mod2_split(
    src: *const u8,
    src_len: usize,
    symbols: *mut u8,
    symbols_cap: usize,
    symbols_len: *mut usize,
    codes: *mut u8,
    codes_cap: usize,
    codes_len: *mut usize,
) -> rlekit_status {
    // SAFETY: the caller keeps the header's rules.
    unsafe {
        with_sizes([symbols_len, codes_len], |args| {
            let src = args.input(src, src_len)?;
            mod2::split(src, args.output(symbols, symbols_cap)?, args.output(codes, codes_cap)?)
                .map(Into::into)
        })
    }
}

/// Decodes the two streams that rlekit_mod2_split wrote. Returns RLEKIT_ERR_TRUNCATED if there are
/// too few codes for the symbols, and RLEKIT_ERR_CORRUPT if there are too many.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_mod2_join(
    symbols: *const u8,
    symbols_len: usize,
    codes: *const u8,
    codes_len: usize,
    dst: *mut u8,
    dst_cap: usize,
    dst_len: *mut usize,
) -> rlekit_status {
    // SAFETY: the caller keeps the header's rules.
    unsafe {
        transcode(symbols, symbols_len, dst, dst_cap, dst_len, |symbols, dst, args| {
            mod2::join(symbols, args.input(codes, codes_len)?, dst)
        })
    }
}
