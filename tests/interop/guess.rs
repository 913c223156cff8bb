//! `fax::guess` on scanned pages, on other software's streams, and on files that are no fax.

use crate::common::{data, libtiff};
use crate::fax::{TIFF_CODINGS, decode, encode, samples, tiff_options};
use rlekit::{
    Image,
    fax::{self, Confidence, Guess},
};

fn guess(stream: &[u8]) -> Option<Guess> {
    fax::guess(stream, &mut vec![0; fax::GUESS_WORK_SIZE]).ok()
}

/// Whether the stream gives these pixels under the guess, once a least width is widened.
fn restores(found: &Guess, stream: &[u8], image: &Image, pixels: &[u8]) -> bool {
    let fits = found.width == image.width || (found.is_least_width && found.width < image.width);
    fits && decode(stream, image, &found.options).0 == pixels
}

#[test]
fn pages_and_strips_of_them_are_found_in_every_coding() {
    let mut missed = Vec::new();
    for (page, (image, pixels)) in data::pictures("corpora/fax").into_iter().enumerate() {
        let row_len = image.row_len().unwrap();
        let strip = &pixels[image.height / 3 * row_len..][..64 * row_len];
        for (i, (compression, t4_options)) in TIFF_CODINGS.into_iter().enumerate() {
            let options = tiff_options(compression, t4_options).with_lsb_first((page + i) % 2 == 1);
            for (pixels, least) in [(&pixels[..], Confidence::High), (strip, Confidence::Low)] {
                let image = Image::bilevel(image.width, pixels.len() / row_len);
                let stream = encode(pixels, &image, &options);
                let found = guess(&stream);
                let is_right =
                    |it: Guess| it.confidence >= least && restores(&it, &stream, &image, pixels);
                if !found.is_some_and(is_right) {
                    missed.push((page, i, stream.len(), found));
                }
            }
        }
    }
    assert!(missed.is_empty(), "{missed:#?}");
}

#[test]
fn the_strips_of_sample_files_need_no_tags() {
    let mut missed = Vec::new();
    // That file is full of empty runs, which the guess takes for a sign of a wrong reading.
    let is_usual = |file: &str| !file.contains("too-many-changes");
    for sample in samples(|file| file.starts_with("tiff-fax/") && is_usual(file)) {
        let page = &libtiff::pages(&data::read(&format!("samples/{}", sample["file"])))[0];
        let options =
            tiff_options(page.compression, page.t4_options).with_lsb_first(page.lsb_first);
        let longest = (0..page.pieces.len()).max_by_key(|&i| page.pieces[i].len()).unwrap();
        let (stream, image) = (&page.pieces[longest], page.piece_image(longest));
        let (pixels, found) = (decode(stream, &image, &options).0, guess(stream));
        // A few bytes can be read in many ways.
        if stream.len() >= 400 && !found.is_some_and(|it| restores(&it, stream, &image, &pixels)) {
            missed.push((sample["file"].clone(), stream.len(), found));
        }
    }
    assert!(missed.is_empty(), "{missed:#?}");
}

#[test]
fn bare_samples_are_found() {
    for sample in samples(|file| file.starts_with("raw-fax/")) {
        let [width, height] = ["width", "height"].map(|name| sample[name].parse().unwrap());
        let stream = data::read(&format!("samples/{}", sample["file"]));
        let found = guess(&stream).expect(&sample["file"]);
        let pixels = decode(&stream, &Image::bilevel(width, height), &found.options).0;
        assert_eq!((found.width, data::sha256(&pixels)), (width, sample["sha256"].clone()));
    }
}

#[test]
fn other_files_are_refused() {
    let folders = ["calgary", "canterbury", "silesia", "images", "screens"];
    let files = folders.iter().flat_map(|folder| data::list(&format!("corpora/{folder}")));
    let taken: Vec<_> = files
        .filter(|file| data::path(file).is_file())
        .filter_map(|file| Some((guess(&data::read(&file))?, file)))
        .collect();
    assert!(taken.is_empty(), "{taken:#?}");
}
