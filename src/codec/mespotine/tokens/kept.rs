//! The layout of the blocks of tokens in `dst`.
//!
//! ```text
//! | header | lengths of the long runs | values | counts |      ...      | header | ...
//! ```
//!
//! The blocks form a linked list. The values and the counts are each padded to whole vectors, and
//! are aligned to 64 bytes. Where the input has a gap between two blocks, `dst` has free space
//! between them for the encoded gap.

use crate::simd::{LANES, chunk_at, chunk_at_mut};

/// The offset that means "no block".
pub(super) const NONE: usize = usize::MAX;

const WORD: usize = size_of::<usize>();
const HEADER_LEN: usize = 5 * WORD;

#[derive(Clone, Copy)]
pub(super) struct Header {
    /// The offset of the next block in `dst`, or [`NONE`].
    pub next: usize,
    /// The tokens cover `start..end` of the input.
    pub start: usize,
    pub end: usize,
    pub tokens: usize,
    pub long_runs: usize,
}

/// The parts of a block that follow its header.
pub(super) struct Body<'a> {
    pub long_lens: &'a mut [[u8; WORD]],
    pub values: &'a mut [[u8; LANES]],
    pub counts: &'a mut [[u8; LANES]],
}

impl Header {
    #[inline(always)]
    pub fn read(dst: &[u8], place: usize) -> Option<Self> {
        let bytes: &[u8; HEADER_LEN] = chunk_at(dst, place)?;
        let [next, start, end, tokens, long_runs] = bytemuck::cast(*bytes);
        Some(Self { next, start, end, tokens, long_runs })
    }

    /// The size of the block in bytes, including this header.
    #[inline(always)]
    pub fn block_len(&self) -> usize {
        (HEADER_LEN + self.long_runs * WORD).next_multiple_of(LANES)
            + 2 * self.tokens.next_multiple_of(LANES)
    }

    /// The body of the block at `dst[place..]`, or `None` if the block does not lie within `dst`.
    #[inline(always)]
    pub fn body<'a>(&self, dst: &'a mut [u8], place: usize) -> Option<Body<'a>> {
        let block = dst.get_mut(place..)?.get_mut(HEADER_LEN..self.block_len())?;
        let vectors = self.tokens.div_ceil(LANES);
        let (front, tokens) =
            block.split_at_mut_checked(block.len().checked_sub(2 * vectors * LANES)?)?;
        let (values, counts) = tokens.as_chunks_mut().0.split_at_mut_checked(vectors)?;
        Some(Body { long_lens: front.as_chunks_mut().0.get_mut(..self.long_runs)?, values, counts })
    }
}

/// The linked list of the blocks stored so far. `first` and `last` are offsets in `dst`.
pub(super) struct Chain<'a> {
    pub dst: &'a mut [u8],
    pub first: usize,
    last: usize,
    /// The last block ends at offset `vacant` in `dst`, and at offset `covered` in the input.
    vacant: usize,
    covered: usize,
}

impl<'a> Chain<'a> {
    /// Leaves some free space before the first block. The stream can then be longer than the tokens
    /// for a while without reaching them, as happens where an unlisted value has a long run.
    pub fn new(dst: &'a mut [u8]) -> Self {
        let lead = (dst.len() / 8).min(8192);
        Self { vacant: lead, dst, first: NONE, last: NONE, covered: 0 }
    }

    /// Appends a block, and returns its body for the caller to fill. Returns `None` if it does not
    /// fit.
    #[inline(always)]
    pub fn push(&mut self, header: Header) -> Option<Body<'_>> {
        // Allow a sixteenth more than the gap's length, because its listed single bytes get counts.
        let gap = header.start - self.covered;
        let place = self.vacant.checked_add(gap)?.checked_add(gap / 16)?;
        let place = place
            .checked_add(self.dst.as_ptr().addr().wrapping_add(place).wrapping_neg() % LANES)?;
        header.body(self.dst, place)?;
        let words = [NONE, header.start, header.end, header.tokens, header.long_runs];
        *chunk_at_mut::<_, HEADER_LEN>(self.dst, place)? = bytemuck::cast(words);
        match chunk_at_mut(self.dst, self.last) {
            Some(next) => *next = place.to_ne_bytes(),
            None => self.first = place,
        }
        (self.last, self.vacant, self.covered) = (place, place + header.block_len(), header.end);
        header.body(self.dst, place)
    }
}
