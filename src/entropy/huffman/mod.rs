//! Static Huffman coding of a block of bytes (David Huffman, 1952), with canonical codes.
//!
//! The container supplies a block's number of symbols, and the block itself shows where it ends.
//! Its first byte gives its kind:
//!
//! | Kind | What follows |
//! | --- | --- |
//! | 0 | the symbols, uncompressed |
//! | 1 | one byte, which is the value of every symbol |
//! | 2 | a table of code lengths, the size of one bit stream, and that stream |
//! | 3 | a table, eight sizes, and eight streams |
//!
//! In kind 3, symbol `i` is in stream `i % 8`. The streams are independent, so the CPU can overlap
//! their decoding.
//!
//! For example, `AAAAAAABAAAAAAAC` gets the codes 0, 10 and 11. Its block is the kind `02`, the
//! table `02 13 23 80`, the size `03` and the stream `01 00 C0`. `docs/formats/huffman.md`
//! specifies the format.

mod code;
mod decode;
mod encode;
mod streams;
mod table;
#[cfg(test)]
mod tests;

pub(crate) use decode::{decode, read, take};
pub(crate) use encode::{Tuning, encode, only_symbol, write, write_plain};

const STORED: u8 = 0;
const ONE_SYMBOL: u8 = 1;
const ONE_STREAM: u8 = 2;
const EIGHT_STREAMS: u8 = 3;

/// The longest code that the format allows. Passing it to [`encode()`] gives the smallest blocks.
pub(crate) const MAX_BITS: u32 = 15;
/// The longest code that is decoded with one table lookup. Passing it to [`encode()`] gives the
/// blocks that decode fastest.
pub(crate) const FAST_BITS: u32 = 11;

/// The most bytes by which a block can be longer than its symbols.
pub(crate) const OVERHEAD: usize = 1;
