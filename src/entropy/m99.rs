//! M99 (Michael Maniscalco, 1999), an entropy coder that needs no model. It suits blocks whose
//! symbol frequencies vary from place to place.
//!
//! The encoder writes the block's histogram. It then cuts the block in half, and writes how many of
//! each symbol are in the left half. It repeats this inside the left half, and then inside the
//! right half. A range with only one distinct symbol needs no more bits.
//!
//! The places that are still free in each half limit the possible counts, and each count is written
//! in a truncated binary code for just those possibilities. After its histogram, `ABAA` is coded
//! as:
//!
//! ```text
//! ABAA   A: 1 of 1..=2, bit 0   B: 1 of 1..=1, no bits
//! AB     A: 1 of 0..=1, bit 1   B: 0 of 0..=0, no bits
//! ```

use super::bits::{BitReader, BitWriter};
use crate::{
    Error, Result,
    work::{Work, size_for},
};
use core::{hint::select_unpredictable, ops::Range};

/// A symbol that occurs in a range, and how often.
type Tally = [u32; 2];

/// Room for one histogram at each level of halving, for a block below 1 GiB.
const TALLIES: usize = 256 * 31;

pub(crate) const WORK_SIZE: usize = size_for::<Tally>(TALLIES);

pub(crate) fn encode(symbols: &[u8], dst: &mut [u8], work: Work) -> Result<usize> {
    let mut encoder = Encoder { symbols, counts: [0; 256], bits: BitWriter::new(dst) };
    code_block(&mut encoder, symbols.len(), work)?;
    encoder.bits.finish()
}

/// Decodes all of `src` into `symbols`.
pub(crate) fn decode(src: &[u8], symbols: &mut [u8], work: Work) -> Result<()> {
    let len = symbols.len();
    let mut decoder = Decoder { symbols, bits: BitReader::new(src) };
    code_block(&mut decoder, len, work)?;
    decoder.bits.finish()
}

/// The encoder or the decoder. Both visit the ranges in the same order, so they share that code.
trait Coder {
    /// Prepares for the counts of `range`. The encoder counts the symbols in it.
    fn enter(&mut self, range: Range<usize>) -> Result<()>;
    /// Returns the count of `symbol` in that range, and resets it. The decoder always returns 0.
    fn take_count(&mut self, symbol: u32) -> u32;
    /// Encodes or decodes a number in `least..=most`, and returns it. The decoder ignores `value`.
    fn code(&mut self, value: u32, least: u32, most: u32) -> u32;
    /// Reports that `range` contains only `symbol`. The decoder fills it in.
    fn settle(&mut self, range: Range<usize>, symbol: u32);
}

fn code_block(coder: &mut impl Coder, len: usize, mut work: Work) -> Result<()> {
    let tallies = work.take::<Tally>(TALLIES)?;
    coder.enter(0..len)?;
    let (mut distinct, mut missing) = (0, len as u32);
    for symbol in 0..256 {
        let known = coder.take_count(symbol);
        // The last symbol's count is whatever remains, so any input decodes to a valid histogram.
        let count = if symbol < 255 { code_count(coder, known, missing) } else { missing };
        tallies[distinct] = [symbol, count];
        distinct += usize::from(count > 0);
        missing -= count;
    }
    divide(coder, 0..len, tallies, distinct)
}

/// Codes one count of the block's histogram in three parts: whether it is nonzero, its base-2
/// logarithm, and its value among the numbers with that logarithm.
fn code_count(coder: &mut impl Coder, count: u32, most: u32) -> u32 {
    if coder.code(count.min(1), 0, most.min(1)) == 0 {
        return 0;
    }
    let least = 1 << coder.code((count | 1).ilog2(), 0, most.ilog2());
    coder.code(count, least, most.min(least | (least - 1)))
}

