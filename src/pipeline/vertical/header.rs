//! The options, and the part of a stream that comes before the counts.

use super::MAX_LEN;
use crate::entropy::varint;
use crate::kernel::bitruns::MAX_COUNT_BITS;
use crate::{Error, Result};
use core::{array::from_fn, mem};

// The flags in the first byte. `STORED` is never combined with another flag.
const SKIP_BWTS: u8 = 1;
const SKIP_REMAP: u8 = 2;
const SKIP_PLANES: u8 = 4;
const SKIP_RUNS: u8 = 8;
const FIXED_WIDTHS: u8 = 16;
const STORED: u8 = 32;

/// The options for encoding, which can skip stages. The default is the paper's whole pipeline.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Options {
    /// Do not sort the bytes.
    pub skip_bwts: bool,
    /// Do not replace the bytes by their ranks.
    pub skip_remap: bool,
    /// Read the bits in their own order, not by planes.
    pub skip_planes: bool,
    /// Do not count runs, but Huffman-code the bytes themselves. Cannot be combined with
    /// `count_bits`.
    pub skip_runs: bool,
    /// Write the counts with these fixed widths (1 to 16 bits) instead of Huffman codes. Entry k is
    /// for the plane of bit k, so the top plane's width comes last. With `skip_planes`, the widths
    /// apply to the eighths of the input, and the last entry is for the first eighth.
    pub count_bits: Option<[u8; 8]>,
}

crate::setters::setters!(Options {
    with_skip_bwts(skip_bwts: bool),
    with_skip_remap(skip_remap: bool),
    with_skip_planes(skip_planes: bool),
    with_skip_runs(skip_runs: bool),
    with_count_bits(count_bits: Option<[u8; 8]>),
});

impl Options {
    pub(super) fn check(&self) -> Result<()> {
        let in_range = |bits: &u8| (1..=MAX_COUNT_BITS).contains(bits);
        match self.count_bits {
            Some(bits) if self.skip_runs || !bits.iter().all(in_range) => Err(Error::BadArgument),
            _ => Ok(()),
        }
    }

    fn flags(&self) -> u8 {
        let flag = |set, bit| if set { bit } else { 0 };
        flag(self.skip_bwts, SKIP_BWTS)
            | flag(self.skip_remap, SKIP_REMAP)
            | flag(self.skip_planes, SKIP_PLANES)
            | flag(self.skip_runs, SKIP_RUNS)
            | flag(self.count_bits.is_some(), FIXED_WIDTHS)
    }
}

pub(super) struct Header {
    /// The decoded size.
    pub len: usize,
    /// `None` if the bytes are stored uncompressed.
    pub options: Option<Options>,
}

impl Header {
    /// Parses the header, and returns it with the rest of `src`. For a stored stream, it checks
    /// that the rest has exactly the decoded size.
    pub fn read(mut src: &[u8]) -> Result<(Self, &[u8])> {
        let flags = *src.split_off_first().ok_or(Error::Truncated)?;
        if flags > STORED || flags & (SKIP_RUNS | FIXED_WIDTHS) == SKIP_RUNS | FIXED_WIDTHS {
            return Err(Error::Corrupt);
        }
        let len = varint::read(&mut src)?;
        let options = match flags {
            _ if len > MAX_LEN => return Err(Error::Limit),
            STORED if src.len() < len => return Err(Error::Truncated),
            STORED if src.len() > len => return Err(Error::Corrupt),
            STORED => None,
            _ if len == 0 => return Err(Error::Corrupt),
            _ => Some(read_options(flags, &mut src)?),
        };
        Ok((Self { len, options }, src))
    }
}

fn read_options(flags: u8, src: &mut &[u8]) -> Result<Options> {
    let mut count_bits = None;
    if flags & FIXED_WIDTHS != 0 {
        let pairs = src.split_off(..4).ok_or(Error::Truncated)?;
        count_bits = Some(from_fn(|plane| (pairs[plane / 2] >> (plane % 2 * 4) & 15) + 1));
    }
    Ok(Options {
        skip_bwts: flags & SKIP_BWTS != 0,
        skip_remap: flags & SKIP_REMAP != 0,
        skip_planes: flags & SKIP_PLANES != 0,
        skip_runs: flags & SKIP_RUNS != 0,
        count_bits,
    })
}

/// Writes the header of a compressed stream, and returns its length.
pub(super) fn write(len: usize, options: &Options, dst: &mut [u8]) -> Result<usize> {
    let mut at = write_start(options.flags(), len, dst)?;
    if let Some(bits) = options.count_bits {
        let pairs: [u8; 4] = from_fn(|i| (bits[2 * i] - 1) | (bits[2 * i + 1] - 1) << 4);
        at += write_bytes(&pairs, &mut dst[at..])?;
    }
    Ok(at)
}

/// Returns the length of a stream that stores `len` bytes uncompressed.
pub(super) const fn stored_len(len: usize) -> usize {
    1 + varint::len(len) + len
}

/// Writes a stream that stores `src` uncompressed, and returns its length.
pub(super) fn store(src: &[u8], dst: &mut [u8]) -> Result<usize> {
    let at = write_start(STORED, src.len(), dst)?;
    Ok(at + write_bytes(src, &mut dst[at..])?)
}

/// Writes the remapping table, which is the 1 to 256 byte values that occur, in order of rank.
/// Returns the number of bytes written.
pub(super) fn write_values(values: &[u8], dst: &mut [u8]) -> Result<usize> {
    let at = write_bytes(&[(values.len() - 1) as u8], dst)?;
    Ok(at + write_bytes(values, &mut dst[at..])?)
}

/// Reads the remapping table from the front of `src`. A value that appears twice is corrupt.
pub(super) fn read_values<'a>(src: &mut &'a [u8]) -> Result<&'a [u8]> {
    let top_rank = *src.split_off_first().ok_or(Error::Truncated)?;
    let values = src.split_off(..usize::from(top_rank) + 1).ok_or(Error::Truncated)?;
    let mut seen = [false; 256];
    let repeated = values.iter().any(|&value| mem::replace(&mut seen[usize::from(value)], true));
    if repeated { Err(Error::Corrupt) } else { Ok(values) }
}

fn write_start(flags: u8, len: usize, dst: &mut [u8]) -> Result<usize> {
    let at = write_bytes(&[flags], dst)?;
    Ok(at + varint::write(len, &mut dst[at..])?)
}

fn write_bytes(bytes: &[u8], dst: &mut [u8]) -> Result<usize> {
    dst.get_mut(..bytes.len()).ok_or(Error::DstTooSmall)?.copy_from_slice(bytes);
    Ok(bytes.len())
}
