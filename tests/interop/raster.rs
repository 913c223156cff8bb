//! The raster codec's sizes on public pictures, against libpng and PackBits.

use crate::common::libpng;
use crate::common::naive_raster as naive;
use crate::common::{data, each_level};
use rlekit::{Image, packbits, raster};

/// The size of a stream that is the same at every level, and that both decoders restore.
fn raster_size(pixels: &[u8], image: &Image, fast: bool) -> usize {
    let mut options = raster::Options::default();
    options.fast = fast;
    let mut work = vec![0; raster::work_size(image).unwrap()];
    let mut streams = Vec::new();
    each_level(|level| {
        let mut packed = vec![0; raster::bound(image).unwrap()];
        let len = raster::encode(pixels, &mut packed, image, &options, &mut work).unwrap();
        packed.truncate(len);
        let mut restored = vec![0; pixels.len()];
        raster::decode(&packed, &mut restored, image, &mut work).unwrap();
        assert!(restored == pixels, "{image:?} at {level:?}");
        streams.push(packed);
    });
    streams.dedup();
    assert_eq!(streams.len(), 1, "{image:?}");
    let model = naive::decode(&streams[0]).unwrap();
    assert!(model.pixels == pixels, "{image:?}");
    streams[0].len()
}

fn png_size(pixels: &[u8], image: &Image) -> usize {
    let (file, mut restored) = (libpng::encode(pixels, image), vec![0; pixels.len()]);
    libpng::decode(&file, &mut restored, image);
    assert!(restored == pixels, "{image:?}");
    file.len()
}

fn packbits_size(pixels: &[u8], image: &Image) -> usize {
    packbits::encode_rows(pixels, &mut vec![0; 2 * pixels.len()], image).unwrap()
}

/// The geometric mean, over a folder, of our size divided by the peer's.
fn mean_ratio(folder: &str, fast: bool, peer: fn(&[u8], &Image) -> usize) -> f64 {
    let pictures = data::pictures(folder);
    let log_ratio = |(image, pixels): &(Image, Vec<u8>)| {
        (raster_size(pixels, image, fast) as f64 / peer(pixels, image) as f64).ln()
    };
    let mean = (pictures.iter().map(log_ratio).sum::<f64>() / pictures.len() as f64).exp();
    println!("{folder}, fast: {fast}: {mean:.3}");
    mean
}

#[test]
fn raster_is_no_larger_than_png() {
    assert!(mean_ratio("corpora/images", false, png_size) <= 1.0);
    assert!(mean_ratio("corpora/fax", false, png_size) <= 1.0);
}

#[test]
fn raster_fast_is_at_most_70_percent_of_packbits() {
    assert!(mean_ratio("corpora/images", true, packbits_size) <= 0.70);
}
