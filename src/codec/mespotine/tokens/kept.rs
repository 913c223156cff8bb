//! How blocks of tokens lie in `dst`.
//!
//! ```text
//! | header | lengths of the long runs | values | counts |      ...      | header | ...
//! ```
//!
//! The values and the counts are each filled up to whole vectors. The space between two blocks is for
//! the gap between them in the input.

use crate::simd::{LANES, chunk_at, chunk_at_mut};

/// In place of a block's offset: there is none.
pub(super) const NONE: usize = usize::MAX;

const WORD: usize = size_of::<usize>();
const HEADER_LEN: usize = 5 * WORD;

#[derive(Clone, Copy)]
pub(super) struct Header {
    /// Where the next block is in `dst`.
    pub next: usize,
    /// The input that the tokens stand for.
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

    /// The bytes of the block, with this header.
    #[inline(always)]
    pub fn block_len(&self) -> usize {
        (HEADER_LEN + self.long_runs * WORD).next_multiple_of(LANES)
            + 2 * self.tokens.next_multiple_of(LANES)
    }

    /// `None` if the block does not lie within `dst`.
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

/// The blocks so far.
pub(super) struct Chain<'a> {
    pub dst: &'a mut [u8],
    pub first: usize,
    last: usize,
    /// Where the last block ends in `dst`, and in the input.
    vacant: usize,
    covered: usize,
}

impl<'a> Chain<'a> {
    /// The first block starts some way into `dst`. That lead lets the stream be longer than the tokens
    /// for a while, as it is where an unlisted value has a long run.
    pub fn new(dst: &'a mut [u8]) -> Self {
        let lead = (dst.len() / 8).min(8192);
        Self { vacant: lead, dst, first: NONE, last: NONE, covered: 0 }
    }

    /// Adds a block, and gives its body to be filled; `None` if it does not fit.
    #[inline(always)]
    pub fn push(&mut self, header: Header) -> Option<Body<'_>> {
        // A gap may grow a little, since its listed single bytes get counts.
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
