//! mod1 and mod2 RLE (Michael Maniscalco, 2001)
//!
//! A run of three or more becomes a shorter run in a symbol stream, and a few bits in a code
//! stream. mod1 halves it; mod2 shrinks it to its logarithm. Both are made to feed an entropy
//! coder: alone, on pictures, Mespotine is smaller. A block holds both streams behind a header of
//! 1 to 10 bytes; split and join give them apart.
//!
//! ```c
//! #define RLEKIT_MOD1_BOUND(src_len) ((size_t)(src_len) + (size_t)(src_len) / 24 + 11)
//! #define RLEKIT_MOD2_BOUND(src_len) ((size_t)(src_len) + (size_t)(src_len) / 24 + 11)
//! /* For split: the symbols take at most src_len bytes, and the codes at most this. */
//! #define RLEKIT_MOD_CODES_BOUND(src_len) ((size_t)(src_len) / 20 + 1)
//! ```

use super::args::{measure, transcode, with_sizes};
use super::common::rlekit_status;
use crate::{mod1, mod2};

/// The most bytes that rlekit_mod1_encode gives for `src_len` bytes.
#[unsafe(no_mangle)]
pub extern "C" fn rlekit_mod1_bound(src_len: usize) -> usize {
    mod1::bound(src_len).unwrap_or(0)
}

/// Writes `src` as one block. It is fastest with `dst_cap` at the bound or above.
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

/// Restores one whole block. RLEKIT_ERR_TRUNCATED if it is cut anywhere, and RLEKIT_ERR_CORRUPT if
/// bytes follow it.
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

/// Sets `*size` to exactly what rlekit_mod1_decode would write: under 2 * `src_len`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_mod1_decoded_size(
    src: *const u8,
    src_len: usize,
    size: *mut usize,
) -> rlekit_status {
    // SAFETY: the caller keeps the header's rules.
    unsafe { measure(src, src_len, size, |src, _| mod1::decoded_size(src)) }
}

/// Writes the symbols and the codes of `src` apart, for an entropy coder of your own.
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

/// Restores what rlekit_mod1_split wrote. Too few codes are RLEKIT_ERR_TRUNCATED, and too many
/// RLEKIT_ERR_CORRUPT.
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

/// The most bytes that rlekit_mod2_encode gives for `src_len` bytes.
#[unsafe(no_mangle)]
pub extern "C" fn rlekit_mod2_bound(src_len: usize) -> usize {
    mod2::bound(src_len).unwrap_or(0)
}

/// Writes `src` as one block. It is fastest with `dst_cap` at the bound or above.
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

/// Restores one whole block. RLEKIT_ERR_TRUNCATED if it is cut anywhere, and RLEKIT_ERR_CORRUPT if
/// bytes follow it. RLEKIT_ERR_LIMIT for a run that no size_t can count.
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

/// Sets `*size` to exactly what rlekit_mod2_decode would write. A block of 50 bytes can claim
/// terabytes: compare the size with a limit of your own before you allocate it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_mod2_decoded_size(
    src: *const u8,
    src_len: usize,
    size: *mut usize,
) -> rlekit_status {
    // SAFETY: the caller keeps the header's rules.
    unsafe { measure(src, src_len, size, |src, _| mod2::decoded_size(src)) }
}

/// Writes the symbols and the codes of `src` apart, for an entropy coder of your own.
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

/// Restores what rlekit_mod2_split wrote. Too few codes are RLEKIT_ERR_TRUNCATED, and too many
/// RLEKIT_ERR_CORRUPT.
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
