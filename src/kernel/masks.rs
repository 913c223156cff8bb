//! Arithmetic on masks of 64 lanes. The examples show lane 0, the lowest bit, on the left.

/// Returns, in each lane, the XOR of all lanes up to and including that one.
///
/// ```text
/// bits     . 1 . . 1 . 1 .
/// result   . 1 1 1 . . 1 1
/// ```
#[inline(always)]
pub(crate) fn running_xor(bits: u64) -> u64 {
    running_xor_along(bits, |bits, lanes| bits << lanes)
}

/// The same as [`running_xor`], but in the direction in which `shift` moves bits.
#[inline(always)]
pub(crate) fn running_xor_along(bits: u64, shift: impl Fn(u64, u32) -> u64) -> u64 {
    [1, 2, 4, 8, 16, 32].into_iter().fold(bits, |bits, lanes| bits ^ shift(bits, lanes))
}

/// Keeps the first, third, fifth and so on of each sequence of set bits. Decoders use it to tell a
/// byte that starts a run from the byte after it, which may have the same value.
///
/// ```text
/// bits     . 1 1 . 1 1 1 .
/// result   . 1 . . 1 . 1 .
/// ```
///
/// The addition sends a carry through each sequence that starts on an even lane, which clears it.
/// XORing with `EVEN` then selects the even lanes of those sequences, and the odd lanes of the
/// others.
#[inline(always)]
pub(crate) fn every_other(bits: u64) -> u64 {
    const EVEN: u64 = 0x5555_5555_5555_5555;
    let even_starts = bits & !(bits << 1) & EVEN;
    bits & (bits.wrapping_add(even_starts) ^ EVEN)
}
