//! The bijective Burrows-Wheeler transform (Joseph Gil and David Scott, 2009).
//!
//! Split the input into its Lyndon words, sort the rotations of all of them as if each were
//! repeated for ever, and write the last byte of each. Like the [plain transform](crate::bwt) it
//! gathers bytes with a like context into runs, but it needs no index: every string is the
//! transform of exactly one other. Both directions take linear time on any input.
//!
//! ```text
//! abraca = abrac, a    a  abrac  acabr  braca  cabra  racab    acraab
//! ```
//!
//! ```
//! let mut work = vec![0; rlekit::bwts::work_size(6)?];
//! let (mut sorted, mut restored) = ([0; 6], [0; 6]);
//! rlekit::bwts::encode(b"abraca", &mut sorted, &mut work)?;
//! assert_eq!(&sorted, b"acraab");
//! rlekit::bwts::decode(&sorted, &mut restored, &mut work)?;
//! assert_eq!(&restored, b"abraca");
//! # Ok::<(), rlekit::Error>(())
//! ```

use super::sort::{self, cycles::Cycles, lyndon};
use crate::Result;

/// The longest input, 256 MiB. More is [`Error::Limit`](crate::Error::Limit).
pub const MAX_LEN: usize = sort::MAX_LEN;

/// The workspace that either direction needs for `len` bytes: at most `6 * len` and 64 KiB.
pub fn work_size(len: usize) -> Result<usize> {
    sort::work_size(len)
}

/// Writes the transform of `src`, and gives its length, which is that of `src`.
pub fn encode(src: &[u8], dst: &mut [u8], work: &mut [u8]) -> Result<usize> {
    let (dst, work) = sort::prepare(src.len(), dst, work)?;
    dst.copy_from_slice(sort::sort(src, &mut lyndon::factors(src), work)?.last);
    Ok(src.len())
}

/// Writes the string whose transform is `src`, and gives its length, which is that of `src`.
pub fn decode(src: &[u8], dst: &mut [u8], work: &mut [u8]) -> Result<usize> {
    let (dst, work) = sort::prepare(src.len(), dst, work)?;
    let mut cycles = Cycles::new(src, 0, work)?;
    // The lowest row of a cycle is its Lyndon word, and the smallest word comes last.
    let (mut from, mut end) = (0, dst.len());
    while let Some(row) = cycles.next_word(from) {
        (from, end) = (row + 1, cycles.spell(row, &mut dst[..end]));
    }
    Ok(src.len())
}
