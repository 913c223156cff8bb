//! `raster` against zstd -1 and libpng, and `raster-fast` against lz4.
//!
//! `--pictures=FOLDER` adds a race on a folder of binary PBM, PGM and PPM files, and `--each` one
//! for every picture.

mod harness;

use harness::common::data;
use harness::library::{lz4, png, zstd};
use harness::{Contender, Scores, option, race};
use rlekit::{Image, raster};

fn main() {
    let scores = race_folder("corpora/images");
    scores.target("raster", "zstd -1", [1.0, 1.0]);
    scores.target("raster-fast", "lz4", [1.0, 1.0]);
    scores.target("raster (Avx2)", "raster", [0.6, 0.6]);
    scores.target("raster-fast (Avx2)", "raster-fast", [0.6, 0.6]);
    race_folder("corpora/fax");
    race_shapes("corpora/images");
    race_libpng("corpora/images");
    for folder in option("pictures") {
        race_folder(std::path::absolute(folder).unwrap().to_str().unwrap());
    }
}

fn race_folder(folder: &str) -> Scores {
    let (images, pixels): (Vec<_>, Vec<_>) = data::pictures(folder).into_iter().unzip();
    if std::env::args().any(|arg| arg == "--each") {
        for (i, name) in data::list(folder).iter().enumerate() {
            race(&format!("raster: {name}"), &pixels[i..=i], contenders(&images[i..=i]));
        }
    }
    race(&format!("raster: all of {folder}"), &pixels, contenders(&images))
}

/// The same pictures at other depths, and cropped or repeated to unusual sizes.
fn race_shapes(folder: &str) {
    let pictures = data::pictures(folder);
    for (name, shape) in [
        ("RGBA", Image::new(600, 400).with_samples(4, 8)),
        ("16-bit grey", Image::new(600, 400).with_samples(1, 16)),
        ("16-bit RGB", Image::new(600, 400).with_samples(3, 16)),
        ("16-bit RGBA", Image::new(600, 400).with_samples(4, 16)),
        ("32 x 32", Image::new(32, 32).with_samples(4, 8)),
        ("wide", Image::new(100_000, 4)),
        ("tall", Image::new(4, 100_000)),
    ] {
        let pixels: Vec<_> =
            pictures.iter().map(|(from, src)| reshape(src, from, &shape)).collect();
        race(&format!("raster: shape {name}"), &pixels, contenders(&vec![shape; pixels.len()]));
    }
}

/// Reads on from the middle of an 8-bit picture, round its edges. A fourth channel is opaque.
fn reshape(src: &[u8], from: &Image, to: &Image) -> Vec<u8> {
    let mut pixels = Vec::new();
    for (x, y) in (0..to.height).flat_map(|y| (0..to.width).map(move |x| (x, y))) {
        // Each lap starts further on, so that no stretch repeats an earlier one.
        let column = (from.width / 2 + x + y / from.height * to.width) % from.width;
        let row = (from.height / 2 + y + x / from.width * to.height) % from.height;
        let at = (row * from.width + column) * from.channels as usize;
        for channel in 0..to.channels {
            let sample =
                if channel == 3 { 255 } else { src[at + (channel % from.channels) as usize] };
            pixels.extend([sample; 2].iter().take(to.bits as usize / 8));
        }
    }
    pixels
}

/// A race of its own, since libpng is slow enough to leave the others few rounds.
fn race_libpng(folder: &str) {
    let (images, pixels): (Vec<_>, Vec<_>) = data::pictures(folder).into_iter().unzip();
    let mut contenders = vec![png(&images)];
    contenders.extend(ours("raster", false, &images).into_iter().take(1));
    race(&format!("raster: libpng on {folder}"), &pixels, contenders);
}

fn contenders(images: &[Image]) -> Vec<Contender<'_>> {
    let mut contenders = vec![zstd(), lz4()];
    contenders.extend(ours("raster", false, images));
    contenders.extend(ours("raster-fast", true, images));
    contenders
}

fn ours<'a>(name: &str, fast: bool, images: &'a [Image]) -> Vec<Contender<'a>> {
    let mut options = raster::Options::default();
    options.fast = fast;
    let size = images.iter().map(|image| raster::work_size(image).unwrap()).max().unwrap();
    let (mut encoding, mut decoding) = (vec![0; size], vec![0; size]);
    Contender::at_each_level(
        name,
        move |i, src, dst| raster::encode(src, dst, &images[i], &options, &mut encoding).unwrap(),
        move |i, src, dst| raster::decode(src, dst, &images[i], &mut decoding).unwrap(),
    )
}
