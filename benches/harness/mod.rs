//! Times contenders in turns and prints their ratios. The machine's speed drifts, so only figures
//! from one race are compared, and each is the best of its rounds.
//!
//! Arguments: words that a race's title must all contain, `--seconds=N` for each race, `--level=NAME`
//! (see [`main_level`]), `--peer=...` (see `library.rs`) and `--against=LIBRARY` (see `build.rs`).

// Each benchmark uses only a part of this module. `tests/common/unused.py` finds the code that none uses.
#![allow(dead_code)]

pub mod build;
pub mod bzip2;
#[path = "../../tests/common/mod.rs"]
pub mod common;
pub mod library;
pub mod rows;

use rlekit::Image;
use rlekit::internals::{Level, Params, TABLE};
use std::{
    env,
    hint::black_box,
    sync::OnceLock,
    time::{Duration, Instant},
};

/// `(index of the input, src, dst)` to the bytes written.
type Call<'a> = Box<dyn FnMut(usize, &[u8], &mut [u8]) -> usize + 'a>;

pub struct Contender<'a> {
    name: String,
    level: Option<Level>,
    encode: Call<'a>,
    decode: Call<'a>,
}

impl<'a> Contender<'a> {
    /// `encode` gets ample room. `decode` gets exactly the input's length, and a peer that needs
    /// slack may overrun it by [`SLACK`].
    pub fn new(
        name: &str,
        encode: impl FnMut(usize, &[u8], &mut [u8]) -> usize + 'a,
        decode: impl FnMut(usize, &[u8], &mut [u8]) -> usize + 'a,
    ) -> Self {
        Self { name: name.into(), level: None, encode: Box::new(encode), decode: Box::new(decode) }
    }

    /// One contender for each SIMD level: first `name` for the main one, then `name (Scalar)` and so on.
    pub fn at_each_level(
        name: &str,
        encode: impl FnMut(usize, &[u8], &mut [u8]) -> usize + Clone + 'a,
        decode: impl FnMut(usize, &[u8], &mut [u8]) -> usize + Clone + 'a,
    ) -> Vec<Self> {
        let at = |level| {
            let name =
                if level == main_level() { name.into() } else { format!("{name} ({level:?})") };
            Self { level: Some(level), ..Self::new(&name, encode.clone(), decode.clone()) }
        };
        let others = Level::supported().filter(|&level| level != main_level());
        [main_level()].into_iter().chain(others).map(at).collect()
    }

    /// The codec with this name in the table, at the main level.
    pub fn of_table(name: &str, images: &'a [Image]) -> Self {
        let entry = TABLE.iter().find(|entry| entry.name == name).unwrap();
        let params = |i: usize| Params::new(images[i].buffer_len().unwrap(), Some(images[i]));
        let work_size =
            (0..images.len()).map(|i| (entry.work_size)(&params(i)).unwrap()).max().unwrap();
        let (mut encoding, mut decoding) = (vec![0; work_size], vec![0; work_size]);
        Self::new(
            name,
            move |i, src, dst| (entry.encode)(src, dst, &params(i), &mut encoding).unwrap(),
            move |i, src, dst| (entry.decode)(src, dst, &params(i), &mut decoding).unwrap().dst_len,
        )
    }

    pub fn memcpy() -> Self {
        let copy = |_, src: &[u8], dst: &mut [u8]| {
            dst[..src.len()].copy_from_slice(src);
            src.len()
        };
        Self::new("memcpy", copy, copy)
    }
}

/// Allocated bytes past the end of every buffer that a contender is given.
pub const SLACK: usize = 4096;

/// The level that the targets are for: that of `--level`, or AVX2, or else the CPU's best.
pub fn main_level() -> Level {
    static LEVEL: OnceLock<Level> = OnceLock::new();
    *LEVEL.get_or_init(|| {
        let named = |name: &str| {
            Level::supported().find(|level| format!("{level:?}").eq_ignore_ascii_case(name))
        };
        match option("level").last() {
            Some(name) => named(name).unwrap_or_else(|| panic!("this CPU has no level {name}")),
            None => named("avx2").or(Level::supported().last()).unwrap(),
        }
    })
}

/// libtiff leaves a row's pad bits as it finds them.
pub fn clear_pad_bits(pixels: &mut [u8], width: usize) {
    if !width.is_multiple_of(8) {
        pixels.iter_mut().skip(width / 8).step_by(width / 8 + 1).for_each(|last| *last = 0);
    }
}

/// The values of every `--name=value` argument.
pub fn option(name: &str) -> Vec<String> {
    env::args().filter_map(|arg| Some(arg.strip_prefix(&format!("--{name}="))?.into())).collect()
}

/// Whether the command line asks for the race with this title.
pub fn selected(title: &str) -> bool {
    env::args().skip(1).all(|arg| arg.starts_with("--") || title.contains(&arg))
}

pub struct Score {
    pub name: String,
    /// Encoding and decoding, in MB/s of raw bytes: all the inputs over the sum of their best times.
    pub speed: [f64; 2],
    /// The encoded size of each input.
    pub sizes: Vec<usize>,
    /// The best times for each input.
    pub times: Vec<[Duration; 2]>,
}

impl Score {
    pub fn size(&self) -> usize {
        self.sizes.iter().sum()
    }
}

/// The scores of one race; empty if the race was not selected.
pub struct Scores(pub Vec<Score>);

