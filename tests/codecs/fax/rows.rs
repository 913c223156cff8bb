//! A row at a time gives what a whole picture gives.

use super::common::{at_each_level, each_level};
use super::{common::inputs::Rng, decode, encode, model::Picture, mutate, random_options, work};
use rlekit::{
    Error, Image, Policy, Report, Result,
    fax::{self, Decoder, Encoder, Options, Step},
};

fn decode_in_pieces(
    stream: &[u8],
    piece_len: usize,
    image: &Image,
    options: &Options,
) -> Result<(Vec<u8>, Report)> {
    let (mut work, mut pixels, mut row) = (work(image), Vec::new(), vec![0; image.row_len()?]);
    let mut decoder = Decoder::new(image, options, &mut work)?;
    for mut piece in stream.chunks(piece_len).chain([&[][..]]) {
        let last = piece.is_empty();
        loop {
            match decoder.push(&mut piece, last, &mut row)? {
                Step::Row => pixels.extend(&row),
                Step::NeedsInput => break assert!(piece.is_empty()),
                Step::End => return Ok((pixels, decoder.report())),
            }
        }
    }
    panic!("the decoder wants input after the last");
}

pub fn assert_pieces_change_nothing(stream: &[u8], image: &Image, options: &Options) {
    let whole = decode(stream, image, options).map(|(mut pixels, mut report)| {
        pixels.truncate(report.rows * image.row_len().unwrap());
        report.dst_len = 0;
        (pixels, report)
    });
    for piece_len in [1, 7, 1000] {
        let pieces = at_each_level(|| decode_in_pieces(stream, piece_len, image, options));
        assert!(pieces == whole, "{image:?} {options:?}, in pieces of {piece_len}");
    }
}

#[test]
fn sound_damaged_and_random_input_decodes_alike_in_any_pieces() {
    let mut rng = Rng(1);
    for round in 0..600 {
        let (width, height) = (1 + rng.below([20, 300, 2600][round % 3]), 1 + rng.below(30));
        let picture = Picture::random(&mut rng, width, height);
        let mut options = random_options(&mut rng);
        let mut stream = encode(&picture.pixels(false), &picture.image(), &options);
        let image = Image::bilevel(width, height * rng.below(2));
        assert_pieces_change_nothing(&stream, &image, &options);
        mutate(&mut stream, &mut rng);
        assert_pieces_change_nothing(&stream, &image, &options);
        assert_pieces_change_nothing(&stream, &image, &random_options(&mut rng));
        assert_pieces_change_nothing(&rng.noise(round), &image, &options);
        (options.policy, options.repeat_above) = (Policy::Salvage, round % 2 == 0);
        assert_pieces_change_nothing(&stream, &image, &options);
        assert_pieces_change_nothing(&rng.noise(round), &image, &options);
    }
}

#[test]
fn an_end_mark_ends_the_page_without_last() {
    let mut rng = Rng(5);
    for round in 0..400 {
        let (width, mut options) = (1 + rng.below([20, 2600][round % 2]), random_options(&mut rng));
        options.end_mark = Some(true);
        let picture = Picture::random(&mut rng, width, 1 + round % 7);
        let (stream, image) = (picture.stream(&options), Image::bilevel(width, 0));
        for piece_len in [1, 1000] {
            let (mut work, mut row) = (work(&image), vec![0; width.div_ceil(8)]);
            let mut decoder = Decoder::new(&image, &options, &mut work).unwrap();
            let (mut pixels, mut step) = (Vec::<u8>::new(), Step::NeedsInput);
            for mut piece in stream.chunks(piece_len) {
                step = decoder.push(&mut piece, false, &mut row).unwrap();
                while step == Step::Row {
                    pixels.extend(&row);
                    step = decoder.push(&mut piece, false, &mut row).unwrap();
                }
            }
            assert_eq!(step, Step::End, "{options:?}, width {width}");
            assert!(pixels == picture.pixels(options.white_is_1));
            assert_eq!(decoder.report().src_used, stream.len());
        }
    }
}

#[test]
fn a_page_far_larger_than_the_workspace() {
    let mut rng = Rng(2);
    let image = Image::bilevel(200, 3000);
    let pixels = rng.noise(image.buffer_len().unwrap());
    for _ in 0..8 {
        let options = random_options(&mut rng);
        let stream = encode(&pixels, &image, &options);
        assert!(stream.len() > 10 * fax::work_size(&image).unwrap());
        assert!(decode(&stream, &image, &options).unwrap().0 == pixels);
        assert_pieces_change_nothing(&stream, &image, &options);
    }
}

/// Reading each row again for every byte of it would take minutes.
#[test]
fn very_long_rows_can_come_a_byte_at_a_time() {
    let image = Image::bilevel(2_000_000, 2);
    let pixels = Rng(3).noise(image.buffer_len().unwrap());
    let stream = encode(&pixels, &image, &Options::default());
    assert!(decode_in_pieces(&stream, 1, &image, &Options::default()).unwrap().0 == pixels);
}

#[test]
fn an_error_in_the_input_is_final_and_a_short_row_is_not() {
    let (image, mut row) = (Image::bilevel(9, 0), [0; 2]);
    let mut work = work(&image);
    let mut decoder = Decoder::new(&image, &Options::default(), &mut work).unwrap();
    let mut src = &[0x80, 0xFF, 0xFF, 0xFF][..];
    assert_eq!(decoder.push(&mut src, true, &mut row[..1]), Err(Error::DstTooSmall));
    assert_eq!(decoder.push(&mut src, true, &mut row), Ok(Step::Row));
    assert_eq!(decoder.push(&mut src, true, &mut row), Err(Error::Corrupt));
    assert_eq!(decoder.push(&mut &[0xFF][..], true, &mut row), Err(Error::Corrupt));
}

/// Offers more and more room, so that every call but the last fails.
fn in_least_room(bound: usize, mut call: impl FnMut(&mut [u8]) -> Result<usize>) -> Vec<u8> {
    for room in 0..=bound {
        let mut dst = vec![0; room];
        match call(&mut dst) {
            Err(Error::DstTooSmall) => continue,
            result => assert_eq!(result, Ok(room)),
        }
        return dst;
    }
    panic!("the bound is not enough");
}

#[test]
fn rows_encode_alike_one_at_a_time_and_page_after_page() {
    let mut rng = Rng(4);
    for width in 1..200 {
        let (picture, options) = (Picture::random(&mut rng, width, 7), random_options(&mut rng));
        let (image, pixels) = (picture.image(), picture.pixels(false));
        let bound = fax::bound(&Image::bilevel(width, 1)).unwrap();
        let mut work = work(&image);
        let mut encoder = Encoder::new(&image, &options, &mut work).unwrap();
        each_level(|_| {
            for _page in 0..2 {
                let mut stream = Vec::new();
                for row in pixels.chunks(width.div_ceil(8)) {
                    assert_eq!(encoder.push(&row[1..], &mut [0; 9]), Err(Error::BadArgument));
                    stream.extend(in_least_room(bound, |dst| encoder.push(row, dst)));
                }
                stream.extend(in_least_room(12, |dst| encoder.finish(dst)));
                assert_eq!(stream, encode(&pixels, &image, &options));
            }
        });
    }
}
