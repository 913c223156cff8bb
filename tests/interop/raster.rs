//! The raster codec's sizes on public pictures, against libpng, T.6 and PackBits.

use crate::common::libpng;
use crate::common::naive_raster as naive;
use crate::common::{data, each_level};
use rlekit::{Image, fax, packbits, raster};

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

fn t6_size(pixels: &[u8], image: &Image) -> usize {
    let (mut coded, mut work) =
        (vec![0; fax::bound(image).unwrap()], vec![0; fax::work_size(image).unwrap()]);
    fax::encode(pixels, &mut coded, image, &fax::Options::new(fax::Coding::G4), &mut work).unwrap()
}

/// Our size and the peer's, for each picture of a folder.
fn sizes(folder: &str, fast: bool, peer: fn(&[u8], &Image) -> usize) -> Vec<(f64, f64)> {
    let both = |(image, pixels): &(Image, Vec<u8>)| {
        (raster_size(pixels, image, fast) as f64, peer(pixels, image) as f64)
    };
    data::pictures(folder).iter().map(both).collect()
}

/// The geometric mean of our size divided by the peer's.
fn mean_ratio(sizes: &[(f64, f64)]) -> f64 {
    (sizes.iter().map(|(ours, peers)| (ours / peers).ln()).sum::<f64>() / sizes.len() as f64).exp()
}

#[test]
fn raster_is_smaller_than_png_on_every_picture() {
    for (folder, mean) in
        [("corpora/screens", 0.62), ("corpora/images", 0.78), ("corpora/fax", 0.65)]
    {
        let sizes = sizes(folder, false, png_size);
        assert!(mean_ratio(&sizes) <= mean, "{folder}: {}", mean_ratio(&sizes));
        assert!(sizes.iter().all(|(ours, png)| ours <= png), "{folder}: {sizes:?}");
    }
}

#[test]
fn raster_is_within_3_percent_of_t6_on_pages() {
    let (ours, t6): (Vec<_>, Vec<_>) = sizes("corpora/fax", false, t6_size).into_iter().unzip();
    assert!(ours.iter().sum::<f64>() <= 1.03 * t6.iter().sum::<f64>(), "{ours:?} against {t6:?}");
}

#[test]
fn photographs_and_dithers_are_no_larger_than_in_version_1() {
    let mut pictures = ["photo-camera.pgm", "photo-coffee.ppm", "medical-mr.pgm"]
        .map(|name| data::parse_picture(&data::read(&format!("corpora/images/{name}"))))
        .to_vec();
    let (grey, shades) = pictures[0].clone();
    pictures.extend([false, true].map(|diffuses| dither(&shades, &grey, diffuses)));
    for (image, pixels) in pictures {
        let (mut options, mut packed) = (raster::Options::default(), vec![0; 2 * pixels.len()]);
        options.version_1 = true;
        let mut work = vec![0; raster::work_size(&image).unwrap()];
        let before = raster::encode(&pixels, &mut packed, &image, &options, &mut work).unwrap();
        assert!(raster_size(&pixels, &image, false) <= before, "{image:?}");
    }
}

/// Grey in 1 bit: by Bayer's 4 by 4 thresholds, or by carrying each pixel's error to the next.
fn dither(shades: &[u8], grey: &Image, diffuses: bool) -> (Image, Vec<u8>) {
    const ORDER: [[i32; 4]; 4] = [[0, 8, 2, 10], [12, 4, 14, 6], [3, 11, 1, 9], [15, 7, 13, 5]];
    let image = Image::bilevel(grey.width, grey.height);
    let (row_len, mut error) = (image.row_len().unwrap(), 0);
    let mut pixels = vec![0; image.buffer_len().unwrap()];
    for (i, &shade) in shades.iter().enumerate() {
        let (x, y, shade) = (i % grey.width, i / grey.width, i32::from(shade));
        let is_light =
            if diffuses { shade + error > 127 } else { shade > 16 * ORDER[y % 4][x % 4] };
        error += shade - 255 * i32::from(is_light);
        pixels[y * row_len + x / 8] |= u8::from(is_light) << (7 - x % 8);
    }
    (image, pixels)
}

#[test]
fn raster_fast_is_at_most_70_percent_of_packbits() {
    assert!(mean_ratio(&sizes("corpora/images", true, packbits_size)) <= 0.70);
}
