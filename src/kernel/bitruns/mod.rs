//! Runs in a string of bits, high bit of each byte first, found and written by whole words.
//!
//! Both directions go through the string's edges: the bits that differ from the one before them,
//! with a 0 before the first. One XOR finds a word's edges, and a running XOR undoes that.

mod find;
mod write;

pub(crate) use find::{Tally, for_each_count, for_each_run, put_counts};
pub(crate) use write::RunWriter;

/// The widest count of binary RLE, in bits.
pub(crate) const MAX_COUNT_BITS: u8 = 16;

/// Up to 8 bytes as a word, first byte highest, with zeros after them.
#[inline(always)]
pub(crate) fn word_of(bytes: &[u8]) -> u64 {
    match bytes.first_chunk() {
        Some(whole) => u64::from_be_bytes(*whole),
        None => bytes.iter().zip((0..8).rev()).map(|(&byte, i)| u64::from(byte) << (8 * i)).sum(),
    }
}
