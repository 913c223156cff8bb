//! A picture in one Mespotine call, against the calls for single rows.

use crate::common::guard::guarded;
use crate::common::inputs::Rng;
use crate::common::{each_level, naive};
use rlekit::mespotine::{self, RowOptions, Survey};
use rlekit::{Error, Image};

/// What `guarded` leaves in bytes that nothing wrote.
const UNTOUCHED: u8 = 0xA5;

/// Rows of each length around a vector and a buffer, with and without gaps, in several textures.
fn pictures() -> Vec<(Image, Vec<u8>)> {
    let mut rng = Rng(12);
    let widths = [1, 2, 3, 31, 63, 64, 65, 127, 216, 256, 257, 1024, 2049, 4097, 9000];
    let shapes = widths.into_iter().flat_map(|width| [(width, 0), (width, 5)]);
    let picture = |(i, (width, gap)): (usize, (usize, usize))| {
        let image = Image::new(width, 2 + 12_000 / width).with_stride(width + gap);
        let len = image.buffer_len().unwrap();
        let mut pixels = match i % 3 {
            0 => rng.mixed(len),
            1 => rng.runs(len, 700, 3),
            _ => rng.runs(len, 4, 200),
        };
        pixels.chunks_mut(width + gap).for_each(|row| row[width..].fill(UNTOUCHED));
        (image, pixels)
    };
    let mut all: Vec<_> = shapes.enumerate().map(picture).collect();
    let of_regions =
        |width| (Image::new(width, 60_000 / width).with_stride(width), rng.regions(60_000));
    all.extend([5, 200, 1000, 6000].map(of_regions));
    all
}

fn rows<'a>(image: &Image, pixels: &'a [u8]) -> impl Iterator<Item = &'a [u8]> {
    pixels.chunks(image.stride).map(|row| &row[..image.width])
}

fn sampled() -> RowOptions {
    RowOptions::default().with_sampled(true)
}

fn encode(
    image: &Image,
    pixels: &[u8],
    cap: usize,
    options: RowOptions,
) -> rlekit::Result<Vec<u8>> {
    guarded(pixels, cap, |src, dst| mespotine::encode_rows(src, dst, image, &options, None))
}

fn decode(image: &Image, stream: &[u8]) -> rlekit::Result<Vec<u8>> {
    guarded(stream, image.buffer_len()?, |src, dst| mespotine::decode_rows(src, dst, image))
}

#[test]
fn one_call_gives_the_bytes_of_a_survey_and_a_call_for_each_row() {
    for (image, pixels) in pictures() {
        let mut survey = Survey::new();
        rows(&image, &pixels).for_each(|row| survey.add_row(row));
        let (list, mut room) = (survey.list(), vec![0; 32 + 2 * image.width]);
        let (mut expected, mut expected_ends) = (list.to_vec(), Vec::new());
        for row in rows(&image, &pixels) {
            let len = naive::mespotine_encode(&list, row, &mut room);
            expected.extend(&room[32..len]);
            expected_ends.push(expected.len());
        }
        assert!(expected.len() <= mespotine::rows_bound(&image).unwrap());
        each_level(|level| {
            let options = RowOptions::default();
            for room in [expected.len(), 3 * pixels.len() + 32] {
                let mut ends = vec![0; image.height];
                let stream = guarded(&pixels, room, |src, dst| {
                    mespotine::encode_rows(src, dst, &image, &options, Some(&mut ends))
                });
                assert!(
                    stream.as_ref() == Ok(&expected) && ends == expected_ends,
                    "{image:?} {level:?}"
                );
            }
            assert_eq!(
                encode(&image, &pixels, expected.len() - 1, options),
                Err(Error::DstTooSmall)
            );
            assert!(decode(&image, &expected).as_ref() == Ok(&pixels), "{image:?} {level:?}");
        });
    }
}

#[test]
fn any_stream_of_the_right_size_decodes_into_rows_and_no_other_does() {
    each_level(|_| {
        for (image, pixels) in pictures() {
            let bytes: Vec<u8> = rows(&image, &pixels).flatten().copied().collect();
            let stream =
                |bytes: &[u8]| guarded(bytes, bytes.len() + 32, mespotine::encode).unwrap();
            assert!(decode(&image, &stream(&bytes)).as_ref() == Ok(&pixels), "{image:?}");
            assert_eq!(decode(&image, &stream(&bytes[1..])), Err(Error::Truncated));
            assert_eq!(
                decode(&image, &stream(&[&bytes, &bytes[..1]].concat())),
                Err(Error::Corrupt)
            );
            assert_eq!(decode(&image, &[0; 31]), Err(Error::Truncated));
        }
    });
}

#[test]
fn a_table_of_row_ends_must_have_an_entry_for_each_row() {
    let (image, options) = (Image::new(2, 3), RowOptions::default());
    let result = mespotine::encode_rows(&[0; 6], &mut [0; 64], &image, &options, Some(&mut [0; 2]));
    assert_eq!(result, Err(Error::BadArgument));
}

#[test]
fn a_sampled_list_costs_little_and_is_the_same_at_every_level() {
    for (width, gap) in [(216, 0), (216, 8), (3000, 0), (3000, 1)] {
        let image = Image::new(width, 400_000 / width).with_stride(width + gap);
        let mut pixels = Rng(3).runs(image.buffer_len().unwrap(), 9, 40);
        pixels.chunks_mut(width + gap).for_each(|row| row[width..].fill(UNTOUCHED));
        let cap = mespotine::rows_bound(&image).unwrap();
        let exact = encode(&image, &pixels, cap, RowOptions::default()).unwrap();
        let stream = encode(&image, &pixels, cap, sampled()).unwrap();
        assert!(stream.len() * 100 <= exact.len() * 102);
        assert!(decode(&image, &stream).as_ref() == Ok(&pixels));
        each_level(|_| {
            assert!(encode(&image, &pixels, stream.len(), sampled()).as_ref() == Ok(&stream))
        });
    }
}

#[test]
fn a_sample_that_misleads_still_keeps_the_bound() {
    // Each value but two stands alone in one place, which the sample is sure to miss.
    let image = Image::new(512, 512);
    let mut pixels = [1, 2].repeat(512 * 256);
    pixels.iter_mut().zip(0..=255).for_each(|(pixel, value)| *pixel = value);
    let stream =
        encode(&image, &pixels, mespotine::rows_bound(&image).unwrap(), sampled()).unwrap();
    assert!(stream[..32] == [0; 32] && stream[32..] == pixels);
}
