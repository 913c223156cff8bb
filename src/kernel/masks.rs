//! Arithmetic on masks of 64 lanes. The examples show lane 0, the lowest bit, on the left.

/// In each lane, the XOR of the lanes up to and including it.
///
/// ```text
/// bits     . 1 . . 1 . 1 .
/// result   . 1 1 1 . . 1 1
/// ```
#[inline(always)]
pub(crate) fn running_xor(bits: u64) -> u64 {
    running_xor_along(bits, |bits, lanes| bits << lanes)
}

/// [`running_xor`] in the direction in which `shift` moves bits.
#[inline(always)]
pub(crate) fn running_xor_along(bits: u64, shift: impl Fn(u64, u32) -> u64) -> u64 {
    [1, 2, 4, 8, 16, 32].into_iter().fold(bits, |bits, lanes| bits ^ shift(bits, lanes))
}

/// The first, third, fifth and so on of each stretch of set lanes. That tells marks from the bytes
/// after them, which may look like marks too. A carry clears the stretches that start on an even lane.
///
/// ```text
/// bits     . 1 1 . 1 1 1 .
/// result   . 1 . . 1 . 1 .
/// ```
#[inline(always)]
pub(crate) fn every_other(bits: u64) -> u64 {
    const EVEN: u64 = 0x5555_5555_5555_5555;
    let even_starts = bits & !(bits << 1) & EVEN;
    bits & (bits.wrapping_add(even_starts) ^ EVEN)
}
