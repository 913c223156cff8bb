//! Pages that have lost data, under [`Policy::Salvage`], and what the report says of damage.

use super::{
    CODINGS,
    common::inputs::Rng,
    decode, encode,
    irregular::{after_eols, coded, sample},
    model::{EOL, HORIZONTAL, Picture, bytes, end_mark, runs},
    options, work,
};
use rlekit::{
    Error, Image, Policy, Repairs, Step,
    fax::{self, Coding, Decoder, Options},
};

fn salvaging(coding: Coding) -> Options {
    options(coding, |options| options.policy = Policy::Salvage)
}

#[test]
fn one_flipped_bit_loses_neither_the_page_nor_the_rows_before_it() {
    let mut rng = Rng(1);
    for round in 0..800 {
        let (coding, height) = (CODINGS[round % 4], [1, 30][usize::from(round % 5 > 0)]);
        let picture = Picture::random(&mut rng, 700, height);
        let (image, pixels) = (picture.image(), picture.pixels(false));
        let mut stream = encode(&pixels, &image, &Options::new(coding));
        let at = rng.below(stream.len());
        let before =
            fax::count_rows(&stream[..at], &image, &Options::new(coding), &mut work(&image));
        stream[at] ^= 1 << rng.below(8);
        let by_default = decode(&stream, &image, &Options::new(coding));
        let Ok((salvaged, report)) = decode(&stream, &image, &salvaging(coding)) else {
            assert!(height == 1 && at < 4 && by_default.is_err(), "round {round}");
            continue;
        };
        let kept = before.unwrap_or(0) * image.row_len().unwrap();
        assert!(salvaged[..kept] == pixels[..kept], "round {round}");
        if by_default.is_err() {
            assert!(report.repairs.contains(Repairs::SALVAGED), "round {round}: {report:?}");
            let damage = report.first_damage().unwrap();
            assert!(damage.row >= before.unwrap_or(0).saturating_sub(1), "round {round}");
            assert!(damage.offset <= stream.len());
        }
    }
}

#[test]
fn decoding_goes_on_after_a_bad_code_or_uncompressed_mode() {
    let picture = Picture::drawn(&["........", "..###...", "........", "####...."]);
    let (start, rest) = (format!("1 {HORIZONTAL}{}", runs(&[2, 3])), runs(&[0, 4]));
    for (fault, error) in [("0000001 1", Error::Unsupported), ("00000001 1", Error::Corrupt)] {
        // The 1s after each fault are the rest of uncompressed mode's code, or a blank row.
        let blank = if error == Error::Unsupported { "11" } else { "" };
        let bits = format!("{start} {fault}{blank} {HORIZONTAL}{rest} 1 {}", end_mark(Coding::G4));
        let image = Image::bilevel(8, 0);
        assert_eq!(decode(&bytes(&bits), &image, &Options::new(Coding::G4)), Err(error));
        let (pixels, report) = decode(&bytes(&bits), &image, &salvaging(Coding::G4)).unwrap();
        assert_eq!(pixels[..2], picture.pixels(false)[..2]);
        // Seven zeros end a T.6 page, as in libtiff.
        assert_eq!(report.rows > 2, error == Error::Unsupported);
        assert!(report.repairs.contains(Repairs::SALVAGED));
        let damage = report.first_damage().unwrap();
        assert_eq!((damage.row, damage.offset), (1, 1));
    }
}

#[test]
fn modified_huffman_falls_back_into_step_at_the_next_row() {
    let (mut rng, mut intact) = (Rng(4), 0);
    let picture = Picture::sparse(&mut rng, 1728, 20);
    let (image, pixels) = (picture.image(), picture.pixels(false));
    for _ in 0..200 {
        let mut stream = picture.stream(&Options::new(Coding::Mh));
        let at = rng.below(stream.len());
        stream[at] ^= 1 << rng.below(8);
        let (salvaged, _) = decode(&stream, &image, &salvaging(Coding::Mh)).unwrap();
        let wrong = salvaged.chunks(216).zip(pixels.chunks(216)).filter(|(a, b)| a != b).count();
        intact += usize::from(wrong <= 1);
    }
    assert!(intact >= 190, "{intact}");
}

