//! Static Huffman coding of a block of bytes (David Huffman, 1952), with canonical codes.
//!
//! A block does not hold its own count of symbols, but it does show where it ends. Its first byte
//! is its kind:
//!
//! - 0: the symbols follow as they are.
//! - 1: one byte follows, and every symbol is that byte.
//! - 2 and 3: a table of code lengths, then the sizes of one or of eight bit streams, then the
//!   streams. The symbols are dealt out to the eight in turn, so that the CPU can overlap them.
//!
//! `AAAAAAABAAAAAAAC` has the codes 0, 10 and 11, and gives `02 02 13 23 80 03 01 00 C0`.
//! docs/formats/huffman.md has the details.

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

/// The longest code of the format. As a limit for [`encode`], it gives the smallest blocks.
pub(crate) const MAX_BITS: u32 = 15;
/// The longest code that one look-up decodes. As a limit for [`encode`], it gives the fastest blocks.
pub(crate) const FAST_BITS: u32 = 11;

/// The most bytes that a block adds to its symbols.
pub(crate) const OVERHEAD: usize = 1;
