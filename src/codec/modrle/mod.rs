//! mod1 and mod2 RLE (Michael Maniscalco, 2001). Both shorten each run, and write two streams. The
//! length of the shortened run in the *symbol* stream gives part of the true length. A few bits in
//! the *code* stream give the rest.
//!
//! Runs of 1 or 2 bytes are copied to the symbol stream, and have no code. A longer run, of L
//! bytes, becomes:
//!
//! |      | symbols                     | code                    |
//! | ---- | --------------------------- | ----------------------- |
//! | mod1 | `2 + (L-1)/2`               | the low bit of `L-1`    |
//! | mod2 | `2 + k`, `k = ilog2(L - 1)` | the low k bits of `L-1` |
//!
//! Codes are packed high bit first, and the last byte is padded with zeros. `AAABBBBBBCCDDDDDDDDDD`
//! encodes to `AAABBBBCCDDDDDD` and the code byte `0x60` in mod1, and to `AAABBBBCCDDDDD` and
//! `0x24` in mod2.
//!
//! A *block* holds both streams: the number of symbols as a varint, then the symbols, then the
//! codes.
//!
//! | Job | Code |
//! | --- | --- |
//! | Encoding a block from up to 256 bytes | `resize.rs` |
//! | Any other encoding | [`shorten_runs`], on the runs that `kernel/long_runs.rs` finds |
//! | Decoding, on every CPU | `kernel/unfold`, to which `symbols.rs` describes the format |
//! | Decoding in the small build, or if the output does not fit | [`join_plainly`] |

mod codes;
pub mod mod1;
pub mod mod2;
mod resize;
mod symbols;

use super::repeat;
use crate::entropy::bits::BitWriter;
use crate::entropy::varint;
use crate::kernel::expand::{self, SHORT_OUTPUT};
use crate::kernel::long_runs::for_each_long_run;
use crate::kernel::runs::{run_len, split_first_run};
use crate::kernel::unfold::unfold;
use crate::simd::Output;
use crate::simd::{Simd, chunk_at_mut, dispatch, move_down};
use crate::{Error, Result, SMALL};
use codes::Codes;
use resize::resize_runs;
use symbols::Symbols;

/// How a run of three or more is divided between the two streams.
pub(crate) trait Rule {
    /// True if the code has one bit for each symbol after the second (mod2). False if it always has
    /// one bit (mod1).
    const HAS_LONG_CODES: bool;

    /// Returns the number of symbols, the code, and the number of code bits for a run of `len`
    /// bytes.
    fn shorten(len: usize) -> (usize, u64, u32);
    /// The number of code bits that belong to a run of this many `symbols`.
    fn code_bits(symbols: usize) -> Result<u32>;
    /// The length of the run that `symbols` and `code` stand for.
    fn restore(symbols: usize, code: u64) -> Result<usize>;
}

/// The worst input consists of runs of three, each of which grows by one code bit.
const fn bound(len: usize) -> Result<usize> {
    match len.checked_add(len.div_ceil(24) + varint::len(len)) {
        Some(bound) => Ok(bound),
        None => Err(Error::Limit),
    }
}

/// Encodes `src` as one block.
///
/// The codes follow the symbols, whose length is not known in advance. So the codes are first
/// written near the end of `dst`, in the space that the bound allows for them, and moved down
/// afterwards. If either stream overflows its space, that attempt has still measured both, and a
/// second attempt writes them to their exact places.
fn encode<R: Rule>(src: &[u8], dst: &mut [u8]) -> Result<usize> {
    if src.len() <= SHORT_OUTPUT {
        return encode_short::<R>(src, dst);
    }
    let mut symbols_at = varint::len(src.len()).min(dst.len());
    let mut codes_at = dst.len() - src.len().div_ceil(24).min((dst.len() - symbols_at) / 2);
    loop {
        let (front, codes) = dst.split_at_mut_checked(codes_at).ok_or(Error::DstTooSmall)?;
        let symbols = front.get_mut(symbols_at..).ok_or(Error::DstTooSmall)?;
        let (symbols_len, codes_len) = split_or_measure::<R>(src, symbols, codes);
        let header_len = varint::len(symbols_len);
        let (symbols_end, len) = (header_len + symbols_len, header_len + symbols_len + codes_len);
        if len > dst.len() {
            return Err(Error::DstTooSmall);
        }
        if symbols_at + symbols_len <= codes_at && codes_at + codes_len <= dst.len() {
            move_down(dst, symbols_at..symbols_at + symbols_len, header_len)
                .ok_or(Error::DstTooSmall)?;
            move_down(dst, codes_at..codes_at + codes_len, symbols_end)
                .ok_or(Error::DstTooSmall)?;
            varint::write(symbols_len, dst)?;
            return Ok(len);
        }
        (symbols_at, codes_at) = (header_len, symbols_end);
    }
}

