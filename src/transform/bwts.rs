//! The bijective Burrows-Wheeler transform (Joseph Gil and David Scott, 2009).
//!
//! The transform splits the input into Lyndon words, which are strings that are smaller than all
//! their other rotations. It sorts the rotations of all these words, comparing them as if each were
//! repeated for ever, and outputs the last byte of each.
//!
//! Like the [plain transform](crate::bwt), it brings together bytes that precede similar text. Its
//! inverse needs no row number, because every string is the transform of exactly one string. Both
//! directions take linear time on any input.
//!
//! ```text
//! input and words      sorted rotations                        output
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

/// The longest input, 256 MiB. Longer input fails with [`Error::Limit`](crate::Error::Limit).
pub const MAX_LEN: usize = sort::MAX_LEN;

/// Returns the workspace size for encoding or decoding `len` bytes: at most `6 * len` plus 64 KiB.
pub fn work_size(len: usize) -> Result<usize> {
    sort::work_size(len)
}

/// Writes the transform of `src`, and returns `src.len()`.
pub fn encode(src: &[u8], dst: &mut [u8], work: &mut [u8]) -> Result<usize> {
    let (dst, work) = sort::prepare(src.len(), dst, work)?;
    dst.copy_from_slice(sort::sort(src, &mut lyndon::factors(src), work)?.last);
    Ok(src.len())
}

/// Undoes [`encode`], and returns `src.len()`. Every input is valid.
pub fn decode(src: &[u8], dst: &mut [u8], work: &mut [u8]) -> Result<usize> {
    let (dst, work) = sort::prepare(src.len(), dst, work)?;
    let mut cycles = Cycles::new(src, 0, work)?;
    // The lowest row of each cycle holds its Lyndon word. The words are found in increasing order,
    // and the smallest belongs at the end, so `dst` is filled backwards.
    let (mut from, mut end) = (0, dst.len());
    while let Some(row) = cycles.next_word(from) {
        (from, end) = (row + 1, cycles.spell(row, &mut dst[..end]));
    }
    Ok(src.len())
}
