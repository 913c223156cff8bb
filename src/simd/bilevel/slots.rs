//! Concatenates code words, so that the bit writer can append 8 of them at once.
//!
//! A *slot* is a `u16` that holds one code word: its length in the high byte, and its value in the
//! low byte. Neighbouring slots are joined into pairs, the pairs into fours, and the fours into
//! eights. Each step shifts the first part left by the length of the second, and ORs the two.

use super::sixteen;
use crate::simd::Avx2;
use bytemuck::cast;
use core::arch::x86_64::*;

impl Avx2 {
    /// Joins each 8 of the 32 slots. Returns the four values and the four lengths, both in the
    /// order 0, 2, 1, 3. No slot may be longer than 16 bits. A value is valid only if its length is
    /// at most 64.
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

    /// Joins each 4 of 16 slots, and returns the values and the lengths.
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
