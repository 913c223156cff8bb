//! Where the encoder takes its samples, and what it makes of their counts.

/// Places in `0..len`. Steps of the golden ratio spread any number of them evenly, whatever period
/// the data has.
pub(super) fn places(len: usize) -> impl Iterator<Item = usize> {
    (1_u32..).map(move |i| ((u64::from(i.wrapping_mul(0x9E37_79B9)) * len as u64) >> 32) as usize)
}

/// `n * log2(n)` in 256ths, for `n` below 2^19.
#[inline(always)]
pub(super) fn weighted_log(n: u32) -> u32 {
    n * log(n)
}

/// `log2(n)` in 256ths, for `n` below 2^24; 0 for 0.
#[inline(always)]
pub(super) fn log(n: u32) -> u32 {
    // A float's exponent and first 8 bits of fraction are nearly its logarithm, and a parabola makes
    // up most of the difference. The conversion is exact, so every target gives the same.
    let linear = ((n.max(1) as i32 as f32).to_bits() >> 15) - (127 << 8);
    let fraction = linear & 0xFF;
    linear + ((fraction * (256 - fraction) * 89) >> 16)
}