/// Encodes up to 256 bytes. It builds the block in a stack buffer with slack, where fixed-size
/// copies can safely write too far, and then copies it to `dst`.
fn encode_short<R: Rule>(src: &[u8], dst: &mut [u8]) -> Result<usize> {
    /// Runs of 5 have the most code bits per byte, 2 for each run, which makes under 16 bytes. The
    /// other 8 are slack.
    const CODES: usize = 16 + 8;
    const HEADER: usize = varint::len(SHORT_OUTPUT);
    dispatch!(every_level, |s| {
        let (mut block, mut code_bytes) = ([0; HEADER + SHORT_OUTPUT + expand::STEP], [0; CODES]);
        let mut codes = BitWriter::new(&mut code_bytes);
        let mut room = expand::Room::new(&mut block[HEADER..]);
        resize_runs(
            s,
            src,
            &mut room,
            #[inline(always)]
            |len| {
                let (kept, code, bits) = R::shorten(len);
                codes.put(code, bits);
                kept
            },
        )
        .ok_or(Error::DstTooSmall)?;
        let (symbols_len, codes_len) = (SHORT_OUTPUT + expand::STEP - room.len(), codes.len());
        let (start, end) = (HEADER - varint::len(symbols_len), HEADER + symbols_len);
        block[..HEADER].copy_from_slice(&match symbols_len {
            ..0x80 => [0, symbols_len as u8],
            _ => [symbols_len as u8 | 0x80, (symbols_len >> 7) as u8],
        });
        *chunk_at_mut(&mut block, end).ok_or(Error::DstTooSmall)? = code_bytes;
        let block = block.get(start..end + codes_len).ok_or(Error::DstTooSmall)?;
        s.copy_within_bounds(block, dst.get_mut(..block.len()).ok_or(Error::DstTooSmall)?);
        Ok(block.len())
    })
}

fn decode<R: Rule>(src: &[u8], dst: &mut [u8]) -> Result<usize> {
    let (symbols, codes) = streams(src)?;
    join::<R>(symbols, codes, dst)
}

fn decoded_size<R: Rule>(src: &[u8]) -> Result<usize> {
    let (symbols, codes) = streams(src)?;
    measure::<R>(symbols, codes)
}

fn measure<R: Rule>(symbols: &[u8], codes: &[u8]) -> Result<usize> {
    let mut codes = Codes::new(codes);
    let size = restored_size::<R>(symbols, |bits| Ok(codes.read(bits)))?;
    codes.finish().map(|()| size)
}

fn split<R: Rule>(src: &[u8], symbols: &mut [u8], codes: &mut [u8]) -> Result<(usize, usize)> {
    let lens = split_or_measure::<R>(src, symbols, codes);
    if lens.0 <= symbols.len() && lens.1 <= codes.len() {
        Ok(lens)
    } else {
        Err(Error::DstTooSmall)
    }
}

/// Writes both streams and returns their full lengths, even if they do not fit.
fn split_or_measure<R: Rule>(src: &[u8], symbols: &mut [u8], codes: &mut [u8]) -> (usize, usize) {
    dispatch!(every_level, |s| {
        let mut codes = BitWriter::new(codes);
        let symbols_len = shorten_runs::<R, _>(
            s,
            src,
            symbols,
            #[inline(always)]
            |code, bits| {
                // One `put` takes up to 56 bits. A run with a longer code would not fit in any
                // buffer.
                codes.put(code, bits);
            },
        );
        (symbols_len, codes.len())
    })
}

fn join<R: Rule>(symbols: &[u8], codes: &[u8], dst: &mut [u8]) -> Result<usize> {
    if SMALL {
        return join_plainly::<R>(symbols, codes, dst);
    }
    // A blank row is common, and for one run the kernel's setup would take most of the time.
    if let ([value, _, _, ..], &[code]) = (symbols, codes)
        && symbols.len() <= 10
        && run_len(symbols, *value) == symbols.len()
        && let bits = R::code_bits(symbols.len())?
        && u32::from(code) << bits & 0xFF == 0
    {
        return repeat(*value, R::restore(symbols.len(), u64::from(code >> (8 - bits)))?, dst);
    }
    // An `Option<usize>` comes back in registers. A `Result` would be copied through memory, which
    // stalls the CPU, so the plain loop is left to name the error.
    let len = dispatch!(every_level, |s| {
        let stream = Symbols::<R>::new(symbols, codes);
        let (len, end) = unfold(s, &stream, symbols, dst).ok()?;
        stream.codes.ends_at(end.bit).ok().map(|()| len)
    });
    len.map_or_else(|| join_plainly::<R>(symbols, codes, dst), Ok)
}

