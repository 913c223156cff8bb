//! Streams as other software writes them, damaged streams, and garbage.

use super::{
    CODINGS,
    common::inputs::Rng,
    decode, encode,
    model::{EOL, HORIZONTAL, Picture, bytes, end_mark, pad, runs},
    options,
    rows::assert_pieces_change_nothing,
};
use rlekit::{
    Error, Image, Policy, Repairs, Report,
    fax::{Align, Coding, Options},
};

const BLANK: &str = "....................";

pub fn sample() -> Picture {
    Picture::drawn(&[
        "..####......##......",
        "..#####....###....##",
        "#######....###.....#",
        "....###.............",
        ".....##...#.#.#.....",
        ".....##...#####.....",
    ])
}

/// The sample's first rows, then white ones.
pub fn sample_cut_to(rows: usize) -> Picture {
    let mut picture = sample();
    picture.0[rows..].fill(Picture::drawn(&[BLANK]).0.remove(0));
    picture
}

pub fn coded(coding: Coding) -> Vec<String> {
    sample().coded_rows(&Options::new(coding))
}

pub fn after_eols(rows: &[String]) -> String {
    rows.iter().map(|row| format!("{EOL}{row}")).collect()
}

/// Decodes, and checks that strict mode refuses exactly what needs a repair.
#[track_caller]
pub fn read(bits: &str, image: &Image, mut options: Options) -> (Vec<u8>, Report) {
    let lenient = decode(&bytes(bits), image, &options).unwrap();
    options.policy = Policy::Strict;
    let strict =
        if lenient.1.repair_count == 0 { Ok(lenient.clone()) } else { Err(Error::Irregular) };
    assert_eq!(decode(&bytes(bits), image, &options), strict);
    assert_pieces_change_nothing(&bytes(bits), image, &options);
    options.policy = Policy::Salvage;
    assert_pieces_change_nothing(&bytes(bits), image, &options);
    if lenient.1.first_damage().is_none() {
        assert_eq!(decode(&bytes(bits), image, &options).as_ref(), Ok(&lenient));
    }
    lenient
}

/// Checks the pixels and the kinds of repair, each as often as it was made.
#[track_caller]
pub fn assert_reads(
    bits: &str,
    options: Options,
    expected: &Picture,
    repairs: &[Repairs],
) -> Report {
    let (pixels, report) = read(bits, &expected.image(), options);
    assert_eq!(pixels, expected.pixels(options.white_is_1));
    assert_eq!(report.repair_count, repairs.len(), "{report:?}");
    assert!(repairs.iter().all(|&kind| report.repairs.contains(kind)), "{report:?}");
    report
}

fn error(bits: &str, coding: Coding) -> Error {
    decode(&bytes(bits), &sample().image(), &Options::new(coding)).unwrap_err()
}

#[test]
fn an_eol_is_never_required() {
    for coding in [Coding::G3, Coding::G3TwoD] {
        let (rows, options) = (coded(coding), Options::new(coding));
        assert_reads(&rows.concat(), options, &sample(), &[Repairs::FRAMING; 6]);
        assert_reads(&rows.join(EOL), options, &sample(), &[Repairs::FRAMING]);
        let some = after_eols(&rows[..2]) + &rows[2..4].concat() + &after_eols(&rows[4..]);
        assert_reads(&some, options, &sample(), &[Repairs::FRAMING; 2]);
    }
}

#[test]
fn an_eol_is_taken_whatever_the_options_say() {
    for coding in CODINGS {
        let options = options(coding, |options| options.eol = Some(false));
        let is_allowed = matches!(coding, Coding::G3 | Coding::G3TwoD);
        let repairs = &[Repairs::FRAMING; 6][..if is_allowed { 0 } else { 6 }];
        assert_reads(
            &(after_eols(&coded(coding)) + &end_mark(coding)),
            options,
            &sample(),
            repairs,
        );
    }
}

