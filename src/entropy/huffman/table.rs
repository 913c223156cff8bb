//! Writes and reads a block's table of code lengths. Every number in it is an Elias gamma code.
//!
//! The table goes through the byte values in order. It alternates between a *gap* of values that
//! have no code, and a *stretch* of values that have one. It stores the size of each gap and
//! stretch. For each value in a stretch, it stores the *step* from the previous code length to this
//! one. The table ends as soon as the lengths form a complete code.

use super::{
    MAX_BITS,
    code::{ByLength, Code},
};
use crate::entropy::bits::{self, BitReader, BitWriter};
use crate::{Error, Result};

/// The maximum size of a table in bytes. Each value takes at most 9 bits for its step, and less
/// than 2 for its share of the gaps and stretches.
pub(super) const MAX_LEN: usize = 256 * 11 / 8 + 1;
/// The length from which the first step is measured.
const FIRST_LENGTH: i32 = 3;
/// The most leading zeros in a gamma code, since no number in a table exceeds 256.
const MAX_ZEROS: u32 = 8;

#[inline(always)]
pub(super) fn write(code: &Code, dst: &mut [u8; MAX_LEN]) -> Result<usize> {
    let mut bits = BitWriter::new(dst);
    let gamma = |number: usize| (number as u64, 2 * (number | 1).ilog2() + 1);
    // A gamma code cannot express 0. Only the first gap can be empty, so only its size is written
    // plus 1, which starting `next` at -1 achieves.
    let (mut next, mut before) = (usize::MAX, FIRST_LENGTH);
    let values = code.values();
    // For each value, how many values remain in its stretch, including itself.
    let mut left = [1_u16; 256];
    for i in (1..values.len()).rev() {
        left[i - 1] += left[i] * u16::from(values[i] - values[i - 1] == 1);
    }
    for (&value, left) in values.iter().zip(left) {
        let (value, length) = (usize::from(value), i32::from(code.lengths[usize::from(value)]));
        let ((gap, gap_len), (count, count_len)) =
            (gamma(value.wrapping_sub(next)), gamma(left.into()));
        // A stretch is preceded by the gap's size and its own. The start of a stretch is too
        // unpredictable for a branch.
        let opening = (gap << count_len | count, gap_len + count_len);
        let (opening, opening_len) =
            core::hint::select_unpredictable(value == next, (0, 0), opening);
        let step = length - before;
        let (folded, len) = gamma(((step << 1) ^ (step >> 31)) as usize + 1);
        bits.put(opening << len | folded, opening_len + len);
        (next, before) = (value + 1, length);
    }
    bits.finish()
}

/// A complete code, as read from a table.
pub(super) struct Listing {
    /// `entries[..len]` holds `value << 8 | length` for each value with a code, in ascending order.
    pub entries: [u16; 256],
    pub len: usize,
    /// How many codes have each length.
    pub per_length: ByLength,
}

impl Listing {
    pub const EMPTY: Self = Self { entries: [0; _], len: 0, per_length: [0; _] };

    /// Reads a table from the front of `src`. The listing must be empty.
    #[inline(always)]
    pub fn read(&mut self, src: &mut &[u8]) -> Result<()> {
        let mut numbers = Numbers::new(src);
        let is_complete = self.read_lengths(&mut numbers).is_some();
        let padding = numbers.read(numbers.taken.wrapping_neg() % 8);
        src.split_off(..numbers.taken.div_ceil(8) as usize).ok_or(Error::Truncated)?;
        if is_complete && padding == 0 { Ok(()) } else { Err(Error::Corrupt) }
    }

    #[inline(always)]
    fn read_lengths(&mut self, numbers: &mut Numbers) -> Option<()> {
        let (mut end, mut len, mut length) = (0, 0, FIRST_LENGTH);
        let mut space = 1 << MAX_BITS;
        while space > 0 {
            let start = end + numbers.next()? - usize::from(end == 0);
            end = Some(start + numbers.next()?).filter(|&end| end <= 256)?;
            for value in start..end {
                let folded = numbers.next()? as i32 - 1;
                length += (folded >> 1) ^ -(folded & 1);
                *self.per_length.get_mut(length as usize).filter(|_| length > 0)? += 1;
                *self.entries.get_mut(len)? = (value << 8) as u16 | length as u16;
                len += 1;
                space -= 1 << MAX_BITS >> length;
            }
        }
        self.len = len;
        (space == 0).then_some(())
    }
}

/// A reader of gamma codes. It takes several codes from each load, because the loads would
/// otherwise take most of the time.
struct Numbers<'a> {
    src: BitReader<'a>,
    /// The next bits, of which `held` are valid.
    word: u64,
    held: u32,
    taken: u32,
}

impl<'a> Numbers<'a> {
    #[inline(always)]
    fn new(src: &'a [u8]) -> Self {
        let src = BitReader::new(src);
        Self { src, word: src.peek(), held: bits::MAX_BITS, taken: 0 }
    }

    #[inline(always)]
    fn next(&mut self) -> Option<usize> {
        let zeros = self.word.leading_zeros();
        let number = self.read(2 * zeros.min(MAX_ZEROS) + 1);
        (zeros <= MAX_ZEROS).then_some(number)
    }

    #[inline(always)]
    fn read(&mut self, len: u32) -> usize {
        let number = (self.word >> 1 >> (63 - len)) as usize;
        self.src.skip(len);
        (self.word, self.held, self.taken) = (self.word << len, self.held - len, self.taken + len);
        if self.held <= 2 * MAX_ZEROS {
            (self.word, self.held) = (self.src.peek(), bits::MAX_BITS);
        }
        number
    }
}
