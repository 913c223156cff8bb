//! AVX-512 with VBMI2: a vector is one register.

use super::{GROUP, LANE_INDEX, LANES, Level, Simd, first_lanes};
use core::arch::x86_64::*;

#[derive(Clone, Copy)]
pub(crate) struct Avx512(());

impl Avx512 {
    /// # Safety
    /// The CPU must support [`Level::Avx512`].
    pub(super) unsafe fn new() -> Self {
        Self(())
    }
}

// SAFETY: the field is private, so only `new` creates a value, and it requires the features.
unsafe impl Simd for Avx512 {
    const LEVEL: Level = Level::Avx512;
    type V = __m512i;
    type Set = __m512i;

    #[inline(always)]
    fn enter<R>(self, f: impl FnOnce() -> R) -> R {
        super::enter_avx512(self, f)
    }

    #[inline(always)]
    fn load(self, src: &[u8; LANES]) -> Self::V {
        // SAFETY: `self` proves the features, and the array has 64 bytes.
        unsafe { _mm512_loadu_si512(src.as_ptr().cast()) }
    }

    #[inline(always)]
    fn store(self, v: Self::V, dst: &mut [u8; LANES]) {
        // SAFETY: `self` proves the features, and the array has 64 bytes.
        unsafe { _mm512_storeu_si512(dst.as_mut_ptr().cast(), v) }
    }

    #[inline(always)]
    fn splat(self, byte: u8) -> Self::V {
        // SAFETY: `self` proves the features.
        unsafe { _mm512_set1_epi8(byte as i8) }
    }

    #[inline(always)]
    fn eq(self, a: Self::V, b: Self::V) -> u64 {
        // SAFETY: `self` proves the features.
        unsafe { _mm512_cmpeq_epi8_mask(a, b) }
    }

    #[inline(always)]
    fn top_bits(self, v: Self::V) -> u64 {
        // SAFETY: `self` proves the features.
        unsafe { _mm512_movepi8_mask(v) }
    }

    #[inline(always)]
    fn and(self, a: Self::V, b: Self::V) -> Self::V {
        // SAFETY: `self` proves the features.
        unsafe { _mm512_and_si512(a, b) }
    }

    #[inline(always)]
    fn add(self, a: Self::V, b: Self::V) -> Self::V {
        // SAFETY: `self` proves the features.
        unsafe { _mm512_add_epi8(a, b) }
    }

    #[inline(always)]
    fn sub(self, a: Self::V, b: Self::V) -> Self::V {
        // SAFETY: `self` proves the features.
        unsafe { _mm512_sub_epi8(a, b) }
    }

    #[inline(always)]
    fn select(self, mask: u64, yes: Self::V, no: Self::V) -> Self::V {
        // SAFETY: `self` proves the features.
        unsafe { _mm512_mask_blend_epi8(mask, no, yes) }
    }

    #[inline(always)]
    fn select_eq(self, a: Self::V, b: Self::V, yes: Self::V, no: Self::V) -> Self::V {
        self.select(self.eq(a, b), yes, no)
    }

    #[inline(always)]
    fn shift_in(self, before: Self::V, v: Self::V) -> Self::V {
        let lane_before = self.add(self.load(&LANE_INDEX), self.splat(63));
        // SAFETY: `self` proves the features.
        unsafe { _mm512_permutex2var_epi8(before, lane_before, v) }
    }

    #[inline(always)]
    fn xor(self, a: Self::V, b: Self::V) -> Self::V {
        // SAFETY: `self` proves the features.
        unsafe { _mm512_xor_si512(a, b) }
    }

    #[inline(always)]
    fn saturating_add(self, a: Self::V, b: Self::V) -> Self::V {
        // SAFETY: `self` proves the features.
        unsafe { _mm512_adds_epu8(a, b) }
    }

    #[inline(always)]
    fn average(self, a: Self::V, b: Self::V) -> Self::V {
        // SAFETY: `self` proves the features.
        unsafe { _mm512_avg_epu8(a, b) }
    }

