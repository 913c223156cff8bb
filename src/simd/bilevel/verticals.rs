//! Vertical codes that each take the next change of the row above.
//!
//! That holds while each new change is not left of the change before its `b1`, and is left of its
//! `b2`. In both functions `above` starts at the change before `b1`.

use super::{eight, sixteen, twice};
use crate::simd::Avx2;
use bytemuck::cast;
use core::arch::x86_64::*;

impl Avx2 {
    /// Writes a slot for each of the `changes`, and counts those at the front that are right.
    /// `codes` has the bits for each `a1 - b1 + 3`, and from index 8 the lengths.
    #[inline(always)]
    pub fn code_verticals(
        self,
        changes: &[u16; 16],
        above: &[u16; 18],
        codes: [u8; 16],
        slots: &mut [u16; 16],
    ) -> usize {
        let (a1, before) = (sixteen::<0, 16>(changes), sixteen::<0, 18>(above));
        let (b1, b2) = (sixteen::<1, 18>(above), sixteen::<2, 18>(above));
        // SAFETY: `self` proves the features.
        unsafe {
            let offsets = _mm256_sub_epi16(a1, b1);
            let least = _mm256_max_epi16(before, _mm256_sub_epi16(b1, _mm256_set1_epi16(3)));
            let most = _mm256_min_epi16(
                _mm256_sub_epi16(b2, _mm256_set1_epi16(1)),
                _mm256_add_epi16(b1, _mm256_set1_epi16(3)),
            );
            let unfit =
                _mm256_or_si256(_mm256_cmpgt_epi16(least, a1), _mm256_cmpgt_epi16(a1, most));
            let low_bytes = twice([0, 0, 2, 2, 4, 4, 6, 6, 8, 8, 10, 10, 12, 12, 14, 14]);
            let keys = _mm256_shuffle_epi8(offsets, low_bytes);
            let keys = _mm256_add_epi8(keys, _mm256_set1_epi16(i16::from_le_bytes([3, 8 + 3])));
            *slots = cast(_mm256_shuffle_epi8(twice(codes), keys));
            _mm256_movemask_epi8(unfit).trailing_zeros() as usize / 2
        }
    }

    /// Writes the changes from `b1` on, each moved by the signed high half of its byte of `offsets`.
    /// Gives two bits for each, which are ones if it is right.
    #[inline(always)]
    pub fn place_verticals(
        self,
        offsets: [u8; 8],
        above: &[u16; 10],
        changes: &mut [u16; 8],
    ) -> u16 {
        // SAFETY: `self` proves the features.
        unsafe {
            let offsets = _mm_cvtsi64_si128(i64::from_le_bytes(offsets));
            let offsets = _mm_srai_epi16(_mm_unpacklo_epi8(offsets, offsets), 12);
            let a1 = _mm_add_epi16(eight::<1, 10>(above), offsets);
            *changes = cast(a1);
            let too_early = _mm_cmpgt_epi16(eight::<0, 10>(above), a1);
            let fit = _mm_andnot_si128(too_early, _mm_cmpgt_epi16(eight::<2, 10>(above), a1));
            _mm_movemask_epi8(fit) as u16
        }
    }
}
