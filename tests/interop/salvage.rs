//! Salvage beside libtiff, on scanned pages with one flipped bit.

use crate::common::{data, inputs::Rng, libtiff};
use crate::fax::{decode, encode, tiff_options};
use rlekit::Policy;

const FLIPS_PER_PAGE: usize = 100;

#[test]
fn a_flipped_bit_never_moves_the_page_in_silence() {
    let (image, pixels) = data::parse_picture(&data::read("corpora/fax/ccitt1.pbm"));
    let t4_options = libtiff::T4_2D | libtiff::T4_FILL_BITS;
    let mut sound = vec![0; pixels.len()];
    let len =
        libtiff::Codec::new(&image, libtiff::CCITT_T4, t4_options).encode(&pixels, &mut sound);
    sound.truncate(len);
    let mut options = tiff_options(libtiff::CCITT_T4, t4_options);
    options.policy = Policy::Salvage;
    let mut rng = Rng(3);
    for _ in 0..1000 {
        let (mut strip, at) = (sound.clone(), rng.below(len));
        strip[at] ^= 1 << rng.below(8);
        let (decoded, report) = decode(&strip, &image, &options);
        let pairs = decoded.chunks(216).zip(pixels.chunks(216));
        let wrong_rows = pairs.filter(|(ours, right)| ours != right).count();
        // Valid codes for other pixels spoil the rows up to the next 1D one, and cannot be noticed.
        assert!(wrong_rows <= 2 || report.first_damage().is_some(), "byte {at}: {wrong_rows} rows");
    }
}

#[test]
fn no_page_is_lost_and_no_fewer_rows_are_right_than_with_libtiff() {
    let codings = [
        ("MH", libtiff::CCITT_RLE, 0),
        ("T.4 1D", libtiff::CCITT_T4, 0),
        ("T.4 2D", libtiff::CCITT_T4, libtiff::T4_2D),
        ("T.6", libtiff::CCITT_T6, 0),
    ];
    for (name, compression, t4_options) in codings {
        let (mut options, mut rng) = (tiff_options(compression, t4_options), Rng(11));
        options.policy = Policy::Salvage;
        let (mut ours, mut theirs, mut all, mut pages) = (0, 0, 0, [0; 3]);
        for (image, pixels) in data::pictures("corpora/fax") {
            let mut libtiff = libtiff::Codec::new(&image, compression, t4_options);
            let (sound, row_len) = (encode(&pixels, &image, &options), image.row_len().unwrap());
            let right_rows = |decoded: &[u8]| {
                decoded.chunks(row_len).zip(pixels.chunks(row_len)).filter(|(a, b)| a == b).count()
            };
            for _ in 0..FLIPS_PER_PAGE {
                let (mut strip, mut by_libtiff) = (sound.clone(), vec![0; pixels.len()]);
                strip[rng.below(sound.len())] ^= 1 << rng.below(8);
                libtiff.try_decode(&strip, &mut by_libtiff);
                let (a, b) =
                    (right_rows(&decode(&strip, &image, &options).0), right_rows(&by_libtiff));
                (ours, theirs, all) = (ours + a, theirs + b, all + image.height);
                pages[(a.cmp(&b) as i8 + 1) as usize] += 1;
            }
        }
        println!(
            "{name}: of {all} rows, {ours} right and {theirs} with libtiff; pages worse, equal, better: {pages:?}"
        );
        assert!(ours >= theirs, "{name}");
    }
}
