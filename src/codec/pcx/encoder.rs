//! Writes the runs that end within a vector, with no branch for each.

use super::{COUNT, MAX_RUN, Pcx, look_like_counts};
use crate::{
    kernel::packet::{Encoder, Moved},
    simd::{LANES, Level, Simd, first_lanes, window_mut},
};

/// Up to this many runs are written faster one by one.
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
    let counted = ends & (!(ends << 1 | 1) | look_like_counts(s, v));
    let counts = s.add(s.gaps(ends), s.splat(COUNT | 1));
    s.weave([counts, v], [counted, ends], window_mut(dst, 0))
}
