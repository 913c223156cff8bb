//! Streams that follow the rules, and the arguments.

use super::{
    CODINGS,
    common::{each_level, guard::guarded, inputs::Rng},
    decode, encode,
    model::{self, HORIZONTAL, PASS, Picture, VERTICAL, bytes},
    options, random_options, work,
};
use rlekit::{
    Error, Image, Policy,
    fax::{self, Coding, Options},
};

fn assert_round_trip(picture: &Picture, mut options: Options) {
    let (image, pixels) = (picture.image(), picture.pixels(options.white_is_1));
    let (expected, what) = (picture.stream(&options), format!("{image:?} {options:?}"));
    options.policy = Policy::Strict;
    each_level(|_| {
        assert!(encode(&pixels, &image, &options) == expected, "{what}");
        for shape in [image, Image::bilevel(image.width, 0)] {
            let (restored, report) = decode(&expected, &shape, &options).expect(&what);
            assert!(restored == pixels, "{what}");
            assert_eq!((report.rows, report.src_used), (image.height, expected.len()), "{what}");
        }
    });
}

#[test]
fn the_documented_example() {
    let picture = Picture::drawn(&["..###...", "...##..."]);
    let stream = encode(&picture.pixels(false), &picture.image(), &Options::new(Coding::G3TwoD));
    assert_eq!(stream, bytes("000000000001 1 0111 10 1000  000000000001 0 011 1 1"));
}

#[test]
fn every_layout_matches_the_model_and_needs_no_repair() {
    let mut rng = Rng(1);
    for width in (1..=140).chain(505..=521).chain(2040..=2057) {
        for _ in 0..4 {
            let height = 1 + rng.below(7);
            assert_round_trip(&Picture::random(&mut rng, width, height), random_options(&mut rng));
        }
    }
}

/// The codes for 1792 pixels and more start with 7 zeros, so that after padding they look like EOLs.
#[test]
fn padding_before_a_long_run_is_not_an_eol() {
    let mut rng = Rng(2);
    for width in (1790..2700).step_by(3) {
        let mut picture = Picture(vec![vec![false; width]; 4]);
        picture.0[1][width - 1 - rng.below(9)..].fill(true);
        assert_round_trip(&picture, random_options(&mut rng));
    }
}

/// A whole row can be one code such as `00000010`, which between padding looks like two EOLs.
#[test]
fn padding_around_a_short_row_is_not_an_end_mark() {
    let mut rng = Rng(8);
    for width in [3, 22, 29, 30, 45] {
        for _ in 0..150 {
            let mut picture = Picture::random(&mut rng, width, 2);
            picture.0[1].fill(false);
            assert_round_trip(&picture, random_options(&mut rng));
        }
    }
}

#[test]
fn very_wide_and_very_tall_pictures() {
    let mut wide = Picture(vec![vec![false; 100_003]; 3]);
    wide.0[1][7..99_000].fill(true);
    wide.0[2][5184..].fill(true);
    let tall = Image::bilevel(1, 70_000);
    let column: Vec<_> = Rng(3).runs(tall.height, 2, 9).iter().map(|byte| byte & 0x80).collect();
    assert_eq!(fax::work_size(&tall), fax::work_size(&Image::bilevel(1, 1)));
    for options in CODINGS.map(Options::new) {
        assert_round_trip(&wide, options);
        assert!(decode(&encode(&column, &tall, &options), &tall, &options).unwrap().0 == column);
    }
}

/// One T.6 row of random codes, which no encoder would choose; they make runs of length zero too.
fn random_codes(rng: &mut Rng, above: &[usize], width: usize) -> (String, Vec<usize>) {
    let at = |index: usize| *above.get(index).unwrap_or(&width);
    let (mut bits, mut changes, mut a0) = (String::new(), Vec::new(), 0);
    while a0 < width {
        let colour = changes.len() % 2;
        let b1 = (colour..).step_by(2).find(|&i| at(i) > a0 || bits.is_empty()).unwrap();
        let mode = if rng.below(2) == 0 { 3 } else { rng.below(9) };
        let a1 = (at(b1) + mode).wrapping_sub(3);
        if mode < 7 && (a0 + usize::from(!bits.is_empty())..=width).contains(&a1) {
            (bits, a0) = (bits + VERTICAL[mode], a1);
            changes.push(a0);
        } else if mode == 7 {
            (bits, a0) = (bits + PASS, at(b1 + 1));
        } else {
            bits += HORIZONTAL;
            for black in [colour == 1, colour == 0] {
                let len = rng.below(14).min(width - a0);
                (bits, a0) = (bits + &model::run(black, len), a0 + len);
                changes.push(a0);
            }
        }
    }
    (bits, changes)
}