/// Codes `range`, whose histogram is `tallies[..distinct]`. The rest of `tallies` is scratch space.
fn divide(
    coder: &mut impl Coder,
    mut range: Range<usize>,
    tallies: &mut [Tally],
    mut distinct: usize,
) -> Result<()> {
    while distinct > 1 {
        let middle = range.start + range.len() / 2;
        coder.enter(range.start..middle)?;
        // The right half's histogram overwrites this one, and the left half's is stored after it.
        let (right, left) = tallies.split_at_mut(distinct);
        let (mut left_free, mut right_free) =
            ((middle - range.start) as u32, (range.end - middle) as u32);
        let (mut left_distinct, mut right_distinct) = (0, 0);
        for index in 0..distinct {
            let [symbol, count] = right[index];
            let known = coder.take_count(symbol);
            let in_left = coder.code(known, count.saturating_sub(right_free), count.min(left_free));
            let in_right = count - in_left;
            (left[left_distinct], right[right_distinct]) = ([symbol, in_left], [symbol, in_right]);
            left_distinct += usize::from(in_left > 0);
            right_distinct += usize::from(in_right > 0);
            (left_free, right_free) = (left_free - in_left, right_free - in_right);
        }
        match left_distinct {
            1 => coder.settle(range.start..middle, left[0][0]),
            _ => divide(coder, range.start..middle, left, left_distinct)?,
        }
        (range.start, distinct) = (middle, right_distinct);
    }
    coder.settle(range, tallies[0][0]);
    Ok(())
}

/// A truncated binary code. Its short codes go to the middle of the range, where counts are most
/// likely.
struct Truncated {
    /// The length of a short code in bits. A long code has one more.
    bits: u32,
    /// How many numbers are possible. `short` of them get a short code.
    count: u32,
    short: u32,
}

impl Truncated {
    #[inline(always)]
    fn new(least: u32, most: u32) -> Self {
        let count = most - least + 1;
        let bits = count.ilog2();
        Self { bits, count, short: (2 << bits) - count }
    }

    /// Returns how many numbers lie below those with short codes. As many lie above them.
    #[inline(always)]
    fn side(&self) -> u32 {
        (self.count - self.short) / 2
    }

    /// `number + by`, wrapping at `count`.
    #[inline(always)]
    fn rotate(&self, number: u32, by: u32) -> u32 {
        (number + by).min((number + by).wrapping_sub(self.count))
    }

    #[inline(always)]
    fn write(&self, number: u32, dst: &mut BitWriter) {
        let rank = self.rotate(number, self.count - self.side());
        let long = rank >= self.short;
        dst.put(
            select_unpredictable(long, rank + self.short, rank).into(),
            self.bits + u32::from(long),
        );
    }

    #[inline(always)]
    fn read(&self, src: &mut BitReader) -> u32 {
        let code = (src.peek() >> (63 - self.bits)) as u32;
        let long = code >> 1 >= self.short;
        src.skip(self.bits + u32::from(long));
        self.rotate(
            select_unpredictable(long, code.wrapping_sub(self.short), code >> 1),
            self.side(),
        )
    }
}

struct Encoder<'a> {
    symbols: &'a [u8],
    /// The current range's histogram. It is all zeros between ranges, because `take_count` resets
    /// it.
    counts: [u32; 256],
    bits: BitWriter<'a>,
}

impl Coder for Encoder<'_> {
    #[inline(always)]
    fn enter(&mut self, range: Range<usize>) -> Result<()> {
        self.symbols[range].iter().for_each(|&symbol| self.counts[usize::from(symbol)] += 1);
        Ok(())
    }

    #[inline(always)]
    fn take_count(&mut self, symbol: u32) -> u32 {
        core::mem::take(&mut self.counts[usize::from(symbol as u8)])
    }

    #[inline(always)]
    fn code(&mut self, value: u32, least: u32, most: u32) -> u32 {
        Truncated::new(least, most).write(value - least, &mut self.bits);
        value
    }

    #[inline(always)]
    fn settle(&mut self, _: Range<usize>, _: u32) {}
}

struct Decoder<'a> {
    symbols: &'a mut [u8],
    bits: BitReader<'a>,
}

impl Coder for Decoder<'_> {
    #[inline(always)]
    fn enter(&mut self, _: Range<usize>) -> Result<()> {
        if self.bits.overran() { Err(Error::Truncated) } else { Ok(()) }
    }

    #[inline(always)]
    fn take_count(&mut self, _: u32) -> u32 {
        0
    }

    #[inline(always)]
    fn code(&mut self, _: u32, least: u32, most: u32) -> u32 {
        least + Truncated::new(least, most).read(&mut self.bits)
    }

    #[inline(always)]
    fn settle(&mut self, range: Range<usize>, symbol: u32) {
        self.symbols[range].fill(symbol as u8);
    }
}
