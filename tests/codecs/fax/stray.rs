//! Streams with bits too many or too few, whose pixels are all there.

use super::{
    common::inputs::Rng,
    decode,
    irregular::{after_eols, assert_reads, coded, read, sample},
    model::{EOL, HORIZONTAL, Picture, bytes, end_mark, pad, run, runs},
    options,
};
use rlekit::{
    Image, Repairs,
    fax::{Align, Coding, Options},
};

const T4: [Coding; 2] = [Coding::G3, Coding::G3TwoD];
const ONE_REPAIR: &[Repairs] = &[Repairs::FRAMING];

/// A run of a multiple of 64, without the terminating code that should follow its make-up codes.
fn make_up(black: bool, len: usize) -> String {
    run(black, len).strip_suffix(&run(black, 0)).unwrap().into()
}

fn row(white: usize, black: usize, width: usize) -> Vec<bool> {
    (0..width).map(|x| (white..white + black).contains(&x)).collect()
}

#[test]
fn a_make_up_code_before_an_eol_keeps_its_run() {
    for (white, black) in [(0, 64), (5, 128), (0, 1728), (3, 2560 + 64)] {
        let (width, open_row) = (white + black, run(false, white) + &make_up(true, black));
        let rule = Picture(vec![row(white, black, width); 3]);
        let three = &[Repairs::FRAMING; 3];
        assert_reads(&format!("{EOL}{open_row}").repeat(3), Options::new(Coding::G3), &rule, three);

        let tagged = format!("{EOL} 0 {HORIZONTAL}{open_row} {EOL} 0 11 {EOL} 1 {open_row}");
        assert_reads(&tagged, Options::new(Coding::G3TwoD), &rule, &three[..2]);
        let last_of_t6 = format!("{HORIZONTAL}{open_row}{}", end_mark(Coding::G4));
        let one_row = Picture(rule.0[..1].to_vec());
        assert_reads(&last_of_t6, Options::new(Coding::G4), &one_row, ONE_REPAIR);
    }
    let blank = Picture(vec![vec![false; 1728]]);
    assert_reads(
        &(make_up(false, 1728) + EOL),
        Options::new(Coding::G3),
        &blank,
        &[Repairs::FRAMING; 2],
    );
}

#[test]
fn a_make_up_code_that_leaves_its_row_short_keeps_its_run_too() {
    let picture = Picture(vec![row(0, 0, 200), row(7, 128, 200), row(0, 0, 200)]);
    let rows = [runs(&[200]), runs(&[7]) + &make_up(true, 128), runs(&[200])];
    assert_reads(&after_eols(&rows), Options::new(Coding::G3), &picture, &[Repairs::DAMAGED_ROW]);
}

#[test]
fn a_row_may_end_in_empty_runs() {
    let picture = Picture::drawn(&["..######", "#####...", "..######"]);
    for count in 1..=3 {
        let with_empty = |lens: &[usize]| runs(&[lens, &vec![0; count]].concat());
        let rows = [with_empty(&[2, 6]), with_empty(&[0, 5, 3]), with_empty(&[2, 6])];
        let three = &[Repairs::FRAMING; 3];
        assert_reads(&after_eols(&rows), Options::new(Coding::G3), &picture, three);
        let tagged = rows.clone().map(|row| format!("1{row}"));
        assert_reads(&after_eols(&tagged), Options::new(Coding::G3TwoD), &picture, three);
    }
    let pair = format!("0{HORIZONTAL}{}", runs(&[2, 6]));
    for extra in ["1".into(), format!("{HORIZONTAL}{}", runs(&[0, 0]))] {
        let bits = after_eols(&[pair.clone() + &extra, "011".into()]);
        assert_reads(
            &bits,
            Options::new(Coding::G3TwoD),
            &Picture::drawn(&["..######"; 2]),
            ONE_REPAIR,
        );
    }
}

#[test]
fn rows_without_eols_may_end_in_an_empty_run() {
    let picture = Picture::sparse(&mut Rng(6), 1728, 40);
    for (coding, boundary) in [(Coding::Mh, 8), (Coding::G3, 1)] {
        let (options, mut bits) = (options(coding, |it| it.eol = Some(false)), String::new());
        for (codes, pixels) in picture.coded_rows(&options).iter().zip(&picture.0) {
            bits += &(codes.clone() + &run(!pixels[1727], 0));
            pad(&mut bits, boundary, 0);
        }
        assert_reads(&bits, options, &picture, &[Repairs::FRAMING; 40]);
    }
}

