//! Turns a block of tokens into the stream.
//!
//! Nearly every token gives one byte or two: a listed value and its count, or an unlisted value once or
//! twice. The others are *odd*: the long runs, and unlisted runs of three or more.
//!
//! ```text
//! for each 64 tokens:  weave them into a draft, an odd one as its value and its count
//! for each odd token:  copy the draft up to it, and write its run in full
//! copy the rest of the draft
//! ```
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

/// Appends the block at `place` to the `written` bytes of `dst`, and gives their new number; `None` if
/// they would reach the next block, or the end of `dst`.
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
        // The tokens up to the end of the next row, or of the block.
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

pub(super) struct Draft {
    bytes: [u8; 2 * MAX_TOKENS + LANES],
    /// For each vector, the tokens that take two bytes, and where its first token is.
    doubles: [u64; VECTORS + 1],
    offsets: [u16; VECTORS + 1],
    /// The numbers of the odd tokens.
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

    /// Where a token starts in the draft.
    #[inline(always)]
    fn offset(&self, token: usize) -> usize {
        let (vector, lane) = ((token / LANES).min(VECTORS), token % LANES);
        usize::from(self.offsets[vector])
            + lane
            + (self.doubles[vector] & first_lanes(lane)).count_ones() as usize
    }
}
