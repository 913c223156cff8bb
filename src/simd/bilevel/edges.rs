//! Finds a row's *edges*: the pixels whose colour differs from the pixel before.
//!
//! ```text
//! for each 256 pixels:
//!     XOR them with themselves shifted by one pixel         (Edges::first, Edges::later)
//!     keep the 32-pixel words that have an edge             (Edges::keep_busy)
//! for each 8 such words:
//!     list the positions of up to 8 edges of each word      (Avx2::list_edges)
//! ```

use super::twice;
use crate::simd::{Avx2, COMPRESS_8};
use bytemuck::cast;
use core::{arch::x86_64::*, hint::black_box};

/// One bit for each of 256 pixels, which is 1 if that pixel is an edge.
#[derive(Clone, Copy)]
pub(crate) struct Edges(Avx2, __m256i);

impl Edges {
    /// The edges of a row's first 32 bytes. The low bit of `white` is the colour before the first
    /// pixel.
    #[inline(always)]
    pub fn first(s: Avx2, pixels: &[u8; 32], white: u8) -> Self {
        let pixels = cast(*pixels);
        // SAFETY: `s` proves the features.
        let before = unsafe {
            let halves = _mm256_permute2x128_si256(_mm256_set1_epi8(white as i8), pixels, 0x20);
            _mm256_alignr_epi8(pixels, halves, 15)
        };
        Self::between(s, before, pixels)
    }

    /// The edges of `bytes[1..]`. `bytes[0]` supplies the pixel before them.
    #[inline(always)]
    pub fn later(s: Avx2, bytes: &[u8; 33]) -> Self {
        let ([before @ .., _], [_, pixels @ ..]) = (bytes, bytes);
        Self::between(s, cast(*before), cast(*pixels))
    }

    #[inline(always)]
    fn between(s: Avx2, before: __m256i, pixels: __m256i) -> Self {
        // SAFETY: `s` proves the features.
        Self(s, unsafe {
            let inner = _mm256_and_si256(_mm256_srli_epi16(pixels, 1), _mm256_set1_epi8(0x7F));
            let outer = _mm256_and_si256(_mm256_slli_epi16(before, 7), _mm256_set1_epi8(-0x80));
            _mm256_xor_si256(_mm256_xor_si256(pixels, inner), outer)
        })
    }

    /// Clears the edges in the first `count` bytes. `count` is at most 32.
    #[inline(always)]
    pub fn skip(self, count: usize) -> Self {
        let lanes = cast(crate::simd::indices::<32>());
        // SAFETY: `self.0` proves the features.
        Self(self.0, unsafe {
            _mm256_andnot_si256(_mm256_cmpgt_epi8(_mm256_set1_epi8(count as i8), lanes), self.1)
        })
    }

    /// Packs the 32-pixel words that have an edge at the front of `words`, and returns their
    /// number. `starts` receives the position of each one's first pixel, given that the 256 pixels
    /// begin at `start`.
    #[inline(always)]
    pub fn keep_busy(self, start: u32, words: &mut [u32; 8], starts: &mut [u32; 8]) -> usize {
        // SAFETY: `self.0` proves the features.
        unsafe {
            let blank = _mm256_cmpeq_epi32(self.1, _mm256_setzero_si256());
            let busy = !_mm256_movemask_ps(_mm256_castsi256_ps(blank)) as u8;
            let order = _mm_cvtsi64_si128(COMPRESS_8[usize::from(busy)] as i64);
            let order = _mm256_cvtepu8_epi32(order);
            *words = cast(_mm256_permutevar8x32_epi32(self.1, order));
            let offsets = _mm256_slli_epi32(order, 5);
            *starts = cast(_mm256_add_epi32(offsets, _mm256_set1_epi32(start as i32)));
            busy.count_ones() as usize
        }
    }
}

