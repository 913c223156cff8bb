//! The run-length transform, bit-level Mespotine and vertical RLE on the public corpora.

use crate::common::{data, each_level};
use rlekit::{mespotine_bits, rlt, vertical};

#[test]
fn rlt_gives_the_expected_streams() {
    each_level(|_| {
        data::check_streams("rlt", |input| {
            let mut output = vec![0; input.len()];
            rlt::encode(input, &mut output, &mut rlt::State::default()).unwrap();
            let mut restored = output.clone();
            rlt::decode_in_place(&mut restored, &mut rlt::State::default());
            assert!(restored == input);
            output
        });
    });
}

#[test]
fn mespotine_bits_gives_the_expected_streams() {
    each_level(|_| {
        data::check_streams("mespotine-bits", |input| {
            let bits = 8 * input.len() as u64;
            let mut stream = vec![0; mespotine_bits::bound(bits).unwrap()];
            let len = mespotine_bits::encode(input, &mut stream, bits).unwrap();
            stream.truncate(len);
            let mut restored = vec![0; mespotine_bits::decoded_size(&stream).unwrap()];
            mespotine_bits::decode(&stream, &mut restored, bits).unwrap();
            assert!(restored == input);
            stream
        });
    });
}

#[test]
fn vertical_is_no_larger_than_published() {
    let mut rows = data::table("expected/published.tsv");
    rows.retain(|row| !row["vertical+huffman"].is_empty());
    assert_eq!(rows.len(), 25);
    for row in rows {
        let input = data::read(&format!("corpora/{}", row["file"]));
        let mut work = vec![0; vertical::work_size(input.len()).unwrap()];
        let mut stream = vec![0; row["vertical+huffman"].parse().unwrap()];
        let len = vertical::encode(&input, &mut stream, &<_>::default(), &mut work)
            .unwrap_or_else(|error| panic!("{}: {error}", row["file"]));
        let mut restored = vec![0; input.len()];
        vertical::decode(&stream[..len], &mut restored, &mut work).unwrap();
        assert!(restored == input, "{}", row["file"]);
    }
}
