//! Chooses the list for a large buffer and encodes it, while reading the buffer's runs only once.
//!
//! ```text
//! until the input ends:                                              (survey.rs)
//!     while the input has runs, and `dst` has space:
//!         make a block of tokens, add up their gains, and store it in `dst`
//!     leave a gap: for noise, or for all the remaining input, only add up the gains
//! subtract the single bytes, and choose the list                     (tally.rs, ../list.rs)
//! for each gap and each block, in order:
//!     encode a gap from the input                                    (../by_runs.rs)
//!     encode a block from its tokens                                 (write.rs)
//! ```
//!
//! The list depends on all the input, so encoding needs two passes. To spare the second pass from
//! finding the runs again, the first pass, the *survey*, turns each run into a two-byte *token*:
//! its value, and its length minus one. It stores the tokens in `dst`, in *blocks* of about 1,000
//! (see `kept.rs`).
//!
//! *Noise* is input with hardly any runs. Tokens would double its size, so it gets none. A part of
//! the input that has no tokens is a *gap*, and is read again.
//!
//! The second pass writes the stream from the front of `dst`, over the blocks that it has already
//! read. If the stream would reach an unread block, the remaining blocks are abandoned and the rest
//! is encoded from the input. So any `dst` that can hold the result is large enough.

mod kept;
mod survey;
mod tally;
mod write;

use super::list::{Part, add_gains, values_ahead};
use super::{List, choose_list, encode::Rows, row_encoded_size};
use crate::simd::dispatch;
use crate::{Result, codec::copy};
use kept::Header;

/// Up to this length, setting up the survey's tables costs more than the tokens save.
pub(super) const MIN_LEN: usize = 3584;

/// A block ends after the chunk that brings it to `FULL` tokens or to `MAX_LONG` long runs.
const FULL: usize = 1024;
const MAX_LONG: usize = 64;
/// The most tokens in a block. It is a multiple of the vector size.
const MAX_TOKENS: usize = FULL + crate::simd::LANES;
/// The count in the token of a *long run*, which has more than 255 bytes. The block stores the real
/// length separately.
const LONG: u8 = 255;

/// Encodes `rows`, which must be contiguous in memory, under the best list. Returns the list and
/// the encoded length. If the output does not fit, it returns an error or a length above
/// `dst.len()`.
pub(super) fn encode(rows: &mut Rows<'_>, dst: &mut [u8]) -> Result<(List, usize)> {
    let (list, first) = survey(rows, dst)?;
    if list == [0; _] && rows.ends.is_empty() {
        return Ok((list, copy(rows.picture.row_onwards(0)?, dst)?));
    }
    Ok((list, write_all(&list, first, rows, dst)?))
}

/// Runs the survey, and returns the best list and the offset of the first block. It is not inlined,
/// so that the savings and the writer's draft are never on the stack together.
#[inline(never)]
fn survey(rows: &mut Rows<'_>, dst: &mut [u8]) -> Result<(List, usize)> {
    let mut savings = [0; _];
    let mut gains = survey::add_gains(rows, dst, &mut savings)?;
    Ok((gains.choose_list(&mut savings), gains.chain.first))
}

/// The result of [`measure`].
pub(crate) struct Findings {
    /// The values that have a run of three or more.
    pub with_runs: List,
    /// The best list. `len` is the encoded length under it, without the list itself.
    pub list: List,
    pub len: usize,
}

/// Finds the best list for `src` without encoding it. It is faster if `scratch` has space for the
/// tokens.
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
    // Pretend that countless singles remain. Every value with a positive saving then stays open, so
    // the savings of the listed values are exact.
    gains.singles = isize::MAX as usize;
    let list = gains.choose_list(&mut savings);
    let saved: i64 = savings.iter().map(|&saving| saving.max(0)).sum();
    Ok(Findings { with_runs, list, len: src.len() - saved as usize })
}

/// The second pass: encodes all gaps and blocks. `place` is the offset of the first block in `dst`.
#[inline(never)]
fn write_all(list: &List, mut place: usize, rows: &mut Rows<'_>, dst: &mut [u8]) -> Result<usize> {
    let (mut read, mut written, mut draft) = (0, 0, write::Draft::new());
    // Each step may write only to the part of `dst` before the next block, which keeps that block
    // intact.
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
