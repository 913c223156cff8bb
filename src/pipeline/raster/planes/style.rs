//! The encoder options that affect planes, and the kind of Huffman block that they select.

use crate::Result;
use crate::entropy::huffman::{self, FAST_BITS, Tuning};
use crate::entropy::sink::Sink;
use crate::pipeline::raster::header::Version;

#[derive(Clone, Copy)]
pub(crate) struct Style {
    pub fast: bool,
    pub version: Version,
}

impl Style {
    pub fn write_block(self, symbols: &[u8], sink: &mut Sink) -> Result<()> {
        if self.fast {
            huffman::write_plain(symbols, sink);
            return Ok(());
        }
        let tuning = match self.version {
            Version::One => Tuning::original(FAST_BITS),
            Version::Two => Tuning::QUICK,
        };
        huffman::write(symbols, sink, &tuning)
    }
}
