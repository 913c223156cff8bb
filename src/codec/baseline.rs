//! The textbook run-length codes that the papers measure themselves against.
//!
//! They are here for comparison: each can make its input larger, some many times. No stream holds
//! its method or its length. Fields are packed high bit first, and zeros pad the last byte.
//!
//! | Method | `AAAB`, which is `41 41 41 42` |
//! | --- | --- |
//! | `Standard` | `03 41 01 42` |
//! | `StandardBits` | `01 81 05 81 01 81 05 81 01 81 05 81 01 81 04 81 01` |
//! | `Bytewise { count_bits: 4 }` | `41 24 20` |
//! | `Binary { count_bits: 4 }` | `11 51 11 51 11 51 11 41 10` |
//! | `Tsukiyama` | `41 41 01 42` |
//!
//! ```
//! use rlekit::baseline::{self, Method};
//!
//! let mut packed = [0; 8];
//! let len = baseline::encode(b"AAAB", &mut packed, Method::Standard)?;
//! assert_eq!(&packed[..len], b"\x03A\x01B");
//! # Ok::<(), rlekit::Error>(())
//! ```

use crate::entropy::bits::{BitReader, BitWriter};
use crate::kernel::bitruns::{MAX_COUNT_BITS, RunWriter, for_each_run, put_counts};
use crate::simd::{Output, Simd, dispatch};
use crate::{Error, Result};

/// The longest run of one count in [`Method::Standard`], [`Method::StandardBits`] and
/// [`Method::Tsukiyama`].
const STANDARD_MAX: usize = 255;
const STANDARD_BITS_MAX: u64 = 127;
const TSUKIYAMA_MAX: usize = 2 + 255;

/// A code for a run of L bytes or bits. A run too long for one count is written in pieces.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// A byte that holds L, then the value.
    #[default]
    Standard,
    /// Runs of bits, a byte each: the value in its top bit, and L in the other seven.
    StandardBits,
    /// The value, then L - 1.
    Bytewise {
        /// The bits of a count, from 1 to 16.
        count_bits: u8,
    },
    /// Runs of bits, as L alone: zeros and ones take turns, zeros first, and a run may be empty.
    Binary {
        /// The bits of a count, from 1 to 16.
        count_bits: u8,
    },
    /// Tsukiyama's method: a single byte is copied, and a run is its value twice, then L - 2.
    Tsukiyama,
}

/// The most bytes that [`encode`] gives for `len` bytes. More than `isize::MAX` is a limit passed.
pub fn bound(len: usize, method: Method) -> Result<usize> {
    let len = len as u128;
    let bits = match method.checked()? {
        Method::Standard => 16 * len,
        Method::StandardBits => 64 * len,
        Method::Bytewise { count_bits } => (8 + u128::from(count_bits)) * len,
        // With counts of one bit, every bit but a run's first also needs an empty run.
        Method::Binary { count_bits } => u128::from(count_bits.max(2)) * (8 * len + 1),
        Method::Tsukiyama => 12 * len,
    };
    isize::try_from(bits.div_ceil(8).max(1)).map(isize::unsigned_abs).map_err(|_| Error::Limit)
}

/// Encodes `src`, and gives the bytes written. It fails wherever [`bound`] does.
pub fn encode(src: &[u8], dst: &mut [u8], method: Method) -> Result<usize> {
    bound(src.len(), method)?;
    match method {
        Method::Standard => put_runs(src, dst, STANDARD_MAX, |value, len| (len << 8 | value, 16)),
        Method::StandardBits => dispatch!(|s| put_standard_bits(s, src, dst)),
        Method::Bytewise { count_bits } => put_runs(src, dst, 1 << count_bits, |value, len| {
            (value << count_bits | (len - 1), 8 + u32::from(count_bits))
        }),
        Method::Binary { count_bits } => dispatch!(|s| {
            let mut out = BitWriter::new(dst);
            put_counts(s, src, 0..8 * src.len() as u64, count_bits, &mut out)?;
            out.finish()
        }),
        Method::Tsukiyama => put_runs(src, dst, TSUKIYAMA_MAX, |value, len| match len {
            1 => (value, 8),
            _ => (value << 16 | value << 8 | (len - 2), 24),
        }),
    }
}

