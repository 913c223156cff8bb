//! Mespotine, mod1 and mod2 against the expected streams.

use crate::common::{data, each_level};
use rlekit::{Result, mespotine, mod1, mod2};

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
