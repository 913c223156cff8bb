//! Mespotine, mod1 and mod2 beside libtiff's PackBits, lz4, memcpy and any named peer.
//! `releases.rs` has their main targets.

mod harness;

use harness::common::{data, inputs, naive};
use harness::{Contender, Scores, library, race, selected, verdict};
use rlekit::{Image, mespotine, mespotine_singles, mod1, mod2};

fn main() {
    corpus("images", &data::pictures("corpora/images"));
    corpus("fax", &data::pictures("corpora/fax"));
    let sorted = data::read("corpora/book1.bwt");
    corpus("book1.bwt", &[(Image::new(sorted.len(), 1), sorted)]);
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

fn corpus(name: &str, pictures: &[(Image, Vec<u8>)]) {
    let images: Vec<_> = pictures.iter().map(|(image, _)| *image).collect();
    let mut contenders = vec![library::packbits(&images), Contender::memcpy(), library::lz4()];
    contenders.extend(library::named_peers());
    contenders.extend(ours!("mespotine", mespotine));
    contenders.push(plain_mespotine());
    contenders.extend(ours!("singles", mespotine_singles));
    contenders.extend(ours!("mod2", mod2));
    contenders.push(plain_mod2());
    contenders.extend(ours!("mod1", mod1));
    let inputs: Vec<_> = pictures.iter().map(|(_, pixels)| pixels.clone()).collect();
    let scores = race(&format!("bytes: {name}"), &inputs, contenders);
    scores.target("singles", library::PACKBITS, [1.0, 1.0]);
    scores.target("mespotine (Sse4)", "mespotine (Scalar)", [2.0, 2.0]);
    never_behind_plain(&scores);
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
