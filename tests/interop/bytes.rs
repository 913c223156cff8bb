//! Mespotine, mod1 and mod2 against the expected streams.

use crate::common::{data, each_level};
use rlekit::{Result, mespotine, mespotine_filtered, mespotine_singles, mod1, mod2, packbits};

type Split = fn(&[u8], &mut [u8], &mut [u8]) -> Result<(usize, usize)>;
type Join = fn(&[u8], &[u8], &mut [u8]) -> Result<usize>;

fn mespotine_stream(src: &[u8]) -> Vec<u8> {
    let (mut stream, mut back) = (vec![0; mespotine::encoded_size(src)], vec![0; src.len()]);
    assert_eq!(mespotine::encode(src, &mut stream), Ok(stream.len()));
    assert_eq!(mespotine::decode(&stream, &mut back), Ok(src.len()));
    assert!(back == src);
    stream
}

fn mod_streams(src: &[u8], split: Split, join: Join) -> (Vec<u8>, Vec<u8>) {
    let [mut symbols, mut codes, mut back] = [(); 3].map(|()| vec![0; src.len()]);
    let lens = split(src, &mut symbols, &mut codes).unwrap();
    symbols.truncate(lens.0);
    codes.truncate(lens.1);
    assert_eq!(join(&symbols, &codes, &mut back), Ok(src.len()));
    assert!(back == src);
    (symbols, codes)
}

#[test]
fn streams_without_a_bwt_are_the_expected_ones() {
    each_level(|_| {
        data::check_streams("mespotine", mespotine_stream);
        data::check_streams("mod2.symbols", |src| mod_streams(src, mod2::split, mod2::join).0);
        data::check_streams("mod2.codes", |src| mod_streams(src, mod2::split, mod2::join).1);
    });
}

#[test]
fn streams_of_the_sorted_book1_are_the_expected_ones() {
    let (sorted, rows) = (data::read("corpora/book1.bwt"), data::table("expected/streams.tsv"));
    each_level(|_| {
        let first = mod_streams(&sorted, mod1::split, mod1::join);
        let second = mod_streams(&sorted, mod2::split, mod2::join);
        for (name, stream) in [
            ("bwt,mespotine", mespotine_stream(&sorted)),
            ("bwt,mod1.symbols", first.0),
            ("bwt,mod1.codes", first.1),
            ("bwt,mod2.symbols", second.0),
            ("bwt,mod2.codes", second.1),
        ] {
            let row =
                rows.iter().find(|row| row["file"] == "calgary/book1" && row["stream"] == name);
            assert_eq!(data::sha256(&stream), row.unwrap()["sha256"], "{name}");
        }
    });
}

#[test]
fn a_sampled_list_costs_at_most_2_percent_on_each_corpus() {
    for folder in ["corpora/images", "corpora/fax", "corpora/screens"] {
        let pictures = data::pictures(folder);
        let [exact, sampled] = [false, true].map(|sampled| {
            let options = mespotine::RowOptions::default().with_sampled(sampled);
            let size = |(image, pixels): &(_, Vec<_>)| {
                let mut stream = vec![0; mespotine::rows_bound(image).unwrap()];
                mespotine::encode_rows(pixels, &mut stream, image, &options, None).unwrap()
            };
            pictures.iter().map(size).sum::<usize>()
        });
        assert!(sampled * 100 <= exact * 102, "{folder}: {sampled} against {exact}");
    }
}

#[test]
fn counts_for_singles_match_the_better_of_mespotine_and_packbits_on_each_picture() {
    for (image, pixels) in data::pictures("corpora/images") {
        let best =
            mespotine::encoded_size(&pixels).min(packbits::encode_to_vec(&pixels).unwrap().len());
        let stream = mespotine_singles::encode_to_vec(&pixels).unwrap();
        assert!(stream.len() <= best + 33, "{image:?}: {} against {best}", stream.len());
        assert!(mespotine_singles::decode_to_vec(&stream, pixels.len()) == Ok(pixels));
    }
}

#[test]
fn filtered_screenshots_take_at_most_0_76_of_tga() {
    for pixel_len in [3, 2] {
        let ratios = data::pictures("corpora/screens").into_iter().map(|(image, rgb)| {
            let (image, pixels) = (
                image.with_samples(pixel_len, 8),
                if pixel_len == 2 { data::rgb565(&rgb) } else { rgb },
            );
            let stream = mespotine_filtered::encode_to_vec(&pixels, &image).unwrap();
            assert!(
                mespotine_filtered::decode_to_vec(&stream, &image, pixels.len()).as_ref()
                    == Ok(&pixels)
            );
            stream.len() as f64 / rlekit::tga::encode_to_vec(&pixels, &image).unwrap().len() as f64
        });
        let logs: Vec<_> = ratios.map(f64::ln).collect();
        assert!((logs.iter().sum::<f64>() / logs.len() as f64).exp() <= 0.76, "{logs:?}");
    }
}
