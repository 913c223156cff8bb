//! Codes half a byte under a weighted sum of predictions, and learns the weights.
//!
//! A nibble is 4 bits, highest first, and each bit is coded at a node: the bits before it, after a
//! leading 1. All 15 nodes are predicted and updated at once, in 16-bit lanes, which is one vector
//! for the compiler. So the logit and its inverse are polynomials here, not tables.

use super::{Coder, EVEN};
use core::array::from_fn;

/// A number for each node; lane 0 is spare. As a prediction it is a lean: from `-SURE`, for a
/// certain 0, to `SURE`, for a certain 1.
pub(super) type Nodes = [i16; 16];

const SURE: i16 = (1 << 14) - 1;
/// The least that is left for the unlikely bit.
const DOUBT: u16 = 16;
/// An error is scaled down by this shift before it moves the weights.
const LEARNING_SHIFT: u32 = 4;

/// For each nibble, a sure prediction of it: `SURE` or `-SURE` at its four nodes, and 0 elsewhere.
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

/// Gives the next nibble. An encoder is told it as `nibble`.
#[inline(always)]
pub(super) fn code<const N: usize>(
    coder: &mut impl Coder,
    nibble: u8,
    inputs: &[Nodes; N],
    weights: &mut [Nodes; N],
) -> u8 {
    let mut sum = [0_i16; 16];
    for (input, weight) in inputs.iter().zip(&*weights) {
        sum = from_fn(|i| sum[i].wrapping_add(high_product(input[i], weight[i])));
    }
    let leans = sum.map(squash);
    let ones = leans.map(|lean| EVEN.wrapping_add_signed(2 * lean));

    let mut node = 1;
    for place in (0..4).rev() {
        node = 2 * node + u8::from(coder.code(nibble >> place & 1 == 1, ones[usize::from(node)]));
    }

    let path = &PATHS[usize::from(node - 16)];
    let errors = steps(&leans, path, LEARNING_SHIFT);
    for (input, weight) in inputs.iter().zip(weights) {
        *weight = from_fn(|i| weight[i].saturating_add((high_product(input[i], errors[i]) + 1) >> 1));
    }
    node - 16
}

/// Moves `leans` towards `nibble`, by `1 / 2^rate` of the way.
#[inline(always)]
pub(super) fn adapt(leans: &mut Nodes, nibble: u8, rate: u32) {
    let steps = steps(leans, &PATHS[usize::from(nibble)], rate);
    *leans = from_fn(|i| leans[i] + steps[i]);
}

#[inline(always)]
fn steps(leans: &Nodes, path: &Nodes, shift: u32) -> Nodes {
    from_fn(|i| if path[i] == 0 { 0 } else { (path[i] - leans[i]) >> shift })
}

/// `x/2 + x^5`, which is shaped like the logit: a nearly sure prediction counts for more.
#[inline(always)]
pub(super) fn stretch(leans: &Nodes) -> Nodes {
    let product = |a: i16, b: i16| high_product(2 * a, 2 * b);
    leans.map(|x| {
        let square = product(x, x);
        (x >> 1) + product(x, product(square, square))
    })
}

/// `1 - (1 - |x|)^8` with the sign of `x`, which is shaped like the logistic curve.
#[inline(always)]
fn squash(x: i16) -> i16 {
    let square = |x: u16| ((u32::from(x) * u32::from(x)) >> 16) as u16;
    let rest = !(x.unsigned_abs().min(SURE as u16) << 2);
    let lean = SURE - (square(square(square(rest))) >> 2).max(DOUBT) as i16;
    if x < 0 { -lean } else { lean }
}

#[inline(always)]
fn high_product(a: i16, b: i16) -> i16 {
    ((i32::from(a) * i32::from(b)) >> 16) as i16
}
