//! Writes runs of bits.
//!
//! ```text
//! for each run:   if its bit differs from the previous run's, toggle the edge where it starts
//! at the end:     replace each bit by the running XOR of the edges
//! ```
//!
//! A run therefore costs one store, with no branch on its length.

use super::word_of;
use crate::kernel::masks::running_xor_along;
use crate::{Error, Result};

/// The output is zeroed this many bytes at a time, ahead of the edges.
const CLEAR_AHEAD: usize = 4096;

/// Collects runs as edges in a buffer. Once the buffer is full it only counts bits, and
/// [`finish`](Self::finish) reports the error.
pub(crate) struct RunWriter<'a> {
    dst: &'a mut [u8],
    /// The number of bytes at the front of `dst` that have been zeroed, and may since hold edges.
    cleared: usize,
    /// The number of bits appended so far.
    len: u64,
    last_bit: bool,
    /// A copy of the last byte written, and its index, which saves loading that byte again.
    edges: u8,
    edges_at: u64,
}

impl<'a> RunWriter<'a> {
    /// The writer may clobber all of `dst`.
    #[inline(always)]
    pub fn new(dst: &'a mut [u8]) -> Self {
        Self { dst, cleared: 0, len: 0, last_bit: false, edges: 0, edges_at: 0 }
    }

    /// The number of bits appended so far, including those that did not fit.
    #[inline(always)]
    pub fn len(&self) -> u64 {
        self.len
    }

    /// Appends `len` copies of `bit`. `len` may be 0, and `bit` may equal the previous run's bit.
    #[inline(always)]
    pub fn push(&mut self, bit: bool, len: u64) {
        let at = self.len / 8;
        let earlier = self.edges & u8::from(at == self.edges_at).wrapping_neg();
        self.edges = earlier ^ (u32::from(bit != self.last_bit) << (!self.len % 8)) as u8;
        (self.edges_at, self.last_bit) = (at, bit);
        self.len += len;
        if at >= self.dst.len() as u64 {
            return;
        }
        if at as usize >= self.cleared {
            self.cleared = clear(self.dst, self.cleared, at as usize + CLEAR_AHEAD);
        }
        self.dst[at as usize] = self.edges;
    }

    /// Turns the edges into bits, and pads with zeros to a whole byte. Returns the number of bytes.
    #[inline(always)]
    pub fn finish(mut self) -> Result<usize> {
        self.push(false, 0);
        let len = usize::try_from(self.len.div_ceil(8)).map_err(|_| Error::DstTooSmall)?;
        let dst = self.dst.get_mut(..len).ok_or(Error::DstTooSmall)?;
        clear(dst, self.cleared, len);
        fill_between_edges(dst);
        Ok(len)
    }
}

/// Zeroes `dst[from..to]`, with `to` clamped to the length of `dst`. Returns the clamped `to`.
#[cold]
fn clear(dst: &mut [u8], from: usize, to: usize) -> usize {
    let to = to.min(dst.len());
    dst[from.min(to)..to].fill(0);
    to
}

/// Replaces each bit by the XOR of all the bits up to it.
#[inline(always)]
fn fill_between_edges(bytes: &mut [u8]) {
    let mut carry = 0;
    let mut fill = |edges: u64| {
        let word = running_xor_along(edges, |word, bits| word >> bits);
        let filled = word ^ carry;
        carry ^= (word & 1).wrapping_neg();
        filled.to_be_bytes()
    };
    let (words, rest) = bytes.as_chunks_mut();
    for word in words {
        *word = fill(u64::from_be_bytes(*word));
    }
    rest.copy_from_slice(&fill(word_of(rest))[..rest.len()]);
}
