//! The fax codings against libtiff, and on files that other software wrote.

use crate::common::{
    data,
    inputs::Rng,
    libtiff::{self, CCITT_RLE, CCITT_T4, CCITT_T6, Page, T4_2D, T4_FILL_BITS},
};
use rlekit::{
    Image, Repairs, Report,
    fax::{self, Align, Coding, Options, TiffTags},
};
use std::collections::HashMap;

/// Compression and T4Options.
pub const TIFF_CODINGS: [(u16, u32); 6] = [
    (CCITT_RLE, 0),
    (CCITT_T4, 0),
    (CCITT_T4, T4_FILL_BITS),
    (CCITT_T4, T4_2D),
    (CCITT_T4, T4_2D | T4_FILL_BITS),
    (CCITT_T6, 0),
];

/// Its hash is that of libtiff's recovery, which loses the first row.
const DAMAGED_FAX: &str = "tiff-fax/g3aoe.tif";

pub fn tiff_options(compression: u16, t4_options: u32) -> Options {
    let mut tags = TiffTags::new(compression.into());
    tags.t4_options = t4_options;
    Options::from_tiff(&tags).unwrap()
}

pub fn encode(pixels: &[u8], image: &Image, options: &Options) -> Vec<u8> {
    let mut strip = vec![0; fax::bound(image).unwrap()];
    let mut work = vec![0; fax::work_size(image).unwrap()];
    let len = fax::encode(pixels, &mut strip, image, options, &mut work).unwrap();
    strip[..len].to_vec()
}

pub fn decode(strip: &[u8], image: &Image, options: &Options) -> (Vec<u8>, Report) {
    let mut pixels = vec![0xA5; image.buffer_len().unwrap()];
    let mut work = vec![0; fax::work_size(image).unwrap()];
    let report = fax::decode(strip, &mut pixels, image, options, &mut work).unwrap();
    (pixels, report)
}

fn count_rows(strip: &[u8], width: usize, options: &Options) -> usize {
    let image = Image::bilevel(width, 0);
    fax::count_rows(strip, &image, options, &mut vec![0; fax::work_size(&image).unwrap()]).unwrap()
}

fn assert_same_as_libtiff(image: &Image, pixels: &[u8]) {
    for (compression, t4_options) in TIFF_CODINGS {
        let what = format!("{image:?}, Compression {compression}, T4Options {t4_options}");
        let mut theirs = vec![0; fax::bound(image).unwrap() + 8];
        let len = libtiff::Codec::new(image, compression, t4_options).encode(pixels, &mut theirs);
        let options = tiff_options(compression, t4_options);
        assert!(encode(pixels, image, &options) == theirs[..len], "{what}");
        let (restored, report) = decode(&theirs[..len], image, &options);
        assert!(restored == pixels, "{what}");
        assert_eq!((report.repair_count, report.src_used), (0, len), "{what}");
    }
}

#[test]
fn strips_equal_libtiffs_on_scanned_pages() {
    for (image, pixels) in data::pictures("corpora/fax") {
        assert_same_as_libtiff(&image, &pixels);
    }
}

#[test]
fn strips_equal_libtiffs_on_random_pictures() {
    let mut rng = Rng(1);
    for width in (1..200).step_by(2).chain([1727, 2049, 2561, 2625, 5183, 99_001]) {
        for longest in [2, 9, 70, 6000] {
            let image = Image::bilevel(width, 1 + rng.below(12));
            let colours = rng.runs(width * image.height, 2, longest);
            assert_same_as_libtiff(&image, &pack(&colours, width));
        }
    }
}

#[test]
fn every_run_length_has_libtiffs_code() {
    let width = 2700;
    let rows = (0..=width).flat_map(|white| (0..width).map(move |x| u8::from(x >= white)));
    assert_same_as_libtiff(&Image::bilevel(width, width + 1), &pack(&Vec::from_iter(rows), width));
}

/// Rows of bits from a byte for each pixel.
fn pack(colours: &[u8], width: usize) -> Vec<u8> {
    let byte = |eight: &[u8]| eight.iter().zip((0..8).rev()).map(|(c, i)| (c & 1) << i).sum::<u8>();
    colours.chunks(width).flat_map(|row| row.chunks(8).map(byte)).collect()
}

/// The rows of the manifest for some of the sample files.
pub fn samples(wanted: impl Fn(&str) -> bool) -> Vec<HashMap<String, String>> {
    let mut rows = data::table("samples/MANIFEST.tsv");
    rows.retain(|row| wanted(&row["file"]));
    assert!(!rows.is_empty());
    rows
}

