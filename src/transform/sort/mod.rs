//! The linear-time sort behind both Burrows-Wheeler transforms. [`cycles`] undoes it.
//!
//! It sorts the rotations of a text's Lyndon words (see [`lyndon`]), comparing each rotation as if
//! it were repeated for ever. The method is the induced sort (SA-IS) of Nong, Zhang and Chan,
//! applied to cyclic words as Bannai, Kärkkäinen, Köppl and Piątkowski describe.
//!
//! ```text
//! sort(text):
//!     cut the words into pieces, one at each LMS position
//!     sort the pieces, and replace each by its name
//!     if two pieces have the same name: sort(the text of names)
//!     the LMS rotations are now in order; induce the order of all the others
//! ```
//!
//! | Term | Meaning |
//! | --- | --- |
//! | row | a rotation's index in sorted order |
//! | bucket | the rows whose rotations start with the same symbol |
//! | type S, type L | a rotation is S if it is smaller than the one that starts a symbol later, and L if it is larger |
//! | LMS | an S rotation whose predecessor is L ("leftmost S") |
//! | piece | the symbols from one LMS position up to the next, or to the end of the word |
//! | name | a piece's rank among the distinct pieces |
//! | induce | place rotations in their buckets by scanning those already placed (see [`induce`]) |
//!
//! A word of one symbol has neither type. It sorts between the L and S rotations of its bucket.
//!
//! The pieces are sorted by inducing, or with a [`dictionary`]. The text of names is at most half
//! as long as the text, and its Lyndon words correspond to the original ones. Sorting it therefore
//! sorts the LMS rotations.
//!
//! Of two equal rotations, the one that comes later in the text gets the lower row. A scan from the
//! last row to the first therefore meets the words' first rotations in text order, which is how
//! `sort` finds them.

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

/// The longest text. A row's entry has 30 bits for a position, and the workspace's size must fit in
/// a 32-bit `isize`.
pub(crate) const MAX_LEN: usize = 1 << 28;

/// How many rows ahead a loop prefetches.
const AHEAD: usize = 32;
/// The number of boundaries around 256 buckets.
const BYTE_BOUNDS: usize = 257;

/// A symbol of a text: a byte of the input, or a name at the deeper levels of the recursion.
pub(crate) trait Symbol: Pod + Ord + Into<u32> {
    const IS_BYTE: bool = size_of::<Self>() == 1;

    /// Packs the first symbols of `text` into a `u64` that sorts in the same order as they do.
    /// Returns `None` if there are too few symbols to fill it.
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

/// Returns the workspace size for sorting `len` bytes, and for undoing the sort.
pub(crate) fn work_size(len: usize) -> Result<usize> {
    if len > MAX_LEN {
        return Err(Error::Limit);
    }
    // Each level has a partition for its words and one for its pieces. Every level except the first
    // has a third for its buckets.
    let deeper = (1..=(len | 1).ilog2() + 1).map(|depth| len >> depth);
    let partitions =
        2 * Partition::work_size(len) + 3 * deeper.map(Partition::work_size).sum::<usize>();
    let sorting = size_for::<u32>(space_len(len)) + partitions;
    Ok(sorting.max(cycles::work_size(len)))
}

/// Checks the sizes of `work` and `dst` for a transform of `len` bytes. Returns the part of `dst`
/// to fill, and the workspace.
pub(crate) fn prepare<'d, 'w>(
    len: usize,
    dst: &'d mut [u8],
    work: &'w mut [u8],
) -> Result<(&'d mut [u8], Work<'w>)> {
    let work = Work::new(work, work_size(len)?)?;
    Ok((dst.get_mut(..len).ok_or(Error::DstTooSmall)?, work))
}

/// Returns the number of `u32`s that the sort needs: one for each row, and about a quarter more.
/// The extra space holds the last column at the end. During the recursion, it makes room for a
/// level's bucket bounds after that level's rows and the texts of names.
///
/// Why this is enough:
///
/// - From the third level on, the rows and texts take at most `len`, and the bounds `len / 4`.
/// - For the second level, suppose that `a` pieces have two bytes and `b` have more, so that
///   `2a + 3b <= len`. Its text and rows take `2(a + b)`. It needs one bound for each name.
/// - There are at most `a + b` names. There are also at most `2^15 + 2b`, because only a longer
///   piece can sort between two equal two-byte pieces.
/// - Using the mean of those two limits, the total is at most `5 len / 4 + 2^14`.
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

/// Returns the row that holds `position`, searching backwards from the end of `rows`.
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

/// Returns, for each value from 0 to 256, how many bytes of `text` are smaller than it.
fn byte_bounds(text: &[u8]) -> [u32; BYTE_BOUNDS] {
    // Use four tables, so that the increments in a run need not wait for each other.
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