#[test]
fn any_amount_of_fill_may_come_before_an_eol() {
    for coding in [Coding::G3, Coding::G3TwoD] {
        for fill in (0..130).chain([100_000]) {
            let filled: Vec<_> =
                coded(coding).into_iter().map(|row| row + &"0".repeat(fill)).collect();
            let bits = "0".repeat(fill) + &after_eols(&filled);
            assert_reads(&bits, Options::new(coding), &sample(), &[]);
        }
    }
}

#[test]
fn repeated_eols_are_no_rows() {
    let (rows, options) = (coded(Coding::G3), Options::new(Coding::G3));
    let bits = EOL.repeat(7) + &after_eols(&rows[..3]) + EOL + &after_eols(&rows[3..]);
    assert_reads(&bits, options, &sample(), &[Repairs::FRAMING; 2]);
}

#[test]
fn fill_bits_and_byte_alignment_are_different_options() {
    let filled = options(Coding::G3, |options| options.fill_bits = true);
    let aligned = options(Coding::G3, |options| options.align = Align::Byte);
    assert_eq!(sample().stream(&filled)[..2], [0x00, 0x01]);
    assert_eq!(sample().stream(&aligned)[..2], [0x00, 0x17]);
    // PDF writers understand EncodedByteAlign in both ways.
    for (written, read, is_regular) in [(filled, aligned, true), (aligned, filled, false)] {
        let (pixels, report) =
            decode(&sample().stream(&written), &sample().image(), &read).unwrap();
        assert_eq!((pixels, report.repairs.is_empty()), (sample().pixels(false), is_regular));
    }
}

#[test]
fn padding_after_each_eol_is_recognised() {
    let mut wide = Picture(vec![vec![false; 1800]; 5]);
    wide.0[2][3..8].fill(true);
    for picture in [sample(), wide] {
        let aligned = options(Coding::G3, |options| options.align = Align::Byte);
        let mut bits = String::new();
        for row in picture.coded_rows(&aligned) {
            bits += EOL;
            pad(&mut bits, 8, 0);
            bits += &row;
        }
        assert_reads(&(bits + &end_mark(Coding::G3)), aligned, &picture, &[Repairs::FRAMING]);
    }
}

#[test]
fn modified_huffman_in_words_is_read_without_being_announced() {
    let in_words = options(Coding::Mh, |options| options.align = Align::Word);
    let (in_bytes, mut rng) = (Options::new(Coding::Mh), Rng(3));
    for width in (1..100).chain([1800]) {
        let picture = Picture::random(&mut rng, width, 9);
        let (pixels, report) =
            decode(&picture.stream(&in_words), &picture.image(), &in_bytes).unwrap();
        assert!(pixels == picture.pixels(false), "width {width}");
        let odd = picture.coded_rows(&in_bytes)[..8]
            .iter()
            .filter(|row| row.len().div_ceil(8) % 2 == 1)
            .count();
        assert_eq!(report.repair_count, odd);
    }
}

#[test]
fn the_bits_that_pad_a_coded_row_are_ignored() {
    for (align, boundary) in [(Align::Byte, 8), (Align::Word, 16)] {
        let with_ones = |row: &String| format!("{row:1<0$}", row.len().next_multiple_of(boundary));
        let bits: String = coded(Coding::Mh).iter().map(with_ones).collect();
        let options = options(Coding::Mh, |options| options.align = align);
        assert_reads(&bits, options, &sample(), &[]);
    }
}

#[test]
fn no_end_mark_is_needed_and_the_last_row_is_whole() {
    let rows = coded(Coding::G4).concat();
    for kept in 0..2 * EOL.len() {
        let bits = rows.clone() + &end_mark(Coding::G4)[..kept];
        assert_reads(&bits, Options::new(Coding::G4), &sample(), &[Repairs::MISSING_END]);
        assert_reads(&bits, options(Coding::G4, |o| o.end_mark = Some(false)), &sample(), &[]);
    }
    let with_rtc = options(Coding::G3, |options| options.end_mark = Some(true));
    assert_reads(&after_eols(&coded(Coding::G3)), with_rtc, &sample(), &[Repairs::MISSING_END]);
}

