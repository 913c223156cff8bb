//! `raster` against zstd -1, libpng, lossless WebP and QOI, and `raster-fast` against lz4.
//!
//! `--pictures=FOLDER` races on a folder of binary PBM, PGM and PPM files instead, and `--each` adds a
//! race for every picture.

mod harness;
mod picture_peers;

use harness::common::data;
use harness::library::{lz4, png, zstd};
use harness::{Contender, Scores, option, race, verdict};
use picture_peers::{qoi, webp};
use rlekit::{Image, raster};

fn main() {
    if let Some(folder) = option("pictures").last() {
        let folder = std::path::absolute(folder).unwrap();
        race_folder(folder.to_str().unwrap());
        race_formats(folder.to_str().unwrap());
        return;
    }
    let scores = race_folder("corpora/images");
    scores.target("raster", "zstd -1", [0.8, 1.2]);
    scores.target("raster-fast", "lz4", [1.0, 1.0]);
    race_folder("corpora/screens").target("raster", "zstd -1", [0.8, 1.2]);
    race_folder("corpora/fax");
    race_photographs();
    race_shapes("corpora/images");
    for (folder, target) in [("corpora/images", 0.78), ("corpora/screens", 0.62)] {
        if let Some((mean, worst)) = race_formats(folder) {
            verdict(mean <= target, &format!("raster is {mean:.3} of PNG (target {target})"));
            verdict(worst <= 1.0, &format!("raster is at most {worst:.3} of PNG (target 1)"));
        }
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

/// Version 2 against version 1, where copies have nothing to find.
fn race_photographs() {
    let names = data::list("corpora/images").into_iter().filter(|name| name.contains("/photo-"));
    let (images, pixels): (Vec<_>, Vec<_>) =
        names.map(|name| data::parse_picture(&data::read(&name))).unzip();
    let mut contenders = ours("version 1", |options| options.version_1 = true, &images);
    contenders.extend(ours("raster", |_| (), &images));
    let scores = race("raster: photographs", &pixels, contenders);
    scores.target("raster", "version 1", [1.0, 1.0]);
}

/// A race of its own, since these are slow enough to leave the others few rounds. Gives the geometric
/// mean and the largest of raster's sizes against libpng's.
fn race_formats(folder: &str) -> Option<(f64, f64)> {
    let (images, pixels): (Vec<_>, Vec<_>) = data::pictures(folder).into_iter().unzip();
    let title = format!("raster: formats on {folder}");
    if !harness::selected(&title) {
        return None;
    }
    let mut contenders = vec![png(&images)];
    contenders.extend(ours("raster", |_| (), &images).into_iter().take(1));
    if images.iter().all(picture_peers::take) {
        contenders.extend([webp(&images, &pixels), qoi(&images, &pixels)]);
    }
    let scores = race(&title, &pixels, contenders).0;
    let against_png = |score: &harness::Score| {
        let ratios =
            score.sizes.iter().zip(&scores[0].sizes).map(|(&size, &png)| size as f64 / png as f64);
        let mean = (ratios.clone().map(f64::ln).sum::<f64>() / pixels.len() as f64).exp();
        let worst = ratios.fold(0.0, f64::max);
        println!("{:30}{mean:12.3} of libpng (geometric mean), at worst {worst:.3}", score.name);
        (mean, worst)
    };
    scores[1..].iter().map(against_png).collect::<Vec<_>>().first().copied()
}

fn contenders(images: &[Image]) -> Vec<Contender<'_>> {
    let mut contenders = vec![zstd(), lz4()];
    contenders.extend(ours("raster", |_| (), images));
    contenders.extend(ours("raster-fast", |options| options.fast = true, images));
    contenders
}

fn ours<'a>(name: &str, set: fn(&mut raster::Options), images: &'a [Image]) -> Vec<Contender<'a>> {
    let mut options = raster::Options::default();
    set(&mut options);
    let size = images.iter().map(|image| raster::work_size(image).unwrap()).max().unwrap();
    let (mut encoding, mut decoding) = (vec![0; size], vec![0; size]);
    Contender::at_each_level(
        name,
        move |i, src, dst| raster::encode(src, dst, &images[i], &options, &mut encoding).unwrap(),
        move |i, src, dst| raster::decode(src, dst, &images[i], &mut decoding).unwrap(),
    )
}
