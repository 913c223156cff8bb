//! Vertical RLE (Sven Fiergolla and Petra Wolf, 2021)
//!
//! This codec has five stages: the bijective Burrows-Wheeler transform (BWTS), frequency remapping,
//! splitting into bit planes, run-length coding of the bits, and Huffman coding. A stream records
//! its options and its decoded size. Input that does not shrink is stored uncompressed, which adds
//! at most 6 bytes.
//!
//! ```c
//! #define RLEKIT_VERTICAL_BOUND(src_len) ((size_t)(src_len) + 6)
//! #define RLEKIT_VERTICAL_WORK_SIZE(len) (7 * (size_t)(len) + 163840)
//! ```

use super::args::{Versioned, measure, transcode};
use super::common::rlekit_status;
use crate::vertical::{self, Options};
use crate::{Error, Result};
use core::ffi::c_void;

/// The maximum input size: 256 MiB. Longer input returns RLEKIT_ERR_LIMIT.
pub const RLEKIT_VERTICAL_MAX_LEN: usize = 268435456;
const _: () = assert!(RLEKIT_VERTICAL_MAX_LEN == vertical::MAX_LEN);

/// Flag: skip the BWTS.
pub const RLEKIT_VERTICAL_SKIP_BWTS: u32 = 2;
/// Flag: skip the remapping, which replaces each byte with its rank by frequency.
pub const RLEKIT_VERTICAL_SKIP_REMAP: u32 = 4;
/// Flag: skip the splitting into bit planes, and keep the bits in their original order.
pub const RLEKIT_VERTICAL_SKIP_PLANES: u32 = 8;
/// Flag: skip the run-length coding, and Huffman-code the bytes directly. `count_bits` must then be
/// all 0.
pub const RLEKIT_VERTICAL_SKIP_RUNS: u32 = 16;

/// The encoder's options. The defaults run all five stages, as in the paper.
#[repr(C)]
#[derive(Clone, Copy, Default, bytemuck::Pod, bytemuck::Zeroable)]
pub struct rlekit_vertical_options {
    /// sizeof(rlekit_vertical_options).
    pub size: usize,
    /// Any combination of the RLEKIT_VERTICAL_SKIP_ flags.
    pub flags: u32,
    /// Must be 0.
    pub reserved: u32,
    /// Leave all entries 0 to Huffman-code the run lengths. To store them with fixed widths
    /// instead, set every entry to a width from 1 to 16 bits. Entry i applies to the plane of bit
    /// i, where bit 0 is the lowest. With RLEKIT_VERTICAL_SKIP_PLANES, each entry applies to an
    /// eighth of the input, and entry 0 to the last eighth.
    pub count_bits: [u8; 8],
}

impl Versioned for rlekit_vertical_options {}

/// Returns a `dst_cap` that is always enough for rlekit_vertical_encode.
#[unsafe(no_mangle)]
pub extern "C" fn rlekit_vertical_bound(src_len: usize) -> usize {
    vertical::bound(src_len).unwrap_or(0)
}

/// Returns the size of the workspace for encoding `len` bytes with any options, or for decoding a
/// stream whose decoded size is `len`. It is at most 7 * `len` plus 160 KiB.
#[unsafe(no_mangle)]
pub extern "C" fn rlekit_vertical_work_size(len: usize) -> usize {
    vertical::work_size(len).unwrap_or(0)
}

/// Encodes `src` as one stream.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_vertical_encode(
    src: *const u8,
    src_len: usize,
    dst: *mut u8,
    dst_cap: usize,
    dst_len: *mut usize,
    options: *const rlekit_vertical_options,
    work: *mut c_void,
    work_len: usize,
) -> rlekit_status {
    // SAFETY: the caller keeps the header's rules.
    unsafe {
        transcode(src, src_len, dst, dst_cap, dst_len, |src, dst, args| {
            let options = args.options(options)?.checked()?;
            vertical::encode(src, dst, &options, args.work(work, work_len)?)
        })
    }
}

/// Decodes one complete stream. Size the workspace from rlekit_vertical_decoded_size. An invalid
/// stream is refused before the slow stage, which is the inverse BWTS. Damage that leaves the
/// stream valid gives wrong output without an error.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_vertical_decode(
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
            vertical::decode(src, dst, args.work(work, work_len)?)
        })
    }
}

/// Sets `*size` to the decoded size in the stream's header. Even a tiny stream can claim up to
/// RLEKIT_VERTICAL_MAX_LEN bytes, so check the size against your own limit before you allocate.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_vertical_decoded_size(
    src: *const u8,
    src_len: usize,
    size: *mut usize,
) -> rlekit_status {
    // SAFETY: the caller keeps the header's rules.
    unsafe { measure(src, src_len, size, |src, _| vertical::decoded_size(src)) }
}

impl rlekit_vertical_options {
    fn checked(self) -> Result<Options> {
        if self.flags & !(2 * RLEKIT_VERTICAL_SKIP_RUNS - RLEKIT_VERTICAL_SKIP_BWTS) != 0
            || self.reserved != 0
        {
            return Err(Error::BadArgument);
        }
        Ok(Options {
            skip_bwts: self.flags & RLEKIT_VERTICAL_SKIP_BWTS != 0,
            skip_remap: self.flags & RLEKIT_VERTICAL_SKIP_REMAP != 0,
            skip_planes: self.flags & RLEKIT_VERTICAL_SKIP_PLANES != 0,
            skip_runs: self.flags & RLEKIT_VERTICAL_SKIP_RUNS != 0,
            count_bits: (self.count_bits != [0; 8]).then_some(self.count_bits),
        })
    }
}
