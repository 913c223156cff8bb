//! Encodes a large buffer while reading it only once.
//!
//! The list is known only when all the input has been seen. So the survey turns each run into a
//! *token*, its value and its length less one, and leaves the tokens in `dst`. The writer then shrinks
//! them into the stream, from the front, and stays behind those that it has not read yet.
//!
//! ```text
//! until the input ends:                                            (survey.rs)
//!     while it has runs, and `dst` has room:
//!         make a block of tokens, add up their gains, and keep it in `dst`
//!     leave a gap: for a stretch of noise, or for all that is left, add up only the gains
//! subtract the single bytes, and choose the list                  (tally.rs, ../list.rs)
//! for each gap and each block, in order:
//!     write a gap from the input                                   (../by_runs.rs)
//!     write a block from its tokens                                (write.rs)
//! ```
//!
//! Noise gets no tokens, since they would double it. Should the stream catch up with a block, the
//! rest is written from the input, as one gap. So any `dst` that holds the result is enough.

mod kept;
mod survey;
mod tally;
mod write;

use super::list::{Part, add_gains, values_ahead};
use super::{List, choose_list, encode::Rows, row_encoded_size};
use crate::simd::dispatch;
use crate::{Result, codec::copy};
use kept::Header;

/// Less input than this does not pay for the survey's tables.
pub(super) const MIN_LEN: usize = 3584;

/// A block ends with the chunk that brings it to this many tokens, or long runs.
const FULL: usize = 1024;
const MAX_LONG: usize = 64;
/// The most tokens in a block, as whole vectors.
const MAX_TOKENS: usize = FULL + crate::simd::LANES;
/// In place of a count: the run has more than 255 bytes, and its length is in the block's list of those.
const LONG: u8 = 255;

/// Writes `rows`, which have no gaps between them, under the best list. Gives that, and the length,
/// whether or not it fits.
pub(super) fn encode(rows: &mut Rows<'_>, dst: &mut [u8]) -> Result<(List, usize)> {
    let (list, first) = survey(rows, dst)?;
    if list == [0; _] && rows.ends.is_empty() {
        return Ok((list, copy(rows.picture.row_onwards(0)?, dst)?));
    }
    Ok((list, write_all(&list, first, rows, dst)?))
}

/// Gives the best list, and where the first block is. The savings leave the stack before the draft needs it.
#[inline(never)]
fn survey(rows: &mut Rows<'_>, dst: &mut [u8]) -> Result<(List, usize)> {
    let mut savings = [0; _];
    let mut gains = survey::add_gains(rows, dst, &mut savings)?;
    Ok((gains.choose_list(&mut savings), gains.chain.first))
}

/// What a survey finds.
pub(crate) struct Findings {
    /// The values that have a run of three or more.
    pub with_runs: List,
    /// The best list, and the length under it.
    pub list: List,
    pub len: usize,
}

/// Surveys `src`, faster if there is `scratch` for its tokens.
#[inline(never)]
pub(crate) fn measure(src: &[u8], scratch: &mut [u8]) -> Result<Findings> {
    let mut savings = [0; _];
    if src.len() <= MIN_LEN {
        add_gains(&mut savings, Part::whole(src));
        let (with_runs, list) = (values_ahead(&savings), choose_list(src));
        return Ok(Findings { with_runs, list, len: row_encoded_size(src, &list) });
    }
    let mut gains = survey::add_gains(&mut Rows::one(src), scratch, &mut savings)?;
    let with_runs = values_ahead(&savings);
    // With so many singles to come no value is safe, so each that gets listed has its exact saving.
    gains.singles = isize::MAX as usize;
    let list = gains.choose_list(&mut savings);
    let saved: i64 = savings.iter().map(|&saving| saving.max(0)).sum();
    Ok(Findings { with_runs, list, len: src.len() - saved as usize })
}

/// Writes the gaps, and the blocks from the one at `place` on.
#[inline(never)]
fn write_all(list: &List, mut place: usize, rows: &mut Rows<'_>, dst: &mut [u8]) -> Result<usize> {
    let (mut read, mut written, mut draft) = (0, 0, write::Draft::new());
    // Each step gets only the room before the next tokens, so it cannot harm them.
    while let Some(header) = Header::read(dst, place)
        && let Some(room) = dst.get_mut(..place)
        && let len = rows.write(list, read..header.start, room, written)?
        && len <= place
    {
        (read, written) = (header.start, len);
        let block = dispatch!(vectors, |s| write::block(
            s,
            (list, &mut draft),
            (header, place),
            rows,
            dst,
            written
        ));
        let Some(Some(len)) = block else { break };
        (read, written, place) = (header.end, len, header.next);
    }
    rows.write(list, read..rows.len(), dst, written)
}
