//! The wavefront's vectors of 16 bytes, in SSE2.

use core::{arch::x86_64::*, mem::transmute};

pub(super) type Vector = __m128i;

#[inline(always)]
pub(super) fn load(bytes: [u8; 16]) -> Vector {
    // SAFETY: any 16 bytes are valid as either type.
    unsafe { transmute(bytes) }
}

#[inline(always)]
pub(super) fn store(vector: Vector) -> [u8; 16] {
    // SAFETY: as above.
    unsafe { transmute(vector) }
}

/// Interleaves the lanes of `a` and `b`.
#[inline(always)]
pub(super) fn zip(a: Vector, b: Vector) -> [Vector; 2] {
    // SAFETY: SSE2 is enabled at compile time.
    unsafe { [_mm_unpacklo_epi8(a, b), _mm_unpackhi_epi8(a, b)] }
}

/// `yes` in the lanes where `mask` is all ones, and `no` where it is 0.
#[inline(always)]
pub(super) fn select(mask: Vector, yes: Vector, no: Vector) -> Vector {
    // SAFETY: as above.
    unsafe { _mm_or_si128(_mm_and_si128(mask, yes), _mm_andnot_si128(mask, no)) }
}

/// Shifts `diagonal` down by one row. The new first lane is removed from the front of `top`.
#[inline(always)]
pub(super) fn move_down(diagonal: Vector, top: &mut Vector) -> Vector {
    // SAFETY: as above.
    unsafe {
        let first = _mm_and_si128(*top, _mm_cvtsi32_si128(0xFF));
        *top = _mm_srli_si128(*top, 1);
        _mm_or_si128(_mm_slli_si128(diagonal, 1), first)
    }
}

/// Adds the median prediction to `residual`. The prediction equals `left + above` minus the median
/// of `left`, `above` and `corner`.
#[inline(always)]
pub(super) fn add_median(residual: Vector, left: Vector, above: Vector, corner: Vector) -> Vector {
    // SAFETY: as above.
    unsafe {
        let (low, high) = (_mm_min_epu8(left, corner), _mm_max_epu8(left, corner));
        let middle = _mm_min_epu8(_mm_max_epu8(above, low), high);
        _mm_sub_epi8(_mm_add_epi8(_mm_add_epi8(residual, left), above), middle)
    }
}
