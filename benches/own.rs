//! With `--pictures=FOLDER`: the codecs on a folder of binary PBM, PGM and PPM files, beside libtiff.

mod harness;

use harness::common::{data, libtiff};
use harness::{Contender, library, option, race};
use rlekit::Image;

fn main() {
    for folder in option("pictures") {
        let pictures = data::pictures(std::path::absolute(&folder).unwrap().to_str().unwrap());
        let (pages, others): (Vec<_>, Vec<_>) =
            pictures.into_iter().partition(|(image, _)| image.bits == 1);
        let names = [
            "mespotine",
            "mespotine-singles",
            "mespotine-filtered",
            "mod2",
            "packbits",
            "raster-fast",
            "raster",
        ];
        race_with(&format!("pictures in {folder}"), others, &names, library::packbits);
        race_with(&format!("pages in {folder}"), pages, &["g4", "raster"], |pages| {
            library::libtiff("libtiff T.6", pages, libtiff::CCITT_T6, 0)
        });
    }
}

fn race_with(
    title: &str,
    pictures: Vec<(Image, Vec<u8>)>,
    ours: &[&str],
    peer: fn(&[Image]) -> Contender<'static>,
) {
    let (images, pixels): (Vec<_>, Vec<_>) = pictures.into_iter().unzip();
    if !images.is_empty() {
        let mut contenders = vec![peer(&images), library::lz4(), library::zstd()];
        contenders.extend(library::named_peers());
        contenders.extend(ours.iter().map(|name| Contender::of_table(name, &images)));
        race(title, &pixels, contenders);
    }
}
