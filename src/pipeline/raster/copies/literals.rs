//! Chooses how a section's literals are predicted. These heuristics are not part of the format.

use crate::pipeline::raster::layout::Pixel;
use crate::pipeline::raster::planes::{Choice, Filter};
use crate::pipeline::raster::sample::{places, weighted_log};
use crate::simd::dispatch;
use crate::transform::predict::{Predictor, exchange_with_zero};

/// One literal in `SAMPLE_RATE` is sampled. `SAMPLE` has the minimum and maximum sample size.
const SAMPLE_RATE: usize = 16;
const SAMPLE: (usize, usize) = (192, 1024);

/// How each byte of a literal is combined with the byte above it. The numbers are stored in the
/// stream.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Vertical {
    None = 0,
    SameAsAbove = 1,
    MinusAbove = 2,
}

impl Vertical {
    pub const ALL: [Self; 3] = [Self::None, Self::SameAsAbove, Self::MinusAbove];

    /// Returns the best choice for these literals, judged by the green channel, or by the first
    /// channel if there is no green.
    pub fn choose(literals: &[u8], above: &[u8], pixel: Pixel) -> Self {
        let first = pixel.green_for(0).unwrap_or(0);
        let mut costs = [0; 3];
        for byte in first..first + pixel.bits.div_ceil(8) as usize {
            let mut counts = [[0; 256]; 5];
            for i in sample(literals.len() / pixel.len) {
                let (at, before) = (i * pixel.len + byte, (i - 1) * pixel.len + byte);
                let (value, left) = (literals[at], literals[before]);
                let rise = value.wrapping_sub(above[at]);
                let residuals = [
                    value,
                    value.wrapping_sub(left),
                    exchange_with_zero(value, above[at]),
                    rise,
                    rise.wrapping_sub(left.wrapping_sub(above[before])),
                ];
                count(&mut counts, residuals);
            }
            let [plain, left, same, rise, gradient] = entropies(&counts);
            costs[0] += plain.min(left);
            costs[1] += same;
            costs[2] += rise.min(gradient);
        }
        Self::ALL[cheapest(costs)]
    }

    pub fn apply(self, literals: &mut [u8], above: &[u8]) {
        dispatch!(|_s| {
            let pairs = literals.iter_mut().zip(above);
            match self {
                Self::None => {}
                Self::SameAsAbove => {
                    pairs.for_each(|(x, &above)| *x = exchange_with_zero(*x, above))
                }
                Self::MinusAbove => pairs.for_each(|(x, &above)| *x = x.wrapping_sub(above)),
            }
        });
    }
}

/// Returns the best filter for one plane of literals, which is treated as a single row.
pub(super) fn choose_filter(plane: &[u8], green: Option<&[u8]>, vertical: Vertical) -> Choice {
    let mut counts = [[0; 256]; 4];
    let mut samples = 0;
    for i in sample(plane.len()) {
        let (value, slope) = (plane[i], plane[i].wrapping_sub(plane[i - 1]));
        match green {
            None => count(&mut counts, [value, slope]),
            Some(green) => {
                let green_slope = green[i].wrapping_sub(green[i - 1]);
                let minus_green = [value.wrapping_sub(green[i]), slope.wrapping_sub(green_slope)];
                count(&mut counts, [value, slope, minus_green[0], minus_green[1]]);
            }
        }
        samples += 1;
    }
    let best = match (green, counts.first_chunk::<2>()) {
        (None, Some(counts)) => cheapest(entropies(counts)),
        _ => cheapest(entropies(&counts)),
    };
    let predictor = [Predictor::None, Predictor::Left][best % 2];
    // A Huffman code needs at least one bit even for a very common value, so runs may do better.
    let try_runs = counts[best].iter().max().is_some_and(|&most| most > samples - samples / 4);
    Choice {
        filter: Filter { minus_green: best >= 2, predictor },
        try_runs,
        are_differences: vertical == Vertical::MinusAbove || predictor == Predictor::Left,
    }
}

/// Returns the indices to sample. They are in `1..len`, so each has a left neighbour.
fn sample(len: usize) -> impl Iterator<Item = usize> {
    let count = (len / SAMPLE_RATE).clamp(SAMPLE.0, SAMPLE.1);
    let spread = places(len.saturating_sub(1));
    (1..len.min(count)).zip(spread).map(move |(i, place)| if len <= count { i } else { place + 1 })
}

#[inline(always)]
fn count<const N: usize>(counts: &mut [[u32; 256]], values: [u8; N]) {
    for (counts, value) in counts.iter_mut().zip(values) {
        counts[usize::from(value)] += 1;
    }
}

/// Estimates the coded size of each histogram's values, in units of 1/256 bit.
fn entropies<const N: usize>(histograms: &[[u32; 256]; N]) -> [u32; N] {
    let mut entropies = [0; N];
    dispatch!(|_s| for (entropy, counts) in entropies.iter_mut().zip(histograms) {
        let (mut total, mut known) = (0, 0);
        for &count in counts {
            total += count;
            known += weighted_log(count);
        }
        *entropy = weighted_log(total).saturating_sub(known);
    });
    entropies
}

/// Returns the index of the lowest cost. Later choices are slower to decode, so one wins only if it
/// is clearly cheaper.
fn cheapest<const N: usize>(costs: [u32; N]) -> usize {
    (1..N).fold(0, |best, i| if costs[i] + costs[best] / 128 < costs[best] { i } else { best })
}
