//! `mespotine-filtered` on screenshots, as RGB and as RGB565: its speed beside lz4's, and its size beside TGA's.

mod harness;

use harness::common::data;
use harness::{Contender, library::lz4, race, verdict};
use rlekit::{Image, mespotine_filtered as filtered};

const OURS: &str = "mespotine-filtered";

fn main() {
    let (images, rgb): (Vec<_>, Vec<_>) = data::pictures("corpora/screens").into_iter().unzip();
    race_pixels("RGB", &images, &rgb);
    let images: Vec<_> = images.iter().map(|image| image.with_samples(2, 8)).collect();
    race_pixels(
        "RGB565",
        &images,
        &rgb.iter().map(|pixels| data::rgb565(pixels)).collect::<Vec<_>>(),
    );
}

fn race_pixels(name: &str, images: &[Image], pixels: &[Vec<u8>]) {
    let mut contenders = vec![lz4()];
    contenders.extend(Contender::at_each_level(
        OURS,
        |i, src, dst| filtered::encode(src, dst, &images[i]).unwrap(),
        |i, src, dst| filtered::decode(src, dst, &images[i]).unwrap(),
    ));
    contenders.extend(
        ["mespotine", "tga", "raster-fast", "raster"]
            .map(|codec| Contender::of_table(codec, images)),
    );
    let scores = race(&format!("colour: {name}"), pixels, contenders);
    let share = |codec| {
        let shares = scores
            .get(codec)?
            .sizes
            .iter()
            .zip(pixels)
            .map(|(&size, raw)| size as f64 / raw.len() as f64);
        let mean = (shares.map(f64::ln).sum::<f64>() / pixels.len() as f64).exp();
        println!("{codec:30}{:12.1}% of the raw size (geometric mean)", 100.0 * mean);
        Some(mean)
    };
    if let [Some(ours), Some(tga), ..] =
        [OURS, "tga", "mespotine", "raster-fast", "raster", "lz4"].map(share)
    {
        verdict(ours <= 0.76 * tga, &format!("{OURS} is {:.3} of TGA (target 0.76)", ours / tga));
    }
    scores.target(OURS, "lz4", [1.6, 1.3]);
}
