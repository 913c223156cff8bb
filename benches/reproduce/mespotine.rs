//! The comparison that Meo Mespotine's "Mespotine-RLE-basic" (2015) argues but does not measure.

use crate::sizes::{self, checked, transformed};
use crate::{common::data, corpus, table};
use rlekit::scan::{self, Order};
use rlekit::{baseline::Method, mespotine, mespotine_bits, packbits};

pub fn print() {
    bytes();
    bits();
    scan_orders();
}

fn mespotine_size(input: &[u8]) -> usize {
    checked(input, mespotine::bound(input.len()), mespotine::encode, mespotine::decode)
}

fn rivals(input: &[u8]) -> [usize; 5] {
    [
        input.len(),
        sizes::baseline(input, Method::Standard),
        checked(input, packbits::bound(input.len()), packbits::encode, packbits::decode),
        sizes::baseline(input, Method::Tsukiyama),
        mespotine_size(input),
    ]
}

fn bytes() {
    let columns = ["file", "bytes", "standard", "PackBits", "Tsukiyama", "Mespotine"];
    table::start("Mespotine and its rivals on pictures", &columns);
    let files = corpus("images");
    table::sizes(
        files.iter().map(|file| (file.name(), rivals(&data::parse_picture(&file.bytes).1))),
    );
    table::start("Mespotine and its rivals on Canterbury", &columns);
    table::sizes(corpus("canterbury").iter().map(|file| (file.name(), rivals(&file.bytes))));
}

fn bits() {
    let columns = ["file", "bytes", "standard, bits", "Mespotine, bits", "Mespotine, bytes"];
    table::start("Bit-level Mespotine on fax pages", &columns);
    table::sizes(corpus("fax").iter().map(|file| {
        let pixels = data::parse_picture(&file.bytes).1;
        let bits = 8 * pixels.len() as u64;
        let ours = checked(
            &pixels,
            mespotine_bits::bound(bits),
            |src, dst| mespotine_bits::encode(src, dst, bits),
            |src, dst| mespotine_bits::decode(src, dst, bits),
        );
        let standard = sizes::baseline(&pixels, Method::StandardBits);
        (file.name(), [pixels.len(), standard, ours, mespotine_size(&pixels)])
    }));
}

fn scan_orders() {
    table::start(
        "Mespotine after each scan order",
        &["file", "rows", "columns", "tiles", "zig-zag"],
    );
    table::sizes(corpus("images").iter().map(|file| {
        let (image, pixels) = data::parse_picture(&file.bytes);
        let size = |order| {
            mespotine_size(&transformed(&pixels, |src, dst| scan::encode(src, dst, &image, order)))
        };
        (file.name(), [Order::Rows, Order::Columns, Order::Tiles, Order::ZigZag].map(size))
    }));
}
