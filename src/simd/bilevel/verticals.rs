//! Encodes and decodes many consecutive vertical-mode codes at once.
//!
//! As in T.4, `a1` is the next change of the current row. `b1` is the change in the row above that
//! `a1` is coded against, and `b2` is the change after `b1`.
//!
//! Both functions assume that each code uses the next change of the row above as its `b1`, and then
//! check that assumption. It holds as long as each `a1` is left of its `b2`, and is not left of the
//! change before its `b1`. The argument `above` starts at the change before the first `b1`.

use super::{eight, sixteen, twice};
use crate::simd::Avx2;
use bytemuck::cast;
use core::arch::x86_64::*;

impl Avx2 {
    /// Writes a vertical code to `slots` for each of the `changes`. Returns how many of them, from
    /// the front, are valid. `codes[a1 - b1 + 3]` is a code's value, and the entry 8 further on is
    /// its length.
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

    /// Decodes 8 vertical codes into `changes`. Each code's `a1 - b1` is the signed high nibble of
    /// its byte in `offsets`. Returns two bits for each change, which are both 1 if the change is
    /// valid.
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
