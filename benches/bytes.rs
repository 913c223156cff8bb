//! Mespotine, mod1 and mod2 beside libtiff's PackBits, lz4, memcpy and any named peer.

mod harness;

use harness::common::{data, inputs, naive};
use harness::{Contender, Scores, library, race, rows, selected, verdict};
use rlekit::{Image, mespotine, mod1, mod2};

type Row = fn(&[u8], &mut [u8], &mespotine::List) -> rlekit::Result<usize>;

fn main() {
    corpus("images", &data::pictures("corpora/images"), [6.0, 3.5], [4.0, 2.0]);
    corpus("fax", &data::pictures("corpora/fax"), [4.0, 3.5], [0.0, 0.0]);
    let sorted = data::read("corpora/book1.bwt");
    corpus("book1.bwt", &[(Image::new(sorted.len(), 1), sorted)], [5.0, 4.0], [3.0, 2.0]);
    short_rows(216, "corpora/fax");
    short_rows(1024, "corpora/images");
    awkward_inputs();
    growth();
}

macro_rules! ours {
    ($name:literal, $codec:ident) => {
        Contender::at_each_level(
            $name,
            |_, src, dst| $codec::encode(src, dst).unwrap(),
            |_, src, dst| $codec::decode(src, dst).unwrap(),
        )
    };
}

fn corpus(
    name: &str,
    pictures: &[(Image, Vec<u8>)],
    mespotine_target: [f64; 2],
    mod2_target: [f64; 2],
) {
    let images: Vec<_> = pictures.iter().map(|(image, _)| *image).collect();
    let mut contenders = vec![library::packbits(&images), Contender::memcpy(), library::lz4()];
    contenders.extend(library::named_peers());
    contenders.extend(ours!("mespotine", mespotine));
    contenders.push(plain_mespotine());
    contenders.extend(ours!("mod2", mod2));
    contenders.push(plain_mod2());
    contenders.extend(ours!("mod1", mod1));
    let inputs: Vec<_> = pictures.iter().map(|(_, pixels)| pixels.clone()).collect();
    let scores = race(&format!("bytes: {name}"), &inputs, contenders);
    scores.target("mespotine", library::PACKBITS, mespotine_target);
    scores.target("mod2", library::PACKBITS, mod2_target);
    for codec in ["mespotine", "mod2"] {
        scores.target(&format!("{codec} (Avx2)"), codec, [0.6, 0.6]);
    }
    never_behind_plain(&scores);
}

/// Each call gets one row, so the cost of a call counts.
fn short_rows(len: usize, folder: &str) {
    let mut inputs: Vec<_> = data::pictures(folder).into_iter().map(|(_, pixels)| pixels).collect();
    inputs.iter_mut().for_each(|pixels| pixels.truncate(pixels.len() / len * len));
    let images: Vec<_> = inputs.iter().map(|pixels| Image::new(len, pixels.len() / len)).collect();
    let shared_list = |pixels: &Vec<u8>| {
        let mut survey = mespotine::Survey::new();
        pixels.chunks(len).for_each(|row| survey.add_row(row));
        survey.list()
    };
    let lists: Vec<_> = inputs.iter().map(shared_list).collect();

    let mut contenders = vec![library::packbits(&images)];
    let mut add = |name, encode: Row, decode: Row| {
        let lists = &lists;
        let encode =
            rows::encoder(&images, move |i, src, dst| encode(src, dst, &lists[i]).unwrap());
        let decode =
            rows::decoder(&images, move |i, src, dst| decode(src, dst, &lists[i]).unwrap());
        contenders.extend(Contender::at_each_level(name, encode, decode));
    };
    add(
        "mespotine",
        |src, dst, _| mespotine::encode(src, dst),
        |src, dst, _| mespotine::decode(src, dst),
    );
    add("mespotine, one list", mespotine::encode_row, mespotine::decode_row);
    add("mod2", |src, dst, _| mod2::encode(src, dst), |src, dst, _| mod2::decode(src, dst));
    race(&format!("bytes: rows of {len} from {folder}"), &inputs, contenders);
}

fn awkward_inputs() {
    for (name, input) in inputs::awkward(1 << 20) {
        let mut contenders = vec![plain_mespotine()];
        contenders.extend(ours!("mespotine", mespotine));
        contenders.push(plain_mod2());
        contenders.extend(ours!("mod2", mod2));
        never_behind_plain(&race(&format!("bytes: awkward, {name}"), &[input], contenders));
    }
}

fn never_behind_plain(scores: &Scores) {
    for codec in ["mespotine", "mod2"] {
        let Some(plain) = scores.get(&format!("plain {codec}")) else { return };
        let levels = scores.0.iter().filter(|score| score.name.starts_with(codec));
        let ratios = levels.flat_map(|score| [0, 1].map(|way| score.speed[way] / plain.speed[way]));
        let least = ratios.fold(f64::MAX, f64::min);
        verdict(
            least >= 1.0,
            &format!("{codec} at its slowest level and way is {least:.2} x plain (target 1)"),
        );
    }
}

/// The larger input no longer fits in the caches, so some loss is the memory's.
fn growth() {
    if !selected("bytes: growth") {
        return;
    }
    let [small, large] = [1, 100].map(|megabytes| {
        let contenders = [
            ours!("mespotine", mespotine).remove(0),
            ours!("mod2", mod2).remove(0),
            Contender::memcpy(),
        ];
        let input = inputs::Rng(1).mixed(megabytes * 1_000_000);
        race(&format!("bytes: growth, {megabytes} MB"), &[input], contenders.into())
    });
    for (small, large) in small.0.iter().zip(&large.0).take(2) {
        let cost = (small.speed[0] / large.speed[0]).max(small.speed[1] / large.speed[1]);
        verdict(
            cost <= 2.0,
            &format!("{} takes {cost:.2} x as long a byte at 100 MB (target 2)", small.name),
        );
    }
}

fn plain_mespotine() -> Contender<'static> {
    Contender::new(
        "plain mespotine",
        |_, src, dst| naive::mespotine_encode(&naive::mespotine_list(src), src, dst),
        |_, src, dst| naive::mespotine_decode(src, dst).unwrap(),
    )
}

/// The length of the symbols, the symbols, the codes.
fn plain_mod2() -> Contender<'static> {
    let encode = |_, src: &[u8], dst: &mut [u8]| {
        let (symbols, codes) = dst[4..].split_at_mut(src.len());
        let (symbols_len, codes_len) = naive::mod_split(2, src, symbols, codes);
        dst.copy_within(4 + src.len()..4 + src.len() + codes_len, 4 + symbols_len);
        dst[..4].copy_from_slice(&(symbols_len as u32).to_le_bytes());
        4 + symbols_len + codes_len
    };
    let decode = |_, src: &[u8], dst: &mut [u8]| {
        let (symbols, codes) =
            src[4..].split_at(u32::from_le_bytes(*src.first_chunk().unwrap()) as usize);
        naive::mod_join(2, symbols, codes, dst)
    };
    Contender::new("plain mod2", encode, decode)
}
