//! Helpers for estimating a coding's cost from a sample: where to sample, and integer logarithms.

/// Returns an endless sequence of positions in `0..len`. Stepping by the golden ratio spreads any
/// number of them evenly, and avoids falling in step with periodic data.
pub(super) fn places(len: usize) -> impl Iterator<Item = usize> {
    (1_u32..).map(move |i| ((u64::from(i.wrapping_mul(0x9E37_79B9)) * len as u64) >> 32) as usize)
}

/// Approximates `n * log2(n)` in units of 1/256, for `n` below 2^19.
#[inline(always)]
pub(super) fn weighted_log(n: u32) -> u32 {
    n * log(n)
}

/// Approximates `log2(n)` in units of 1/256, for `n` below 2^24. Returns 0 for 0.
#[inline(always)]
pub(super) fn log(n: u32) -> u32 {
    // A float's exponent and the first 8 bits of its fraction approximate its logarithm. Adding a
    // parabola removes most of the error. The conversion to float is exact, so every target
    // computes the same result.
    let linear = ((n.max(1) as i32 as f32).to_bits() >> 15) - (127 << 8);
    let fraction = linear & 0xFF;
    linear + ((fraction * (256 - fraction) * 89) >> 16)
}