#[test]
fn eofb_may_be_aligned_or_not() {
    let mut bits = coded(Coding::G4).concat();
    pad(&mut bits, 8, 0);
    assert_reads(&(bits + &end_mark(Coding::G4)), Options::new(Coding::G4), &sample(), &[]);

    let mut bits = String::new();
    for row in coded(Coding::G4) {
        pad(&mut bits, 8, 0);
        bits += &row;
    }
    let aligned = options(Coding::G4, |options| options.align = Align::Byte);
    assert_reads(&(bits + &end_mark(Coding::G4)), aligned, &sample(), &[]);
}

#[test]
fn what_follows_the_page_is_not_used() {
    for coding in CODINGS {
        let options = options(coding, |options| options.end_mark = Some(true));
        let page = sample().stream(&options);
        let both = [page.clone(), Rng(1).noise(50)].concat();
        let (pixels, report) = decode(&both, &Image::bilevel(20, 0), &options).unwrap();
        assert_eq!((pixels, report.src_used, report.rows), (sample().pixels(false), page.len(), 6));
    }
}

#[test]
fn rows_past_the_height_are_left_unread() {
    let top = Picture(sample().0[..4].to_vec());
    assert_reads(&after_eols(&coded(Coding::G3)), Options::new(Coding::G3), &top, &[]);
}

#[test]
fn missing_rows_are_white_and_the_true_count_is_reported() {
    let bits = coded(Coding::G4)[..4].concat() + &end_mark(Coding::G4);
    for white_is_1 in [false, true] {
        let options = options(Coding::G4, |options| options.white_is_1 = white_is_1);
        assert_eq!(assert_reads(&bits, options, &sample_cut_to(4), &[Repairs::SHORT]).rows, 4);
    }
}

#[test]
fn a_truncated_stream_keeps_its_whole_rows() {
    for options in CODINGS.map(Options::new) {
        let (stream, mut rows) = (sample().stream(&options), 0);
        for len in 0..stream.len() {
            match decode(&stream[..len], &sample().image(), &options) {
                Err(error) => assert_eq!((error, rows), (Error::Truncated, 0)),
                Ok((pixels, report)) => {
                    assert!(report.rows >= rows && report.repair_count > 0);
                    rows = report.rows;
                    assert_eq!(pixels, sample_cut_to(rows).pixels(false));
                }
            }
        }
        assert!(rows >= 5);
    }
}

#[test]
fn no_rows_at_all_is_an_error() {
    for coding in CODINGS {
        for bits in ["", EOL, &end_mark(coding), &"0".repeat(4000)] {
            assert_eq!(error(bits, coding), Error::Truncated);
        }
    }
}

#[test]
fn an_early_eol_in_t6_keeps_the_rows_before_it() {
    let rows = coded(Coding::G4);
    let repairs = [Repairs::SHORT, Repairs::MISSING_END];
    for end in [EOL.into(), format!("{EOL}0000000101110001"), format!("{}{EOL}", &rows[3][..7])] {
        let bits = rows[..3].concat() + &end;
        let report = assert_reads(&bits, Options::new(Coding::G4), &sample_cut_to(3), &repairs);
        assert_eq!(report.rows, 3);
    }
}

#[test]
fn a_damaged_t4_row_ends_at_the_next_eol() {
    let damage = [
        (runs(&[3, 2, 4]), "...##..............."),
        (runs(&[3, 2]) + "000000001011", "...##..............."),
        (runs(&[3, 2, 4, 30]), "...##....###########"),
        (runs(&[3, 2, 15, 4, 7]), "...##..............."),
    ];
    for (bits, drawn) in damage {
        let (mut rows, mut expected) = (coded(Coding::G3), sample());
        (rows[2], expected.0[2]) = (bits, Picture::drawn(&[drawn]).0.remove(0));
        let options = Options::new(Coding::G3);
        let report = assert_reads(&after_eols(&rows), options, &expected, &[Repairs::DAMAGED_ROW]);
        assert_eq!((report.rows, report.damaged_rows), (6, 1));
    }
}

