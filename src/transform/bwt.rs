//! The Burrows-Wheeler transform (Michael Burrows and David Wheeler, 1994).
//!
//! Sort the rotations of the input, and write the last byte of each. That gathers bytes with a like
//! context into runs. The inverse also needs the row in which the input itself stands; a periodic
//! input stands in several, and `encode` gives the first. There is no end mark. Both directions
//! take linear time on any input.
//!
//! ```text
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

/// The longest input, 256 MiB. More is [`Error::Limit`].
pub const MAX_LEN: usize = sort::MAX_LEN;

/// The workspace that either direction needs for `len` bytes: at most `6 * len` and 64 KiB.
pub fn work_size(len: usize) -> Result<usize> {
    sort::work_size(len)
}

/// Writes the transform of `src`, and gives its length, which is that of `src`. Sets `row` to the
/// row of the input, which [`decode`] needs; that of an empty input is 0.
pub fn encode(src: &[u8], dst: &mut [u8], row: &mut usize, work: &mut [u8]) -> Result<usize> {
    *row = sort_rotations(src, dst, work)?;
    Ok(src.len())
}

/// Writes the transform of `src`, and gives the row.
pub(crate) fn sort_rotations(src: &[u8], dst: &mut [u8], work: &mut [u8]) -> Result<usize> {
    let (dst, mut work) = sort::prepare(src.len(), dst, work)?;
    // The least rotation is some copies of one Lyndon word, which has the same rotations.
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

/// Writes the rotation in `row` of the transform `src`, and gives its length, which is that of
/// `src`.
///
/// A row out of range is [`Error::Corrupt`], at once. So, in the end, is a `src` that is not the
/// transform of anything. Another row in range gives another rotation.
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

/// Whether `last` is `period` bytes, each repeated equally often, as a periodic input leaves it.
fn repeats_each_byte(last: &[u8], period: usize) -> bool {
    let copies = last.len() / period;
    let is_run = |rows: &[u8]| rows[1..] == rows[..copies - 1];
    last.len().is_multiple_of(period) && (copies == 1 || last.chunks(copies).all(is_run))
}
