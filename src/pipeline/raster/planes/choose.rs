//! Chooses a plane's filter by trying the candidates on a sample. These heuristics are not part of
//! the format.
//!
//! Each filter first gets a quick estimate of its size after run-length coding (`stored_size`). If
//! Huffman codes are in use, the filters that come close to the best are then compared by their
//! entropy (`coded_size`).

use super::record::{Choice, Filter};
use super::runs::min_saving;
use super::style::Style;
use crate::Result;
use crate::kernel::runs::Scanner;
use crate::pipeline::raster::sample::{places, weighted_log};
use crate::pipeline::raster::{header::Version, layout::Shape};
use crate::simd::{LANES, dispatch, window_mut};
use crate::transform::predict::{Predictor, channels};
use crate::work::{Work, size_for};

/// A sample consists of stretches of this many bytes, each with the bytes above it.
const STRETCH: usize = 2 * LANES;
/// The most bytes in a sample.
const MAX_SAMPLE: usize = 8192;
/// About how many runs are counted to estimate an entropy.
const ENTROPY_RUNS: usize = 1024;
/// A filter that is slower to decode wins only if it saves more than `1 / MARGIN` of the size. The
/// first margin applies without Huffman codes, and the second with them.
const MARGIN_STORED: usize = 32;
const MARGIN_CODED: usize = 128;
/// The median predictor's cost is multiplied by one of these weights and divided by `FAIR`.
///
/// The median is by far the slowest to decode. Colour pictures are mostly well below PNG's size
/// without it, so there it is penalised. Grey pictures need it, and gain a little more than a
/// sample shows, so there it is favoured.
const MEDIAN_IN_COLOUR: usize = 138;
const MEDIAN_IN_GREY: usize = 124;
const FAIR: usize = 128;
/// The median can be decoded with SIMD only if the rows are at least this wide.
const MEDIAN_MIN_WIDTH: usize = 16;

/// The number of predictors in version 1, which lacks the median.
const PREDICTORS: usize = Predictor::Median as usize;

/// A filter, and the estimated size of the filtered sample after Mespotine RLE.
#[derive(Clone, Copy, Default)]
struct Trial {
    filter: Filter,
    size: usize,
}

/// Bytes of a plane, and the byte above each.
struct Sample<'a> {
    bytes: &'a mut [u8],
    above: &'a mut [u8],
}

pub(crate) struct Chooser<'a> {
    plain: Sample<'a>,
    minus_green: Sample<'a>,
    /// Holds the sample of green at first. Later it holds a trial's residuals and their runs'
    /// values.
    spare: Sample<'a>,
}

impl<'a> Chooser<'a> {
    pub fn work_size(plane_len: usize) -> usize {
        6 * size_for::<u8>(buffer_len(plane_len))
    }

    pub fn new(work: &mut Work<'a>, plane_len: usize) -> Result<Self> {
        let len = buffer_len(plane_len);
        let mut sample = || Ok(Sample { bytes: work.take(len)?, above: work.take(len)? });
        Ok(Self { plain: sample()?, minus_green: sample()?, spare: sample()? })
    }

    /// Chooses how to code `plane`. `green` is the plane that may be subtracted from it, if any.
    pub fn choose(
        &mut self,
        plane: &[u8],
        green: Option<&[u8]>,
        shape: &Shape,
        style: Style,
    ) -> Choice {
        let (width, fast) = (shape.width, style.fast);
        let len = self.plain.take_from(plane, width);
        if let Some(green) = green {
            self.spare.take_from(green, width);
            let Self { plain, minus_green, spare } = self;
            channels::difference(&plain.bytes[..len], spare.bytes, minus_green.bytes);
            channels::difference(&plain.above[..len], spare.above, minus_green.above);
        }
        let mut trials = [Trial::default(); 2 * PREDICTORS];
        let count = PREDICTORS << u8::from(green.is_some());
        let best = if fast {
            let trials = self.try_filters(len, &mut trials[..count]);
            cheapest(trials.iter().map(|&trial| (trial, trial.size)), MARGIN_STORED)
        } else if style.version == Version::One || width < MEDIAN_MIN_WIDTH {
            let trials = self.try_filters(len, &mut trials[..count]);
            self.cheapest_coded(len, trials, FAIR)
        } else {
            let median_weight =
                if shape.pixel.is_grey() { MEDIAN_IN_GREY } else { MEDIAN_IN_COLOUR };
            self.best_with_median(len, green.is_some(), median_weight)
        };
        // Ask for only half the minimum saving, since the sample may have missed some runs.
        let try_runs = best.size <= len - len / (2 * min_saving(fast));
        let are_differences =
            !matches!(best.filter.predictor, Predictor::None | Predictor::SameAsAbove);
        Choice { filter: best.filter, try_runs, are_differences }
    }

    /// Uses the median predictor to decide whether to subtract green. Then tries every predictor
    /// with that decision.
    fn best_with_median(&mut self, len: usize, has_green: bool, median_weight: usize) -> Trial {
        let mut trial = |minus_green, predictor| {
            let filter = Filter { minus_green, predictor };
            Trial { filter, size: stored_size(self.residuals(filter, len).0) }
        };
        let mut median = trial(false, Predictor::Median);
        if has_green {
            let both = [median, trial(true, Predictor::Median)];
            median = self.cheapest_coded(len, &both, FAIR);
        }
        let mut trials = [median; PREDICTORS + 1];
        for (trial, predictor) in trials[..PREDICTORS].iter_mut().zip(Predictor::ALL) {
            trial.filter.predictor = predictor;
            trial.size = stored_size(self.residuals(trial.filter, len).0);
            if trial.size <= 2 {
                return *trial;
            }
        }
        self.cheapest_coded(len, &trials, median_weight)
    }

