//! Reads the code stream.
//!
//! A read normally loads 8 bytes, which is not possible near the end of the stream. The reader
//! keeps the last 8 bytes in a word for that case. This path has to be fast, because the whole code
//! stream of a short row lies within those 8 bytes.

use crate::entropy::bits::MAX_BITS;
use crate::{Error, Result};

/// A bit reader. Bits past the end read as zeros, and [`finish`](Self::finish) reports the error
/// afterwards.
#[derive(Clone, Copy)]
pub(super) struct Codes<'a> {
    bytes: &'a [u8],
    /// The last 8 bytes, or all the bytes if there are fewer, as a big-endian number.
    last: u64,
    /// The number of bits read so far.
    position: u64,
}

impl<'a> Codes<'a> {
    #[inline(always)]
    pub fn new(bytes: &'a [u8]) -> Self {
        let last = match (bytes.last_chunk(), bytes.first_chunk(), bytes.last_chunk()) {
            (Some(&eight), _, _) => u64::from_be_bytes(eight),
            (None, Some(&first), Some(&last)) => {
                let [first, last] = [first, last].map(|four| u64::from(u32::from_be_bytes(four)));
                first << (8 * (bytes.len() - 4)) | last
            }
            _ => {
                let back = |i| bytes.get(bytes.len().wrapping_sub(i)).copied().unwrap_or(0);
                u32::from_be_bytes([0, back(3), back(2), back(1)]).into()
            }
        };
        Self { bytes, last, position: 0 }
    }

    /// Reads the next code, of up to 63 bits.
    #[inline(always)]
    pub fn read(&mut self, bits: u32) -> u64 {
        if bits <= MAX_BITS { self.take(bits) } else { self.take(bits - 32) << 32 | self.take(32) }
    }

    #[inline(always)]
    fn take(&mut self, bits: u32) -> u64 {
        let code = self.peek(self.position) >> 1 >> (63 - bits);
        self.position += u64::from(bits);
        code
    }

    /// Returns the bits from `position` on, starting at the top of the word. At least 57 are valid.
    #[inline(always)]
    pub fn peek(&self, position: u64) -> u64 {
        let at = (position / 8) as usize;
        match self.bytes.get(at..at.wrapping_add(8)).and_then(<[u8]>::first_chunk) {
            Some(&eight) => u64::from_be_bytes(eight) << (position % 8),
            None => self.last.unbounded_shl(64 - self.left(position).min(64) as u32),
        }
    }

    #[inline(always)]
    fn left(&self, position: u64) -> u64 {
        (8 * self.bytes.len() as u64).saturating_sub(position)
    }

    /// Checks that all codes were present, and that only padding is left: fewer than 8 bits, all
    /// zero.
    #[inline(always)]
    pub fn finish(&self) -> Result<()> {
        self.ends_at(self.position)
    }

    /// The same check as [`finish`](Self::finish), for a reader that stopped at bit `position`.
    #[inline(always)]
    pub fn ends_at(&self, position: u64) -> Result<()> {
        if position > 8 * self.bytes.len() as u64 {
            Err(Error::Truncated)
        } else if self.left(position) >= 8 || self.peek(position) != 0 {
            Err(Error::Corrupt)
        } else {
            Ok(())
        }
    }
}
