//! raster on pictures that are large enough for every kind of tile: a round trip at two levels, then
//! the stream with some bytes changed, against the tests' naive decoder. It needs no seeds.

#![no_main]

#[expect(dead_code, reason = "the tests use the rest")]
#[path = "../../tests/common"]
mod common {
    pub mod inputs;
    pub mod naive_raster;
}
#[expect(dead_code, reason = "the tests use the rest")]
#[path = "../../tests/codecs/raster/pictures.rs"]
mod pictures;

use common::naive_raster as naive;
use rlekit::internals::Level;
use rlekit::{Image, Result, raster};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((&[width, height, pixel, style, flags, level, changes], rest)) =
        input.split_first_chunk()
    else {
        return;
    };
    let (changes, strokes) = rest.split_at(rest.len().min(3 * usize::from(changes % 4)));
    let (width, height) = (1 + usize::from(width), 1 + usize::from(height % 70));
    let image = match pixel % 16 {
        pixel @ ..8 => {
            Image::new(width, height).with_samples(u32::from(pixel % 4) + 1, 8 << (pixel / 4))
        }
        8..12 => Image::bilevel(3 * width, height),
        _ => Image::new(width, height),
    };
    let mut pixels = pictures::paint(&image, style.into());
    for &[low, high, len, value] in strokes.as_chunks().0 {
        let at = usize::from(u16::from_le_bytes([low, high])) % pixels.len();
        pixels[at..].iter_mut().take(len.into()).for_each(|byte| *byte = value);
    }
    let mut options = raster::Options::default();
    (options.fast, options.version_1) = (flags % 8 == 1, flags / 8 % 8 == 1);

    Level::supported().next().unwrap().force();
    let mut stream = encode(&pixels, raster::bound(&image).unwrap(), &image, &options).unwrap();
    Level::supported().nth(usize::from(level) % Level::supported().count()).unwrap().force();
    assert!(encode(&pixels, stream.len(), &image, &options).as_ref() == Ok(&stream));
    assert!(decode(&stream, &image) == Ok(pixels));

    for &[low, high, flips] in changes.as_chunks().0 {
        let at = usize::from(u16::from_le_bytes([low, high])) % stream.len();
        stream[at] ^= flips;
    }
    let is_same_shape = raster::info(&stream).is_ok_and(|info| info.image == image);
    let model = if is_same_shape { naive::decode(&stream) } else { None };
    assert!(decode(&stream, &image).ok() == model.map(|model| model.pixels));
});

fn encode(pixels: &[u8], cap: usize, image: &Image, options: &raster::Options) -> Result<Vec<u8>> {
    let (mut dst, mut work) = (vec![0; cap], vec![0xA5; raster::work_size(image)?]);
    let len = raster::encode(pixels, &mut dst, image, options, &mut work)?;
    Ok(dst[..len].to_vec())
}

fn decode(stream: &[u8], image: &Image) -> Result<Vec<u8>> {
    let (mut dst, mut work) =
        (vec![0xA5; image.buffer_len()?], vec![0xA5; raster::work_size(image)?]);
    raster::decode(stream, &mut dst, image, &mut work).map(|_| dst)
}