    /// Tries the filters, fastest first, and returns the trials. If a filter reduces the sample to
    /// a single run, only that trial is returned.
    fn try_filters<'t>(&mut self, len: usize, trials: &'t mut [Trial]) -> &'t [Trial] {
        for i in 0..trials.len() {
            let predictor = Predictor::ALL[i % PREDICTORS];
            let filter = Filter { minus_green: i >= PREDICTORS, predictor };
            trials[i] = Trial { filter, size: stored_size(self.residuals(filter, len).0) };
            if trials[i].size <= 2 {
                return &trials[i..=i];
            }
        }
        trials
    }

    /// Returns the trial with the lowest entropy. Counting symbols is slow, so this uses only part
    /// of the sample, and only the trials whose quick estimate is close to the best.
    fn cheapest_coded(&mut self, len: usize, trials: &[Trial], median_weight: usize) -> Trial {
        let least = trials.iter().map(|trial| trial.size).min().unwrap_or(len);
        let part = (len * ENTROPY_RUNS / least.max(1)).min(len);
        let mut close = trials.iter().copied().filter(|trial| trial.size <= least + least / 2);
        if close.clone().count() == 1 {
            return close.next().unwrap_or_default();
        }
        let costs = close.map(|trial| {
            let (residuals, room) = self.residuals(trial.filter, part);
            let size = coded_size(residuals, room);
            let is_median = trial.filter.predictor == Predictor::Median;
            (trial, if is_median { size / FAIR * median_weight } else { size })
        });
        cheapest(costs, MARGIN_CODED)
    }

    /// Returns the sample's first `len` residuals under `filter`, and a scratch buffer.
    fn residuals(&mut self, filter: Filter, len: usize) -> (&[u8], &mut [u8]) {
        let sample = if filter.minus_green { &self.minus_green } else { &self.plain };
        let residuals = &mut self.spare.bytes[..len];
        filter.predictor.encode_row(&sample.bytes[..len], sample.above, residuals);
        (residuals, self.spare.above)
    }
}

impl Sample<'_> {
    /// Fills the sample, and returns its length. For a plane with one row, the bytes above are
    /// zeros.
    fn take_from(&mut self, plane: &[u8], width: usize) -> usize {
        if plane.len() == width {
            let len = gather(plane, self.bytes);
            self.above[..len].fill(0);
            return len;
        }
        gather(&plane[..plane.len() - width], self.above);
        gather(&plane[width..], self.bytes)
    }
}

fn buffer_len(plane_len: usize) -> usize {
    plane_len.min(MAX_SAMPLE) + LANES
}

/// Copies a sample of `src` to `dst`, and returns its length. A short `src` is copied whole.
/// Otherwise the sampled positions depend only on the length of `src`, so samples of two planes
/// line up.
fn gather(src: &[u8], dst: &mut [u8]) -> usize {
    if src.len() <= MAX_SAMPLE {
        dst[..src.len()].copy_from_slice(src);
        return src.len();
    }
    let stretches = dst[..MAX_SAMPLE].as_chunks_mut::<STRETCH>().0;
    for (stretch, at) in stretches.iter_mut().zip(places(src.len() - STRETCH)) {
        stretch.copy_from_slice(&src[at..at + STRETCH]);
    }
    MAX_SAMPLE
}

/// Returns the cheapest trial. A later one wins only if it saves more than `1 / margin` of the
/// cost.
fn cheapest(costs: impl Iterator<Item = (Trial, usize)>, margin: usize) -> Trial {
    let best =
        costs.reduce(|best, next| if next.1 + best.1 / margin < best.1 { next } else { best });
    best.unwrap_or_default().0
}

/// Estimates the size after Mespotine RLE. Each run takes two bytes. A single 0 also takes two,
/// because 0 is a listed value, which is always followed by a count.
fn stored_size(residuals: &[u8]) -> usize {
    dispatch!(|s| {
        let (mut scanner, mut carry) = (Scanner::new(s, residuals), 0);
        let (mut saved, mut single_zeros) = (0, 0);
        for rest in residuals.chunks(LANES) {
            let chunk = scanner.next(rest);
            let singles = !(chunk.repeats | chunk.repeats >> 1) & chunk.valid >> 1;
            saved += (chunk.repeats & (chunk.repeats << 1 | carry)).count_ones() as usize;
            single_zeros += (singles & s.eq(chunk.bytes, s.splat(0))).count_ones() as usize;
            carry = chunk.repeats >> 63;
        }
        residuals.len() - saved.saturating_sub(single_zeros)
    })
}

/// Estimates the entropy of the runs' positions and values, in units of 1/256 bit.
fn coded_size(residuals: &[u8], values: &mut [u8]) -> usize {
    dispatch!(|s| {
        let (mut scanner, mut runs) = (Scanner::new(s, residuals), 0);
        for rest in residuals.chunks(LANES) {
            let chunk = scanner.next(rest);
            runs += s.compress(chunk.bytes, chunk.valid & !chunk.repeats, window_mut(values, runs));
        }
        let mut counts = [0_u32; 256];
        for &value in &values[..runs] {
            counts[usize::from(value)] += 1;
        }
        let mut known = weighted_log((residuals.len() - runs) as u32);
        for count in counts {
            known += weighted_log(count);
        }
        weighted_log(residuals.len() as u32).saturating_sub(known) as usize
    })
}