    #[inline(always)]
    fn multiply_pairs(self, a: Self::V, b: Self::V) -> Self::V {
        // SAFETY: `self` proves the features.
        unsafe { _mm512_mullo_epi16(a, b) }
    }

    #[inline(always)]
    fn greater(self, a: Self::V, b: Self::V) -> Self::V {
        // SAFETY: `self` proves the features.
        unsafe { _mm512_movm_epi8(_mm512_cmpgt_epi8_mask(a, b)) }
    }

    #[inline(always)]
    fn splat_group(self, group: &[u8; GROUP]) -> Self::V {
        // SAFETY: `self` proves the features, and the array has 16 bytes.
        unsafe { _mm512_broadcast_i32x4(_mm_loadu_si128(group.as_ptr().cast())) }
    }

    #[inline(always)]
    fn shuffle(self, table: Self::V, indices: Self::V) -> Self::V {
        // SAFETY: `self` proves the features.
        unsafe { _mm512_shuffle_epi8(table, indices) }
    }

    #[inline(always)]
    fn unzip(self, low: Self::V, high: Self::V) -> [Self::V; 2] {
        // SAFETY: `self` proves the features.
        unsafe {
            let even = self.add(self.load(&LANE_INDEX), self.load(&LANE_INDEX));
            let odd = self.add(even, self.splat(1));
            [_mm512_permutex2var_epi8(low, even, high), _mm512_permutex2var_epi8(low, odd, high)]
        }
    }

    #[inline(always)]
    fn weave_pairs(self, both: [Self::V; 2], mask: u64, dst: &mut [u8; 2 * LANES]) -> usize {
        self.weave(both, [mask, mask], dst)
    }

    #[inline(always)]
    fn weave_seconds(self, both: [Self::V; 2], mask: u64, dst: &mut [u8; 2 * LANES]) -> usize {
        self.weave(both, [!0, mask], dst)
    }

    #[inline(always)]
    fn sum_eights(self, v: Self::V) -> [u64; 8] {
        // SAFETY: `self` proves the features.
        bytemuck::cast(self.bytes(unsafe { _mm512_sad_epu8(v, _mm512_setzero_si512()) }))
    }

    #[inline(always)]
    fn set(self, bits: &[u8; 32]) -> Self::Set {
        // SAFETY: `self` proves the features, and the array has 32 bytes.
        unsafe { _mm512_broadcast_i64x4(_mm256_loadu_si256(bits.as_ptr().cast())) }
    }

    #[inline(always)]
    fn member(self, set: &Self::Set, v: Self::V) -> u64 {
        // SAFETY: `self` proves the features.
        unsafe {
            // The permutes use 6 bits of each index. The set repeats every 32 lanes and the bits
            // every 8, so the unwanted high bits of the indices have no effect.
            let byte = _mm512_permutexvar_epi8(_mm512_srli_epi16(v, 3), *set);
            let bit =
                _mm512_permutexvar_epi8(v, _mm512_set1_epi64(0x8040_2010_0804_0201_u64 as i64));
            _mm512_test_epi8_mask(byte, bit)
        }
    }

    #[inline(always)]
    fn compress(self, v: Self::V, mask: u64, dst: &mut [u8; LANES]) -> usize {
        // Compress within the register, in the merging form. On Zen 4 the form that stores to
        // memory is microcoded, and the zeroing form has a false dependency on its destination
        // register.
        // SAFETY: `self` proves the features.
        self.store(unsafe { _mm512_mask_compress_epi8(v, mask, v) }, dst);
        mask.count_ones() as usize
    }

