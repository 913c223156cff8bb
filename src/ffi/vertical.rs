//! Vertical RLE (Sven Fiergolla and Petra Wolf, 2021)
//!
//! BWTS, frequency remapping, bit planes, binary RLE and Huffman codes. A stream holds its options and
//! its decoded size. Input that would not shrink is stored, with at most 6 bytes more.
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

/// The longest input, 256 MiB. More is RLEKIT_ERR_LIMIT.
pub const RLEKIT_VERTICAL_MAX_LEN: usize = 268435456;
const _: () = assert!(RLEKIT_VERTICAL_MAX_LEN == vertical::MAX_LEN);

/// Flag: do not sort the bytes.
pub const RLEKIT_VERTICAL_SKIP_BWTS: u32 = 2;
/// Flag: do not replace the bytes by their ranks.
pub const RLEKIT_VERTICAL_SKIP_REMAP: u32 = 4;
/// Flag: read the bits in their own order, not by planes.
pub const RLEKIT_VERTICAL_SKIP_PLANES: u32 = 8;
/// Flag: do not count runs, but give Huffman codes to the bytes themselves. Excludes `count_bits`.
pub const RLEKIT_VERTICAL_SKIP_RUNS: u32 = 16;

/// The encoder's options. All zero is the paper's whole pipeline.
#[repr(C)]
#[derive(Clone, Copy, Default, bytemuck::Pod, bytemuck::Zeroable)]
pub struct rlekit_vertical_options {
    /// sizeof(rlekit_vertical_options).
    pub size: usize,
    /// RLEKIT_VERTICAL_SKIP_ bits.
    pub flags: u32,
    /// 0.
    pub reserved: u32,
    /// All 0 for Huffman codes. Or else the width of the counts, from 1 to 16 bits, in the plane of
    /// each bit, lowest bit first. Without planes they serve eighths of the input, the last first.
    pub count_bits: [u8; 8],
}

impl Versioned for rlekit_vertical_options {}

/// The most bytes that rlekit_vertical_encode gives for `src_len` bytes.
#[unsafe(no_mangle)]
pub extern "C" fn rlekit_vertical_bound(src_len: usize) -> usize {
    vertical::bound(src_len).unwrap_or(0)
}

/// The workspace for encoding `len` bytes with any options, and for decoding to `len` bytes: at
/// most 7 * `len` plus 160 KiB.
#[unsafe(no_mangle)]
pub extern "C" fn rlekit_vertical_work_size(len: usize) -> usize {
    vertical::work_size(len).unwrap_or(0)
}

/// Encodes `src` as one block. `options` may be NULL.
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

/// Restores one whole stream, with the workspace for its decoded size. The stream is checked before
/// the slow stage, but has no checksum: damage that leaves it valid gives other bytes.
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

/// Sets `*size` to what rlekit_vertical_decode would write, from the header alone. A few bytes can
/// claim up to RLEKIT_VERTICAL_MAX_LEN: apply your own limit before you allocate.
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
