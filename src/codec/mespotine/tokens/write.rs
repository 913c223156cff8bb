//! Encodes a block of tokens into the stream.
//!
//! ```text
//! for each 64 tokens:  interleave values and counts into a draft, one or two bytes for each token
//! for each odd token:  copy the draft up to that token, and write its run in full
//! copy the rest of the draft
//! ```
//!
//! Nearly every token encodes to one or two bytes: a listed value and its count, or an unlisted
//! value once or twice. Vector instructions write those bytes to a buffer on the stack, the
//! *draft*.
//!
//! The remaining tokens are called *odd*. They are the long runs, and the unlisted runs of three or
//! more. The draft holds an odd token's value and count as a placeholder, like `D 03` here:
//!
//! ```text
//! tokens   A2 B0 C1 D3          with A listed
//! draft    A 02 B C C D 03
//! stream   A 02 B C C D D D D
//! ```

use super::kept::{Body, Header};
use super::{LONG, MAX_LONG, MAX_TOKENS};
use crate::codec::mespotine::encode::{RowEnds, Rows, write_count};
use crate::codec::mespotine::{List, is_listed};
use crate::simd::{LANES, Output, Simd, chunk_at_mut, first_lanes, prefetch};

const VECTORS: usize = MAX_TOKENS / LANES;

/// Encodes the block at `dst[place..]` to `dst[written..]`, and returns the new total length. The
/// output may overwrite this block. Returns `None` if it would run into the next block or past the
/// end of `dst`.
#[inline(always)]
pub(super) fn block<S: Simd>(
    s: S,
    (list, draft): (&List, &mut Draft),
    (header, place): (Header, usize),
    rows: &mut Rows<'_>,
    dst: &mut [u8],
    written: usize,
) -> Option<usize> {
    draft.weave(s, list, header.body(dst, place)?)?;
    let limit = dst.len().min(header.next);
    let mut out = Output::new(dst.get_mut(written..limit)?);
    let mut ends = RowEnds::new(rows.ends, rows.picture.rows.row_len, header.start);
    let (mut odd, mut long_lens, mut from) =
        (draft.odd.get(..draft.odd_count)?, draft.long_lens.iter(), 0);
    loop {
        // Handle the tokens up to the end of the current row, or of the block if that comes first.
        let is_row = ends.next <= header.end;
        let tokens = if is_row { ends.peek() } else { header.tokens };
        while let [token, ref later @ ..] = *odd
            && usize::from(token) < tokens
        {
            let at = draft.offset(token.into());
            let &[value, count] = draft.bytes.get(at..)?.first_chunk()?;
            out.long_copy(s, &draft.bytes, from, at - from);
            let len = if count == LONG { *long_lens.next()? } else { usize::from(count) + 1 };
            if count == LONG && is_listed(list, value) {
                out.push_if(true, value);
                write_count(len - 1, &mut out);
            } else {
                out.short_fill(s, value, len).ok()?;
            }
            (odd, from) = (later, at + 2);
        }
        let at = draft.offset(tokens);
        if !is_row {
            out.copy(s, &draft.bytes, from, at - from);
            return Some(written + out.finish().ok()?);
        }
        ends.pass(rows.start + written + out.len() + at - from);
    }
}

/// A block's encoded bytes, with placeholders for its odd tokens.
pub(super) struct Draft {
    bytes: [u8; 2 * MAX_TOKENS + LANES],
    /// For each vector of tokens, `doubles` has the tokens that take two bytes in the draft, and
    /// `offsets` has the draft offset of the first token.
    doubles: [u64; VECTORS + 1],
    offsets: [u16; VECTORS + 1],
    /// The indices of the odd tokens.
    odd: [u16; MAX_TOKENS],
    odd_count: usize,
    long_lens: [usize; MAX_LONG],
}

impl Draft {
    pub fn new() -> Self {
        Self {
            bytes: [0; _],
            doubles: [0; _],
            offsets: [0; _],
            odd: [0; _],
            odd_count: 0,
            long_lens: [0; _],
        }
    }

    #[inline(always)]
    fn weave<S: Simd>(&mut self, s: S, list: &List, body: Body<'_>) -> Option<()> {
        let (set, mut len, mut odd_count) = (s.set(list), 0, 0);
        for i in 0..VECTORS {
            let (Some(values), Some(counts)) = (body.values.get(i), body.counts.get(i)) else {
                break;
            };
            prefetch(values, 2 * MAX_TOKENS);
            prefetch(counts, 2 * MAX_TOKENS);
            let (values, counts) = (s.load(values), s.load(counts));
            let listed = s.member(&set, values);
            let [singles, twins, long] =
                [s.eq(counts, s.splat(0)), s.eq(counts, s.splat(1)), s.eq(counts, s.splat(LONG))];
            let (doubles, odd) = (listed | !singles, long | !(listed | singles | twins));
            let seconds = s.select(twins & !listed, values, counts);
            len += s.weave_seconds([values, seconds], doubles, chunk_at_mut(&mut self.bytes, len)?);
            (self.doubles[i], self.offsets[i + 1]) = (doubles, len as u16);
            odd_count +=
                s.positions(odd, (i * LANES) as u16, chunk_at_mut(&mut self.odd, odd_count)?);
        }
        self.odd_count = odd_count;
        for (len, kept) in self.long_lens.iter_mut().zip(body.long_lens) {
            *len = usize::from_ne_bytes(*kept);
        }
        Some(())
    }

    /// The offset in the draft of the token with this index.
    #[inline(always)]
    fn offset(&self, token: usize) -> usize {
        let (vector, lane) = ((token / LANES).min(VECTORS), token % LANES);
        usize::from(self.offsets[vector])
            + lane
            + (self.doubles[vector] & first_lanes(lane)).count_ones() as usize
    }
}
