//! From runs to their bits.

use super::word_of;
use crate::kernel::masks::running_xor_along;
use crate::{Error, Result};

/// How far ahead of the runs the output is cleared, in bytes.
const CLEAR_AHEAD: usize = 4096;

/// Marks where each run starts, with no branch on its length, and fills them all in at the end.
/// Past the end of its buffer it only counts; `finish` tells.
pub(crate) struct RunWriter<'a> {
    dst: &'a mut [u8],
    /// The bytes of `dst` that hold edges or zeros.
    cleared: usize,
    /// The bits so far.
    len: u64,
    last_bit: bool,
    /// The byte written last and its index, so that it need not be loaded again.
    edges: u8,
    edges_at: u64,
}

impl<'a> RunWriter<'a> {
    /// The writer may clobber all of `dst`.
    #[inline(always)]
    pub fn new(dst: &'a mut [u8]) -> Self {
        Self { dst, cleared: 0, len: 0, last_bit: false, edges: 0, edges_at: 0 }
    }

    /// The bits so far, whether or not they fit.
    #[inline(always)]
    pub fn len(&self) -> u64 {
        self.len
    }

    /// Appends `len` copies of `bit`. The run may be empty, or go on with the last one's value.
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

    /// Fills the runs in, pads with zeros to a whole byte, and gives the bytes written.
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

/// Clears `dst[from..to]` as far as it exists, and gives that end.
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
