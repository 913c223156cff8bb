//! Codes the bytes of a sorted block whose runs are shortened.
//!
//! Such a block keeps changing its favourite bytes, and often returns to the last two. So six
//! predictions are mixed, after the manner of Matt Mahoney's PAQ: what came lately, at two rates;
//! what has followed each of those two bytes; and the two bytes themselves.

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

/// Leans for the low nibble after each high one, and then for the high nibble.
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

/// Fills `symbols` from all of `src`.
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
    /// By the repeats: for the high nibble, and for the low one if the byte may still repeat.
    weights: [[Weights; 2]; MAX_REPEATS + 1],
    /// For the low nibble if it cannot.
    weights_of_change: Weights,
    /// By the byte before.
    after: &'a mut [Tree; 256],
    /// The byte before, and the last one that differed from it.
    recent: [u8; 2],
    /// How often the byte before has repeated.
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

    /// Gives the next byte. An encoder is told it as `symbol`.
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

/// A sure prediction of `byte`, or none if it is not on this branch of the tree.
#[inline(always)]
fn path(byte: usize, branch: usize) -> &'static Nodes {
    match branch {
        HIGH => &PATHS[byte >> 4],
        _ => select_unpredictable(branch == byte >> 4, &PATHS[byte & 15], &[0; _]),
    }
}
