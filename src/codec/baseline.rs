//! The textbook run-length codes that the papers use as baselines.
//!
//! These codes are meant only for comparison. Each can make its input larger, and some by many
//! times. A stream stores neither its method nor its length. Fields are packed high bit first, and
//! the last byte is padded with zeros.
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

/// The longest run that one count can express in [`Method::Standard`]. The next two constants are
/// the same for [`Method::StandardBits`] and [`Method::Tsukiyama`].
const STANDARD_MAX: usize = 255;
const STANDARD_BITS_MAX: u64 = 127;
const TSUKIYAMA_MAX: usize = 2 + 255;

/// How a run of L bytes or bits is written. A run that is too long for one count is split.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// A byte that holds L, then the value.
    #[default]
    Standard,
    /// Runs of bits. Each run is one byte, with the value in the top bit and L in the other seven.
    StandardBits,
    /// The value, then L - 1.
    Bytewise {
        /// The width of a count in bits, from 1 to 16.
        count_bits: u8,
    },
    /// Runs of bits, each written as just L. Runs of zeros and of ones alternate, starting with
    /// zeros, and a run may be empty.
    Binary {
        /// The width of a count in bits, from 1 to 16.
        count_bits: u8,
    },
    /// Tsukiyama's method: a single byte is copied, and a run is its value twice, then L - 2.
    Tsukiyama,
}

/// Returns an output size that is always enough to [`encode`] `len` bytes. Returns [`Error::Limit`]
/// if that size exceeds `isize::MAX`.
pub fn bound(len: usize, method: Method) -> Result<usize> {
    let len = len as u128;
    let bits = match method.checked()? {
        Method::Standard => 16 * len,
        Method::StandardBits => 64 * len,
        Method::Bytewise { count_bits } => (8 + u128::from(count_bits)) * len,
        // With 1-bit counts, each bit after the first of a run also needs an empty run before it.
        Method::Binary { count_bits } => u128::from(count_bits.max(2)) * (8 * len + 1),
        Method::Tsukiyama => 12 * len,
    };
    isize::try_from(bits.div_ceil(8).max(1)).map(isize::unsigned_abs).map_err(|_| Error::Limit)
}

/// Encodes `src`, and returns the number of bytes written. It fails whenever [`bound`] would fail.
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

/// Decodes what [`encode`] wrote with the same method, and returns the number of bytes written.
/// Truncation between two runs may go unnoticed, because the result can be a valid, shorter stream.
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

/// Splits `src` into runs of at most `max` bytes, and writes each one. `code(value, length)`
/// returns the bits to write for a run, and how many there are.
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

/// Decodes runs of bytes. `take` reads one run, and returns its length and its value.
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

/// Decodes [`Method::Binary`]. Any padding is read as empty runs, which have no effect.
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