    #[inline(always)]
    fn positions(self, mask: u64, base: u16, dst: &mut [u16; LANES]) -> usize {
        let v = self.load(&LANE_INDEX);
        let count = mask.count_ones() as usize;
        // SAFETY: `self` proves the features, and each half of the array has 64 bytes.
        unsafe {
            let (lanes, base) =
                (_mm512_mask_compress_epi8(v, mask, v), _mm512_set1_epi16(base as i16));
            let low = _mm512_cvtepu8_epi16(_mm512_castsi512_si256(lanes));
            _mm512_storeu_si512(dst.as_mut_ptr().cast(), _mm512_add_epi16(low, base));
            if count > 32 {
                let high = _mm512_cvtepu8_epi16(_mm512_extracti64x4_epi64(lanes, 1));
                _mm512_storeu_si512(dst[32..].as_mut_ptr().cast(), _mm512_add_epi16(high, base));
            }
        }
        count
    }

    #[inline(always)]
    fn gaps(self, mask: u64) -> Self::V {
        let index = self.load(&LANE_INDEX);
        // SAFETY: `self` proves the features.
        unsafe {
            let lanes = _mm512_mask_compress_epi8(index, mask, index);
            let after_previous = self.shift_in(self.splat(0), self.add(lanes, self.splat(1)));
            _mm512_mask_expand_epi8(lanes, mask, self.sub(lanes, after_previous))
        }
    }

    #[inline(always)]
    fn zip(self, a: Self::V, b: Self::V) -> [Self::V; 2] {
        // SAFETY: `self` proves the features.
        unsafe {
            // Unpacking interleaves only within each group of 16 bytes. So first give each group 8
            // bytes from the low half of the vector and 8 from the high half.
            let order = _mm512_setr_epi64(0, 4, 1, 5, 2, 6, 3, 7);
            let (a, b) = (_mm512_permutexvar_epi64(order, a), _mm512_permutexvar_epi64(order, b));
            [_mm512_unpacklo_epi8(a, b), _mm512_unpackhi_epi8(a, b)]
        }
    }

    #[inline(always)]
    fn zip_masks(self, a: u64, b: u64) -> [u64; 2] {
        const EVEN: u64 = 0x5555_5555_5555_5555;
        // SAFETY: `self` proves the features.
        unsafe {
            [
                _pdep_u64(a, EVEN) | _pdep_u64(b, !EVEN),
                _pdep_u64(a >> 32, EVEN) | _pdep_u64(b >> 32, !EVEN),
            ]
        }
    }

    #[inline(always)]
    fn positive_up_to(self, numbers: &[i64; LANES], most: i64) -> u64 {
        let mut mask = [0; 8];
        for (bits, eight) in mask.iter_mut().zip(numbers.as_chunks::<8>().0) {
            // SAFETY: `self` proves the features, and the chunk has 64 bytes.
            *bits = unsafe {
                let less_one =
                    _mm512_sub_epi64(_mm512_loadu_epi64(eight.as_ptr()), _mm512_set1_epi64(1));
                _mm512_cmplt_epu64_mask(less_one, _mm512_set1_epi64(most))
            };
        }
        u64::from_le_bytes(mask)
    }

    #[inline(always)]
    fn compress_exactly(self, v: Self::V, mask: u64, dst: &mut [u8]) {
        // SAFETY: `self` proves the features.
        self.store_partial(unsafe { _mm512_mask_compress_epi8(v, mask, v) }, dst);
    }

    #[inline(always)]
    fn load_partial(self, src: &[u8]) -> Self::V {
        // SAFETY: `self` proves the features. The mask selects only bytes of the slice, and AVX-512
        // neither accesses nor faults on the others.
        unsafe { _mm512_maskz_loadu_epi8(first_lanes(src.len()), src.as_ptr().cast()) }
    }

    #[inline(always)]
    fn store_partial(self, v: Self::V, dst: &mut [u8]) {
        // SAFETY: `self` proves the features. The mask selects only bytes of the slice, and AVX-512
        // neither accesses nor faults on the others.
        unsafe { _mm512_mask_storeu_epi8(dst.as_mut_ptr().cast(), first_lanes(dst.len()), v) }
    }
}
