//! The raster codec against a naive decoder, on made-up pictures and damaged streams.

use crate::common::guard::{Guarded, Side, guarded};
use crate::common::naive_raster as naive;
use crate::common::{each_level, inputs::Rng};
use rlekit::raster::{self, Options};
use rlekit::{Error, Image, Result};
use std::collections::BTreeSet;

/// Every kind of pixel, as channels and bits.
const PIXELS: [(u32, u32); 9] =
    [(1, 1), (1, 8), (2, 8), (3, 8), (4, 8), (1, 16), (2, 16), (3, 16), (4, 16)];
const STYLES: usize = 8;
/// What `guarded` leaves in the gaps between rows.
const UNTOUCHED: u8 = 0xA5;

/// Pixels without gaps. Each style suits another predictor or another kind of block.
fn paint(image: &Image, style: usize) -> Vec<u8> {
    let (row_len, len) = (image.row_len().unwrap(), image.with_stride(0).buffer_len().unwrap());
    let step = (image.channels * image.bits).div_ceil(8) as usize;
    let mut rng = Rng((len + style) as u64);
    let (across, runs) = (rng.noise(row_len), rng.mixed(len));
    let mut pixels: Vec<u8> = Vec::with_capacity(len);
    for i in 0..len {
        let (x, y, grain) = (i % row_len, i / row_len, rng.next().trailing_zeros() as u8);
        pixels.push(match style % STYLES {
            0 => rng.next() as u8,
            1 => 9,
            2 => runs[i / step],
            3 if y > 0 && grain < 4 => pixels[i - row_len],
            3 => rng.below(3) as u8 * 85,
            4 => across[x].wrapping_add(y as u8).wrapping_add(grain / 3),
            5 if i >= step => pixels[i - step].wrapping_add(if grain < 2 { 3 } else { grain }),
            6 if y > 0 && x >= step => {
                let slope = pixels[i - row_len].wrapping_sub(pixels[i - row_len - step]);
                pixels[i - step].wrapping_add(slope).wrapping_add(grain / 2)
            }
            _ => runs[i / step].wrapping_add(x as u8 % step as u8).wrapping_add(grain / 2),
        });
    }
    pixels
}

/// `pixels` with the stride of `image`.
fn spread(pixels: &[u8], image: &Image) -> Vec<u8> {
    let row_len = image.row_len().unwrap();
    let rows: Vec<_> = pixels.chunks(row_len).collect();
    rows.join(&vec![UNTOUCHED; image.stride.saturating_sub(row_len)][..])
}

fn options(fast: bool) -> Options {
    let mut options = Options::default();
    options.fast = fast;
    options
}

fn work(image: &Image) -> Guarded {
    Guarded::new(raster::work_size(image).unwrap(), Side::End)
}

fn encode(pixels: &[u8], image: &Image, options: &Options) -> Vec<u8> {
    let mut packed = vec![0; raster::bound(image).unwrap()];
    let len = raster::encode(pixels, &mut packed, image, options, &mut work(image)).unwrap();
    packed[..len].to_vec()
}

fn decode(packed: &[u8], image: &Image) -> Result<Vec<u8>> {
    let mut work = work(image);
    guarded(packed, image.buffer_len()?, |src, dst| raster::decode(src, dst, image, &mut work))
}

/// Checks one picture at every level, with and without gaps, and gives the modes of its planes.
fn check(image: &Image, style: usize, fast: bool) -> Vec<u8> {
    let (pixels, options) = (paint(image, style), options(fast));
    let packed = encode(&pixels, image, &options);
    let model = naive::decode(&packed).unwrap();
    assert!(model.pixels == pixels, "{image:?}, style {style}");
    assert_eq!(model.shape, [image.width, image.height, image.channels as _, image.bits as _]);
    assert_eq!(raster::decoded_size(&packed), Ok(pixels.len()));
    each_level(|level| {
        for image in [*image, image.with_stride(image.row_len().unwrap() + 5)] {
            let (pixels, mut work) = (spread(&pixels, &image), work(&image));
            let mut encode =
                |src: &[u8], dst: &mut [u8]| raster::encode(src, dst, &image, &options, &mut work);
            let exact = guarded(&pixels, packed.len(), &mut encode);
            assert!(exact.as_ref() == Ok(&packed), "{image:?}, style {style}, {level:?}");
            assert_eq!(encode(&pixels, &mut vec![0; packed.len() - 1]), Err(Error::DstTooSmall));
            assert!(decode(&packed, &image) == Ok(pixels), "{image:?}, style {style}, {level:?}");
        }
    });
    model.modes
}

