//! BWT and BWTS against a model that sorts the rotations by comparing them.

use crate::common::repetitive;
use crate::common::{
    guard::{Guarded, Side, guarded},
    inputs::{Rng, edge_cases},
};
use rlekit::{Error, bwt, bwts};

fn rotation(word: &[u8], by: usize) -> impl Iterator<Item = &u8> {
    word.iter().cycle().skip(by)
}

/// The last column of the rotations of `words`, and each row's word and offset.
fn sort_rotations<'a>(words: &[&'a [u8]]) -> (Vec<u8>, Vec<(&'a [u8], usize)>) {
    let mut rows: Vec<_> =
        words.iter().flat_map(|&word| (0..word.len()).map(move |by| (word, by))).collect();
    // Two repetitions that agree for the sum of their periods agree for ever.
    rows.sort_by(|&(a, i), &(b, j)| {
        let len = a.len() + b.len();
        rotation(a, i).take(len).cmp(rotation(b, j).take(len))
    });
    (rows.iter().map(|&(word, by)| word[(by + word.len() - 1) % word.len()]).collect(), rows)
}

fn model_bwt(text: &[u8]) -> (Vec<u8>, usize) {
    let (last, rows) = sort_rotations(&[text]);
    (last, rows.iter().position(|&(_, by)| by == 0).unwrap_or(0))
}

fn model_bwts(mut text: &[u8]) -> Vec<u8> {
    // The last Lyndon word is the smallest suffix.
    let mut words = Vec::new();
    while let Some(word) = (0..text.len()).map(|start| &text[start..]).min() {
        words.push(word);
        text = &text[..text.len() - word.len()];
    }
    sort_rotations(&words).0
}

/// An exact workspace of garbage, which ends at a guard page and so starts at any alignment.
fn workspace(len: usize) -> Guarded {
    Guarded::new(bwt::work_size(len).unwrap(), Side::End)
}

/// Both transforms of `text`, once they are seen to invert.
fn round_trip(text: &[u8], work: &mut [u8]) -> ((Vec<u8>, usize), Vec<u8>) {
    let [mut plain, mut bijective, mut restored] = [1, 2, 3].map(|byte| vec![byte; text.len()]);
    let mut row = 0;
    bwt::encode(text, &mut plain, &mut row, work).unwrap();
    assert_eq!(bwt::decode(&plain, &mut restored, row, work), Ok(text.len()));
    assert!(restored == text, "BWT of {} bytes", text.len());
    restored.fill(3);
    assert_eq!(bwts::encode(text, &mut bijective, work), Ok(text.len()));
    assert_eq!(bwts::decode(&bijective, &mut restored, work), Ok(text.len()));
    assert!(restored == text, "BWTS of {} bytes", text.len());
    ((plain, row), bijective)
}

fn check_against_model(text: &[u8], work: &mut [u8]) {
    assert_eq!(round_trip(text, work), (model_bwt(text), model_bwts(text)), "{text:?}");
}

/// Every string of `len` bytes below `values`.
fn all_strings(values: usize, len: u32) -> impl Iterator<Item = Vec<u8>> {
    (0..values.pow(len))
        .map(move |n| (0..len).map(|i| (n / values.pow(i) % values) as u8).collect())
}

#[test]
fn published_examples() {
    assert_eq!(round_trip(b"abcabr", &mut workspace(6)).0, (b"rcaabb".to_vec(), 0));
    assert_eq!(
        round_trip(b"abraca", &mut workspace(6)),
        ((b"caraab".to_vec(), 1), b"acraab".to_vec())
    );
}

#[test]
fn every_short_string_matches_the_model() {
    for (values, longest) in [(2, 13), (3, 8)] {
        for len in 0..=longest {
            let mut work = workspace(len as usize);
            all_strings(values, len).for_each(|text| check_against_model(&text, &mut work));
        }
    }
}

#[test]
fn longer_strings_match_the_model() {
    let mut rng = Rng(1);
    let mut texts: Vec<_> = edge_cases().into_iter().filter(|text| text.len() < 600).collect();
    texts.extend(repetitive::inputs(700).into_iter().map(|(_, text)| text));
    texts.extend((0..40).map(|i| rng.runs(100 * i, 2 + i % 7, 1 + i % 3)));
    texts.extend((0..100).map(|_| repeated_words(&mut rng, 500)));
    for text in texts {
        check_against_model(&text, &mut workspace(text.len()));
    }
}

/// Words over few letters, each repeated and built from the ones before: many ties and deep
/// recursion.
fn repeated_words(rng: &mut Rng, len: usize) -> Vec<u8> {
    let mut text = Vec::new();
    while text.len() < len {
        let start = text.len() - rng.below(text.len() + 1).min(len / 8);
        let new = rng.below(4);
        let word = [&text[start..], &rng.runs(new, 4, 2)].concat();
        text.extend(word.repeat(1 + rng.below(4)));
    }
    text
}

/// Pieces of two bytes, each of which is parted in the sort from its like by a piece of three.
fn interleaving_pieces(rng: &mut Rng, count: usize) -> Vec<u8> {
    let pairs: Vec<_> =
        (0..count).map(|_| [rng.below(170) as u8, 171 + rng.below(85) as u8]).collect();
    let triples = pairs.windows(2).flat_map(|two| [two[0][0], two[0][1], two[1][0] + 1]);
    pairs.iter().flatten().copied().chain(triples).collect()
}

#[test]
fn large_inputs_round_trip() {
    let mut rng = Rng(2);
    let mut texts = vec![rng.noise(300_000), rng.mixed(200_000), repeated_words(&mut rng, 200_000)];
    texts.extend(repetitive::inputs(150_000).into_iter().map(|(_, text)| text));
    // The most pieces, and the most different ones, that a text can have.
    texts.push((0..400_000).map(|i| rng.next() as u8 >> 1 | (i as u8) << 7).collect());
    texts.push(interleaving_pieces(&mut rng, 200_000));
    for text in texts {
        round_trip(&text, &mut workspace(text.len()));
    }
}

#[test]
fn ranks_carry_over_between_pages_of_rows() {
    let text = Rng(3).noise(1001).repeat(4200);
    round_trip(&text, &mut workspace(text.len()));
}

#[test]
fn every_string_is_a_bwts() {
    let mut rng = Rng(4);
    let mut columns = edge_cases();
    columns.extend([rng.noise(70_000), rng.runs(70_000, 2, 300), rng.runs(70_000, 3, 2)]);
    for last in columns {
        let mut work = workspace(last.len());
        let text =
            guarded(&last, last.len(), |src, dst| bwts::decode(src, dst, &mut work)).unwrap();
        assert_eq!(
            guarded(&text, text.len(), |src, dst| bwts::encode(src, dst, &mut work)),
            Ok(last)
        );
    }
}

#[test]
fn decode_accepts_exactly_the_true_transforms() {
    for len in 1..=10 {
        let mut work = workspace(len as usize);
        let transforms: Vec<_> = all_strings(2, len).map(|text| model_bwt(&text).0).collect();
        for last in all_strings(2, len) {
            let expected =
                if transforms.contains(&last) { Ok(last.clone()) } else { Err(Error::Corrupt) };
            for row in 0..last.len() {
                let mut text = vec![0; last.len()];
                let result = bwt::decode(&last, &mut text, row, &mut work);
                assert_eq!(result.map(|_| model_bwt(&text).0), expected);
            }
        }
    }
}

#[test]
fn any_row_gives_a_rotation_and_noise_gives_an_error() {
    let text = Rng(5).mixed(9000);
    let mut work = workspace(text.len());
    let ((last, _), _) = round_trip(&text, &mut work);
    let rows = sort_rotations(&[&text]).1;
    for row in (0..text.len()).step_by(499).chain([text.len() - 1]) {
        let mut decode = |src: &[u8], dst: &mut [u8]| bwt::decode(src, dst, row, &mut work);
        let (front, back) = text.split_at(rows[row].1);
        assert_eq!(guarded(&last, last.len(), &mut decode), Ok([back, front].concat()));
        assert_eq!(guarded(&Rng(6).noise(9000), 9000, decode), Err(Error::Corrupt));
    }
}

#[test]
fn bad_arguments_are_refused_before_any_work() {
    let (mut dst, mut work) = ([7; 6], workspace(6));
    assert_eq!(bwt::decode(b"rcaabb", &mut dst, 6, &mut work), Err(Error::Corrupt));
    assert_eq!(bwt::decode(b"", &mut dst, 1, &mut work), Err(Error::Corrupt));
    type Transform = fn(&[u8], &mut [u8], &mut [u8]) -> rlekit::Result<usize>;
    let transforms: [Transform; 4] = [
        |src, dst, work| bwt::encode(src, dst, &mut 0, work),
        |src, dst, work| bwt::decode(src, dst, 0, work),
        bwts::encode,
        bwts::decode,
    ];
    for transform in transforms {
        assert_eq!(transform(b"rcaabb", &mut dst[1..], &mut work), Err(Error::DstTooSmall));
        assert_eq!(transform(b"rcaabb", &mut dst, &mut work[1..]), Err(Error::WorkTooSmall));
    }
    assert!(dst == [7; 6] && work.iter().all(|&byte| byte == 0xA5));
}

#[test]
fn workspace_grows_steadily_within_six_bytes_for_each() {
    let lens =
        (0..5000).chain((13..28).flat_map(|bits| [(1 << bits) - 1, 1 << bits, 3 << (bits - 1)]));
    let mut previous = 0;
    for len in lens.chain([bwt::MAX_LEN]) {
        let size = bwt::work_size(len).unwrap();
        assert!((previous..=6 * len + (64 << 10)).contains(&size), "{size} for {len}");
        assert_eq!(bwts::work_size(len), Ok(size));
        previous = size;
    }
    assert_eq!(bwt::work_size(bwt::MAX_LEN + 1), Err(Error::Limit));
    assert_eq!(bwts::work_size(usize::MAX), Err(Error::Limit));
}
