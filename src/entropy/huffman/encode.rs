//! Counts the symbols, chooses the kind of block, and writes it.

use super::{EIGHT_STREAMS, FAST_BITS, MAX_BITS, ONE_STREAM, ONE_SYMBOL, OVERHEAD, STORED};
use super::{code::Code, table};
use crate::entropy::{bits::BitWriter, varint};
use crate::{Error, Result, simd::dispatch};

/// Below this many symbols, no table pays for itself.
const MIN_FOR_CODING: usize = 4;
/// Below this many symbols, the sizes of eight streams cost more than their speed is worth.
const MIN_FOR_EIGHT: usize = 1024;
/// Coding must save one byte in this many, since stored bytes decode much faster.
const MIN_SAVING: usize = 128;

type Counts = [u32; 256];

/// Writes `src` as one block of at most `src.len() + OVERHEAD` bytes, with codes of at most `limit`
/// bits: [`FAST_BITS`] to [`MAX_BITS`]. More than `u32::MAX` symbols are a limit passed.
/// All of `dst` may be clobbered.
pub(crate) fn encode(src: &[u8], dst: &mut [u8], limit: u32) -> Result<usize> {
    debug_assert!((FAST_BITS..=MAX_BITS).contains(&limit));
    u32::try_from(src.len()).map_err(|_| Error::Limit)?;
    if src.len() < MIN_FOR_CODING || only_symbol(src).is_some() {
        return encode_plain(src, dst);
    }
    if src.len() < MIN_FOR_EIGHT {
        write_coded::<1>(ONE_STREAM, src, dst, limit)
    } else {
        write_coded::<8>(EIGHT_STREAMS, src, dst, limit)
    }
}

/// Writes `src` as a block without a code: stored, or as its only symbol.
pub(crate) fn encode_plain(src: &[u8], dst: &mut [u8]) -> Result<usize> {
    match only_symbol(src) {
        Some(symbol) => write_plain(ONE_SYMBOL, &[symbol], dst),
        None => write_plain(STORED, src, dst),
    }
}

/// The value of all the bytes of `src`, if they have one.
pub(crate) fn only_symbol(src: &[u8]) -> Option<u8> {
    let (&first, rest) = src.split_first()?;
    (*rest == src[..rest.len()]).then_some(first)
}

fn write_plain(kind: u8, bytes: &[u8], dst: &mut [u8]) -> Result<usize> {
    let block = dst.get_mut(..OVERHEAD + bytes.len()).ok_or(Error::DstTooSmall)?;
    block[0] = kind;
    block[OVERHEAD..].copy_from_slice(bytes);
    Ok(block.len())
}

/// Writes `N` streams, or stores `src` if that saves too little.
fn write_coded<const N: usize>(kind: u8, src: &[u8], dst: &mut [u8], limit: u32) -> Result<usize> {
    let mut counts = [[0; 256]; N];
    let code = Code::for_counts(&dispatch!(|_s| count(src, &mut counts)), limit);
    let sizes = counts.each_ref().map(|counts| dispatch!(|_s| stream_size(&code, counts)));
    let mut table = [0; table::MAX_LEN];
    let table_len = table::write(&code, &mut table)?;
    let len = table_len + sizes.iter().map(|&size| varint::len(size) + size).sum::<usize>();
    if len >= src.len() - src.len() / MIN_SAVING {
        return write_plain(STORED, src, dst);
    }
    if OVERHEAD + len > dst.len() {
        return Err(Error::DstTooSmall);
    }

    let mut at = write_plain(kind, &table[..table_len], dst)?;
    for size in sizes {
        at += varint::write(size, &mut dst[at..])?;
    }
    let words = Words::new(&code);
    for first in 0..N {
        let (symbols, dst) = (&src[first..], &mut dst[at..]);
        at += if code.longest() <= FAST_BITS {
            dispatch!(|_s| words.write::<N, 5>(symbols, dst))
        } else {
            dispatch!(|_s| words.write::<N, 3>(symbols, dst))
        }?;
    }
    Ok(at)
}

/// Counts each stream apart, and gives the totals. That tells their sizes before they are written,
/// and keeps a repeated symbol from waiting on one counter.
#[inline(always)]
fn count<const N: usize>(src: &[u8], counts: &mut [Counts; N]) -> Counts {
    let (turns, rest) = src.as_chunks::<N>();
    for turn in turns {
        for (counts, &symbol) in counts.iter_mut().zip(turn) {
            counts[usize::from(symbol)] += 1;
        }
    }
    for (counts, &symbol) in counts.iter_mut().zip(rest) {
        counts[usize::from(symbol)] += 1;
    }
    let mut totals = [0; 256];
    for (value, total) in totals.iter_mut().enumerate() {
        *total = counts.iter().map(|counts| counts[value]).sum();
    }
    totals
}

#[inline(always)]
fn stream_size(code: &Code, counts: &Counts) -> usize {
    let mut bits = 0;
    for (&count, &length) in counts.iter().zip(&code.lengths) {
        bits += u64::from(count) * u64::from(length);
    }
    bits.div_ceil(8) as usize
}

/// The code word of each value.
struct Words {
    bits: [u64; 256],
    lengths: [u32; 256],
}

impl Words {
    fn new(code: &Code) -> Self {
        let mut next = code.first_codes();
        let bits = code.lengths.map(|length| {
            let next = &mut next[usize::from(length)];
            *next += 1;
            u64::from(*next - 1)
        });
        Self { bits, lengths: code.lengths.map(u32::from) }
    }

    /// Writes every `N`th symbol as one stream, `GROUP` of them to each step of the bit writer.
    #[inline(always)]
    fn write<const N: usize, const GROUP: usize>(
        &self,
        src: &[u8],
        dst: &mut [u8],
    ) -> Result<usize> {
        let mut stream = BitWriter::new(dst);
        let groups = src.as_chunks::<N>().0.as_chunks::<GROUP>().0;
        for group in groups {
            let (mut bits, mut len) = (0, 0);
            for turn in group {
                let (word, length) = self.of(turn[0]);
                bits = bits << length | word;
                len += length;
            }
            stream.put(bits, len);
        }
        for &symbol in src[size_of_val(groups)..].iter().step_by(N) {
            let (word, length) = self.of(symbol);
            stream.put(word, length);
        }
        stream.finish()
    }

    #[inline(always)]
    fn of(&self, symbol: u8) -> (u64, u32) {
        (self.bits[usize::from(symbol)], self.lengths[usize::from(symbol)])
    }
}