#[test]
fn any_valid_sequence_of_modes_decodes() {
    let mut rng = Rng(4);
    for width in 1..400 {
        let (mut stream, mut rows, mut above) = (String::new(), Vec::new(), Vec::new());
        for _ in 0..12 {
            let (bits, changes) = random_codes(&mut rng, &above, width);
            let is_black = |x| changes.partition_point(|&change| change <= x) % 2 == 1;
            rows.push((0..width).map(is_black).collect());
            (stream, above) = (stream + &bits, changes);
        }
        let picture = Picture(rows);
        let options = options(Coding::G4, |options| options.end_mark = Some(false));
        each_level(|_| {
            let (pixels, report) = decode(&bytes(&stream), &picture.image(), &options).unwrap();
            assert!(pixels == picture.pixels(false), "width {width}");
            assert_eq!(report.repair_count, 0);
        });
    }
}

#[test]
fn pad_bits_are_ignored_and_gaps_are_left_alone() {
    let picture = Picture::random(&mut Rng(5), 77, 9);
    let (plain, spaced) = (picture.pixels(false), picture.image().with_stride(13));
    let laid_out = |pad_bits: u8, gap: u8| {
        let row = |row: &[u8]| [&row[..9], &[row[9] | pad_bits], &[gap; 3]].concat();
        plain.chunks(10).flat_map(row).take(spaced.buffer_len().unwrap()).collect::<Vec<_>>()
    };
    for options in CODINGS.map(Options::new) {
        let stream = encode(&laid_out(0b101, 0x5A), &spaced, &options);
        assert_eq!(stream, picture.stream(&options));
        assert_eq!(decode(&stream, &spaced, &options).unwrap().0, laid_out(0, 0xA5));
    }
}

#[test]
fn the_bound_holds_for_every_pair_of_narrow_rows() {
    let image = Image::bilevel(8, 2);
    let (mut work, mut stream) = (work(&image), [0; 64]);
    let bound = fax::bound(&image).unwrap();
    let mut rng = Rng(6);
    for pixels in 0..=u16::MAX {
        let options = random_options(&mut rng);
        let len = fax::encode(&pixels.to_be_bytes(), &mut stream, &image, &options, &mut work);
        assert!(len.unwrap() <= bound);
    }
}

#[test]
fn horizontal_mode_can_spend_6_bits_a_pixel() {
    let (image, options) = (Image::bilevel(8000, 1), Options::new(Coding::G4));
    let len = encode(&[0x55; 1000], &image, &options).len();
    assert!((6000..=fax::bound(&image).unwrap()).contains(&len));
}

#[test]
fn a_call_needs_exactly_the_room_of_its_result() {
    let picture = Picture::random(&mut Rng(7), 90, 8);
    let (image, pixels, mut work) =
        (picture.image(), picture.pixels(false), work(&picture.image()));
    for options in CODINGS.map(Options::new) {
        let stream = picture.stream(&options);
        for room in 0..=stream.len() {
            let got = guarded(&pixels, room, |s, d| fax::encode(s, d, &image, &options, &mut work));
            let fits = room == stream.len();
            assert_eq!(got, if fits { Ok(stream.clone()) } else { Err(Error::DstTooSmall) });
        }
        for shape in [image, Image::bilevel(90, 0)] {
            let short = &mut vec![0; pixels.len() - 1];
            let got = fax::decode(&stream, short, &shape, &options, &mut work);
            assert_eq!(got, Err(Error::DstTooSmall));
        }
    }
}

#[test]
fn bad_arguments_are_told_apart() {
    let image = Image::bilevel(16, 2);
    let size = fax::work_size(&image).unwrap();
    let encode = |src: &[u8], image: Image, work_len: usize| {
        fax::encode(src, &mut [0; 64], &image, &Options::default(), &mut vec![0; work_len])
    };
    assert!(encode(&[0; 4], image, size).is_ok());
    assert_eq!(encode(&[0; 4], image, size - 1), Err(Error::WorkTooSmall));
    assert_eq!(encode(&[0; 3], image, size), Err(Error::BadArgument));
    for bad in
        [Image::new(16, 2), Image::bilevel(0, 2), Image::bilevel(16, 0), image.with_stride(1)]
    {
        assert_eq!(encode(&[0; 64], bad, size), Err(Error::BadArgument));
    }
    assert!(fax::work_size(&Image::bilevel(fax::MAX_WIDTH, 1)).is_ok());
    assert_eq!(fax::work_size(&Image::bilevel(fax::MAX_WIDTH + 1, 1)), Err(Error::Limit));
    assert_eq!(fax::bound(&Image::bilevel(8, usize::MAX / 4)), Err(Error::Limit));
}
