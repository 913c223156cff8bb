//! The Burrows-Wheeler transform (Michael Burrows and David Wheeler, 1994).
//!
//! The transform sorts all the rotations of the input, and outputs the last byte of each. Bytes
//! that precede similar text end up together, which tends to form runs.
//!
//! The inverse also needs the *row*, which is the index of the original input among the sorted
//! rotations. A periodic input appears in several rows, and `encode` reports the first. No end mark
//! is added. Both directions take linear time on any input.
//!
//! ```text
//! input     sorted rotations                                  output
//! abcabr    abcabr  abrabc  bcabra  brabca  cabrab  rabcab    rcaabb, row 0
//! ```
//!
//! ```
//! let mut work = vec![0; rlekit::bwt::work_size(6)?];
//! let (mut sorted, mut restored) = ([0; 6], [0; 6]);
//! let mut row = 0;
//! rlekit::bwt::encode(b"abcabr", &mut sorted, &mut row, &mut work)?;
//! assert_eq!((&sorted, row), (b"rcaabb", 0));
//! rlekit::bwt::decode(&sorted, &mut restored, row, &mut work)?;
//! assert_eq!(&restored, b"abcabr");
//! # Ok::<(), rlekit::Error>(())
//! ```

use super::sort::{
    self,
    cycles::Cycles,
    lyndon::{self, Factor},
};
use crate::{Error, Result};
use core::iter::once;

/// The longest input, 256 MiB. Longer input fails with [`Error::Limit`].
pub const MAX_LEN: usize = sort::MAX_LEN;

/// Returns the workspace size for encoding or decoding `len` bytes: at most `6 * len` plus 64 KiB.
pub fn work_size(len: usize) -> Result<usize> {
    sort::work_size(len)
}

/// Writes the transform of `src`, and returns `src.len()`. Stores in `row` the row that [`decode`]
/// needs, which is 0 for an empty input.
pub fn encode(src: &[u8], dst: &mut [u8], row: &mut usize, work: &mut [u8]) -> Result<usize> {
    *row = sort_rotations(src, dst, work)?;
    Ok(src.len())
}

/// Writes the transform of `src`, and returns the row.
pub(crate) fn sort_rotations(src: &[u8], dst: &mut [u8], work: &mut [u8]) -> Result<usize> {
    let (dst, mut work) = sort::prepare(src.len(), dst, work)?;
    // The smallest rotation of the input is one Lyndon word, possibly repeated. Sorting that word's
    // rotations therefore sorts the input's rotations.
    let twice = &mut work.rest()[..2 * src.len()];
    twice[..src.len()].copy_from_slice(src);
    twice[src.len()..].copy_from_slice(src);
    let Some(least) = lyndon::factors(twice).take_while(|factor| factor.start < src.len()).last()
    else {
        return Ok(0);
    };
    let word = &mut dst[..least.len];
    word.copy_from_slice(&twice[least.start..][..least.len]);

    let sorted = sort::sort(word, &mut once(Factor { start: 0, copies: 1, ..least }), work)?;
    let copies = src.len() / least.len;
    if copies == 1 {
        dst.copy_from_slice(sorted.last);
    } else {
        dst.chunks_mut(copies).zip(sorted.last).for_each(|(rows, &byte)| rows.fill(byte));
    }
    Ok(copies * sorted.row_of((src.len() - least.start) % least.len))
}

/// Undoes [`encode`], given the transform `src` and its `row`. Returns `src.len()`.
///
/// Returns [`Error::Corrupt`] if `row` is out of range, which is checked first, or if `src` is not
/// the transform of any string. A wrong row that is in range gives a rotation of the original
/// input.
pub fn decode(src: &[u8], dst: &mut [u8], row: usize, work: &mut [u8]) -> Result<usize> {
    let (dst, work) = sort::prepare(src.len(), dst, work)?;
    if row >= src.len() {
        return if row == 0 { Ok(0) } else { Err(Error::Corrupt) };
    }
    let mut start = Cycles::new(src, row, work)?.spell(row, dst);
    let period = src.len() - start;
    if !repeats_each_byte(src, period) {
        return Err(Error::Corrupt);
    }
    while start > 0 {
        let len = start.min(src.len() - start);
        dst.copy_within(src.len() - len.., start - len);
        start -= len;
    }
    Ok(src.len())
}

/// Whether `last` consists of `period` runs of equal length. The transform of an input with that
/// period always does.
fn repeats_each_byte(last: &[u8], period: usize) -> bool {
    let copies = last.len() / period;
    let is_run = |rows: &[u8]| rows[1..] == rows[..copies - 1];
    last.len().is_multiple_of(period) && (copies == 1 || last.chunks(copies).all(is_run))
}
