//! Finds and writes runs of equal bits, 64 bits at a time. The high bit of each byte comes first.
//!
//! Both directions work on *edges*. An edge is a bit that differs from the bit before it, with a 0
//! assumed before the first bit. XORing a word with itself shifted by one finds its edges. A
//! running XOR turns edges back into bits.
//!
//! ```text
//! bits    0 0 1 1 1 0 1 1
//! edges   . . 1 . . 1 1 .
//! ```

mod find;
mod write;

pub(crate) use find::{Tally, for_each_count, for_each_run, put_counts};
pub(crate) use write::RunWriter;

/// The widest count of binary RLE, in bits.
pub(crate) const MAX_COUNT_BITS: u8 = 16;

/// Reads up to 8 bytes as a big-endian word. Missing low bytes are 0.
#[inline(always)]
pub(crate) fn word_of(bytes: &[u8]) -> u64 {
    match bytes.first_chunk() {
        Some(whole) => u64::from_be_bytes(*whole),
        None => bytes.iter().zip((0..8).rev()).map(|(&byte, i)| u64::from(byte) << (8 * i)).sum(),
    }
}