/// Decodes one run at a time. When `dst` is full it goes on checking the input without writing, so
/// it returns the right error for input on which the kernel has stopped.
#[cold]
fn join_plainly<R: Rule>(mut symbols: &[u8], mut codes: &[u8], dst: &mut [u8]) -> Result<usize> {
    // `byte` holds the unread bits of the current code byte, at its top. `bits_left` is their
    // number.
    let (mut byte, mut bits_left, mut is_cut, mut size) = (0_u8, 0_u8, false, 0_usize);
    while let Some(&value) = symbols.first() {
        let run;
        (run, symbols) = split_first_run(symbols, value);
        let (mut len, mut code) = (run.len(), 0);
        if len > 2 {
            for _ in 0..R::code_bits(len)? {
                if bits_left == 0 {
                    is_cut |= codes.is_empty();
                    (byte, bits_left) = (codes.split_off_first().map_or(0, |&byte| byte), 8);
                }
                (code, byte, bits_left) =
                    (code << 1 | usize::from(byte >> 7), byte << 1, bits_left - 1);
            }
            len = R::restore(len, code as u64)?;
        }
        let end = size.checked_add(len).ok_or(Error::Limit)?;
        dst.get_mut(size..end).unwrap_or_default().fill(value);
        size = end;
    }
    match () {
        _ if is_cut => Err(Error::Truncated),
        _ if size > dst.len() => Err(Error::DstTooSmall),
        _ if byte != 0 || !codes.is_empty() => Err(Error::Corrupt),
        _ => Ok(size),
    }
}

/// Writes as much of the symbol stream as fits, and calls `put(code, bits)` for each code. Returns
/// the full length of the symbol stream.
#[inline(always)]
pub(crate) fn shorten_runs<R: Rule, S: Simd>(
    s: S,
    src: &[u8],
    symbols: &mut [u8],
    mut put: impl FnMut(u64, u32),
) -> usize {
    let (mut out, mut from) = (Output::new(symbols), 0);
    let _ = for_each_long_run(
        s,
        src,
        (0, 0),
        #[inline(always)]
        |start, end| {
            let (kept, code, bits) = R::shorten(end - start);
            out.copy(s, src, from, start + kept - from);
            put(code, bits);
            from = end;
            Ok(())
        },
    );
    out.copy(s, src, from, src.len() - from);
    out.len()
}

/// Decodes a symbol stream, and calls `take(bits)` to read each code. It reads each code once and
/// in order, which [`join`] does not, so the codes can come from an entropy decoder.
pub(crate) fn restore_runs<R: Rule>(
    symbols: &[u8],
    dst: &mut [u8],
    mut take: impl FnMut(u32) -> Result<u64>,
) -> Result<usize> {
    dispatch!(|s| {
        let (mut out, mut from) = (Output::new(dst), 0);
        for_each_long_run(
            s,
            symbols,
            (0, 0),
            #[inline(always)]
            |start, end| {
                let len = R::restore(end - start, take(R::code_bits(end - start)?)?)?;
                out.copy(s, symbols, from, start - from);
                from = end;
                out.fill(s, *symbols.get(start).ok_or(Error::Corrupt)?, len)
            },
        )?;
        out.copy(s, symbols, from, symbols.len() - from);
        out.finish()
    })
}

/// The length that [`restore_runs`] would produce.
pub(crate) fn restored_size<R: Rule>(
    symbols: &[u8],
    mut take: impl FnMut(u32) -> Result<u64>,
) -> Result<usize> {
    let mut size = symbols.len();
    let mut add_run = |start, end| {
        let len = R::restore(end - start, take(R::code_bits(end - start)?)?)?;
        size = size.checked_add(len - (end - start)).ok_or(Error::Limit)?;
        Ok(())
    };
    dispatch!(|s| for_each_long_run(s, symbols, (0, 0), &mut add_run)).map(|_| size)
}

/// Splits a block into its symbols and its codes.
pub(crate) fn streams(mut block: &[u8]) -> Result<(&[u8], &[u8])> {
    let symbols_len = varint::read(&mut block)?;
    block.split_at_checked(symbols_len).ok_or(Error::Truncated)
}
