//! Vertical RLE beside bzip2, the transforms beside memcpy, and bit-level Mespotine beside libtiff.

mod harness;

use harness::bzip2;
use harness::common::{data, inputs::Rng, libtiff};
use harness::{Contender, race};
use rlekit::{Image, mespotine_bits, planes, rlt, scan, vertical};
use std::cell::RefCell;

const BITS: &str = "mespotine-bits";

fn main() {
    let (fax_shapes, pages): (Vec<_>, Vec<_>) = data::pictures("corpora/fax").into_iter().unzip();
    bits_on_pages(&fax_shapes, &pages);
    let noise = Rng(1).noise(1 << 16);
    // The slowest kind of input: enough zeros to list them, and then the shortest runs.
    let listed = [vec![0; 2 * noise.len()], noise.clone()].concat();
    race(&format!("{BITS} on noise"), &[noise], bits());
    race(&format!("{BITS} on zeros, then noise"), &[listed], bits());

    let (shapes, pictures): (Vec<_>, Vec<_>) = data::pictures("corpora/images").into_iter().unzip();
    transforms("images", &pictures);
    transforms("book1.bwt", &[data::read("corpora/book1.bwt")]);
    scans(&shapes, &pictures);

    for (corpus, folder) in [("Calgary", "corpora/calgary"), ("Silesia", "corpora/silesia")] {
        let files: Vec<_> = data::list(folder).iter().map(|name| data::read(name)).collect();
        pipeline(corpus, &files);
    }
}

fn bits() -> Vec<Contender<'static>> {
    Contender::at_each_level(
        BITS,
        |_, src, dst| mespotine_bits::encode(src, dst, 8 * src.len() as u64).unwrap(),
        |_, src, dst| mespotine_bits::decode(src, dst, 8 * dst.len() as u64).unwrap(),
    )
}

fn bits_on_pages(shapes: &[Image], pages: &[Vec<u8>]) {
    const LIBTIFF: &str = "libtiff T.4 1D";
    // Both sides code the same bits: the rows with their padding.
    let open = |image: &Image| {
        let padded = Image::bilevel(image.width.next_multiple_of(8), image.height);
        RefCell::new(libtiff::Codec::new(&padded, libtiff::CCITT_T4, 0))
    };
    let codecs: Vec<_> = shapes.iter().map(open).collect();
    let mut contenders = vec![Contender::new(
        LIBTIFF,
        |i, src, dst| codecs[i].borrow_mut().encode(src, dst),
        |i, src, dst| codecs[i].borrow_mut().decode(src, dst),
    )];
    contenders.extend(bits());
    let scores = race(&format!("{BITS} on fax pages"), pages, contenders);
    scores.target(BITS, LIBTIFF, [1.0, 1.0]);
}

fn transforms(corpus: &str, inputs: &[Vec<u8>]) {
    let mut contenders = vec![Contender::memcpy()];
    contenders.extend(Contender::at_each_level(
        "rlt",
        |_, src, dst| rlt::encode(src, dst, &mut rlt::State::default()).unwrap(),
        |_, src, dst| rlt::decode(src, dst, &mut rlt::State::default()).unwrap(),
    ));
    contenders.extend(Contender::at_each_level(
        "planes",
        |_, src, dst| planes::encode(src, dst).unwrap(),
        |_, src, dst| planes::decode(src, dst).unwrap(),
    ));
    let scores = race(&format!("rlt and planes on {corpus}"), inputs, contenders);
    scores.target("rlt", "memcpy", [0.34, 0.0]);
}

fn scans(shapes: &[Image], pictures: &[Vec<u8>]) {
    use scan::Order::*;
    let contender = |order| {
        Contender::new(
            &format!("{order:?}"),
            move |i, src, dst| scan::encode(src, dst, &shapes[i], order).unwrap(),
            move |i, src, dst| scan::decode(src, dst, &shapes[i], order).unwrap(),
        )
    };
    race("scan orders on images", pictures, [Rows, Columns, Tiles, ZigZag].map(contender).into());
}

fn pipeline(corpus: &str, files: &[Vec<u8>]) {
    let longest = files.iter().map(Vec::len).max().unwrap();
    let work = &RefCell::new(vec![0; vertical::work_size(longest).unwrap()]);
    let ours = |name, skip_bwts| {
        let mut options = vertical::Options::default();
        options.skip_bwts = skip_bwts;
        Contender::new(
            name,
            move |_, src, dst| {
                vertical::encode(src, dst, &options, &mut work.borrow_mut()).unwrap()
            },
            |_, src, dst| vertical::decode(src, dst, &mut work.borrow_mut()).unwrap(),
        )
    };
    let contenders = vec![bzip2::contender(), ours("vertical", false), ours("without BWTS", true)];
    let scores = race(&format!("vertical on {corpus}"), files, contenders);
    scores.target("vertical", bzip2::NAME, [1.0, 1.0]);
}
