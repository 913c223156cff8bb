//! Joins code words that wait in slots: a length in the high byte, and the bits in the low one.

use super::sixteen;
use crate::simd::Avx2;
use bytemuck::cast;
use core::arch::x86_64::*;

impl Avx2 {
    /// The bits, then the lengths, of each 8 slots, in the order 0, 2, 1, 3. No slot is longer than
    /// 16 bits, and the bits are right where the length is at most 64.
    #[inline(always)]
    pub fn join_slots(self, slots: &[u16; 32]) -> [[u64; 4]; 2] {
        let (front_bits, front_lens) = self.join_fours(sixteen::<0, 32>(slots));
        let (back_bits, back_lens) = self.join_fours(sixteen::<16, 32>(slots));
        // SAFETY: `self` proves the features.
        unsafe {
            let second_lens = _mm256_unpackhi_epi64(front_lens, back_lens);
            let firsts = _mm256_unpacklo_epi64(front_bits, back_bits);
            let seconds = _mm256_unpackhi_epi64(front_bits, back_bits);
            [
                cast(_mm256_or_si256(_mm256_sllv_epi64(firsts, second_lens), seconds)),
                cast(_mm256_add_epi64(_mm256_unpacklo_epi64(front_lens, back_lens), second_lens)),
            ]
        }
    }

    /// The bits and the lengths of each 4 slots.
    #[inline(always)]
    fn join_fours(self, slots: __m256i) -> (__m256i, __m256i) {
        // SAFETY: `self` proves the features.
        unsafe {
            let zero = _mm256_setzero_si256();
            let lens = _mm256_srli_epi16(slots, 8);
            let bits = _mm256_and_si256(slots, _mm256_set1_epi16(0xFF));
            let firsts = _mm256_blend_epi16(bits, zero, 0xAA);
            let firsts = _mm256_sllv_epi32(firsts, _mm256_srli_epi32(slots, 24));
            let pairs = _mm256_or_si256(firsts, _mm256_srli_epi32(bits, 16));
            let second_lens = _mm256_sad_epu8(_mm256_blend_epi32(lens, zero, 0x55), zero);
            let firsts = _mm256_sllv_epi64(_mm256_blend_epi32(pairs, zero, 0xAA), second_lens);
            (_mm256_or_si256(firsts, _mm256_srli_epi64(pairs, 32)), _mm256_sad_epu8(lens, zero))
        }
    }
}