fn decode_page(page: &Page) -> Vec<(Vec<u8>, Report)> {
    let mut options = tiff_options(page.compression, page.t4_options);
    options.lsb_first = page.lsb_first;
    let pieces = page.pieces.iter().enumerate();
    pieces.map(|(i, piece)| decode(piece, &page.piece_image(i), &options)).collect()
}

#[test]
fn tiff_samples_decode_to_their_hashes() {
    let mut repaired = Vec::new();
    for sample in samples(|file| file.starts_with("tiff-fax/") && file != DAMAGED_FAX) {
        let file = &sample["file"];
        let pages = libtiff::pages(&data::read(&format!("samples/{file}")));
        let (pixels, reports): (Vec<_>, Vec<_>) = pages.iter().flat_map(decode_page).unzip();
        assert_eq!(data::sha256(&pixels.concat()), sample["sha256"], "{file}");
        if reports.iter().any(|report| report.repair_count > 0) {
            repaired.push(file.clone());
        }
    }
    let without_eols = ["G3_Premature_EOL", "incorrect-compression-rle-as-g3", "testfax3_bug54"];
    let ending_early = ["ccitt_tolessrows", "StripoffsetsAboveShortMaxValue"];
    assert_eq!(repaired.len(), without_eols.len() + ending_early.len(), "{repaired:?}");
    for name in without_eols.iter().chain(&ending_early) {
        assert!(repaired.iter().any(|file| file.contains(name)), "{name}");
    }
}

#[test]
fn tiff_samples_need_no_option_but_the_coding_and_the_bit_order() {
    for sample in samples(|file| file.starts_with("tiff-fax/")) {
        for page in libtiff::pages(&data::read(&format!("samples/{}", sample["file"]))) {
            let mut options = Options::new(tiff_options(page.compression, page.t4_options).coding);
            options.lsb_first = page.lsb_first;
            for (i, (expected, report)) in decode_page(&page).into_iter().enumerate() {
                let (piece, image) = (&page.pieces[i], page.piece_image(i));
                assert!(decode(piece, &image, &options).0 == expected, "{}", sample["file"]);
                let rows = count_rows(piece, image.width, &options);
                assert_eq!(rows, report.rows, "{}", sample["file"]);
            }
        }
    }
}

#[test]
fn a_damaged_fax_keeps_the_row_that_libtiff_loses() {
    let page = &libtiff::pages(&data::read(&format!("samples/{DAMAGED_FAX}")))[0];
    let (ours, report) = &decode_page(page)[0];
    assert_eq!(report.rows, page.image.height);
    assert!(report.repairs.contains(Repairs::DAMAGED_ROW));

    let mut rest = page.image;
    rest.height -= 1;
    let mut theirs = vec![0; rest.buffer_len().unwrap()];
    libtiff::Codec::new(&rest, CCITT_T4, page.t4_options).decode(&page.pieces[0], &mut theirs);
    let row_len = rest.row_len().unwrap();
    let pairs = ours.chunks(row_len).skip(1).zip(theirs.chunks(row_len));
    let differing = pairs.filter(|(ours, theirs)| ours != theirs).count();
    assert!(differing <= report.damaged_rows);
}

#[test]
fn raw_and_pdf_samples_decode_to_their_hashes() {
    for sample in samples(|file| file.starts_with("raw-fax/") || file.ends_with(".ccitt")) {
        let (file, parameters) = (&sample["file"], &sample["exercises"]);
        let mut options = Options::new(match parameters.split_once("/K ") {
            Some((_, k)) if k.starts_with('-') => Coding::G4,
            Some((_, k)) if !k.starts_with('0') => Coding::G3TwoD,
            _ => Coding::G3,
        });
        if parameters.contains("/EncodedByteAlign true") {
            options.align = Align::Byte;
        }
        options.white_is_1 = file.starts_with("pdf-stream/");
        let [width, height] = ["width", "height"].map(|name| sample[name].parse().unwrap());
        let stream = data::read(&format!("samples/{file}"));
        let (pixels, report) = decode(&stream, &Image::bilevel(width, height), &options);
        assert_eq!(data::sha256(&pixels), sample["sha256"], "{file}");
        assert_eq!((report.rows, report.damaged_rows), (height, 0), "{file}");
        assert_eq!(count_rows(&stream, width, &options), height, "{file}");
    }
}