#[test]
fn damage_spreads_to_2d_rows_until_the_next_1d_row() {
    let options = options(Coding::G3TwoD, |options| options.k = 3);
    let mut rows = sample().coded_rows(&options);
    rows[0] = format!("1{}", runs(&[3, 2]));
    let (pixels, report) = read(&after_eols(&rows), &sample().image(), options);
    assert_eq!((report.rows, report.damaged_rows), (6, 3));
    assert_eq!(pixels[9..], sample().pixels(false)[9..]);
}

#[test]
fn a_t4_page_survives_scattered_bit_errors() {
    let mut rng = Rng(4);
    for options in [Coding::G3, Coding::G3TwoD].map(Options::new) {
        for _ in 0..100 {
            let picture = Picture::random(&mut rng, 300, 100);
            let mut stream = encode(&picture.pixels(false), &picture.image(), &options);
            (0..4).for_each(|_| {
                let at = rng.below(stream.len());
                stream[at] ^= 1 << rng.below(8);
            });
            // An error can also spell the code for uncompressed mode.
            match decode(&stream, &Image::bilevel(300, 0), &options) {
                Ok((_, report)) => {
                    assert!(report.rows >= 96 && report.damaged_rows <= 12, "{report:?}")
                }
                Err(error) => assert_eq!(error, Error::Unsupported),
            }
        }
    }
}

#[test]
fn noise_before_the_first_eol_is_skipped() {
    let bits = runs(&[3, 2]) + &after_eols(&coded(Coding::G3));
    assert_reads(&bits, Options::new(Coding::G3), &sample(), &[Repairs::FRAMING]);
}

#[test]
fn without_eols_a_run_past_the_width_is_clipped_and_other_damage_is_an_error() {
    let picture = Picture::drawn(&[BLANK, "...#################", "...#################"]);
    let bits = format!("1 {HORIZONTAL}{} 11 {}", runs(&[3, 25]), end_mark(Coding::G4));
    assert_reads(&bits, Options::new(Coding::G4), &picture, &[Repairs::CLIPPED]);
    assert_eq!(error("1 1 00000001 11111111 11111111", Coding::G4), Error::Corrupt);
}

#[test]
fn uncompressed_mode_has_its_own_error() {
    assert_eq!(error("1 0000001111 0101", Coding::G4), Error::Unsupported);
    assert_eq!(error(&format!("{EOL} 0 0000001111 0101"), Coding::G3TwoD), Error::Unsupported);
    let bits = format!("{EOL} {} 000000001111 0101", runs(&[3]));
    assert_eq!(error(&bits, Coding::G3), Error::Unsupported);
}

#[test]
fn empty_runs_can_make_more_changes_than_pixels() {
    let picture = Picture::drawn(&["#.##"]);
    let lens = [0, 0, 0, 1, 0, 0, 1, 0, 0, 1, 0, 0, 0, 1];
    assert_reads(&format!("{EOL}{}", runs(&lens)), Options::new(Coding::G3), &picture, &[]);
    let pairs: String = lens.chunks(2).map(|pair| format!("{HORIZONTAL}{}", runs(pair))).collect();
    assert_reads(&(pairs + &end_mark(Coding::G4)), Options::new(Coding::G4), &picture, &[]);
    assert_eq!(
        error(&format!("{HORIZONTAL}{}", runs(&[0, 0])).repeat(9999), Coding::G4),
        Error::Corrupt
    );
}

#[test]
fn garbage_is_an_error_and_not_a_damaged_page() {
    let mut rng = Rng(2);
    for options in CODINGS.map(Options::new) {
        for round in 0..100 {
            let image = Image::bilevel(1728, [0, 2200][round % 2]);
            let len = 500 + rng.below(8000);
            assert!(
                decode(&rng.noise(len), &image, &options).is_err(),
                "{options:?}, round {round}"
            );
        }
    }
    let broken_rows = format!("{EOL}1{}", runs(&[3, 2])).repeat(500);
    assert_eq!(error(&broken_rows, Coding::G3), Error::Corrupt);
    assert_eq!(error(&broken_rows, Coding::G3TwoD), Error::Corrupt);
}
