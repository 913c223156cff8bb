//! Bit streams and entropy coders.

pub(crate) mod arithmetic;
pub(crate) mod bits;
pub(crate) mod huffman;
pub(crate) mod m99;
pub(crate) mod sink;
pub(crate) mod varint;