#[test]
fn rows_of_another_width_are_cut_or_filled() {
    let picture = Picture::random(&mut Rng(2), 64, 20);
    for (coding, width) in [(Coding::G3, 40), (Coding::G3, 88), (Coding::G3TwoD, 88)] {
        let (stream, image) = (picture.stream(&Options::new(coding)), Image::bilevel(width, 20));
        assert_eq!(decode(&stream, &image, &Options::new(coding)), Err(Error::Corrupt));
        let mut expected = picture.clone();
        expected.0.iter_mut().for_each(|row| row.resize(width, false));
        let (pixels, report) = decode(&stream, &image, &salvaging(coding)).unwrap();
        // A 2D row's last code goes to the declared width, so a black edge is drawn out to it.
        let kept = if coding == Coding::G3 { width.div_ceil(8) } else { 8 };
        let starts = |pixels: &[u8]| {
            Vec::from_iter(pixels.chunks(width / 8).map(|row| row[..kept].to_vec()))
        };
        assert_eq!(starts(&pixels), starts(&expected.pixels(false)), "{coding:?} as {width} wide");
        assert!(report.repairs.contains(Repairs::SALVAGED));
    }
}

#[test]
fn a_cut_row_keeps_its_start() {
    for (coding, lead) in [(Coding::Mh, ""), (Coding::G3, EOL), (Coding::G4, HORIZONTAL)] {
        let (stream, image) = (bytes(&(lead.to_owned() + &runs(&[2, 3]))), Image::bilevel(16, 2));
        assert_eq!(decode(&stream, &image, &Options::new(coding)), Err(Error::Truncated));
        let mut inverted = salvaging(coding);
        inverted.white_is_1 = true;
        let (pixels, report) = decode(&stream, &image, &inverted).unwrap();
        assert_eq!((&pixels[..], report.rows), (&[0xC7, 0xFF, 0xFF, 0xFF][..], 1));
        assert!(
            report.repairs.contains(Repairs::SHORT) && report.repairs.contains(Repairs::SALVAGED)
        );
    }
}

#[test]
fn salvage_fails_if_nothing_decodes() {
    for coding in CODINGS {
        for bits in ["", EOL, &end_mark(coding)] {
            assert!(decode(&bytes(bits), &sample().image(), &salvaging(coding)).is_err(), "{bits}");
        }
    }
}

/// Searching the rest of the input after each fault would take minutes.
#[test]
fn any_damage_takes_linear_time() {
    let noise = Rng(3).noise(300_000);
    let patterns = [&[0x00, 0x80][..], &[0x01], &[0x00, 0x1F], &[0x02], &[0x35], &noise];
    for (coding, pattern) in CODINGS.into_iter().flat_map(|c| patterns.map(|p| (c, p))) {
        let (stream, image) = (pattern.repeat(300_000 / pattern.len()), Image::bilevel(99_000, 0));
        let rows = fax::count_rows(&stream, &image, &salvaging(coding), &mut work(&image));
        assert!(rows.unwrap_or(0) <= 8 * stream.len());
    }
}

/// Each row's pixels, and the report's streak as it came.
fn rows_and_streaks(bits: &str, options: &Options) -> (Vec<u8>, Vec<usize>) {
    let (stream, image, mut row) = (bytes(bits), sample().image(), [0; 3]);
    let (mut work, mut src, mut found) = (work(&image), &stream[..], (Vec::new(), Vec::new()));
    let mut decoder = Decoder::new(&image, options, &mut work).unwrap();
    while decoder.push(&mut src, true, &mut row).unwrap() == Step::Row {
        found.0.extend(row);
        found.1.push(decoder.report().damaged_streak);
    }
    found
}

#[test]
fn a_damaged_row_is_marked_as_it_comes_and_can_repeat_the_one_above() {
    let mut rows = coded(Coding::G3);
    // One stops short. The other is whole before its codes end, which only the bits after it show.
    (rows[2], rows[3]) = (runs(&[3, 2]), runs(&[3, 2, 15, 4, 7]));
    assert_eq!(
        rows_and_streaks(&after_eols(&rows), &Options::new(Coding::G3)).1,
        [0, 0, 1, 2, 0, 0]
    );

    let (mut expected, repeating) = (sample(), options(Coding::G3, |it| it.repeat_above = true));
    expected.0[2..4].fill(sample().0[1].clone());
    assert_eq!(rows_and_streaks(&after_eols(&rows), &repeating).0, expected.pixels(false));
}

#[test]
fn the_row_decoder_tells_where_an_error_is() {
    let (stream, image) =
        (bytes(&format!("{} 00000001 11111111", "1".repeat(16))), Image::bilevel(8, 0));
    let (mut work, mut src) = (work(&image), &stream[..]);
    let mut decoder = Decoder::new(&image, &Options::default(), &mut work).unwrap();
    while decoder.push(&mut src, true, &mut [0]) == Ok(Step::Row) {}
    assert_eq!(decoder.push(&mut src, true, &mut [0]), Err(Error::Corrupt));
    let damage = decoder.report().first_damage().unwrap();
    assert_eq!((damage.row, damage.offset), (16, 2));
}
