//! A division of `0..len` into consecutive parts, stored as one bit for each element.

use crate::{
    Result,
    simd::window,
    work::{Work, size_for},
};
use core::ops::Range;

/// Bit i, counted from the low bit of the first byte, is set when element i ends a part.
pub(super) struct Partition<'a>(&'a mut [u8]);

/// Rounds up to whole 64-bit words, and adds one more so that a word can be loaded from any byte.
const fn bytes_for(len: usize) -> usize {
    (len.div_ceil(64) + 1) * 8
}

impl<'a> Partition<'a> {
    pub const fn work_size(len: usize) -> usize {
        size_for::<u8>(bytes_for(len))
    }

    /// Creates a partition with no parts yet. The caller must end the last part at `len - 1`.
    pub fn new(len: usize, work: &mut Work<'a>) -> Result<Self> {
        let bytes = work.take(bytes_for(len))?;
        bytes.fill(0);
        Ok(Self(bytes))
    }

    #[inline(always)]
    pub fn end_if(&mut self, last: usize, ends: bool) {
        self.0[last / 8] |= u8::from(ends) << (last % 8);
    }

    /// Returns the bits of the 64 elements from `64 * index` on.
    #[inline(always)]
    pub fn word(&self, index: usize) -> u64 {
        u64::from_le_bytes(self.0.as_chunks().0[index])
    }

    #[inline(always)]
    pub fn set_word(&mut self, index: usize, ends: u64) {
        self.0.as_chunks_mut().0[index] = ends.to_le_bytes();
    }

    /// The length of the part that begins at `start`.
    #[inline(always)]
    pub fn part_len(&self, start: usize) -> usize {
        let mut at = start;
        loop {
            let ends = u64::from_le_bytes(*window(self.0, at / 8)) >> (at % 8);
            if ends != 0 {
                return at - start + ends.trailing_zeros() as usize + 1;
            }
            at += 56;
        }
    }

    #[inline(always)]
    pub fn parts(&self) -> impl Iterator<Item = Range<usize>> {
        let mut words = self.0.as_chunks().0.iter().enumerate();
        let (mut ends, mut base, mut start) = (0, 0, 0);
        core::iter::from_fn(move || {
            while ends == 0 {
                let (index, word) = words.next()?;
                (ends, base) = (u64::from_le_bytes(*word), 64 * index);
            }
            let part = start..base + ends.trailing_zeros() as usize + 1;
            ends &= ends - 1;
            start = part.end;
            Some(part)
        })
    }

    /// The parts of two or more elements.
    #[inline(always)]
    pub fn long_parts(&self) -> impl Iterator<Item = Range<usize>> {
        self.parts().filter(|part| part.end - part.start > 1)
    }

    /// Counts the parts of two or more elements. These end in a set bit that follows a clear bit.
    pub fn count_long_parts(&self) -> usize {
        let (mut count, mut before) = (0, u64::MAX);
        for ends in (0..self.0.len() / 8).map(|index| self.word(index)) {
            count += (ends & !(ends << 1 | before >> 63)).count_ones() as usize;
            before = ends;
        }
        count
    }
}
