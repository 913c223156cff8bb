//! SSE4.1 and POPCNT, for x86-64 without AVX2.

use super::{
    Level,
    narrow::{Narrow, Register},
};
use core::arch::x86_64::*;

pub(crate) type Sse4 = Narrow<Xmm>;

#[derive(Clone, Copy)]
pub(crate) struct Xmm(());

impl Sse4 {
    /// # Safety
    /// The CPU must support [`Level::Sse4`].
    pub(super) unsafe fn new() -> Self {
        Self(Xmm(()))
    }
}

// SAFETY: the field is private, so only `Sse4::new` creates a value, and it requires the features.
unsafe impl Register for Xmm {
    const LEVEL: Level = Level::Sse4;
    type R = __m128i;

    #[inline(always)]
    fn enter<T>(self, f: impl FnOnce() -> T) -> T {
        super::enter_sse4(Narrow(self), f)
    }

    #[inline(always)]
    fn load(self, src: &[u8; 16]) -> Self::R {
        // SAFETY: `self` proves the features, and the array has 16 bytes.
        unsafe { _mm_loadu_si128(src.as_ptr().cast()) }
    }

    #[inline(always)]
    fn bytes(self, r: Self::R) -> [u8; 16] {
        // SAFETY: both have 16 bytes, and any bits are valid.
        unsafe { core::mem::transmute(r) }
    }

    #[inline(always)]
    fn splat(self, byte: u8) -> Self::R {
        // SAFETY: `self` proves the features.
        unsafe { _mm_set1_epi8(byte as i8) }
    }

    #[inline(always)]
    fn words(self, low: u64, high: u64) -> Self::R {
        // SAFETY: `self` proves the features.
        unsafe { _mm_set_epi64x(high as i64, low as i64) }
    }

    #[inline(always)]
    fn eq(self, a: Self::R, b: Self::R) -> Self::R {
        // SAFETY: `self` proves the features.
        unsafe { _mm_cmpeq_epi8(a, b) }
    }

    #[inline(always)]
    fn top_bits(self, r: Self::R) -> u16 {
        // SAFETY: `self` proves the features.
        unsafe { _mm_movemask_epi8(r) as u16 }
    }

    #[inline(always)]
    fn and(self, a: Self::R, b: Self::R) -> Self::R {
        // SAFETY: `self` proves the features.
        unsafe { _mm_and_si128(a, b) }
    }

    #[inline(always)]
    fn add(self, a: Self::R, b: Self::R) -> Self::R {
        // SAFETY: `self` proves the features.
        unsafe { _mm_add_epi8(a, b) }
    }

    #[inline(always)]
    fn sub(self, a: Self::R, b: Self::R) -> Self::R {
        // SAFETY: `self` proves the features.
        unsafe { _mm_sub_epi8(a, b) }
    }

    #[inline(always)]
    fn max(self, a: Self::R, b: Self::R) -> Self::R {
        // SAFETY: `self` proves the features.
        unsafe { _mm_max_epu8(a, b) }
    }

    #[inline(always)]
    fn xor(self, a: Self::R, b: Self::R) -> Self::R {
        // SAFETY: `self` proves the features.
        unsafe { _mm_xor_si128(a, b) }
    }

    #[inline(always)]
    fn saturating_add(self, a: Self::R, b: Self::R) -> Self::R {
        // SAFETY: `self` proves the features.
        unsafe { _mm_adds_epu8(a, b) }
    }

    #[inline(always)]
    fn average(self, a: Self::R, b: Self::R) -> Self::R {
        // SAFETY: `self` proves the features.
        unsafe { _mm_avg_epu8(a, b) }
    }

    #[inline(always)]
    fn multiply_pairs(self, a: Self::R, b: Self::R) -> Self::R {
        // SAFETY: `self` proves the features.
        unsafe { _mm_mullo_epi16(a, b) }
    }

    #[inline(always)]
    fn greater(self, a: Self::R, b: Self::R) -> Self::R {
        // SAFETY: `self` proves the features.
        unsafe { _mm_cmpgt_epi8(a, b) }
    }

    #[inline(always)]
    fn unzip(self, low: Self::R, high: Self::R) -> [Self::R; 2] {
        // SAFETY: `self` proves the features.
        unsafe {
            let even = _mm_set1_epi16(0xFF);
            [
                _mm_packus_epi16(_mm_and_si128(low, even), _mm_and_si128(high, even)),
                _mm_packus_epi16(_mm_srli_epi16(low, 8), _mm_srli_epi16(high, 8)),
            ]
        }
    }

    #[inline(always)]
    fn eighth(self, r: Self::R) -> Self::R {
        // SAFETY: `self` proves the features.
        unsafe { _mm_srli_epi16(r, 3) }
    }

    #[inline(always)]
    fn blend(self, flags: Self::R, yes: Self::R, no: Self::R) -> Self::R {
        // SAFETY: `self` proves the features.
        unsafe { _mm_blendv_epi8(no, yes, flags) }
    }

    #[inline(always)]
    fn shuffle(self, table: Self::R, indices: Self::R) -> Self::R {
        // SAFETY: `self` proves the features.
        unsafe { _mm_shuffle_epi8(table, indices) }
    }

    #[inline(always)]
    fn shift_in(self, before: Self::R, r: Self::R) -> Self::R {
        // SAFETY: `self` proves the features.
        unsafe { _mm_alignr_epi8(r, before, 15) }
    }

    #[inline(always)]
    fn zip(self, a: Self::R, b: Self::R) -> [Self::R; 2] {
        // SAFETY: `self` proves the features.
        unsafe { [_mm_unpacklo_epi8(a, b), _mm_unpackhi_epi8(a, b)] }
    }
}
