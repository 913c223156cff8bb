//! Checks a block's table and sizes, then decodes its streams side by side.

use super::{EIGHT_STREAMS, FAST_BITS, MAX_BITS, ONE_STREAM, ONE_SYMBOL, STORED};
use super::{
    code::{ByLength, Code},
    table,
};
use crate::entropy::{bits::BitReader, varint};
use crate::simd::{dispatch, pixels::keep_scalar, window};
use crate::{Error, Result};
use core::sync::atomic::{Ordering, compiler_fence};

/// Fills `dst` with the symbols of the block at the front of `src`, and gives that block's length.
pub(crate) fn decode(src: &[u8], dst: &mut [u8]) -> Result<usize> {
    let mut rest = src;
    match *rest.split_off_first().ok_or(Error::Truncated)? {
        STORED => dst.copy_from_slice(rest.split_off(..dst.len()).ok_or(Error::Truncated)?),
        ONE_SYMBOL => dst.fill(*rest.split_off_first().ok_or(Error::Truncated)?),
        ONE_STREAM => dispatch!(|_s| decode_coded::<1>(&mut rest, dst))?,
        EIGHT_STREAMS => dispatch!(|_s| decode_coded::<8>(&mut rest, dst))?,
        _ => return Err(Error::Corrupt),
    }
    Ok(src.len() - rest.len())
}

/// Takes a block of `room.len()` symbols off the front of `src`, and gives them: where they lie if
/// they are stored, and otherwise in `room`.
pub(crate) fn take<'a, 's: 'a>(src: &mut &'s [u8], room: &'a mut [u8]) -> Result<&'a [u8]> {
    if let [STORED, rest @ ..] = *src {
        let symbols;
        (symbols, *src) = rest.split_at_checked(room.len()).ok_or(Error::Truncated)?;
        return Ok(symbols);
    }
    *src = &src[decode(src, room)?..];
    Ok(room)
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
    // Loads may look past the block, which keeps them on the fast path to its end.
    let streams = *src;
    *src = &streams[len..];

    let mut lookup = Lookup::EMPTY;
    lookup.fill(&code);
    let mut reached = starts;
    lookup.decode(streams, &mut reached, dst);
    let is_padding = |(at, end): (u64, u64)| {
        at.next_multiple_of(8) == end && peek(streams, at) >> 1 >> (63 - (end - at)) == 0
    };
    if reached.into_iter().zip(ends).all(is_padding) { Ok(()) } else { Err(Error::Corrupt) }
}

/// The entries of a [`Lookup`] that one store writes.
const FILL: usize = 16;

/// From the next bits of a stream to a symbol and its length.
struct Lookup {
    /// By the first [`FAST_BITS`]: `symbol << 8 | length`, or 0 for a longer code.
    fast: [u16; (1 << FAST_BITS) + FILL],
    /// The symbols in the order of their codes.
    symbols: [u8; 256],
    /// The first code of each length, and where its symbols end in `symbols`.
    first_codes: ByLength,
    ends: ByLength,
}

impl Lookup {
    const EMPTY: Self = Self {
        fast: [0; _],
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
        // Values without a code go to the end, which costs less than a branch on each.
        let last = MAX_BITS as usize;
        self.ends[0] = self.ends[last] + code.per_length[last];
        for (symbol, &length) in code.lengths.iter().enumerate() {
            let end = &mut self.ends[usize::from(length) % (last + 1)];
            self.symbols[*end as usize % 256] = symbol as u8;
            *end += 1;
        }
        self.ends[0] = 0;
        // Each store may pass the end of its symbol's entries; the next one puts that right.
        let mut at = 0;
        for &symbol in &self.symbols[..self.ends[FAST_BITS as usize] as usize] {
            let length = code.lengths[usize::from(symbol)];
            let end = at + (1 << FAST_BITS >> length);
            while at < end {
                self.fast[at..at + FILL].fill(u16::from(symbol) << 8 | u16::from(length));
                at += FILL;
            }
            at = end;
        }
        self.fast[at..at + FILL].fill(0);
    }

    /// Decodes `N` streams from the bits `at` on, and moves those to where they end. One that is
    /// damaged may run into whatever follows it.
    #[inline(always)]
    fn decode<const N: usize>(&self, streams: &[u8], at: &mut [u64; N], dst: &mut [u8]) {
        let done = if self.ends[FAST_BITS as usize] == self.ends[MAX_BITS as usize] {
            self.decode_groups::<N, 5>(streams, at, dst)
        } else {
            self.decode_groups::<N, 3>(streams, at, dst)
        };
        for (i, symbol) in dst[done..].iter_mut().enumerate() {
            let entry = self.entry(peek(streams, at[i % N]), true);
            *symbol = (entry >> 8) as u8;
            at[i % N] += u64::from(entry as u8);
        }
    }

    /// Takes `GROUP` symbols from each load of a stream: 5 if no code is long, or else 3. Stops
    /// near the end of either buffer, and gives the number of symbols.
    #[inline(always)]
    fn decode_groups<const N: usize, const GROUP: usize>(
        &self,
        streams: &[u8],
        at: &mut [u64; N],
        dst: &mut [u8],
    ) -> usize {
        let Some(last_load) = streams.len().checked_sub(8) else { return 0 };
        let groups = dst.as_chunks_mut::<N>().0.as_chunks_mut::<GROUP>().0;
        for (done, group) in groups.iter_mut().enumerate() {
            let mut bits = [0; N];
            for i in 0..N {
                let byte = (at[i] / 8) as usize;
                if byte > last_load {
                    return done * N * GROUP;
                }
                // The lowest bit is never part of a code. How far it has moved is the bits taken.
                bits[i] =
                    keep_scalar(u64::from_be_bytes(*window(streams, byte)) << (at[i] % 8) | 1);
            }
            // Written out, since the compiler leaves a loop this large rolled, and spills in it.
            self.decode_turn(&mut bits, group, 0);
            self.decode_turn(&mut bits, group, 1);
            self.decode_turn(&mut bits, group, 2);
            self.decode_turn(&mut bits, group, 3);
            self.decode_turn(&mut bits, group, 4);
            for i in 0..N {
                at[i] += keep_scalar(bits[i].trailing_zeros().into());
            }
        }
        size_of_val(groups)
    }

    /// Takes one symbol from each stream, if the group has this turn.
    #[inline(always)]
    fn decode_turn<const N: usize, const GROUP: usize>(
        &self,
        bits: &mut [u64; N],
        group: &mut [[u8; N]; GROUP],
        turn: usize,
    ) {
        let Some(symbols) = group.get_mut(turn) else { return };
        for i in 0..N {
            let entry = self.entry(bits[i], GROUP == 3);
            symbols[i] = (entry >> 8) as u8;
            // Keeps each store apart; packing eight symbols into a vector is slower.
            compiler_fence(Ordering::Release);
            bits[i] = keep_scalar(bits[i].wrapping_shl(entry.into()));
        }
    }

    #[inline(always)]
    fn entry(&self, bits: u64, may_be_long: bool) -> u16 {
        match self.fast[(bits >> (64 - FAST_BITS)) as usize] {
            0 if may_be_long => self.long_entry(bits),
            entry => entry,
        }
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
    BitReader::new(streams.get((at / 8) as usize..).unwrap_or_default()).peek() << (at % 8)
}
