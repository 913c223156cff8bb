//! Counts the symbols, chooses the kind of block, and writes it.

use super::{FAST_BITS, FOUR_STREAMS, MAX_BITS, ONE_STREAM, ONE_SYMBOL, OVERHEAD, STORED};
use super::{code::Code, share, table};
use crate::entropy::{bits::BitWriter, varint};
use crate::{Error, Result, simd::dispatch};
use core::array::from_fn;

/// Below this many symbols, no table pays for itself.
const MIN_FOR_CODING: usize = 4;
/// Below this many symbols, the sizes of four streams cost more than their speed is worth.
const MIN_FOR_FOUR: usize = 1024;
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
    let quarters = count_quarters(src);
    let counts: Counts = from_fn(|value| quarters.iter().map(|counts| counts[value]).sum());
    let code = Code::for_counts(&counts, limit);
    if src.len() < MIN_FOR_FOUR {
        write_coded(ONE_STREAM, src, &code, &[counts], dst)
    } else {
        write_coded(FOUR_STREAMS, src, &code, &quarters, dst)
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

/// Counts each of four streams apart. That gives their sizes before they are written, and keeps a
/// repeated symbol from waiting on one counter.
fn count_quarters(src: &[u8]) -> [Counts; 4] {
    let mut counts = [[0; 256]; 4];
    let share = share(src.len(), 4);
    let [a, b, c, d] = from_fn(|i| &src[i * share..][..share]);
    for (((&a, &b), &c), &d) in a.iter().zip(b).zip(c).zip(d) {
        for (counts, symbol) in counts.iter_mut().zip([a, b, c, d]) {
            counts[usize::from(symbol)] += 1;
        }
    }
    for &symbol in &src[4 * share..] {
        counts[3][usize::from(symbol)] += 1;
    }
    counts
}

fn write_plain(kind: u8, bytes: &[u8], dst: &mut [u8]) -> Result<usize> {
    let block = dst.get_mut(..OVERHEAD + bytes.len()).ok_or(Error::DstTooSmall)?;
    block[0] = kind;
    block[OVERHEAD..].copy_from_slice(bytes);
    Ok(block.len())
}

/// Writes `N` streams with these `counts`, or stores `src` if that saves too little.
fn write_coded<const N: usize>(
    kind: u8,
    src: &[u8],
    code: &Code,
    counts: &[Counts; N],
    dst: &mut [u8],
) -> Result<usize> {
    let mut table = [0; table::MAX_LEN];
    let table_len = table::write(code, &mut table)?;
    let sizes = counts.each_ref().map(|counts| stream_size(code, counts));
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
    let words = Words::new(code);
    let share = share(src.len(), N);
    for i in 0..N {
        let symbols = &src[i * share..if i + 1 < N { (i + 1) * share } else { src.len() }];
        let dst = &mut dst[at..];
        at += if code.longest() <= FAST_BITS {
            dispatch!(|_s| words.write::<5>(symbols, dst))
        } else {
            dispatch!(|_s| words.write::<3>(symbols, dst))
        }?;
    }
    Ok(at)
}

fn stream_size(code: &Code, counts: &Counts) -> usize {
    let bits = |(&count, &length)| u64::from(count) * u64::from(length);
    counts.iter().zip(&code.lengths).map(bits).sum::<u64>().div_ceil(8) as usize
}

/// The code word of each value.
struct Words {
    bits: [u32; 256],
    lengths: [u32; 256],
}

impl Words {
    fn new(code: &Code) -> Self {
        let mut next = code.first_codes();
        let bits = code.lengths.map(|length| {
            let next = &mut next[usize::from(length)];
            *next += 1;
            *next - 1
        });
        Self { bits, lengths: code.lengths.map(u32::from) }
    }

    /// Writes one stream, `GROUP` symbols to each step of the bit writer.
    #[inline(always)]
    fn write<const GROUP: usize>(&self, symbols: &[u8], dst: &mut [u8]) -> Result<usize> {
        let mut stream = BitWriter::new(dst);
        let (groups, rest) = symbols.as_chunks::<GROUP>();
        for group in groups {
            self.put(group, &mut stream);
        }
        self.put(rest, &mut stream);
        stream.finish()
    }

    #[inline(always)]
    fn put(&self, symbols: &[u8], stream: &mut BitWriter) {
        let (mut bits, mut len) = (0, 0);
        for &symbol in symbols {
            let length = self.lengths[usize::from(symbol)];
            bits = bits << length | u64::from(self.bits[usize::from(symbol)]);
            len += length;
        }
        stream.put(bits, len);
    }
}
