//! The PCX encoding kernel. Each step compares a vector with the same bytes shifted by one, to find
//! where runs end. It then writes all those runs, without branching on their lengths or values.

use super::{COUNT, MAX_RUN, Pcx, look_like_counts};
use crate::{
    kernel::packet::{Encoder, Moved},
    simd::{LANES, Level, Simd, first_lanes, window_mut},
};

/// If a vector has at most this many runs, writing them one by one is faster.
const FEW_RUNS: u32 = 6;

impl Encoder for Pcx {
    const REACH: usize = 2 * LANES;

    #[inline(always)]
    fn step<S: Simd>(s: S, src: &[u8], left: usize, dst: &mut [u8]) -> Moved {
        let v = s.load_at(src, 0);
        let goes_on = s.eq(v, s.load_at(src, 1)) & first_lanes(left - 1);
        let ends = !goes_on & first_lanes(left.min(MAX_RUN));
        if ends == 0 {
            *window_mut(dst, 0) = [COUNT | MAX_RUN as u8, src[0]];
            return Moved { read: MAX_RUN, written: 2 };
        }
        let written = if S::LEVEL == Level::Scalar || ends.count_ones() <= FEW_RUNS {
            write_each(src, ends, dst)
        } else {
            write_all(s, v, ends, dst)
        };
        Moved { read: LANES - ends.leading_zeros() as usize, written }
    }
}

/// Writes the runs one by one. `ends` marks the last lane of each run.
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

/// Writes the runs all at once, by interleaving a vector of counts with the vector of values.
/// `ends` marks the last lane of each run, and `counted` marks the runs that need a count.
#[inline(always)]
fn write_all<S: Simd>(s: S, v: S::V, ends: u64, dst: &mut [u8]) -> usize {
    let counted = ends & (!(ends << 1 | 1) | look_like_counts(s, v));
    let counts = s.add(s.gaps(ends), s.splat(COUNT | 1));
    s.weave([counts, v], [counted, ends], window_mut(dst, 0))
}
