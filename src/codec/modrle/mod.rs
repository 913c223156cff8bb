//! mod1 and mod2 RLE (Michael Maniscalco, 2001): the length of a shortened run tells part of the
//! true length, and a code in a second stream tells the rest.
//!
//! Runs of 1 and 2 are copied to the symbol stream. A longer run, of L bytes, becomes
//!
//! |      | symbols                     | code                    |
//! | ---- | --------------------------- | ----------------------- |
//! | mod1 | `2 + (L-1)/2`               | the low bit of `L-1`    |
//! | mod2 | `2 + k`, `k = ilog2(L - 1)` | the low k bits of `L-1` |
//!
//! Codes are packed high bit first and padded with zeros. `AAABBBBBBCCDDDDDDDDDD` gives
//! `AAABBBBCCDDDDDD` and `60` in mod1, and `AAABBBBCCDDDDD` and `24` in mod2.
//!
//! A block holds both: the length of the symbol stream as a varint, the symbols, the codes.

pub mod mod1;
pub mod mod2;

use super::runs::{BATCH, for_each_batch_of_runs, for_each_long_run};
use crate::entropy::bits::{BitReader, BitWriter, MAX_BITS};
use crate::entropy::varint;
use crate::simd::Output;
use crate::simd::{Simd, dispatch};
use crate::{Error, Result};

/// How a run of three or more is divided between the two streams.
pub(crate) trait Rule {
    /// For a run of `len`: its symbols, its code, and the code's bits.
    fn shorten(len: usize) -> (usize, u64, u32);
    /// The bits of the code that goes with a run of `symbols`.
    fn code_bits(symbols: usize) -> Result<u32>;
    /// The length of the run that `symbols` and `code` stand for.
    fn restore(symbols: usize, code: u64) -> Result<usize>;
}

/// The worst input is runs of three, each of which gains a bit.
const fn bound(len: usize) -> Result<usize> {
    match len.checked_add(len.div_ceil(24) + varint::len(len)) {
        Some(bound) => Ok(bound),
        None => Err(Error::Limit),
    }
}

/// Where the symbols end is known only afterwards. So the codes first go to the end of `dst`, in
/// as much room as the bound leaves them; if that division fails, it has measured the right one.
fn encode<R: Rule>(src: &[u8], dst: &mut [u8]) -> Result<usize> {
    let mut symbols_at = varint::len(src.len()).min(dst.len());
    let mut codes_at = dst.len() - src.len().div_ceil(24).min((dst.len() - symbols_at) / 2);
    loop {
        let (front, codes) = dst.split_at_mut(codes_at);
        let (symbols_len, codes_len) = split_or_measure::<R>(src, &mut front[symbols_at..], codes);
        let header_len = varint::len(symbols_len);
        let (symbols_end, len) = (header_len + symbols_len, header_len + symbols_len + codes_len);
        if len > dst.len() {
            return Err(Error::DstTooSmall);
        }
        if symbols_at + symbols_len <= codes_at && codes_at + codes_len <= dst.len() {
            if symbols_at != header_len {
                dst.copy_within(symbols_at..symbols_at + symbols_len, header_len);
            }
            dst.copy_within(codes_at..codes_at + codes_len, symbols_end);
            varint::write(symbols_len, dst)?;
            return Ok(len);
        }
        (symbols_at, codes_at) = (header_len, symbols_end);
    }
}

fn decode<R: Rule>(src: &[u8], dst: &mut [u8]) -> Result<usize> {
    let (symbols, codes) = streams(src)?;
    join::<R>(symbols, codes, dst)
}

fn decoded_size<R: Rule>(src: &[u8]) -> Result<usize> {
    let (symbols, codes) = streams(src)?;
    let mut codes = BitReader::new(codes);
    let result = restored_size::<R>(symbols, |bits| Ok(read_code(&mut codes, bits)));
    check_codes(&codes, result)
}

