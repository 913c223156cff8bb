//! Codes one nibble (4 bits) with a weighted sum of several predictions, and then updates them.
//!
//! The bits are coded highest first, so they follow a path down a binary tree with 15 *nodes*. A
//! node's number is a leading 1 followed by the bits so far. All the nodes are predicted at once,
//! in 16-bit SIMD lanes. For that reason `stretch` (the logit) and `squash` (its inverse) are
//! polynomials here, instead of the usual lookup tables.
//!
//! The code deliberately has only two loops over the nodes, each with a long body. The compiler
//! turns those into straight vector code on every target. It would unroll short loops first, and
//! then vectorise them badly.

use super::{Coder, EVEN, Probability};

const NODES: usize = 16;
const INPUTS: usize = 6;

/// One number for each node. Lane 0 is unused. A prediction is stored as a *lean*, which ranges
/// from `-SURE` for a certain 0 to `SURE` for a certain 1.
pub(super) type Nodes = [i16; NODES];
pub(super) type Weights = [Nodes; INPUTS];

pub(super) const FIRST_WEIGHTS: Weights =
    [[8192; _], [8192; _], [8192; _], [3072; _], [0; _], [0; _]];

const SURE: i16 = (1 << 14) - 1;
/// The lowest probability that either bit value can get.
const DOUBT: Probability = 32;

// After each nibble, the leans on its path move `1 / 2^rate` of the way towards its bits.
const FAST_RATE: u32 = 1;
const SLOW_RATE: u32 = 4;
const WEIGHT_RATE: u32 = 3;

/// For each nibble, the prediction that is certain of it. That is `SURE` or `-SURE` at the four
/// nodes on its path, and 0 elsewhere.
pub(super) static PATHS: [Nodes; 16] = {
    let mut paths = [[0; _]; _];
    let mut leaf = 16;
    while leaf < 32 {
        let mut node = leaf;
        while node > 1 {
            paths[leaf - 16][node / 2] = if node % 2 == 1 { SURE } else { -SURE };
            node /= 2;
        }
        leaf += 1;
    }
    paths
};

/// The prediction of one nibble.
pub(super) struct Mixture {
    inputs: [Nodes; INPUTS],
    ones: [Probability; NODES],
}

impl Mixture {
    /// Mixes four learnt predictions and two guesses. A guess is an entry of `PATHS`, or all zeros.
    #[inline(always)]
    pub fn new(learnt: [&Nodes; 4], guesses: [&Nodes; 2], weights: &Weights) -> Self {
        let mut mixture = Self { inputs: [[0; _]; _], ones: [0; _] };
        for node in 0..NODES {
            let mut sum = 0_i16;
            for (i, (input, weight)) in mixture.inputs.iter_mut().zip(weights).enumerate() {
                input[node] = match i {
                    0..4 => stretch(learnt[i][node]),
                    _ => guesses[i - 4][node] >> (i - 3),
                };
                sum = sum.wrapping_add(high_product(input[node], weight[node]));
            }
            mixture.ones[node] = squash(sum);
        }
        mixture
    }

    /// Encodes or decodes one nibble, and returns it. A decoder ignores `nibble`.
    #[inline(always)]
    pub fn code(&self, coder: &mut impl Coder, nibble: u8) -> u8 {
        let mut node = 1;
        for place in (0..4).rev() {
            node = 2 * node + usize::from(coder.code(nibble >> place & 1 == 1, self.ones[node]));
        }
        (node - NODES) as u8
    }

    /// Updates the weights and three of the predictions, now that the nibble is known.
    #[inline(always)]
    pub fn learn(
        &self,
        nibble: u8,
        weights: &mut Weights,
        fast: &mut Nodes,
        slow: &mut Nodes,
        also_slow: &mut Nodes,
    ) {
        for (node, &goal) in PATHS[usize::from(nibble)].iter().enumerate() {
            let step = |lean: i16, rate: u32| (goal - lean) >> rate & -i16::from(goal != 0);
            let error = step((self.ones[node] ^ EVEN) as i16 >> 1, WEIGHT_RATE);
            for (weight, input) in weights.iter_mut().zip(&self.inputs) {
                weight[node] =
                    weight[node].saturating_add((high_product(input[node], error) + 1) >> 1);
            }
            fast[node] += step(fast[node], FAST_RATE);
            slow[node] += step(slow[node], SLOW_RATE);
            also_slow[node] += step(also_slow[node], SLOW_RATE);
        }
    }
}

/// Approximates the logit, in proportion to `x/2 + x^3`. This gives confident leans more influence.
#[inline(always)]
fn stretch(lean: i16) -> i16 {
    let x = 2 * lean;
    (lean >> 2) + high_product(x, high_product(x, x))
}

/// Approximates the logistic function. The less likely bit gets the probability `(1 - |x|)^4 / 2`.
#[inline(always)]
fn squash(x: i16) -> Probability {
    let square = |x: u16| ((u32::from(x) * u32::from(x)) >> 16) as u16;
    let negative = (x >> 15) as u16;
    let rest = !((x as u16 ^ negative).min(u16::MAX >> 3) << 3);
    (square(square(rest)).saturating_add(2 * DOUBT) >> 1) ^ !negative
}

#[inline(always)]
fn high_product(a: i16, b: i16) -> i16 {
    ((i32::from(a) * i32::from(b)) >> 16) as i16
}
