//! Block sorting against the expected streams, and against the sizes in Maniscalco's paper.

use crate::common::data;
use rlekit::{Result, blocksort, blocksort_m99, bwt, bwts, mespotine, mod1, mod2, mod2_arith};
use std::collections::HashMap;

/// The last column, once it is seen to invert.
fn sorted(input: &[u8]) -> Vec<u8> {
    let mut work = vec![0; bwt::work_size(input.len()).unwrap()];
    let (mut last, mut restored) = (vec![0; input.len()], vec![0; input.len()]);
    let mut row = 0;
    bwt::encode(input, &mut last, &mut row, &mut work).unwrap();
    bwt::decode(&last, &mut restored, row, &mut work).unwrap();
    assert!(restored == input);
    last
}

/// What `encode` makes of `input`, once `decode` is seen to restore it.
fn encoded(
    input: &[u8],
    encode: impl FnOnce(&[u8], &mut [u8]) -> Result<usize>,
    decode: impl FnOnce(&[u8], &mut [u8]) -> Result<usize>,
) -> Vec<u8> {
    let (mut block, mut restored) = (vec![0; 2 * input.len()], vec![0; input.len()]);
    let len = encode(input, &mut block).unwrap();
    block.truncate(len);
    assert_eq!(decode(&block, &mut restored), Ok(input.len()));
    assert!(restored == input);
    block
}

/// Each Calgary file with its row of the published table.
fn calgary() -> Vec<(Vec<u8>, HashMap<String, String>)> {
    let mut rows = data::table("expected/published.tsv");
    rows.retain(|row| row["file"].starts_with("calgary/"));
    assert_eq!(rows.len(), 18);
    rows.into_iter().map(|row| (data::read(&format!("corpora/{}", row["file"])), row)).collect()
}

#[test]
fn bwts_streams() {
    data::check_streams("bwts", |input| {
        let work = || vec![0; bwts::work_size(input.len()).unwrap()];
        encoded(
            input,
            |src, dst| bwts::encode(src, dst, &mut work()),
            |src, dst| bwts::decode(src, dst, &mut work()),
        )
    });
}

#[test]
fn bwt_streams_and_their_run_length_codings() {
    let mut columns = HashMap::new();
    let mut check = |stream: &str, then: &dyn Fn(&[u8]) -> Vec<u8>| {
        data::check_streams(stream, |input| {
            then(columns.entry(data::sha256(input)).or_insert_with(|| sorted(input)))
        });
    };
    check("bwt", &<[u8]>::to_vec);
    check("bwt,mespotine", &|last| encoded(last, mespotine::encode, mespotine::decode));
    type Split = fn(&[u8], &mut [u8], &mut [u8]) -> Result<(usize, usize)>;
    for (name, split) in [("mod1", mod1::split as Split), ("mod2", mod2::split)] {
        let streams = |last: &[u8]| {
            let (mut symbols, mut codes) = (last.to_vec(), last.to_vec());
            let (symbols_len, codes_len) = split(last, &mut symbols, &mut codes).unwrap();
            (symbols[..symbols_len].to_vec(), codes[..codes_len].to_vec())
        };
        check(&format!("bwt,{name}.symbols"), &|last| streams(last).0);
        check(&format!("bwt,{name}.codes"), &|last| streams(last).1);
    }
}

#[test]
fn mod1_and_mod2_have_the_published_sizes() {
    for (input, row) in calgary() {
        let (last, file) = (sorted(&input), &row["file"]);
        let published = |column: &str| row[column].parse::<usize>().unwrap();
        let mod1 = encoded(&last, mod1::encode, mod1::decode).len();
        let mod2 = encoded(&last, mod2::encode, mod2::decode).len();
        let coded = encoded(&last, mod2_arith::encode, mod2_arith::decode).len();
        println!("{file}: mod1 {mod1}, mod2 {mod2}, mod2-arith {coded}");
        assert!(mod1.abs_diff(published("mod1")) <= 16, "mod1 of {file}");
        assert!(mod2.max(coded) <= published("mod2"), "mod2 of {file}");
        assert!(coded <= mod2 + 1, "mod2-arith of {file}");
    }
}

type Encode = fn(&[u8], &mut [u8], &blocksort::Options, &mut [u8]) -> Result<usize>;
type Decode = fn(&[u8], &mut [u8], &mut [u8]) -> Result<usize>;

fn calgary_total(work_size: fn(usize) -> Result<usize>, encode: Encode, decode: Decode) -> usize {
    let size = |input: &[u8]| {
        let work = || vec![0; work_size(input.len()).unwrap()];
        encoded(
            input,
            |src, dst| encode(src, dst, &<_>::default(), &mut work()),
            |src, dst| decode(src, dst, &mut work()),
        )
        .len()
    };
    calgary().iter().map(|(input, _)| size(input)).sum()
}

#[test]
fn blocksort_m99_is_no_larger_than_published() {
    let total =
        calgary_total(blocksort_m99::work_size, blocksort_m99::encode, blocksort_m99::decode);
    assert!(total <= 874_166, "{total}");
}

#[test]
fn blocksort_takes_at_most_810_000_bytes() {
    let total = calgary_total(blocksort::work_size, blocksort::encode, blocksort::decode);
    assert!(total <= 810_000, "{total}");
}
