//! Frequency remapping, a stage of vertical RLE (Sven Fiergolla and Petra Wolf, 2021).
//!
//! Each byte is replaced by the rank of its value, where rank 0 is the most frequent value. Of two
//! equally frequent values, the smaller gets the lower rank. Most bytes become small, so the high
//! [bit planes](crate::planes) are mostly zeros.
//!
//! ```
//! let (mut ranks, mut table) = ([0; 6], [0; 256]);
//! rlekit::remap::encode(b"caraab", &mut ranks, &mut table)?;
//! assert_eq!(ranks, [2, 0, 3, 0, 0, 1]);
//! assert_eq!(&table[..4], b"abcr");
//! # Ok::<(), rlekit::Error>(())
//! ```

use crate::{Error, Result};
use core::{array::from_fn, cmp::Reverse};

/// The byte value for each rank.
pub type Table = [u8; 256];

/// Writes the rank of each byte of `src`, and returns `src.len()`. `table` receives all 256 values
/// in order of rank, with those that do not occur at the end.
pub fn encode(src: &[u8], dst: &mut [u8], table: &mut Table) -> Result<usize> {
    let dst = dst.get_mut(..src.len()).ok_or(Error::DstTooSmall)?;
    dst.copy_from_slice(src);
    encode_in_place(dst, table);
    Ok(src.len())
}

/// Writes `table[rank]` for each rank in `src`, and returns `src.len()`. Table entries for ranks
/// that do not occur may hold anything.
pub fn decode(src: &[u8], dst: &mut [u8], table: &Table) -> Result<usize> {
    let dst = dst.get_mut(..src.len()).ok_or(Error::DstTooSmall)?;
    dst.copy_from_slice(src);
    look_up(dst, table);
    Ok(src.len())
}

/// Like [`encode`], but in place. Returns the number of distinct values in `data`.
pub(crate) fn encode_in_place(data: &mut [u8], table: &mut Table) -> usize {
    let counts = histogram(data);
    *table = from_fn(|value| value as u8);
    table.sort_unstable_by_key(|&value| (Reverse(counts[usize::from(value)]), value));
    let mut ranks = [0; 256];
    for (rank, &value) in table.iter().enumerate() {
        ranks[usize::from(value)] = rank as u8;
    }
    look_up(data, &ranks);
    counts.iter().filter(|&&count| count > 0).count()
}

/// Replaces each byte by its entry in `table`.
pub(crate) fn look_up(data: &mut [u8], table: &Table) {
    let (words, rest) = data.as_chunks_mut::<8>();
    for word in words {
        *word = word.map(|byte| table[usize::from(byte)]);
    }
    for byte in rest {
        *byte = table[usize::from(*byte)];
    }
}

fn histogram(data: &[u8]) -> [usize; 256] {
    // Use four counters for each value, so that the increments in a run need not wait for each
    // other.
    let mut counts = [[0; 4]; 256];
    let (groups, rest) = data.as_chunks::<4>();
    for group in groups {
        for (turn, &byte) in group.iter().enumerate() {
            counts[usize::from(byte)][turn] += 1;
        }
    }
    for &byte in rest {
        counts[usize::from(byte)][0] += 1;
    }
    from_fn(|value| counts[value].iter().sum())
}
