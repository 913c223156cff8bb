//! Decodes a row of fewer than 255 bytes, for which setting up a batch would cost as much as
//! decoding.
//!
//! ```text
//! for each chunk:  find its marks, and compute each byte's value and end
//! for each group:  search it, writing to a buffer on the stack
//! copy the buffer to `dst`
//! ```
//!
//! No group of such a row decodes to 255 bytes or more, so the search can handle every group.

use super::search::{self, LONG, Search};
use super::{Chunk, Format, is_narrow, load_any};
use crate::simd::{GROUP, LANES, Level, Simd, Uncleared, Windows, window_mut};

/// The most chunks of input that a short row can have.
const CHUNKS: usize = 4;

/// True if the level searches fast, and the row is short and likely to have many marks. A row has
/// few marks if its input is nearly as long as its output, or is only a few bytes.
#[inline(always)]
pub(super) fn suits<S: Simd>(src: &[u8], dst: &[u8]) -> bool {
    let is_fast = S::LEVEL != Level::Scalar && !is_narrow::<S>();
    let has_many_marks = 8 < src.len() && src.len() + 4 <= dst.len();
    is_fast && dst.len() < LONG.into() && has_many_marks
}

/// Returns the decoded length and the final state, or `None` if the output does not fit.
#[inline(always)]
pub(super) fn decode<S: Simd, F: Format<S>>(
    s: S,
    format: &F,
    src: &[u8],
    dst: &mut [u8],
) -> Option<(usize, F::State)> {
    let (mut values, mut ends) =
        (Uncleared::<_, { CHUNKS + 1 }>::new(), Uncleared::<_, { CHUNKS + 1 }>::new());
    let (mut values, mut ends) = (values.list(), ends.list());
    let (mut before, mut state, mut at) = (s.splat(0), F::State::default(), 0);
    while let Some(rest @ [_, ..]) = src.get(at..) {
        let (bytes, masks, valid) = load_any(s, format, rest);
        let (marks, next) = format.mark(masks, valid, state);
        let lengths = format.lengths(s, &format.note(s, &Chunk { at, marks, state }, None), bytes);
        ends.push(s.bytes(search::ends(s, lengths)));
        values.push(s.bytes(match F::MARKS_HOLD_THE_VALUE {
            true => bytes,
            false => s.select(marks, s.shift_in(before, bytes), bytes),
        }));
        (before, state, at) = (bytes, next, at + LANES);
    }
    // A search step also reads the first byte of the next group.
    ends.push([0; LANES]);
    values.push([0; LANES]);
    let (values, ends) = (values.into_slice().as_flattened(), ends.into_slice().as_flattened());

    let (last, mut spare) = ((src.len() - 1) / GROUP * GROUP, [0; 256 + LANES]);
    let mut search = Search::new(0, ends.first_chunk()?, 0);
    let (values, ends) = (Windows::new(values), Windows::new(ends));
    while search.lane <= last && search.left != LONG.into() {
        let room = window_mut::<LANES>(&mut spare, search.at % 256);
        search.step(s, values.at(search.lane)?, ends.at(search.lane)?, room);
    }
    // The last group was padded, and each byte of padding has added one byte of output.
    let len = search.at.wrapping_sub(last + GROUP - src.len());
    if search.lane <= last || search.at > 256 {
        return None;
    }
    s.copy_within_bounds(spare.get(..len)?, dst.get_mut(..len)?);
    Some((len, state))
}
