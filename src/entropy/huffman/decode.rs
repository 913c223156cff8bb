//! Decodes a Huffman block.
//!
//! ```text
//! read the code lengths and the streams' sizes
//! build a lookup table that is indexed by the next 11 bits
//! decode the streams in parallel, for as long as whole words can be loaded
//! decode the remaining symbols one by one
//! check that each stream ended in its last byte, with only zero padding left
//! ```

use super::streams;
use super::{EIGHT_STREAMS, FAST_BITS, MAX_BITS, ONE_STREAM, ONE_SYMBOL, STORED};
use super::{
    code::{ByLength, first_codes},
    table::Listing,
};
use crate::entropy::{bits::BitReader, varint};
use crate::simd::dispatch;
use crate::{Error, Result};

/// Decodes the block at the front of `src` into `dst`, and returns the block's length.
pub(crate) fn decode(src: &[u8], dst: &mut [u8]) -> Result<usize> {
    let mut rest = src;
    read(&mut rest, dst)?;
    Ok(src.len() - rest.len())
}

/// Decodes the block at the front of `src` into `dst`, and advances `src` past it.
pub(crate) fn read(src: &mut &[u8], dst: &mut [u8]) -> Result<()> {
    match *src.split_off_first().ok_or(Error::Truncated)? {
        STORED => {
            let symbols;
            (symbols, *src) = src.split_at_checked(dst.len()).ok_or(Error::Truncated)?;
            dst.copy_from_slice(symbols);
        }
        ONE_SYMBOL => dst.fill(*src.split_off_first().ok_or(Error::Truncated)?),
        ONE_STREAM => dispatch!(|_s| decode_coded::<1>(src, dst))?,
        EIGHT_STREAMS => dispatch!(|_s| decode_coded::<8>(src, dst))?,
        _ => return Err(Error::Corrupt),
    }
    Ok(())
}

/// Reads a block of `room.len()` symbols from the front of `src`, and returns the symbols. A stored
/// block is borrowed from `src` without copying. Any other is decoded into `room`.
pub(crate) fn take<'a, 's: 'a>(src: &mut &'s [u8], room: &'a mut [u8]) -> Result<&'a [u8]> {
    if let [STORED, rest @ ..] = *src {
        let symbols;
        (symbols, *src) = rest.split_at_checked(room.len()).ok_or(Error::Truncated)?;
        return Ok(symbols);
    }
    read(src, room)?;
    Ok(room)
}

#[inline(always)]
fn decode_coded<const N: usize>(src: &mut &[u8], dst: &mut [u8]) -> Result<()> {
    let mut listing = Listing::EMPTY;
    listing.read(src)?;
    let (mut starts, mut ends) = ([0; N], [0; N]);
    let mut len = 0_usize;
    for (start, end) in starts.iter_mut().zip(&mut ends) {
        *start = len as u64 * 8;
        let size = varint::read(src)?;
        len = len.checked_add(size).filter(|&len| len <= src.len()).ok_or(Error::Truncated)?;
        *end = len as u64 * 8;
    }
    // Keep the bytes after the block in the slice. Loads may then read past the block, so the fast
    // loop can run up to its end.
    let streams = *src;
    *src = streams.get(len..).ok_or(Error::Truncated)?;

    let mut lookup = Lookup::EMPTY;
    lookup.fill(&listing).ok_or(Error::Corrupt)?;
    let mut reached = starts;
    lookup.decode(streams, &mut reached, dst);
    let is_padding = |(at, end): (u64, u64)| {
        at.next_multiple_of(8) == end && peek(streams, at) >> 1 >> (63 - (end - at)) == 0
    };
    if reached.into_iter().zip(ends).all(is_padding) { Ok(()) } else { Err(Error::Corrupt) }
}

/// How many entries of a [`Lookup`] are written with one store.
const FILL: usize = 16;

/// The tables that map a stream's next bits to a symbol and its code length.
struct Lookup {
    /// Indexed by the next [`FAST_BITS`] bits. An entry is `symbol << 8 | length`, or 0 if the code
    /// is longer than that.
    fast: [u16; (1 << FAST_BITS) + FILL],
    /// The entries of all symbols, in the order of their codes.
    sorted: [u16; 256],
    /// The first code of each length. `ends` has the end of that length's entries in `sorted`.
    first_codes: ByLength,
    ends: ByLength,
}

impl Lookup {
    const EMPTY: Self = Self { fast: [0; _], sorted: [0; _], first_codes: [0; _], ends: [0; _] };

    /// Builds the tables. It never returns `None` for a complete code.
    #[inline(always)]
    fn fill(&mut self, listing: &Listing) -> Option<()> {
        self.first_codes = first_codes(&listing.per_length);
        for length in 2..self.ends.len() {
            self.ends[length] = self.ends[length - 1] + listing.per_length[length - 1];
        }
        for &entry in listing.entries.get(..listing.len)? {
            let end = &mut self.ends[usize::from(entry) % (MAX_BITS as usize + 1)];
            self.sorted[*end as usize % 256] = entry;
            *end += 1;
        }
        // A store may run past the end of its symbol's entries. The next store overwrites the
        // excess.
        let mut at = 0;
        for &entry in self.sorted.get(..self.ends[FAST_BITS as usize] as usize)? {
            let end = at + (1 << FAST_BITS >> (entry % 16));
            while at < end {
                *self.fast.get_mut(at..)?.first_chunk_mut()? = [entry; FILL];
                at += FILL;
            }
            at = end;
        }
        *self.fast.get_mut(at..)?.first_chunk_mut()? = [0; FILL];
        Some(())
    }

    /// Decodes `N` streams that start at the bit positions `at`, and advances those positions. A
    /// damaged stream may run on into the next one, which the caller detects afterwards.
    #[inline(always)]
    fn decode<const N: usize>(&self, streams: &[u8], at: &mut [u64; N], dst: &mut [u8]) {
        let done = if self.ends[FAST_BITS as usize] == self.ends[MAX_BITS as usize] {
            let short_entry = |bits: u64| self.fast[(bits >> (64 - FAST_BITS)) as usize];
            streams::decode::<N, 5>(short_entry, streams, at, dst)
        } else {
            streams::decode::<N, 3>(
                #[inline(always)]
                |bits| self.entry(bits),
                streams,
                at,
                dst,
            )
        };
        for (i, symbol) in dst.iter_mut().skip(done).enumerate() {
            let entry = self.entry(peek(streams, at[i % N]));
            *symbol = (entry >> 8) as u8;
            at[i % N] += u64::from(entry as u8);
        }
    }

    #[inline(always)]
    fn entry(&self, bits: u64) -> u16 {
        match self.fast[(bits >> (64 - FAST_BITS)) as usize] {
            0 => self.long_entry(bits),
            entry => entry,
        }
    }

    #[cold]
    fn long_entry(&self, bits: u64) -> u16 {
        let entry = |length: usize| {
            let rank =
                ((bits >> (64 - length)) as u32).wrapping_sub(*self.first_codes.get(length)?);
            let (start, end) = (*self.ends.get(length - 1)?, *self.ends.get(length)?);
            self.sorted.get(start as usize..end as usize)?.get(rank as usize).copied()
        };
        // The code is complete, so one length matches.
        (FAST_BITS as usize + 1..=MAX_BITS as usize).find_map(entry).unwrap_or(0)
    }
}

/// Returns the bits from position `at` on, with the first in the highest position.
#[inline(always)]
fn peek(streams: &[u8], at: u64) -> u64 {
    BitReader::new(streams.get((at / 8) as usize..).unwrap_or_default()).peek() << (at % 8)
}
