//! Checks a block's table and sizes, then decodes its streams side by side.

use super::{FAST_BITS, FOUR_STREAMS, MAX_BITS, ONE_STREAM, ONE_SYMBOL, STORED};
use super::{
    code::{ByLength, Code},
    share, table,
};
use crate::entropy::{bits::BitReader, varint};
use crate::{Error, Result, simd::dispatch};

/// Fills `dst` with the symbols of the block at the front of `src`, and gives that block's length.
pub(crate) fn decode(src: &[u8], dst: &mut [u8]) -> Result<usize> {
    let mut rest = src;
    match *rest.split_off_first().ok_or(Error::Truncated)? {
        STORED => dst.copy_from_slice(rest.split_off(..dst.len()).ok_or(Error::Truncated)?),
        ONE_SYMBOL => dst.fill(*rest.split_off_first().ok_or(Error::Truncated)?),
        ONE_STREAM => dispatch!(|_s| decode_coded::<1>(&mut rest, dst))?,
        FOUR_STREAMS => dispatch!(|_s| decode_coded::<4>(&mut rest, dst))?,
        _ => return Err(Error::Corrupt),
    }
    Ok(src.len() - rest.len())
}

#[inline(always)]
fn decode_coded<const N: usize>(src: &mut &[u8], dst: &mut [u8]) -> Result<()> {
    let code = table::read(src)?;
    let (mut starts, mut ends) = ([0; N], [0; N]);
    let mut len = 0_usize;
    for (start, end) in starts.iter_mut().zip(&mut ends) {
        *start = len as u64 * 8;
        let size = varint::read(src)?;
        len = len.checked_add(size).filter(|&len| len <= src.len()).ok_or(Error::Truncated)?;
        *end = len as u64 * 8;
    }
    let streams = src.split_off(..len).ok_or(Error::Truncated)?;

    let mut lookup = Lookup::EMPTY;
    lookup.fill(&code);
    let reached = if code.longest() <= FAST_BITS {
        lookup.decode::<N, 5>(streams, starts, dst)
    } else {
        lookup.decode::<N, 3>(streams, starts, dst)
    };
    let is_padding = |(at, end): (u64, u64)| {
        at.next_multiple_of(8) == end && peek(streams, at) >> 1 >> (63 - (end - at)) == 0
    };
    if reached.into_iter().zip(ends).all(is_padding) { Ok(()) } else { Err(Error::Corrupt) }
}

/// From the next bits of a stream to a symbol and its length.
struct Lookup {
    /// By the first [`FAST_BITS`]: `symbol << 8 | length`, or 0 for a longer code.
    fast: [u16; 1 << FAST_BITS],
    /// The symbols in the order of their codes.
    symbols: [u8; 256],
    /// The first code of each length, and where its symbols end in `symbols`.
    first_codes: ByLength,
    ends: ByLength,
}

impl Lookup {
    const EMPTY: Self = Self {
        fast: [0; 1 << FAST_BITS],
        symbols: [0; 256],
        first_codes: Code::EMPTY.per_length,
        ends: Code::EMPTY.per_length,
    };

    #[inline(always)]
    fn fill(&mut self, code: &Code) {
        self.first_codes = code.first_codes();
        for length in 2..self.ends.len() {
            self.ends[length] = self.ends[length - 1] + code.per_length[length - 1];
        }
        for (symbol, &length) in code.lengths.iter().enumerate().filter(|(_, length)| **length > 0)
        {
            let end = &mut self.ends[usize::from(length)];
            self.symbols[*end as usize % 256] = symbol as u8;
            *end += 1;
        }
        let mut free = &mut self.fast[..];
        for length in 1..=FAST_BITS as usize {
            let symbols = &self.symbols[self.ends[length - 1] as usize..self.ends[length] as usize];
            let span = 1 << FAST_BITS >> length;
            let entries;
            (entries, free) = free.split_at_mut(symbols.len() * span);
            for (entries, &symbol) in entries.chunks_exact_mut(span).zip(symbols) {
                entries.fill(u16::from(symbol) << 8 | length as u16);
            }
        }
    }

    /// Decodes `N` streams that start at the bits `at`, and gives the bits where they end. One that
    /// is damaged may run into the next, or into zeros after the last.
    #[inline(always)]
    fn decode<const N: usize, const GROUP: usize>(
        &self,
        streams: &[u8],
        mut at: [u64; N],
        dst: &mut [u8],
    ) -> [u64; N] {
        let share = share(dst.len(), N);
        let mut rest = &mut *dst;
        let mut groups = [(); N].map(|()| {
            let own = rest.split_off_mut(..share).unwrap_or_default();
            own.as_chunks_mut::<GROUP>().0
        });
        let steps = groups.iter().map(|groups| groups.len()).min().unwrap_or(0);
        for step in 0..steps {
            for (at, groups) in at.iter_mut().zip(&mut groups) {
                self.decode_group::<GROUP>(streams, at, &mut groups[step]);
            }
        }
        for (i, at) in at.iter_mut().enumerate() {
            let end = if i + 1 < N { (i + 1) * share } else { dst.len() };
            for group in dst[i * share + steps * GROUP..end].chunks_mut(GROUP) {
                self.decode_group::<GROUP>(streams, at, group);
            }
        }
        at
    }

    /// Decodes up to `GROUP` symbols from one load: 5 if no code is long, or else 3.
    #[inline(always)]
    fn decode_group<const GROUP: usize>(&self, streams: &[u8], at: &mut u64, dst: &mut [u8]) {
        // The lowest bit is never part of a code. How far it has moved is the bits taken.
        let mut bits = peek(streams, *at) | 1;
        for symbol in dst {
            let mut entry = self.fast[(bits >> (64 - FAST_BITS)) as usize];
            if GROUP == 3 && entry == 0 {
                entry = self.long_entry(bits);
            }
            *symbol = (entry >> 8) as u8;
            bits = bits.wrapping_shl(entry.into());
        }
        *at += u64::from(bits.trailing_zeros());
    }

    #[cold]
    fn long_entry(&self, bits: u64) -> u16 {
        let entry = |length: usize| {
            let rank = ((bits >> (64 - length)) as u32).wrapping_sub(self.first_codes[length]);
            let symbols = &self.symbols[self.ends[length - 1] as usize..self.ends[length] as usize];
            Some(u16::from(*symbols.get(rank as usize)?) << 8 | length as u16)
        };
        // The code is complete, so one length matches.
        (FAST_BITS as usize + 1..=MAX_BITS as usize).find_map(entry).unwrap_or(0)
    }
}

/// The bits from `at` on, first one highest.
#[inline(always)]
fn peek(streams: &[u8], at: u64) -> u64 {
    let mut bits = BitReader::new(streams.get((at / 8) as usize..).unwrap_or(&[]));
    bits.skip((at % 8) as u32);
    bits.peek()
}