#[test]
fn the_documented_example_decodes() {
    let stream =
        b"\x01\x04\x28\x02\x11\0\0\x11\x03\0\0\0\x81\x02\x03\0\x07\x09\0\x03\0\x13\x13\x27";
    let pixels = [[7; 20], [9; 20], [7; 20], [9; 20]].concat();
    assert_eq!(naive::decode(stream).unwrap().pixels, pixels);
    assert_eq!(decode(stream, &Image::new(40, 2)), Ok(pixels));
}

#[test]
fn every_kind_of_pixel_and_every_mode_comes_back() {
    let mut modes = BTreeSet::new();
    for (channels, bits) in PIXELS {
        for style in 0..STYLES {
            let image = Image::new(83, 41).with_samples(channels, bits);
            modes.extend([false, true].into_iter().flat_map(|fast| check(&image, style, fast)));
        }
    }
    let seen = |mask: u8| modes.iter().map(|mode| mode & mask).collect::<BTreeSet<_>>().len();
    assert_eq!((seen(0x07), seen(0x18)), (5, 4), "{modes:?}");
}

#[test]
fn small_pictures_of_every_width_come_back() {
    for width in 1..=140 {
        let (channels, bits) = PIXELS[width % PIXELS.len()];
        let image = Image::new(width, width % 5).with_samples(channels, bits);
        check(&image, width / 2, width % 2 == 0);
        check(&Image::new(width, 9), 3 + width % 4, false);
    }
}

#[test]
fn wide_and_tall_pictures_come_back() {
    let images = [
        Image::new(4097, 35),
        Image::new(4100, 33).with_samples(2, 8),
        Image::new(131_073, 1),
        Image::new(50_000, 3),
        Image::new(1, 66_000),
        Image::new(3, 22_000).with_samples(3, 8),
        Image::bilevel(32_771, 32),
    ];
    for (i, image) in images.iter().enumerate() {
        check(image, 2 + i, i % 3 == 2);
    }
}

#[test]
fn any_range_of_rows_decodes() {
    for image in [Image::new(2100, 70), Image::new(4099, 70).with_samples(2, 8).with_stride(8200)] {
        let (pixels, mut work) = (spread(&paint(&image, 3), &image), work(&image));
        let packed = encode(&pixels, &image, &options(false));
        let row_len = image.row_len().unwrap();
        let stride = image.stride.max(row_len);
        for rows in [0..1, 0..32, 31..33, 32..64, 5..70, 69..70] {
            let wanted = &pixels[rows.start * stride..(rows.end - 1) * stride + row_len];
            let got = guarded(&packed, wanted.len(), |src, dst| {
                raster::decode_range(src, dst, &image, rows.clone(), &mut work)
            });
            assert!(got.as_deref() == Ok(wanted), "{rows:?}");
        }
        let mut into_nothing =
            |rows| raster::decode_range(&packed, &mut [], &image, rows, &mut work);
        assert_eq!([40..40, 70..70].map(&mut into_nothing), [Ok(0); 2]);
        assert_eq!(into_nothing(3..4), Err(Error::DstTooSmall));
        assert_eq!(into_nothing(70..71), Err(Error::BadArgument));
    }
}

#[test]
fn bands_from_threads_make_the_same_stream() {
    let image = Image::new(700, 300).with_samples(3, 8);
    let (pixels, options) = (paint(&image, 7), options(false));
    let encode_part = |pixels: &[u8]| {
        let mut part = image;
        part.height = pixels.len() / 2100;
        let mut packed = vec![0; raster::bound(&part).unwrap()];
        let len = raster::encode_bands(pixels, &mut packed, &part, &options, &mut work(&image));
        packed[..len.unwrap()].to_vec()
    };
    let mut joined = vec![0; 22];
    let len = raster::encode_header(&mut joined, &image, &options).unwrap();
    joined.truncate(len);
    std::thread::scope(|scope| {
        let parts = pixels.chunks(raster::band_rows(&image).unwrap() * 2100);
        let threads: Vec<_> = parts.map(|part| scope.spawn(|| encode_part(part))).collect();
        assert_eq!(threads.len(), 4);
        joined.extend(threads.into_iter().flat_map(|thread| thread.join().unwrap()));
    });
    assert!(joined == encode(&pixels, &image, &options));
}

