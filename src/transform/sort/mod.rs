//! Sorts the rotations of a text's Lyndon words in linear time, and undoes it ([`cycles`]).
//!
//! This is the induced sort of Nong, Zhang and Chan (SA-IS), on cyclic words as Bannai, Kärkkäinen,
//! Köppl and Piątkowski describe it. Rotations compare as infinite repetitions. One is of type S if
//! it is smaller than the rotation one symbol on, of type L if it is greater, and LMS if it is an S
//! after an L. A word of one symbol has neither type, and sorts between the two. A bucket is the
//! rows that begin with one symbol.
//!
//! 1. Cut the words into pieces before each LMS position, and sort the pieces, by inducing or
//!    through a [`dictionary`].
//! 2. Replace each piece by its rank, its name. That text is at most half as long, and its Lyndon
//!    words are the old ones. Sorting it in the same way sorts the LMS rotations.
//! 3. Induce the order of all rotations from theirs.
//!
//! Of two equal rotations the later one in the text comes first. So going down the rows meets the
//! first rotations of the words in the order of the text, which is how they are recognised.

pub(crate) mod cycles;
mod dictionary;
mod induce;
mod level;
pub(crate) mod lyndon;
mod partition;
mod pieces;

use crate::{
    Error, Result,
    work::{Work, size_for},
};
use bytemuck::Pod;
use level::{Buckets, Level};
use lyndon::Factor;
use partition::Partition;

/// The longest text: a row has 30 bits for a position, and the workspace fits a 32-bit `isize`.
pub(crate) const MAX_LEN: usize = 1 << 28;

/// How many rows ahead a loop prefetches.
const AHEAD: usize = 32;
/// The bounds of 256 buckets.
const BYTE_BOUNDS: usize = 257;

/// A byte of the input, or a name.
pub(crate) trait Symbol: Pod + Ord + Into<u32> {
    const IS_BYTE: bool = size_of::<Self>() == 1;

    /// As many symbols as fill a word, as a number that sorts as they do; `None` if there are
    /// fewer.
    fn head(text: &[Self]) -> Option<u64>;

    #[inline(always)]
    fn index(self) -> usize {
        self.into() as usize
    }
}

impl Symbol for u8 {
    #[inline(always)]
    fn head(text: &[u8]) -> Option<u64> {
        text.first_chunk().map(|&bytes| u64::from_be_bytes(bytes))
    }
}

impl Symbol for u32 {
    #[inline(always)]
    fn head(text: &[u32]) -> Option<u64> {
        text.first_chunk().map(|&[high, low]| u64::from(high) << 32 | u64::from(low))
    }
}

/// The workspace for sorting `len` bytes, and for undoing it.
pub(crate) fn work_size(len: usize) -> Result<usize> {
    if len > MAX_LEN {
        return Err(Error::Limit);
    }
    // Each level has its words and its pieces, and all but the first have their buckets.
    let deeper = (1..=(len | 1).ilog2() + 1).map(|depth| len >> depth);
    let partitions =
        2 * Partition::work_size(len) + 3 * deeper.map(Partition::work_size).sum::<usize>();
    let sorting = size_for::<u32>(space_len(len)) + partitions;
    Ok(sorting.max(cycles::work_size(len)))
}

/// The checks that every transform starts with. Gives the part of `dst` to fill.
pub(crate) fn prepare<'d, 'w>(
    len: usize,
    dst: &'d mut [u8],
    work: &'w mut [u8],
) -> Result<(&'d mut [u8], Work<'w>)> {
    let work = Work::new(work, work_size(len)?)?;
    Ok((dst.get_mut(..len).ok_or(Error::DstTooSmall)?, work))
}

/// The rows, and a quarter more. That holds the last column, or any level's bucket bounds behind
/// its rows and the texts of names.
///
/// Below the second level, those take at most `len` and the bounds `len / 4`. On the second, let
/// `a` pieces have two bytes and `b` have more, so `2a + 3b <= len`. Text and rows take `2(a + b)`.
/// There are at most `a + b` names, and at most `2^15 + 2b`: only a longer piece sorts between two
/// equal short ones. With the mean of those two limits, the sum is within `5 len / 4 + 2^14`.
fn space_len(len: usize) -> usize {
    len + BYTE_BOUNDS + (len / 4 + (1 << 14)).min(len.div_ceil(2))
}

/// The sorted rotations of a text.
pub(crate) struct Sorted<'a> {
    rows: &'a [u32],
    /// The last byte of each row.
    pub last: &'a [u8],
}

impl Sorted<'_> {
    /// The row of the rotation that starts at `position`.
    pub fn row_of(&self, position: usize) -> usize {
        find_row(self.rows, position)
    }
}

/// Searches down from the last of `rows`.
fn find_row(rows: &[u32], position: usize) -> usize {
    let holds = |entry: &u32| induce::position(*entry) as u32 == position as u32;
    let lacks = |chunk: &&[u32; 16]| !chunk.iter().fold(false, |any, entry| any | holds(entry));
    let end = rows.len() - 16 * rows.as_rchunks().1.iter().rev().take_while(lacks).count();
    rows[..end].iter().rposition(holds).unwrap_or(0)
}

/// Sorts `text`, given its Lyndon factorisation.
pub(crate) fn sort<'a>(
    text: &[u8],
    factors: &mut dyn Iterator<Item = Factor>,
    mut work: Work<'a>,
) -> Result<Sorted<'a>> {
    let space = work.take(space_len(text.len()))?;
    let bounds = byte_bounds(text);
    let level = Level::new(text, factors, Buckets::OfBytes(&bounds), &mut work)?;
    let lms = level.sort_lms(space, &mut work)?;

    let (rows, room) = space.split_at_mut(text.len());
    let (room, last) = room.split_at_mut(BYTE_BOUNDS);
    let last = &mut bytemuck::cast_slice_mut(last)[..text.len()];
    level.sort_all(lms, rows, room, |row, before| last[row] = before);
    let mut row = rows.len();
    for word in level.words.parts() {
        row = find_row(&rows[..row], word.start);
        last[row] = text[word.end - 1];
    }
    Ok(Sorted { rows, last })
}

/// For each byte value, and for 256, how many bytes of `text` are smaller.
fn byte_bounds(text: &[u8]) -> [u32; BYTE_BOUNDS] {
    // Several tables, so that a run does not wait on one counter.
    let mut counts = [[0; 256]; 4];
    let (quads, rest) = text.as_chunks::<4>();
    let mut count = |bytes: &[u8]| {
        for (counts, &byte) in counts.iter_mut().zip(bytes) {
            counts[byte.index()] += 1;
        }
    };
    quads.iter().for_each(|quad| count(quad));
    count(rest);
    let mut bounds = [0; BYTE_BOUNDS];
    for byte in 0..256 {
        bounds[byte + 1] = bounds[byte] + counts.iter().map(|counts| counts[byte]).sum::<u32>();
    }
    bounds
}
