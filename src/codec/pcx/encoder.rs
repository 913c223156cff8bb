//! Writes the runs that end within a vector, with no branch for each.

use super::{COUNT, EVEN, MAX_RUN, Pcx, look_like_counts};
use crate::{
    codec::packet::{Encoder, Progress},
    simd::{LANES, Level, Simd, first_lanes, packets::interleave, window_mut},
};

/// Up to this many runs are written faster one by one.
const FEW_RUNS: u32 = 6;

/// Lane i holds i.
const LANE_NUMBERS: [u8; LANES] = {
    let (mut lanes, mut i) = ([0; LANES], 0);
    while i < LANES {
        lanes[i] = i as u8;
        i += 1;
    }
    lanes
};

impl Encoder for Pcx {
    const REACH: usize = 2 * LANES;

    #[inline(always)]
    fn step<S: Simd>(s: S, src: &[u8], left: usize, dst: &mut [u8]) -> Progress {
        let v = s.load_at(src, 0);
        let goes_on = s.eq(v, s.load_at(src, 1)) & first_lanes(left - 1);
        let ends = !goes_on & first_lanes(left.min(MAX_RUN));
        if ends == 0 {
            *window_mut(dst, 0) = [COUNT | MAX_RUN as u8, src[0]];
            return Progress { read: MAX_RUN, written: 2 };
        }
        if ends == first_lanes(MAX_RUN) {
            let written = write_pairs(s, s.splat(COUNT | 1), v, MAX_RUN, dst);
            return Progress { read: MAX_RUN, written };
        }
        let written = if S::LEVEL == Level::Scalar || ends.count_ones() <= FEW_RUNS {
            write_each(src, ends, dst)
        } else {
            write_all(s, v, ends, dst)
        };
        Progress { read: LANES - ends.leading_zeros() as usize, written }
    }
}

/// Writes the runs whose last lanes are `ends`, one by one.
#[inline(always)]
fn write_each(src: &[u8], mut ends: u64, dst: &mut [u8]) -> usize {
    let (mut read, mut written) = (0, 0);
    while ends != 0 {
        let end = ends.trailing_zeros() as usize + 1;
        let (len, value) = ((end - read) as u8, src[read]);
        let counted = usize::from((len > 1) | (value >= COUNT));
        dst[written] = COUNT | len;
        dst[written + counted] = value;
        (read, written) = (end, written + counted + 1);
        ends &= ends - 1;
    }
    written
}

/// Writes the runs whose last lanes are `ends`, all at once.
#[inline(always)]
fn write_all<S: Simd>(s: S, v: S::V, ends: u64, dst: &mut [u8]) -> usize {
    let (mut values, mut lanes) = ([0; LANES], [0; LANES]);
    let runs = s.compress(v, ends, &mut values);
    s.compress(s.load(&LANE_NUMBERS), ends, &mut lanes);
    let lanes = s.load(&lanes);
    let lens = s.sub(lanes, s.shift_in(s.splat(u8::MAX), lanes));
    write_pairs(s, s.xor(lens, s.splat(COUNT)), s.load(&values), runs, dst)
}

/// Writes the first `runs` counts and values in turn, without the counts that are not needed.
#[inline(always)]
fn write_pairs<S: Simd>(s: S, counts: S::V, values: S::V, runs: usize, dst: &mut [u8]) -> usize {
    let [low, high] = interleave(s, counts, values);
    let written = write_half(s, low, 2 * runs, dst);
    if 2 * runs <= LANES {
        return written;
    }
    written + write_half(s, high, 2 * runs - LANES, &mut dst[written..])
}

#[inline(always)]
fn write_half<S: Simd>(s: S, pairs: S::V, len: usize, dst: &mut [u8]) -> usize {
    let needless = s.eq(pairs, s.splat(COUNT | 1)) & !(look_like_counts(s, pairs) >> 1) & EVEN;
    s.compress(pairs, !needless & first_lanes(len), window_mut(dst, 0))
}
