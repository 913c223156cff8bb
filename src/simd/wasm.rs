//! WebAssembly's simd128. The file is compiled only where the target has it.

use super::{
    Level,
    narrow::{Narrow, Register},
};
use core::arch::wasm32::*;

pub(crate) type Simd128 = Narrow<V128>;

#[derive(Clone, Copy)]
pub(crate) struct V128;

// SAFETY: the target has simd128.
unsafe impl Register for V128 {
    const LEVEL: Level = Level::Simd128;
    type R = v128;

    #[inline(always)]
    fn enter<T>(self, f: impl FnOnce() -> T) -> T {
        super::enter_baseline(Narrow(self), f)
    }

    #[inline(always)]
    fn load(self, src: &[u8; 16]) -> Self::R {
        // SAFETY: the array has 16 bytes.
        unsafe { v128_load(src.as_ptr().cast()) }
    }

    #[inline(always)]
    fn bytes(self, r: Self::R) -> [u8; 16] {
        // SAFETY: both have 16 bytes, and any bits are valid.
        unsafe { core::mem::transmute(r) }
    }

    #[inline(always)]
    fn splat(self, byte: u8) -> Self::R {
        u8x16_splat(byte)
    }

    #[inline(always)]
    fn words(self, low: u64, high: u64) -> Self::R {
        u64x2(low, high)
    }

    #[inline(always)]
    fn eq(self, a: Self::R, b: Self::R) -> Self::R {
        u8x16_eq(a, b)
    }

    #[inline(always)]
    fn top_bits(self, r: Self::R) -> u16 {
        u8x16_bitmask(r)
    }

    #[inline(always)]
    fn and(self, a: Self::R, b: Self::R) -> Self::R {
        v128_and(a, b)
    }

    #[inline(always)]
    fn add(self, a: Self::R, b: Self::R) -> Self::R {
        u8x16_add(a, b)
    }

    #[inline(always)]
    fn sub(self, a: Self::R, b: Self::R) -> Self::R {
        u8x16_sub(a, b)
    }

    #[inline(always)]
    fn max(self, a: Self::R, b: Self::R) -> Self::R {
        u8x16_max(a, b)
    }

    #[inline(always)]
    fn xor(self, a: Self::R, b: Self::R) -> Self::R {
        v128_xor(a, b)
    }

    #[inline(always)]
    fn saturating_add(self, a: Self::R, b: Self::R) -> Self::R {
        u8x16_add_sat(a, b)
    }

    #[inline(always)]
    fn average(self, a: Self::R, b: Self::R) -> Self::R {
        u8x16_avgr(a, b)
    }

    #[inline(always)]
    fn multiply_pairs(self, a: Self::R, b: Self::R) -> Self::R {
        u16x8_mul(a, b)
    }

    #[inline(always)]
    fn greater(self, a: Self::R, b: Self::R) -> Self::R {
        i8x16_gt(a, b)
    }

    #[inline(always)]
    fn unzip(self, low: Self::R, high: Self::R) -> [Self::R; 2] {
        [
            u8x16_shuffle::<0, 2, 4, 6, 8, 10, 12, 14, 16, 18, 20, 22, 24, 26, 28, 30>(low, high),
            u8x16_shuffle::<1, 3, 5, 7, 9, 11, 13, 15, 17, 19, 21, 23, 25, 27, 29, 31>(low, high),
        ]
    }

    #[inline(always)]
    fn eighth(self, r: Self::R) -> Self::R {
        u16x8_shr(r, 3)
    }

    #[inline(always)]
    fn blend(self, flags: Self::R, yes: Self::R, no: Self::R) -> Self::R {
        v128_bitselect(yes, no, flags)
    }

    #[inline(always)]
    fn shuffle(self, table: Self::R, indices: Self::R) -> Self::R {
        u8x16_swizzle(table, indices)
    }

    #[inline(always)]
    fn shift_in(self, before: Self::R, r: Self::R) -> Self::R {
        u8x16_shuffle::<15, 16, 17, 18, 19, 20, 21, 22, 23, 24, 25, 26, 27, 28, 29, 30>(before, r)
    }

    #[inline(always)]
    fn zip(self, a: Self::R, b: Self::R) -> [Self::R; 2] {
        [
            u8x16_shuffle::<0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23>(a, b),
            u8x16_shuffle::<8, 24, 9, 25, 10, 26, 11, 27, 12, 28, 13, 29, 14, 30, 15, 31>(a, b),
        ]
    }
}
