//! Streams that are cut or changed.

use super::{decode, encode, options, pictures::paint};
use crate::common::naive_raster as naive;
use crate::common::{each_level, inputs::Rng};
use rlekit::{Error, Image, raster};

#[test]
fn damaged_streams_are_judged_as_the_naive_decoder_does() {
    let (grey, colour) = (Image::new(130, 28), Image::new(37, 6).with_samples(3, 8));
    let (deep, page) = (Image::new(45, 9).with_samples(3, 16), Image::bilevel(299, 20));
    let cases = [
        (grey, [2, 3, 8, 9, 12, 15, 16].as_slice(), 0),
        (grey, &[2, 4], 2),
        (grey, &[2], 1),
        (colour, &[3, 7, 8, 11], 0),
        (deep, &[8, 17], 0),
        (page, &[4, 9, 10], 0),
        (Image::new(131, 64), &[14], 0),
    ];
    let mut rng = Rng(5);
    for (image, styles, variant) in &cases {
        for &style in *styles {
            let packed = encode(&paint(image, style), image, &options(*variant));
            for cut in (0..packed.len()).filter(|&cut| cut < 20 || cut % 37 == 0) {
                assert_eq!(decode(&packed[..cut], image), Err(Error::Truncated));
            }
            assert_eq!(decode(&[&packed[..], &[0]].concat(), image), Err(Error::Corrupt));
            let trials: Vec<_> =
                (0..200).map(|trial| damaged(&packed, image, trial, &mut rng)).collect();
            each_level(|level| {
                for (stream, pixels) in &trials {
                    assert!(decode(stream, image).ok() == *pixels, "{stream:02X?} at {level:?}");
                }
            });
        }
    }
}

/// The painter copies literals in whole blocks, and so reads past the last one. After an error, what
/// it read there stays in the picture.
#[test]
fn the_painter_reads_no_part_of_the_workspace_that_it_did_not_write() {
    let mut rng = Rng(6);
    for (image, style) in [(Image::new(130, 28), 8), (Image::new(37, 30).with_samples(3, 8), 15)] {
        let packed = encode(&paint(&image, style), &image, &options(0));
        for trial in 0..1000 {
            let (stream, _) = damaged(&packed, &image, trial, &mut rng);
            let [clean, dirty] = [0x00, 0xFF].map(|fill| {
                let mut work = vec![fill; raster::work_size(&image).unwrap()];
                let mut pixels = vec![0; image.buffer_len().unwrap()];
                (raster::decode(&stream, &mut pixels, &image, &mut work), pixels)
            });
            assert!(clean == dirty, "{stream:02X?}");
        }
    }
}

/// A changed stream, and what the naive decoder makes of it.
fn damaged(
    packed: &[u8],
    image: &Image,
    trial: usize,
    rng: &mut Rng,
) -> (Vec<u8>, Option<Vec<u8>>) {
    let mut stream = packed.to_vec();
    let at = rng.below(if trial.is_multiple_of(4) { packed.len().min(40) } else { packed.len() });
    stream[at] ^= 1 << rng.below(8);
    if trial % 10 == 1 {
        stream[at..].copy_from_slice(&rng.noise(packed.len() - at));
    }
    let is_same_shape = raster::info(&stream).is_ok_and(|info| info.image == *image);
    let model = if is_same_shape { naive::decode(&stream) } else { None };
    (stream, model.map(|model| model.pixels))
}

#[test]
fn a_damaged_width_is_corrupt_and_a_wrong_one_a_bad_argument() {
    for (image, style) in [(Image::new(300, 40), 8), (Image::new(90, 50).with_samples(3, 8), 13)] {
        for variant in 0..4 {
            let packed = encode(&paint(&image, style), &image, &options(variant));
            for byte in (0..=255).filter(|&byte| byte != packed[2]) {
                let stream = [&packed[..2], &[byte], &packed[3..]].concat();
                assert_eq!(decode(&stream, &image), Err(Error::Corrupt), "{byte}, {variant}");
            }
            for width in [image.width - 1, image.width + 1, 2 * image.width, 1] {
                let mut other = image;
                other.width = width;
                assert_eq!(decode(&packed, &other), Err(Error::BadArgument), "{width}, {variant}");
            }
        }
    }
}

#[test]
fn version_2_notices_any_one_bit_of_its_size_from_the_header_alone() {
    let mut header = [0; raster::MAX_HEADER_LEN];
    raster::encode_header(&mut header, &Image::bilevel(1001, 300), &options(0)).unwrap();
    for (at, bit) in (2..6).flat_map(|at| (0..7).map(move |bit| (at, bit))) {
        let mut header = header;
        header[at] ^= 1 << bit;
        assert_eq!(raster::info(&header), Err(Error::Corrupt));
    }
}

#[test]
fn version_1_refuses_what_version_2_added() {
    let deep = Image::new(83, 27).with_samples(1, 16);
    for (image, style) in [
        (Image::new(83, 27), 8),
        (Image::new(131, 64), 13),
        (deep, 17),
        (Image::bilevel(299, 20), 9),
    ] {
        let mut packed = encode(&paint(&image, style), &image, &options(0));
        raster::encode_header(&mut packed, &image, &options(2)).unwrap();
        assert_eq!(decode(&packed, &image), Err(Error::Corrupt), "style {style}");
    }
}