impl Avx2 {
    /// True if `row` has at least 32 bytes, and all of them equal `white`.
    #[inline(always)]
    pub fn is_blank(self, row: &[u8], white: u8) -> bool {
        let Some(last) = row.last_chunk::<32>() else { return false };
        // SAFETY: `self` proves the features.
        unsafe {
            let white = _mm256_set1_epi8(white as i8);
            let mut ink = _mm256_xor_si256(cast(*last), white);
            for chunk in row.as_chunks::<32>().0 {
                ink = _mm256_or_si256(ink, _mm256_xor_si256(cast(*chunk), white));
                crate::simd::keep_loop();
            }
            _mm256_testz_si256(ink, ink) != 0
        }
    }

    /// Writes the positions of the edges in 8 words from [`Edges::keep_busy`] to `list`, and
    /// returns their number. Returns `None` if a word has more than 8 edges.
    ///
    /// All 8 words are handled in parallel: eight times over, the lowest set bit of each word is
    /// removed and turned into a position. The results are then transposed into one list for each
    /// word.
    #[inline(always)]
    pub fn list_edges(
        self,
        words: &[u32; 8],
        starts: &[u32; 8],
        list: &mut [u16; 8 * 32 + 8],
    ) -> Option<usize> {
        // SAFETY: `self` proves the features.
        let lists: [[__m128i; 2]; 4] = unsafe {
            // Reverse the bits of each byte, so that a word's first pixel is its lowest bit.
            let mirror = twice([0, 8, 4, 12, 2, 10, 6, 14, 1, 9, 5, 13, 3, 11, 7, 15]);
            let (bytes, nibble): (__m256i, _) = (cast(*words), _mm256_set1_epi8(15));
            let mut rest = _mm256_or_si256(
                _mm256_shuffle_epi8(_mm256_slli_epi16(mirror, 4), _mm256_and_si256(bytes, nibble)),
                _mm256_shuffle_epi8(mirror, _mm256_and_si256(_mm256_srli_epi16(bytes, 4), nibble)),
            );
            // AVX2 cannot count trailing zeros. But converting a single bit to a float puts its
            // index, plus 127, in the exponent.
            let starts = _mm256_sub_epi32(cast(*starts), _mm256_set1_epi32(127));
            let starts = _mm256_blend_epi16(starts, _mm256_slli_epi32(starts, 16), 0xAA);
            let mut pairs = [rest; 4];
            for pair in &mut pairs {
                let (first, second) = (self.take_lowest(&mut rest), self.take_lowest(&mut rest));
                let tops = _mm256_blend_epi16(_mm256_srli_epi32(first, 16), second, 0xAA);
                *pair =
                    _mm256_add_epi16(_mm256_srli_epi16(_mm256_add_epi16(tops, tops), 8), starts);
            }
            if _mm256_testz_si256(rest, rest) == 0 {
                return None;
            }
            let [a, b, c, d] = pairs;
            let front = [_mm256_unpacklo_epi32(a, b), _mm256_unpacklo_epi32(c, d)];
            let back = [_mm256_unpackhi_epi32(a, b), _mm256_unpackhi_epi32(c, d)];
            [
                cast(_mm256_unpacklo_epi64(front[0], front[1])),
                cast(_mm256_unpackhi_epi64(front[0], front[1])),
                cast(_mm256_unpacklo_epi64(back[0], back[1])),
                cast(_mm256_unpackhi_epi64(back[0], back[1])),
            ]
        };
        // Loading the words again is cheaper than extracting them from the vector.
        let (words, mut len) = (black_box(words), 0);
        for i in 0..8 {
            *crate::simd::chunk_at_mut::<_, 8>(list, len)? = cast(lists[i % 4][i / 4]);
            len += words[i].count_ones() as usize;
        }
        Some(len)
    }

    /// Clears the lowest set bit of each word, and returns that bit converted to a float.
    #[inline(always)]
    fn take_lowest(self, words: &mut __m256i) -> __m256i {
        // SAFETY: `self` proves the features.
        unsafe {
            let rest = _mm256_and_si256(*words, _mm256_add_epi32(*words, _mm256_set1_epi32(-1)));
            let lowest = _mm256_xor_si256(core::mem::replace(words, rest), rest);
            _mm256_castps_si256(_mm256_cvtepi32_ps(lowest))
        }
    }
}