#[test]
fn the_byte_order_is_recorded_for_16_bits_only() {
    let mut options = Options::default();
    options.big_endian = true;
    for bits in [8, 16] {
        let image = Image::new(9, 4).with_samples(3, bits);
        let packed = encode(&paint(&image, 4), &image, &options);
        let info = raster::info(&packed[..4]).unwrap();
        assert_eq!((info.image, info.big_endian), (image, bits == 16));
        assert_eq!(naive::decode(&packed).unwrap().big_endian, bits == 16);
        assert_eq!(decode(&packed, &image), Ok(paint(&image, 4)));
    }
}

#[test]
fn the_bound_and_the_workspace_are_as_documented() {
    let sides = [1, 7, 33, 1000, 2048, 4096, 4097, 8193, 131_073];
    for (channels, bits) in PIXELS {
        for (width, height) in sides.iter().flat_map(|&width| sides.map(|height| (width, height))) {
            let image = Image::new(width, height).with_samples(channels, bits);
            assert!(raster::work_size(&image).unwrap() < 3 << 19);
            match image.buffer_len() {
                Ok(raw) => assert!(raster::bound(&image).unwrap() <= raw + raw / 5000 + 64),
                Err(error) => assert_eq!(raster::bound(&image), Err(error)),
            }
        }
    }
    assert_eq!(raster::bound(&Image::new(usize::MAX / 4, 5)), Err(Error::Limit));
}

#[test]
fn bad_arguments_are_refused() {
    let (image, options) = (Image::new(10, 10), Options::default());
    let (packed, mut dst, mut work) = (encode(&[0; 100], &image, &options), [0; 200], work(&image));
    for (channels, bits) in [(0, 8), (5, 8), (2, 1), (1, 4), (1, 32)] {
        assert_eq!(raster::bound(&image.with_samples(channels, bits)), Err(Error::BadArgument));
    }
    for other in [Image::new(10, 9), Image::new(5, 10).with_samples(2, 8), image.with_stride(9)] {
        assert_eq!(raster::decode(&packed, &mut dst, &other, &mut work), Err(Error::BadArgument));
    }
    let mut encode = |src, work: &mut [u8]| raster::encode(src, &mut dst, &image, &options, work);
    assert_eq!(encode(&[0; 99], &mut work), Err(Error::BadArgument));
    assert_eq!(encode(&[0; 100], &mut work[1..]), Err(Error::WorkTooSmall));
    assert_eq!(raster::decode(&packed, &mut dst, &image, &mut work[1..]), Err(Error::WorkTooSmall));
    assert_eq!(raster::decode(&packed, &mut dst[..99], &image, &mut work), Err(Error::DstTooSmall));
}

#[test]
fn a_header_alone_asks_for_no_memory() {
    let (mut header, image) = ([0; 22], Image::new(40_000, 40_000));
    let len = raster::encode_header(&mut header, &image, &Options::default()).unwrap();
    assert_eq!(raster::decoded_size(&header[..len]), Err(Error::Truncated));
    header[0] = 2;
    assert_eq!(raster::info(&header), Err(Error::UnknownVersion));
}

#[test]
fn damaged_streams_are_judged_as_the_naive_decoder_does() {
    let images =
        [Image::new(130, 28), Image::new(17, 6).with_samples(3, 8), Image::bilevel(99, 20)];
    let mut rng = Rng(5);
    for (image, style) in images.iter().flat_map(|image| [2, 3, 4, 7].map(|style| (image, style))) {
        let packed = encode(&paint(image, style), image, &options(style == 2));
        for cut in 0..packed.len() {
            assert_eq!(decode(&packed[..cut], image), Err(Error::Truncated));
        }
        assert_eq!(decode(&[&packed[..], &[0]].concat(), image), Err(Error::Corrupt));
        each_level(|_| {
            for trial in 0..300 {
                let mut damaged = packed.clone();
                let at =
                    rng.below(if trial % 2 == 0 { packed.len() } else { packed.len().min(40) });
                damaged[at] ^= 1 << rng.below(8);
                if trial % 10 == 0 {
                    damaged[at..].copy_from_slice(&rng.noise(packed.len() - at));
                }
                let is_same_shape = raster::info(&damaged).is_ok_and(|info| info.image == *image);
                let model = if is_same_shape { naive::decode(&damaged) } else { None };
                assert_eq!(decode(&damaged, image).ok(), model.map(|model| model.pixels));
            }
        });
    }
}
