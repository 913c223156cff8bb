//! Encodes a Huffman block: counts the symbols, chooses the kind of block, and writes it.

use super::{EIGHT_STREAMS, FAST_BITS, MAX_BITS, ONE_STREAM, ONE_SYMBOL, STORED};
use super::{
    code::{Code, first_codes},
    table,
};
use crate::entropy::{bits::BitWriter, sink::Sink, varint};
use crate::{Error, Result, simd::dispatch};

/// With fewer symbols than this, a table never pays for itself.
const MIN_FOR_CODING: usize = 4;

type Counts = [u32; 256];

/// Encoder settings that trade size against speed. The decoder does not need them.
#[derive(Clone, Copy)]
pub(crate) struct Tuning {
    /// The maximum code length in bits, from [`FAST_BITS`] to [`MAX_BITS`].
    pub limit: u32,
    /// The fewest symbols for which eight streams are used. In a shorter block, the speed is not
    /// worth the bytes for eight sizes.
    pub min_for_eight: usize,
    /// A block is stored unless coding saves more than one byte in this many, because stored blocks
    /// decode much faster.
    pub min_saving: usize,
    /// Whether to try Huffman's algorithm before package-merge. Both find an optimal code, but not
    /// always the same one.
    pub tries_unlimited: bool,
}

impl Tuning {
    /// Settings for many short blocks, where building tables and decoding single streams would
    /// otherwise take most of the time.
    pub const QUICK: Self =
        Self { min_for_eight: 256, tries_unlimited: true, ..Self::original(FAST_BITS) };

    /// The settings that reproduce the output of release 1.0.
    pub const fn original(limit: u32) -> Self {
        Self { limit, min_for_eight: 1024, min_saving: 128, tries_unlimited: false }
    }
}

/// Encodes `src` as one block of at most `src.len() + OVERHEAD` bytes, and returns its length. Any
/// byte of `dst` may be overwritten.
///
/// `limit` is the maximum code length, from [`FAST_BITS`] to [`MAX_BITS`]. Returns `Limit` for more
/// than `u32::MAX` symbols.
pub(crate) fn encode(src: &[u8], dst: &mut [u8], limit: u32) -> Result<usize> {
    let mut sink = Sink::new(dst);
    write(src, &mut sink, &Tuning::original(limit))?;
    sink.finish()
}

/// Like [`encode`], but writes to a sink and takes all the settings.
pub(crate) fn write(src: &[u8], sink: &mut Sink, tuning: &Tuning) -> Result<()> {
    debug_assert!((FAST_BITS..=MAX_BITS).contains(&tuning.limit));
    u32::try_from(src.len()).map_err(|_| Error::Limit)?;
    if src.len() < MIN_FOR_CODING || only_symbol(src).is_some() {
        write_plain(src, sink);
        Ok(())
    } else if src.len() < tuning.min_for_eight {
        write_coded::<1>(ONE_STREAM, src, sink, tuning)
    } else {
        write_coded::<8>(EIGHT_STREAMS, src, sink, tuning)
    }
}

/// Writes `src` without a Huffman code: as one symbol if all its bytes are equal, or else stored.
pub(crate) fn write_plain(src: &[u8], sink: &mut Sink) {
    match only_symbol(src) {
        Some(symbol) => sink.extend(&[ONE_SYMBOL, symbol]),
        None => write_stored(src, sink),
    }
}

/// Returns the value of the bytes of `src`, if it has any and they are all equal.
pub(crate) fn only_symbol(src: &[u8]) -> Option<u8> {
    let (&first, rest) = src.split_first()?;
    (*rest == src[..rest.len()]).then_some(first)
}

fn write_stored(src: &[u8], sink: &mut Sink) {
    sink.push(STORED);
    sink.extend(src);
}

/// Writes `N` streams, or stores `src` if that saves too little.
fn write_coded<const N: usize>(
    kind: u8,
    src: &[u8],
    sink: &mut Sink,
    tuning: &Tuning,
) -> Result<()> {
    let mut counts = [[0; 256]; N];
    let totals = dispatch!(|_s| count(src, &mut counts));
    let mut table = [0; table::MAX_LEN];
    let code = dispatch!(|s| Code::for_counts(s, &totals, tuning.limit, tuning.tries_unlimited));
    let table_len = dispatch!(|_s| table::write(&code, &mut table))?;
    let sizes = counts.each_ref().map(|counts| dispatch!(|_s| stream_size(&code, counts)));
    let len = table_len + sizes.iter().map(|&size| varint::len(size) + size).sum::<usize>();
    if len >= src.len() - src.len() / tuning.min_saving {
        write_stored(src, sink);
        return Ok(());
    }

    sink.push(kind);
    sink.extend(&table[..table_len]);
    sizes.into_iter().for_each(|size| sink.varint(size));
    let Some(mut dst) = sink.reserve(sizes.iter().sum()) else { return Ok(()) };
    let words = Words::new(&code);
    for first in 0..N {
        let symbols = &src[first..];
        let len = if code.longest() <= FAST_BITS {
            dispatch!(|_s| words.write::<N, 5>(symbols, dst))
        } else {
            dispatch!(|_s| words.write::<N, 3>(symbols, dst))
        }?;
        dst = &mut dst[len..];
    }
    Ok(())
}

/// Counts the symbols of each stream separately, and returns the totals. The separate counts give
/// each stream's size before it is written. They also keep the increments for a repeated symbol
/// from waiting for each other.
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
        let mut next = first_codes(&code.per_length);
        let mut words = Self { bits: [0; _], lengths: [0; _] };
        for value in code.values().iter().map(|&value| usize::from(value)) {
            let length = code.lengths[value];
            (words.bits[value], words.lengths[value]) =
                (next[usize::from(length)].into(), length.into());
            next[usize::from(length)] += 1;
        }
        words
    }

    /// Writes every `N`th symbol of `src` as one stream. `GROUP` codes are joined for each call to
    /// the bit writer.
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