fn split<R: Rule>(src: &[u8], symbols: &mut [u8], codes: &mut [u8]) -> Result<(usize, usize)> {
    let lens = split_or_measure::<R>(src, symbols, codes);
    if lens.0 <= symbols.len() && lens.1 <= codes.len() {
        Ok(lens)
    } else {
        Err(Error::DstTooSmall)
    }
}

/// Gives the lengths of both streams, whether or not they fit.
fn split_or_measure<R: Rule>(src: &[u8], symbols: &mut [u8], codes: &mut [u8]) -> (usize, usize) {
    dispatch!(|s| {
        let mut codes = BitWriter::new(codes);
        let symbols_len = shorten_runs::<R, _>(
            s,
            src,
            symbols,
            #[inline(always)]
            |code, bits| {
                // No buffer holds a run whose code is longer than one `put`.
                codes.put(code, bits);
            },
        );
        (symbols_len, codes.len())
    })
}

fn join<R: Rule>(symbols: &[u8], codes: &[u8], dst: &mut [u8]) -> Result<usize> {
    dispatch!(|s| {
        let mut codes = BitReader::new(codes);
        let result = restore_runs::<R, _>(
            s,
            symbols,
            dst,
            #[inline(always)]
            |bits| Ok(read_code(&mut codes, bits)),
        );
        check_codes(&codes, result)
    })
}

/// Writes the symbol stream, as far as it fits, and hands each code and its bits to `put`. Gives
/// the stream's full length.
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

/// Restores the input from the symbol stream, asking `take` for each code by its bits.
#[inline(always)]
pub(crate) fn restore_runs<R: Rule, S: Simd>(
    s: S,
    symbols: &[u8],
    dst: &mut [u8],
    mut take: impl FnMut(u32) -> Result<u64>,
) -> Result<usize> {
    let (mut out, mut from, mut growing) = (Output::new(dst), 0, [[0; 2]; BATCH]);
    for_each_batch_of_runs(
        s,
        symbols,
        #[inline(always)]
        |batch| {
            // Two loops, the second in a function of its own: together they run out of registers.
            let mut len = 0;
            for (start, end) in batch {
                let kept = end - start;
                let added = R::restore(kept, take(R::code_bits(kept)?)?)? - kept;
                growing[len] = [end, added];
                len += usize::from(added > 0);
            }
            let runs = &growing[..len];
            out.apart(
                s,
                #[inline(always)]
                |out| {
                    let mut from = from;
                    for &[end, added] in runs {
                        out.repeat_last(s, symbols, from, end, added)?;
                        from = end;
                    }
                    Ok(())
                },
            )?;
            from = runs.last().map_or(from, |&[end, _]| end);
            Ok(())
        },
    )?;
    out.copy(s, symbols, from, symbols.len() - from);
    out.finish()
}

/// The length that [`restore_runs`] would give.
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
    dispatch!(|s| for_each_long_run(s, symbols, &mut add_run)).map(|_| size)
}

/// Reads a code of up to 63 bits.
#[inline(always)]
fn read_code(codes: &mut BitReader<'_>, bits: u32) -> u64 {
    if bits <= MAX_BITS { codes.read(bits) } else { codes.read(bits - 32) << 32 | codes.read(32) }
}

/// Settles `result` by whether the codes were all there and all used. The loops leave that to the
/// end, since missing codes read as zeros.
fn check_codes(codes: &BitReader<'_>, result: Result<usize>) -> Result<usize> {
    match result {
        Ok(len) => codes.finish().map(|()| len),
        Err(Error::DstTooSmall) if codes.overran() => Err(Error::Truncated),
        Err(error) => Err(error),
    }
}

/// The symbols and the codes of a block.
pub(crate) fn streams(mut block: &[u8]) -> Result<(&[u8], &[u8])> {
    let symbols_len = varint::read(&mut block)?;
    block.split_at_checked(symbols_len).ok_or(Error::Truncated)
}
