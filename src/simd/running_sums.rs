//! Running sums of bytes, which undo a prediction from the byte to the left.
//!
//! ```text
//! for each register of bytes:
//!     add the register to itself shifted by 1, 2, 4, ... lanes
//!     add the total of all earlier registers
//! finish the remaining bytes one at a time
//! ```

use super::Simd;

/// Replaces each byte by the wrapping sum of all the bytes up to it.
#[inline(always)]
pub(crate) fn running_sums<S: Simd>(_: S, bytes: &mut [u8]) {
    let done = match S::LEVEL {
        #[cfg(x86_levels)]
        // SAFETY: a value of `S` proves its level's features, and both levels have AVX2.
        super::Level::Avx2 | super::Level::Avx512 => unsafe { avx2(bytes.as_chunks_mut().0) },
        #[cfg(neon)]
        super::Level::Neon => neon(bytes.as_chunks_mut().0),
        _ => 0_usize,
    };
    let mut sum = 0_u8;
    for byte in bytes.iter_mut().skip(done.saturating_sub(1)) {
        sum = sum.wrapping_add(*byte);
        *byte = sum;
    }
}

/// Computes the running sums of whole registers, and returns the number of bytes done. Each
/// iteration depends on the previous one through a single addition.
#[cfg(x86_levels)]
#[target_feature(enable = "avx2")]
fn avx2(vectors: &mut [[u8; 32]]) -> usize {
    use core::arch::x86_64::*;
    let mut before = _mm256_setzero_si256();
    for bytes in &mut *vectors {
        // SAFETY: the array has 32 bytes.
        let mut sums = unsafe { _mm256_loadu_si256(bytes.as_ptr().cast()) };
        sums = _mm256_add_epi8(sums, _mm256_slli_si256(sums, 1));
        sums = _mm256_add_epi8(sums, _mm256_slli_si256(sums, 2));
        sums = _mm256_add_epi8(sums, _mm256_slli_si256(sums, 4));
        sums = _mm256_add_epi8(sums, _mm256_slli_si256(sums, 8));
        let halves = _mm256_shuffle_epi8(sums, _mm256_set1_epi8(15));
        sums = _mm256_add_epi8(sums, _mm256_permute2x128_si256(halves, halves, 0x08));
        // SAFETY: as above.
        unsafe { _mm256_storeu_si256(bytes.as_mut_ptr().cast(), _mm256_add_epi8(sums, before)) };
        let total = _mm256_add_epi8(halves, _mm256_permute2x128_si256(halves, halves, 0x01));
        before = _mm256_add_epi8(before, total);
    }
    size_of_val(vectors)
}

/// The same as `avx2`, for NEON.
#[cfg(neon)]
#[inline(always)]
fn neon(vectors: &mut [[u8; 16]]) -> usize {
    use core::arch::aarch64::*;
    // SAFETY: NEON is enabled at compile time, and each array has 16 bytes.
    unsafe {
        let zero = vdupq_n_u8(0);
        let mut before = zero;
        for bytes in &mut *vectors {
            let mut sums = vld1q_u8(bytes.as_ptr());
            sums = vaddq_u8(sums, vextq_u8(zero, sums, 15));
            sums = vaddq_u8(sums, vextq_u8(zero, sums, 14));
            sums = vaddq_u8(sums, vextq_u8(zero, sums, 12));
            sums = vaddq_u8(sums, vextq_u8(zero, sums, 8));
            vst1q_u8(bytes.as_mut_ptr(), vaddq_u8(sums, before));
            before = vaddq_u8(before, vdupq_laneq_u8(sums, 15));
        }
    }
    size_of_val(vectors)
}