#[test]
fn aligned_rows_may_have_an_eol_or_lack_one() {
    let mut rng = Rng(7);
    for round in 0..600 {
        let width = [200, 1728, 2592][round % 3] + rng.below(40);
        let picture = Picture::random(&mut rng, width, 12);
        let options = options(T4[round % 2], |options| {
            (options.align, options.eol) = (Align::Byte, Some(round % 5 == 0));
        });
        // The EOL ends a byte, or starts one.
        let (mut bits, eol_len) = (String::new(), [EOL.len(), 0][round / 2 % 2]);
        for row in picture.coded_rows(&options) {
            let has_eol = rng.below(2) == 0;
            pad(&mut bits, 8, if has_eol { eol_len } else { 0 });
            bits += if has_eol { EOL } else { "" };
            bits += &row;
        }
        let (pixels, report) = read(&bits, &picture.image(), options);
        assert!(pixels == picture.pixels(false), "round {round}: {report:?}");
        assert_eq!(report.first_damage(), None);
    }
}

#[test]
fn noise_before_the_first_eol_is_skipped_whatever_the_flags_say() {
    let mut rng = Rng(8);
    let picture = Picture::random(&mut rng, 1728, 5);
    for round in 0..300 {
        let options =
            options(T4[round % 2], |it| it.eol = [None, Some(false), Some(true)][round % 3]);
        // No byte of it has more than 3 zeros at either end, so it holds no EOL.
        let noise = rng.noise(2 + round % 40);
        let noise: String = noise.iter().map(|byte| format!("{:08b}", byte | 0x18)).collect();
        let bits = noise + &after_eols(&picture.coded_rows(&options));
        let (pixels, report) = read(&bits, &Image::bilevel(1728, 0), options);
        assert!(pixels == picture.pixels(false), "round {round}: {report:?}");
        assert_eq!((report.repairs, report.repair_count), (Repairs::FRAMING, 1));
    }
}

#[test]
fn noise_may_start_like_a_row_or_like_uncompressed_mode() {
    for noise in [runs(&[20]) + "0111", "0000000011110101".into()] {
        let bits = noise + &after_eols(&coded(Coding::G3));
        assert_reads(&bits, options(Coding::G3, |it| it.eol = Some(false)), &sample(), ONE_REPAIR);
    }
}

#[test]
fn an_eol_with_a_flipped_bit_loses_no_row() {
    let picture = Picture::sparse(&mut Rng(2), 1728, 6);
    for (coding, y, bit) in T4.into_iter().flat_map(|c| (0..66).map(move |i| (c, i % 6, i / 6))) {
        let rows = picture.coded_rows(&Options::new(coding));
        let mut rows: Vec<_> = rows.iter().map(|row| format!("{EOL}{row}")).collect();
        rows[y].replace_range(bit..=bit, "1");
        let (pixels, _) = read(&rows.concat(), &picture.image(), Options::new(coding));
        assert!(pixels == picture.pixels(false), "{coding:?}, row {y}, bit {bit}");
    }
}

#[test]
fn a_newline_after_a_page_of_unknown_height_is_no_damage() {
    let mut rng = Rng(9);
    for round in 0..1200 {
        let options = options(super::CODINGS[round % 4], |options| {
            (options.end_mark, options.lsb_first) = (Some(false), round % 5 == 0);
            options.align = if round % 7 == 0 { Align::Byte } else { Align::None };
        });
        let picture = Picture::random(&mut rng, 100 + round, 4);
        let (page, newline) = (picture.stream(&options), [&b"\r\n"[..], b"\r", b"\n"][round % 3]);
        let image = Image::bilevel(100 + round, 0);
        let (pixels, report) = decode(&[&page, newline].concat(), &image, &options).unwrap();
        assert!(pixels.starts_with(&picture.pixels(false)), "round {round}");
        assert_eq!(report.first_damage(), None, "round {round}");
        // A lone LF or CR can be a valid last row in 2D, and a valid stream keeps its meaning.
        let is_valid_row = newline.len() == 1 && report.rows == 5 && report.repair_count == 0;
        if !(is_valid_row && round % 4 >= 2) {
            assert_eq!((report.rows, report.repairs), (4, Repairs::FRAMING), "round {round}");
            assert_eq!(report.src_used, page.len());
        }
    }
    // Where EOFB is expected, such a stream is irregular either way, and the newline is likelier.
    let (_, report) =
        decode(&bytes("11111111 00001010"), &Image::bilevel(9, 0), &Options::default()).unwrap();
    assert_eq!(report.rows, 8);
}