/// Restores what [`encode`] wrote with the same method, and gives the bytes written. A stream cut
/// between two runs can be a valid, shorter one.
pub fn decode(src: &[u8], dst: &mut [u8], method: Method) -> Result<usize> {
    match method.checked()? {
        Method::Standard => take_runs(src, dst, |input| (input.read(8), input.read(8))),
        Method::StandardBits => take_standard_bits(src, dst),
        Method::Bytewise { count_bits } => take_runs(src, dst, |input| {
            let value = input.read(8);
            (input.read(count_bits.into()) + 1, value)
        }),
        Method::Binary { count_bits } => take_binary(src, dst, count_bits.into()),
        Method::Tsukiyama => take_runs(src, dst, |input| {
            let value = input.read(8);
            let mut ahead = *input;
            let doubled = ahead.read(8) == value && !ahead.overran();
            (if doubled { (input.read(16) & 0xFF) + 2 } else { 1 }, value)
        }),
    }
}

impl Method {
    fn checked(self) -> Result<Self> {
        match self {
            Self::Bytewise { count_bits } | Self::Binary { count_bits }
                if !(1..=MAX_COUNT_BITS).contains(&count_bits) =>
            {
                Err(Error::BadArgument)
            }
            _ => Ok(self),
        }
    }
}

/// Writes `code(value, length)`, a number and its bits, for each run of at most `max` bytes.
fn put_runs(
    src: &[u8],
    dst: &mut [u8],
    max: usize,
    code: impl Fn(u64, u64) -> (u64, u32),
) -> Result<usize> {
    let mut out = BitWriter::new(dst);
    for run in src.chunk_by(u8::eq) {
        for piece in run.chunks(max) {
            let (number, bits) = code(piece[0].into(), piece.len() as u64);
            out.put(number, bits);
        }
    }
    out.finish()
}

#[inline(always)]
fn put_standard_bits<S: Simd>(s: S, src: &[u8], dst: &mut [u8]) -> Result<usize> {
    let mut out = BitWriter::new(dst);
    for_each_run(
        s,
        src,
        0..8 * src.len() as u64,
        #[inline(always)]
        |bit, mut len| {
            while len > 0 {
                let piece = len.min(STANDARD_BITS_MAX);
                out.put(u64::from(bit) << 7 | piece, 8);
                len -= piece;
            }
            Ok(())
        },
    )?;
    out.finish()
}

/// Writes the runs of bytes that `take` reads, each as its length and its value.
fn take_runs(
    src: &[u8],
    dst: &mut [u8],
    take: impl Fn(&mut BitReader) -> (u64, u64),
) -> Result<usize> {
    dispatch!(|s| {
        let (mut input, mut out) = (BitReader::new(src), Output::new(dst));
        while input.finish().is_err() {
            match take(&mut input) {
                _ if input.overran() => return Err(Error::Truncated),
                (0, _) => return Err(Error::Corrupt),
                (1, value) => out.push_if(true, value as u8),
                (len, value) => out.fill(s, value as u8, len as usize)?,
            }
        }
        out.finish()
    })
}

fn take_standard_bits(src: &[u8], dst: &mut [u8]) -> Result<usize> {
    let mut out = RunWriter::new(dst);
    for &byte in src {
        match u64::from(byte) & STANDARD_BITS_MAX {
            0 => return Err(Error::Corrupt),
            len => out.push(byte >> 7 == 1, len),
        }
    }
    finish_whole_bytes(out)
}

/// Padding reads as empty runs, which change nothing.
fn take_binary(src: &[u8], dst: &mut [u8], count_bits: u32) -> Result<usize> {
    let (mut input, mut out) = (BitReader::new(src), RunWriter::new(dst));
    for index in 0..8 * src.len() as u64 / u64::from(count_bits) {
        out.push(index % 2 == 1, input.read(count_bits));
    }
    input.finish().map_err(|_| Error::Truncated)?;
    finish_whole_bytes(out)
}

fn finish_whole_bytes(out: RunWriter) -> Result<usize> {
    if out.len().is_multiple_of(8) { out.finish() } else { Err(Error::Truncated) }
}
