//! The AVX2 steps of the fax codec, which work on many 16-bit pixel positions at once.
//!
//! A *change* is the position of a changing element: a pixel whose colour differs from the pixel
//! before it. Positions are below 32,768, so signed comparisons order them correctly.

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
    /// Returns an `Avx2` if the level in use is AVX2 or AVX-512.
    #[inline(always)]
    pub fn in_use() -> Option<Self> {
        // SAFETY: `cpu` returns only a supported level, and `Level::Avx512` requires every feature
        // of `Level::Avx2`.
        matches!(cpu(), Cpu::Avx2(_) | Cpu::Avx512(_)).then(|| unsafe { Self::new() })
    }

    /// Returns the 16 consecutive numbers that start at `first`.
    #[inline(always)]
    pub fn count_from(self, first: u16) -> [u16; 16] {
        let steps = cast::<[u16; 16], _>([0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15]);
        // SAFETY: `self` proves the features.
        cast(unsafe { _mm256_add_epi16(_mm256_set1_epi16(first as i16), steps) })
    }

    /// Like [`Simd::enter`], but never inlined, so that `f` has all the registers to itself. Some
    /// compiler versions ignore `#[inline(never)]` on a function with target features. This wrapper
    /// has none.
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

/// Repeats a table in both halves of a register, because a shuffle works within each half.
#[inline(always)]
fn twice(table: [u8; 16]) -> __m256i {
    cast([table, table])
}
