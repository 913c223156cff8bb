//! The adaptive model of `blocksort`. It codes the bytes that remain after the BWT and RLE.
//!
//! In such data the most frequent bytes keep changing, and a byte often equals one of the last two
//! distinct bytes. The model mixes six predictions, in the manner of Matt Mahoney's PAQ:
//!
//! - the recent bytes in general, learnt at a fast rate and at a slow rate;
//! - the bytes that have followed each of the last two distinct bytes;
//! - each of those two bytes itself.

use super::{
    Coder, Decoder, Encoder,
    mixer::{FIRST_WEIGHTS, Mixture, Nodes, PATHS, Weights},
};
use crate::{
    Error, Result,
    simd::dispatch,
    work::{Work, size_for},
};
use core::hint::select_unpredictable;

/// Longer runs count as this many repeats.
const MAX_REPEATS: usize = 3;

/// The predictions for a whole byte. Entries 0 to 15 are for the low nibble after each high nibble,
/// and entry `HIGH` is for the high nibble.
type Tree = [Nodes; 17];
const HIGH: usize = 16;

pub(crate) const WORK_SIZE: usize = size_for::<Tree>(256);

pub(crate) fn encode(symbols: &[u8], dst: &mut [u8], work: Work) -> Result<usize> {
    let mut model = Model::new(work)?;
    dispatch!(|_s| {
        let mut encoder = Encoder::new(dst);
        for &symbol in symbols {
            model.code(&mut encoder, symbol);
            if encoder.overran() {
                return Err(Error::DstTooSmall);
            }
        }
        encoder.finish()
    })
}

/// Decodes all of `src` into `symbols`.
pub(crate) fn decode(src: &[u8], symbols: &mut [u8], work: Work) -> Result<()> {
    let mut model = Model::new(work)?;
    dispatch!(|_s| {
        let mut decoder = Decoder::new(src);
        for symbol in &mut *symbols {
            *symbol = model.code(&mut decoder, 0);
            decoder.check()?;
        }
        decoder.finish()
    })
}

/// Aligned so that no vector straddles two cache lines.
#[repr(C, align(32))]
struct Model<'a> {
    fast: Tree,
    slow: Tree,
    /// The weights, indexed by `repeats`. The first set is for the high nibble. The second is for
    /// the low nibble, if the high nibble matched the previous byte's.
    weights: [[Weights; 2]; MAX_REPEATS + 1],
    /// The weights for the low nibble, if the high nibble did not match.
    weights_of_change: Weights,
    /// The predictions for what follows each byte value.
    after: &'a mut [Tree; 256],
    /// The previous byte, and the latest byte that differed from it.
    recent: [u8; 2],
    /// How many times the previous byte has repeated, up to `MAX_REPEATS`.
    repeats: usize,
}

impl<'a> Model<'a> {
    fn new(mut work: Work<'a>) -> Result<Self> {
        const BLANK: Tree = [[0; _]; _];
        let after = &mut work.take::<[Tree; 256]>(1)?[0];
        after.fill(BLANK);
        Ok(Self {
            fast: BLANK,
            slow: BLANK,
            weights: [[FIRST_WEIGHTS; _]; _],
            weights_of_change: FIRST_WEIGHTS,
            after,
            recent: [0; 2],
            repeats: 0,
        })
    }

    /// Encodes or decodes one byte, and returns it. A decoder ignores `symbol`.
    #[inline(always)]
    fn code(&mut self, coder: &mut impl Coder, symbol: u8) -> u8 {
        let high = self.code_nibble(coder, symbol >> 4, HIGH);
        let symbol = high << 4 | self.code_nibble(coder, symbol & 15, high.into());
        let [last, other] = self.recent;
        self.recent = [symbol, select_unpredictable(symbol == last, other, last)];
        self.repeats = select_unpredictable(symbol == last, MAX_REPEATS.min(self.repeats + 1), 0);
        symbol
    }

    #[inline(always)]
    fn code_nibble(&mut self, coder: &mut impl Coder, nibble: u8, branch: usize) -> u8 {
        let (last, other) = (usize::from(self.recent[0]), usize::from(self.recent[1]));
        let weights = match (branch, &mut self.weights[self.repeats]) {
            (HIGH, [high, _]) => high,
            (_, [_, low]) => {
                select_unpredictable(branch == last >> 4, low, &mut self.weights_of_change)
            }
        };
        let (fast, slow) = (&mut self.fast[branch], &mut self.slow[branch]);
        let learnt = [&*fast, &*slow, &self.after[last][branch], &self.after[other][branch]];
        let mixture = Mixture::new(learnt, [path(last, branch), path(other, branch)], weights);
        let nibble = mixture.code(coder, nibble);
        mixture.learn(nibble, weights, fast, slow, &mut self.after[last][branch]);
        nibble
    }
}

/// Returns the prediction that is certain of `byte`, or all zeros if the high nibble rules it out.
#[inline(always)]
fn path(byte: usize, branch: usize) -> &'static Nodes {
    match branch {
        HIGH => &PATHS[byte >> 4],
        _ => select_unpredictable(branch == byte >> 4, &PATHS[byte & 15], &[0; _]),
    }
}
