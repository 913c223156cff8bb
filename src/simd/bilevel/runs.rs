//! Turns 8 black runs into pixels at once.
//!
//! ```text
//! for each run, in parallel:
//!     make 64 pixels that start at the byte in which the run starts, with the run's pixels set
//!     add the pixels that earlier runs have in that first byte
//! ```
//!
//! The caller stores the 8 results in order, without reading the row. Each store overwrites the
//! run's first byte, so it has to include the earlier runs in that byte. A byte has space for at
//! most three.

use super::{sixteen, twice};
use crate::simd::Avx2;
use bytemuck::cast;
use core::arch::x86_64::*;

/// The number of changes that [`Avx2::paint_runs`] reads: the start and the end of three earlier
/// runs, and then of the 8 runs to paint.
pub(crate) const RUNS_WINDOW: usize = 6 + 16;

/// The pixels of 8 runs.
pub(crate) struct Painted {
    /// For each run, 64 pixels from the start of its first byte, including earlier runs in that
    /// byte.
    pub pixels: [[u8; 8]; 8],
    /// Bit i is set if run i continues past its 64 pixels. The caller must paint the rest.
    pub long: u32,
}

impl Avx2 {
    /// True if the changes are strictly increasing.
    #[inline(always)]
    pub fn are_rising(self, changes: &[u16; 17]) -> bool {
        let (earlier, later) = (sixteen::<0, 17>(changes), sixteen::<1, 17>(changes));
        // SAFETY: `self` proves the features.
        unsafe { _mm256_movemask_epi8(_mm256_cmpgt_epi16(later, earlier)) == -1 }
    }

    #[inline(always)]
    pub fn paint_runs(self, window: &[u16; RUNS_WINDOW]) -> Painted {
        let runs = sixteen::<6, RUNS_WINDOW>(window);
        // SAFETY: `self` proves the features.
        unsafe {
            let (ones, low_half) = (_mm256_set1_epi8(-1), _mm256_set1_epi32(0xFFFF));
            let starts = twice([0, 1, 0, 1, 4, 5, 4, 5, 8, 9, 8, 9, 12, 13, 12, 13]);
            let left = _mm256_and_si256(_mm256_shuffle_epi8(runs, starts), _mm256_set1_epi16(!7));
            let places = _mm256_subs_epu16(runs, left);
            let (start, end) = (_mm256_and_si256(places, low_half), _mm256_srli_epi32(places, 16));

            let front =
                _mm256_xor_si256(_mm256_srlv_epi32(ones, start), _mm256_srlv_epi32(ones, end));
            let back_end = _mm256_subs_epu16(end, _mm256_set1_epi32(32));
            let back = _mm256_xor_si256(ones, _mm256_srlv_epi32(ones, back_end));
            let big_endian = twice([3, 2, 1, 0, 7, 6, 5, 4, 11, 10, 9, 8, 15, 14, 13, 12]);
            let front = _mm256_shuffle_epi8(front, big_endian);
            let back = _mm256_shuffle_epi8(back, big_endian);

            // Each earlier change inverts the pixels of the byte that are left of it.
            let mut earlier = self.left_of(sixteen::<0, RUNS_WINDOW>(window), left);
            earlier =
                _mm256_xor_si256(earlier, self.left_of(sixteen::<2, RUNS_WINDOW>(window), left));
            earlier =
                _mm256_xor_si256(earlier, self.left_of(sixteen::<4, RUNS_WINDOW>(window), left));
            earlier = _mm256_xor_si256(earlier, _mm256_srli_epi32(earlier, 16));
            let front = _mm256_or_si256(front, _mm256_and_si256(earlier, low_half));

            let [a, b, e, f]: [[u8; 8]; 4] = cast(_mm256_unpacklo_epi32(front, back));
            let [c, d, g, h]: [[u8; 8]; 4] = cast(_mm256_unpackhi_epi32(front, back));
            let long = _mm256_cmpgt_epi32(end, _mm256_set1_epi32(64));
            Painted {
                pixels: [a, b, c, d, e, f, g, h],
                long: _mm256_movemask_ps(_mm256_castsi256_ps(long)) as u32,
            }
        }
    }

    /// In each lane, a byte whose pixels are ones from `left` up to the change.
    #[inline(always)]
    fn left_of(self, changes: __m256i, left: __m256i) -> __m256i {
        let pixels = twice([0, 0x80, 0xC0, 0xE0, 0xF0, 0xF8, 0xFC, 0xFE, 0, 0, 0, 0, 0, 0, 0, 0]);
        // SAFETY: `self` proves the features.
        unsafe { _mm256_shuffle_epi8(pixels, _mm256_subs_epu16(changes, left)) }
    }
}