/// Runs every contender on every input, checks each round trip, and prints a table of ratios to
/// the first contender.
pub fn race(title: &str, inputs: &[Vec<u8>], mut contenders: Vec<Contender<'_>>) -> Scores {
    if !selected(title) {
        return Scores(Vec::new());
    }
    let seconds = option("seconds").last().map_or(2.0, |text| text.parse().unwrap());
    let longest = inputs.iter().map(Vec::len).max().unwrap();
    // The worst bound is a fax coding's, at under 8 times its input.
    let room = if longest < 1 << 24 { 8 * longest } else { 2 * longest } + (1 << 16);
    let (mut packed, mut restored) = (vec![0; room + SLACK], vec![0; longest + SLACK]);
    let mut best = vec![vec![([Duration::MAX; 2], 0); inputs.len()]; contenders.len()];

    let start = Instant::now();
    for round in 0.. {
        if round >= 3 && start.elapsed().as_secs_f64() > seconds {
            break;
        }
        for (i, input) in inputs.iter().enumerate() {
            // Touched first, so that no contender pays for bringing it into the cache.
            black_box(input.iter().step_by(64).fold(0, |sum, byte| sum ^ byte));
            for (contender, best) in contenders.iter_mut().zip(&mut best) {
                contender.level.unwrap_or_else(main_level).force();
                let restored = &mut restored[..input.len()];
                if round == 0 {
                    restored.fill(0xA5);
                }
                let (encoding, len) = timed(|| (contender.encode)(i, input, &mut packed[..room]));
                let (decoding, back) = timed(|| (contender.decode)(i, &packed[..len], restored));
                let intact = back == input.len() && (round > 0 || restored == input);
                assert!(intact, "{title}: {} does not restore input {i}", contender.name);
                let [best_encoding, best_decoding] = best[i].0;
                best[i] = ([best_encoding.min(encoding), best_decoding.min(decoding)], len);
            }
        }
    }
    main_level().force();

    let total = inputs.iter().map(Vec::len).sum::<usize>();
    let score = |(contender, best): (Contender<'_>, Vec<([Duration; 2], usize)>)| Score {
        name: contender.name,
        speed: [0, 1].map(|way| {
            total as f64 / 1e6 / best.iter().map(|(times, _)| times[way].as_secs_f64()).sum::<f64>()
        }),
        times: best.iter().map(|&(times, _)| times).collect(),
        sizes: best.iter().map(|&(_, size)| size).collect(),
    };
    let scores = Scores(contenders.into_iter().zip(best).map(score).collect());
    scores.print(title, total);
    scores
}

fn timed(call: impl FnOnce() -> usize) -> (Duration, usize) {
    let start = Instant::now();
    let len = black_box(call());
    (start.elapsed(), len)
}

impl Scores {
    pub fn get(&self, name: &str) -> Option<&Score> {
        self.0.iter().find(|score| score.name == name)
    }

    fn print(&self, title: &str, total: usize) {
        let first = &self.0[0];
        println!("\n## {title} ({total} bytes; {:?}; ratios to {})", main_level(), first.name);
        println!(
            "{:34}{:>12}{:>11}{:>11}{:>9}{:>9}",
            "", "bytes", "enc MB/s", "dec MB/s", "enc x", "dec x"
        );
        for score @ Score { name, speed: [encode, decode], .. } in &self.0 {
            let size = score.size();
            let (encode_x, decode_x) = (encode / first.speed[0], decode / first.speed[1]);
            println!("{name:34}{size:12}{encode:11.1}{decode:11.1}{encode_x:9.2}{decode_x:9.2}");
        }
    }

    /// Both scores. If a contender is missing from a race that ran, its target is printed as unchecked.
    fn pair(&self, name: &str, peer: &str) -> Option<(&Score, &Score)> {
        let pair = self.get(name).zip(self.get(peer));
        if pair.is_none() && !self.0.is_empty() {
            println!("  UNCHECKED {name} against {peer}: one of them did not run");
        }
        pair
    }

    /// Prints whether `name` reaches `wanted` times `peer` on each input, both ways.
    pub fn floor(&self, name: &str, peer: &str, wanted: f64) {
        let Some((ours, theirs)) = self.pair(name, peer) else { return };
        let pairs = ours.times.iter().flatten().zip(theirs.times.iter().flatten());
        let least =
            pairs.map(|(ours, theirs)| theirs.div_duration_f64(*ours)).fold(f64::MAX, f64::min);
        verdict(
            least >= wanted,
            &format!("{name} on its worst input is {least:.2} x {peer} (target {wanted})"),
        );
    }

    /// Prints whether `name` reaches `wanted` times `peer`, encoding and decoding; 0 is no target.
    pub fn target(&self, name: &str, peer: &str, wanted: [f64; 2]) {
        let Some((ours, theirs)) = self.pair(name, peer) else { return };
        for (way, verb) in ["encodes", "decodes"].into_iter().enumerate() {
            if wanted[way] > 0.0 {
                let ratio = ours.speed[way] / theirs.speed[way];
                let claim =
                    format!("{name} {verb} at {ratio:.2} x {peer} (target {})", wanted[way]);
                verdict(ratio >= wanted[way], &claim);
            }
        }
    }
}

/// Prints one target's line.
pub fn verdict(met: bool, claim: &str) {
    println!("{} {claim}", if met { "  met   " } else { "  MISSED" });
}
