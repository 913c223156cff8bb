//! Bit streams packed high bit first.
//!
//! For speed, the individual reads and writes report no errors. Past the end of its buffer, the
//! writer only counts bytes, and the reader returns zeros. Call `finish` or `overran` afterwards to
//! check.

use crate::{Error, Result};

/// The most bits that one `put` or `read` can handle, and the fewest valid bits that `peek`
/// returns.
pub(crate) const MAX_BITS: u32 = 56;

#[derive(Default)]
pub(crate) struct BitWriter<'a> {
    dst: &'a mut [u8],
    /// The number of whole bytes written, including any that did not fit in `dst`.
    at: usize,
    /// The low `pending` bits of this word, fewer than 8, are the start of the byte at `at`.
    word: u64,
    pending: u32,
}

impl<'a> BitWriter<'a> {
    /// The writer may overwrite any byte of `dst`.
    #[inline(always)]
    pub fn new(dst: &'a mut [u8]) -> Self {
        Self { dst, at: 0, word: 0, pending: 0 }
    }

    /// Appends the low `len` bits of `code`, whose higher bits must be zero.
    #[inline(always)]
    pub fn put(&mut self, code: u64, len: u32) {
        debug_assert!(len <= MAX_BITS && code >> len == 0);
        self.word = self.word << len | code;
        self.pending += len;
        if crate::SMALL {
            return self.store_pending();
        }
        let bytes = crate::simd::big_endian(self.word << 1 << (63 - self.pending)).to_ne_bytes();
        match self.dst.get_mut(self.at..self.at + 8) {
            Some(room) => room.copy_from_slice(&bytes),
            None => put_near_end(self.dst, self.at, bytes),
        }
        self.at += (self.pending / 8) as usize;
        self.pending %= 8;
    }

    /// Stores the whole bytes one by one, and then the partial one.
    #[inline(always)]
    fn store_pending(&mut self) {
        while self.pending > 0 {
            if let Some(slot) = self.dst.get_mut(self.at) {
                *slot = (self.word << (64 - self.pending) >> 56) as u8;
            }
            let Some(pending) = self.pending.checked_sub(8) else { return };
            (self.at, self.pending) = (self.at + 1, pending);
        }
    }

    /// Like four calls of [`Self::put`], with a single check for room. If that check fails, it
    /// writes nothing and returns `None`.
    #[cfg(x86_levels)]
    #[inline(always)]
    pub fn put_four(&mut self, codes: [(u64, u32); 4]) -> Option<()> {
        let room = crate::simd::chunk_at_mut::<_, 32>(self.dst, self.at)?;
        let mut at = 0;
        for (code, len) in codes {
            self.word = self.word.wrapping_shl(len) | code;
            let pending = self.pending + len;
            let bytes = self.word.wrapping_shl(pending.wrapping_neg()).to_be_bytes();
            room[at..at + 8].copy_from_slice(&bytes);
            (at, self.pending) = (at + (pending / 8 % 8) as usize, pending % 8);
        }
        self.at += at;
        Some(())
    }

    /// Returns the number of bits written, modulo 2^32.
    #[inline(always)]
    pub fn position(&self) -> u32 {
        (self.at as u32).wrapping_mul(8) | self.pending
    }

    /// Returns the stream's length in bytes so far, whether or not it fits.
    #[inline(always)]
    pub fn len(&self) -> usize {
        self.at + usize::from(self.pending > 0)
    }

    /// Pads with zeros to a whole byte. Returns the length, or `DstTooSmall` if the output
    /// overflowed.
    #[inline(always)]
    pub fn finish(self) -> Result<usize> {
        if self.len() <= self.dst.len() { Ok(self.len()) } else { Err(Error::DstTooSmall) }
    }
}

#[cold]
fn put_near_end(dst: &mut [u8], at: usize, bytes: [u8; 8]) {
    for (slot, byte) in dst.iter_mut().skip(at).zip(bytes) {
        *slot = byte;
    }
}

#[derive(Clone, Copy)]
pub(crate) struct BitReader<'a> {
    src: &'a [u8],
    /// The read position in bits. A 32-bit `usize` could not count the bits of a large buffer.
    position: u64,
}

impl<'a> BitReader<'a> {
    #[inline(always)]
    pub fn new(src: &'a [u8]) -> Self {
        Self { src, position: 0 }
    }

    /// Returns the next bits, with the first in the highest position. At least [`MAX_BITS`] are
    /// valid.
    #[inline(always)]
    pub fn peek(&self) -> u64 {
        let at = (self.position / 8) as usize;
        let word = match self.src.get(at..at.wrapping_add(8)).and_then(<[u8]>::first_chunk) {
            Some(bytes) => crate::simd::big_endian(u64::from_ne_bytes(*bytes)),
            None => peek_near_end(self.src, at),
        };
        word << (self.position % 8)
    }

    #[inline(always)]
    pub fn skip(&mut self, len: u32) {
        self.position += u64::from(len);
    }

    /// Reads `len` bits, from 0 to [`MAX_BITS`], as a number.
    #[inline(always)]
    pub fn read(&mut self, len: u32) -> u64 {
        debug_assert!(len <= MAX_BITS);
        let code = self.peek() >> 1 >> (63 - len);
        self.skip(len);
        code
    }

    /// Whether the reader has gone past the end of its input.
    #[inline(always)]
    pub fn overran(&self) -> bool {
        self.position > self.src.len() as u64 * 8
    }

    /// Checks that the stream ends here, apart from fewer than 8 zero bits of padding.
    #[inline(always)]
    pub fn finish(&self) -> Result<()> {
        if self.overran() {
            Err(Error::Truncated)
        } else if self.position.div_ceil(8) < self.src.len() as u64 || self.peek() != 0 {
            Err(Error::Corrupt)
        } else {
            Ok(())
        }
    }
}

#[cold]
fn peek_near_end(src: &[u8], at: usize) -> u64 {
    src.iter().skip(at).zip((0..8).rev()).map(|(&byte, i)| u64::from(byte) << (8 * i)).sum()
}
