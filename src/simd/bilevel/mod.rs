//! The steps of fax coding that AVX2 takes many at a time, on pixel positions of 16 bits.
//!
//! Positions are below 32,768, so that signed comparisons order them.

mod edges;
mod runs;
mod slots;
mod verticals;

pub(crate) use edges::Edges;
pub(crate) use runs::RUNS_WINDOW;

use super::{Avx2, Cpu, Simd, cpu};
use bytemuck::cast;
use core::arch::x86_64::*;

impl Avx2 {
    /// The proof of AVX2, if the level in use includes it.
    #[inline(always)]
    pub fn in_use() -> Option<Self> {
        // SAFETY: both levels have all of AVX2's features.
        matches!(cpu(), Cpu::Avx2(_) | Cpu::Avx512(_)).then(|| unsafe { Self::new() })
    }

    /// 16 numbers that rise by 1.
    #[inline(always)]
    pub fn count_from(self, first: u16) -> [u16; 16] {
        let steps = cast::<[u16; 16], _>([0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15]);
        // SAFETY: `self` proves the features.
        cast(unsafe { _mm256_add_epi16(_mm256_set1_epi16(first as i16), steps) })
    }

    /// [`Simd::enter`] that is never inlined, so that `f` has the registers to itself. Some compilers
    /// drop that request from a function with target features, but not from this one.
    #[inline(never)]
    pub fn apart<R>(self, f: impl FnOnce() -> R) -> R {
        self.enter(f)
    }
}

/// The 8 numbers from index `AT` on.
#[inline(always)]
fn eight<const AT: usize, const N: usize>(numbers: &[u16; N]) -> __m128i {
    cast(*part::<AT, 8, N>(numbers))
}

/// The 16 numbers from index `AT` on.
#[inline(always)]
fn sixteen<const AT: usize, const N: usize>(numbers: &[u16; N]) -> __m256i {
    cast(*part::<AT, 16, N>(numbers))
}

#[inline(always)]
fn part<const AT: usize, const LEN: usize, const N: usize>(numbers: &[u16; N]) -> &[u16; LEN] {
    const { assert!(AT + LEN <= N) };
    numbers[AT..].first_chunk().unwrap_or(&[0; LEN])
}

/// The same table in both halves, for a shuffle.
#[inline(always)]
fn twice(table: [u8; 16]) -> __m256i {
    cast([table, table])
}
