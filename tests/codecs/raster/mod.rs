//! The raster codec against a naive decoder, on made-up pictures and damaged streams.

mod damage;
mod pictures;

use crate::common::each_level;
use crate::common::guard::{Guarded, Side, guarded};
use crate::common::naive_raster::{self as naive, Feature};
use pictures::{STYLES, paint};
use rlekit::raster::{self, Options};
use rlekit::{Error, Image, Result};
use std::collections::BTreeSet;

/// Every kind of pixel, as channels and bits.
const PIXELS: [(u32, u32); 9] =
    [(1, 1), (1, 8), (2, 8), (3, 8), (4, 8), (1, 16), (2, 16), (3, 16), (4, 16)];
/// What `guarded` leaves in the gaps between rows.
const UNTOUCHED: u8 = 0xA5;

/// `pixels` with the stride of `image`.
fn spread(pixels: &[u8], image: &Image) -> Vec<u8> {
    let row_len = image.row_len().unwrap();
    let rows: Vec<_> = pixels.chunks(row_len).collect();
    rows.join(&vec![UNTOUCHED; image.stride.saturating_sub(row_len)][..])
}

/// The default, fast, version 1, and both; and so on round.
fn options(variant: usize) -> Options {
    let mut options = Options::default();
    (options.fast, options.version_1) = (variant & 1 == 1, variant & 2 == 2);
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

/// Checks one picture at every level, with and without gaps, and gives what its stream uses.
fn check(image: &Image, pixels: &[u8], options: &Options) -> BTreeSet<Feature> {
    let packed = encode(pixels, image, options);
    let model = naive::decode(&packed).unwrap();
    let case = format!("{image:?}, {options:?}, {:?}", model.features);
    assert!(model.pixels == pixels, "{case}");
    assert_eq!(model.shape, [image.width, image.height, image.channels as _, image.bits as _]);
    assert_eq!(raster::decoded_size(&packed), Ok(pixels.len()));
    assert_eq!(packed[0], if options.version_1 { 1 } else { 2 });
    each_level(|level| {
        for image in [*image, image.with_stride(image.row_len().unwrap() + 5)] {
            let (pixels, mut work) = (spread(pixels, &image), work(&image));
            let mut encode =
                |src: &[u8], dst: &mut [u8]| raster::encode(src, dst, &image, options, &mut work);
            let exact = guarded(&pixels, packed.len(), &mut encode);
            assert!(exact.as_ref() == Ok(&packed), "{case}, {level:?}");
            if image.stride == 0 {
                assert_eq!(
                    encode(&pixels, &mut vec![0; packed.len() - 1]),
                    Err(Error::DstTooSmall)
                );
            }
            assert!(decode(&packed, &image) == Ok(pixels), "{case}, {level:?}");
        }
    });
    model.features
}

#[test]
fn the_documented_examples_decode() {
    let planes =
        b"\x01\x04\x28\x02\x11\0\0\x11\x03\0\0\0\x81\x02\x03\0\x07\x09\0\x03\0\x13\x13\x27";
    let copies =
        b"\x02\x24\x08\x03\x17\0\0\x80\x04\0\0\0.ab.\x03\0\0\x21\x03\xC0\0\x03\x08\x06\0\x0C\0\0";
    for (stream, image, pixels) in [
        (&planes[..], Image::new(40, 2), [[7; 20], [9; 20], [7; 20], [9; 20]].concat()),
        (copies, Image::new(8, 3), b".....ab......ab..ab.....".to_vec()),
    ] {
        assert_eq!(naive::decode(stream).unwrap().pixels, pixels);
        assert_eq!(decode(stream, &image), Ok(pixels));
    }
}

#[test]
fn every_kind_of_pixel_and_every_part_of_the_format_comes_back() {
    let (image, pixels) = pictures::crowded();
    let mut features = check(&image, &pixels, &options(0));
    for (i, (channels, bits)) in PIXELS.into_iter().enumerate() {
        for style in 0..STYLES {
            // A photograph needs some size before it is split.
            let (width, height) = if (13..15).contains(&style) { (131, 64) } else { (83, 27) };
            let image = Image::new(if bits == 1 { 8 * width - 3 } else { width }, height);
            let image = image.with_samples(channels, bits);
            let pixels = paint(&image, style);
            features.extend(check(&image, &pixels, &options(0)));
            if (i + style).is_multiple_of(2) {
                features.extend(check(&image, &pixels, &options(1 + (i + style / 2) % 3)));
            }
        }
    }
    let missing: Vec<_> = naive::all_features().difference(&features).copied().collect();
    assert_eq!(missing, []);
}

#[test]
fn small_pictures_of_every_width_come_back() {
    for width in 1..=140 {
        let (channels, bits) = PIXELS[width % PIXELS.len()];
        let image = Image::new(width, width % 5).with_samples(channels, bits);
        check(&image, &paint(&image, width / 2), &options(width / 5));
        let image = Image::new(width, 9);
        check(&image, &paint(&image, 2 + width % 15), &options(0));
    }
}

/// The median is undone in blocks of 16 by 16, so every remainder is a case of its own.
#[test]
fn the_median_is_undone_at_every_size() {
    let mut rng = crate::common::inputs::Rng(2);
    for (width, height) in
        (1..=50).flat_map(|width| [1, 2, 3, 16, 17, 18, 20, 33, 34].map(|height| (width, height)))
    {
        let (image, mut stream) = (Image::new(width, height), vec![0; raster::MAX_HEADER_LEN]);
        let len = raster::encode_header(&mut stream, &image, &options(0)).unwrap();
        stream.truncate(len);
        stream.extend(&(2 + width * height).to_le_bytes()[..3]);
        stream.extend([5, 0].into_iter().chain(rng.noise(width * height)));
        let pixels = naive::decode(&stream).unwrap().pixels;
        each_level(|level| {
            assert!(decode(&stream, &image).as_ref() == Ok(&pixels), "{image:?}, {level:?}")
        });
    }
}

#[test]
fn wide_and_tall_pictures_come_back() {
    let cases = [
        (Image::new(4097, 35), 8, 0),
        (Image::new(4100, 33).with_samples(2, 8), 3, 2),
        (Image::new(131_073, 1), 4, 1),
        (Image::new(50_000, 3), 16, 0),
        (Image::new(1, 66_000), 2, 0),
        (Image::new(3, 22_000).with_samples(3, 8), 7, 0),
        (Image::new(2900, 8).with_samples(4, 16), 15, 0),
        (Image::bilevel(32_771, 32), 9, 0),
        (Image::bilevel(40_000, 3), 9, 0),
    ];
    for (image, style, variant) in cases {
        check(&image, &paint(&image, style), &options(variant));
    }
}

/// The hash is of what release 1.0 itself writes for these pictures.
#[test]
fn version_1_is_what_release_1_0_writes() {
    let mut streams = Vec::new();
    for (i, (channels, bits)) in PIXELS.into_iter().enumerate() {
        let image = Image::new(131, 70).with_samples(channels, bits);
        for style in 0..STYLES {
            streams.extend(encode(
                &paint(&image, style),
                &image,
                &options(2 + (i + style) % 3 / 2),
            ));
        }
    }
    assert_eq!(xxhash_rust::xxh3::xxh3_64(&streams), 0x64FA_FA5C_76E7_7591);
}

#[test]
fn what_repeats_is_stored_once() {
    let image = Image::new(400, 100).with_samples(3, 8);
    for (style, factor) in [(8, 8), (11, 100), (12, 3)] {
        let [new, old] =
            [0, 2].map(|variant| encode(&paint(&image, style), &image, &options(variant)));
        assert!(
            new.len() * factor < old.len(),
            "style {style}: {} against {}",
            new.len(),
            old.len()
        );
    }
}

#[test]
fn any_range_of_rows_decodes() {
    let wide = Image::new(4099, 70).with_samples(2, 8).with_stride(8200);
    for (image, style) in
        [(Image::new(2100, 70), 3), (wide, 4), (wide, 8), (Image::bilevel(16_800, 70), 9)]
    {
        let (pixels, mut work) = (spread(&paint(&image, style), &image), work(&image));
        let packed = encode(&pixels, &image, &options(0));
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
    for (style, variant) in [(8, 0), (13, 0), (7, 2)] {
        check_threads(&image, &paint(&image, style), &options(variant));
    }
}

fn check_threads(&image: &Image, pixels: &[u8], &options: &Options) {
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
    assert!(joined == encode(pixels, &image, &options));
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
    header[0] = 3;
    assert_eq!(raster::info(&header), Err(Error::UnknownVersion));
}
