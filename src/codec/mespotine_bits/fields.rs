//! Bit streams that are packed low bit first. Like those in `entropy::bits`, they do not report an
//! overrun at each step. Call `Writer::finish` or `Reader::left` to check for one.

use crate::kernel::bitruns::word_of;
use crate::{Error, Result};

/// The most bits that one `put` can write, and the fewest valid bits that `peek` returns.
pub(super) const MAX_BITS: u64 = 56;

/// A word with its low `len` bits set, for `len` below 64.
#[inline(always)]
pub(super) const fn ones(len: u64) -> u64 {
    (1 << len) - 1
}

pub(super) struct Writer<'a> {
    dst: &'a mut [u8],
    /// The number of whole bytes written, including any that did not fit in `dst`.
    at: usize,
    /// The low `pending` bits of this word, fewer than 8, are the start of the byte at `at`.
    word: u64,
    pending: u64,
}

impl<'a> Writer<'a> {
    /// The writer may overwrite any byte of `dst`.
    #[inline(always)]
    pub fn new(dst: &'a mut [u8]) -> Self {
        Self { dst, at: 0, word: 0, pending: 0 }
    }

    /// Appends `field`, which has no bits above its low `len`.
    #[inline(always)]
    pub fn put(&mut self, field: u64, len: u64) {
        debug_assert!(len <= MAX_BITS && field >> len == 0);
        self.word |= field << self.pending;
        self.pending += len;
        let room = self.dst.get_mut(self.at..).unwrap_or_default();
        match room.first_chunk_mut() {
            Some(room) => *room = self.word.to_le_bytes(),
            None => put_near_end(room, self.word),
        }
        self.at += (self.pending / 8) as usize;
        self.word >>= self.pending / 8 * 8;
        self.pending %= 8;
    }

    /// Appends `len` copies of `bit`.
    #[inline(always)]
    pub fn repeat(&mut self, bit: bool, mut len: u64) {
        let word = u64::from(bit).wrapping_neg();
        while len > MAX_BITS {
            self.put(word & ones(MAX_BITS), MAX_BITS);
            len -= MAX_BITS;
        }
        self.put(word & ones(len), len);
    }

    /// Pads with zeros to a whole byte. Returns the length, or `DstTooSmall` if the output
    /// overflowed.
    #[inline(always)]
    pub fn finish(self) -> Result<usize> {
        let len = self.at + usize::from(self.pending > 0);
        if len <= self.dst.len() { Ok(len) } else { Err(Error::DstTooSmall) }
    }
}

#[cold]
fn put_near_end(room: &mut [u8], word: u64) {
    room.copy_from_slice(&word.to_le_bytes()[..room.len()]);
}

pub(super) struct Reader<'a> {
    src: &'a [u8],
    /// The read position in bits.
    position: u64,
}

impl<'a> Reader<'a> {
    #[inline(always)]
    pub fn new(src: &'a [u8]) -> Self {
        Self { src, position: 0 }
    }

    /// Returns the next bits, with the first in the lowest position. Bits past the end read as
    /// zeros.
    #[inline(always)]
    pub fn peek(&self) -> u64 {
        let rest = self.src.get((self.position / 8) as usize..).unwrap_or_default();
        word_of(rest).swap_bytes() >> (self.position % 8)
    }

    #[inline(always)]
    pub fn skip(&mut self, len: u64) {
        self.position += len;
    }

    /// Returns the number of unread bits, or `Truncated` if the reader has gone past the end.
    #[inline(always)]
    pub fn left(&self) -> Result<u64> {
        (self.src.len() as u64 * 8).checked_sub(self.position).ok_or(Error::Truncated)
    }

    /// Whether only padding is left, which means fewer than 8 bits, all zero.
    #[inline(always)]
    pub fn at_end(&self) -> Result<bool> {
        Ok(self.left()? < 8 && self.peek() == 0)
    }
}
