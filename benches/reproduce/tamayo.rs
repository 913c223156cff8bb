//! The claim in Gerald Tamayo's "A Run-length Transform" (2004), which has no figures: that the
//! transform helps LZW on raw pictures.

use crate::{common::data, corpus, sizes::transformed, table};
use rlekit::rlt;
use weezl::{BitOrder, encode::Encoder};

pub fn print() {
    table::start(
        "LZW and the run-length transform",
        &["file", "bytes", "LZW", "transform, then LZW"],
    );
    table::sizes(corpus("images").iter().map(|file| {
        let pixels = data::parse_picture(&file.bytes).1;
        let runs = transformed(&pixels, |src, dst| rlt::encode(src, dst, &mut <_>::default()));
        (file.name(), [pixels.len(), lzw_size(&pixels), lzw_size(&runs)])
    }));
}

/// LZW as in TIFF, with codes of up to 12 bits.
fn lzw_size(input: &[u8]) -> usize {
    Encoder::with_tiff_size_switch(BitOrder::Msb, 8).encode(input).unwrap().len()
}
