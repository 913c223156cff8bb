//! AVX2: a vector is two registers.

use super::{COMPRESS_8, GROUP, LANE_INDEX, LANES, Level, Simd, array, first_lanes, moves::padded};
use core::{arch::x86_64::*, hint::black_box};

/// The smallest page of x86-64.
const PAGE_LEN: usize = 4096;

#[cold]
#[inline(never)]
fn padded_at_page_end(src: &[u8]) -> [u8; LANES] {
    padded(src)
}

#[derive(Clone, Copy)]
pub(crate) struct Avx2(());

impl Avx2 {
    /// # Safety
    /// The CPU must support [`Level::Avx2`].
    pub(super) unsafe fn new() -> Self {
        Self(())
    }

    /// Bit `i & 7` in each lane i.
    #[inline(always)]
    fn lane_bits(self) -> __m256i {
        // SAFETY: `self` proves the features.
        unsafe { _mm256_set1_epi64x(0x8040_2010_0804_0201_u64 as i64) }
    }

    /// Expands the low or the high `half` of `mask` to one lane for each bit: all ones or all
    /// zeros.
    #[inline(always)]
    fn spread(self, mask: u64, half: i64) -> __m256i {
        let byte = |i: i64| (4 * half + i) * 0x0101_0101_0101_0101;
        // SAFETY: `self` proves the features.
        unsafe {
            let own_byte = _mm256_setr_epi64x(byte(0), byte(1), byte(2), byte(3));
            let bytes = _mm256_shuffle_epi8(_mm256_set1_epi64x(mask as i64), own_byte);
            _mm256_cmpeq_epi8(_mm256_and_si256(bytes, self.lane_bits()), self.lane_bits())
        }
    }

    /// In each lane, the largest value up to and including that lane.
    #[inline(always)]
    fn running_max(self, mut v: __m256i) -> __m256i {
        // SAFETY: `self` proves the features.
        unsafe {
            v = _mm256_max_epu8(v, _mm256_slli_si256(v, 1));
            v = _mm256_max_epu8(v, _mm256_slli_si256(v, 2));
            v = _mm256_max_epu8(v, _mm256_slli_si256(v, 4));
            v = _mm256_max_epu8(v, _mm256_slli_si256(v, 8));
            let last = _mm256_shuffle_epi8(v, _mm256_set1_epi8(15));
            _mm256_max_epu8(v, _mm256_permute2x128_si256(last, last, 0x08))
        }
    }

    /// The 32 even lanes of a vector.
    #[inline(always)]
    fn even_bytes(self, v: [__m256i; 2]) -> __m256i {
        // SAFETY: `self` proves the features.
        unsafe {
            let low = _mm256_set1_epi16(0xFF);
            let packed =
                _mm256_packus_epi16(_mm256_and_si256(v[0], low), _mm256_and_si256(v[1], low));
            _mm256_permute4x64_epi64(packed, 0xD8)
        }
    }

    /// All ones in the lanes whose value is in `set`.
    #[inline(always)]
    fn member_half(self, set: &[__m256i; 2], v: __m256i) -> __m256i {
        // SAFETY: `self` proves the features.
        unsafe {
            let index = _mm256_and_si256(_mm256_srli_epi16(v, 3), _mm256_set1_epi8(15));
            let (low, high) =
                (_mm256_shuffle_epi8(set[0], index), _mm256_shuffle_epi8(set[1], index));
            let bit =
                _mm256_shuffle_epi8(self.lane_bits(), _mm256_and_si256(v, _mm256_set1_epi8(7)));
            _mm256_cmpeq_epi8(_mm256_and_si256(_mm256_blendv_epi8(low, high, v), bit), bit)
        }
    }
}

/// Shuffles that compress four interleaved pairs of bytes. Bits 0 to 3 of the index say which first
/// bytes to keep, and bits 4 to 7 which second bytes. Entries 256 to 511 do the same for the upper
/// four pairs of a 16-byte register. The last entry is padding, because an entry is loaded as 16
/// bytes.
static WEAVE_4: [u64; 513] = {
    let (mut table, mut key) = ([0; 513], 0);
    while key < 512 {
        let mut slot = 8;
        while slot > 0 {
            slot -= 1;
            if key >> (slot / 2 + slot % 2 * 4) & 1 == 1 {
                table[key] = table[key] << 8 | (key / 256 * 8 + slot) as u64;
            }
        }
        key += 1;
    }
    table
};

// SAFETY: the field is private, so only `new` creates a value, and it requires the features.
unsafe impl Simd for Avx2 {
    const LEVEL: Level = Level::Avx2;
    type V = [__m256i; 2];
    type Set = [__m256i; 2];

    #[inline(always)]
    fn enter<R>(self, f: impl FnOnce() -> R) -> R {
        super::enter_avx2(self, f)
    }

    #[inline(always)]
    fn load(self, src: &[u8; LANES]) -> Self::V {
        // SAFETY: `self` proves the features, and the array has 64 bytes.
        unsafe {
            [_mm256_loadu_si256(src.as_ptr().cast()), _mm256_loadu_si256(src[32..].as_ptr().cast())]
        }
    }

    #[inline(always)]
    fn store(self, v: Self::V, dst: &mut [u8; LANES]) {
        // SAFETY: `self` proves the features, and the array has 64 bytes.
        unsafe {
            _mm256_storeu_si256(dst.as_mut_ptr().cast(), v[0]);
            _mm256_storeu_si256(dst[32..].as_mut_ptr().cast(), v[1]);
        }
    }

    #[inline(always)]
    fn splat(self, byte: u8) -> Self::V {
        // SAFETY: `self` proves the features.
        unsafe { [_mm256_set1_epi8(byte as i8); 2] }
    }

    #[inline(always)]
    fn eq(self, a: Self::V, b: Self::V) -> u64 {
        // SAFETY: `self` proves the features.
        unsafe { self.top_bits([_mm256_cmpeq_epi8(a[0], b[0]), _mm256_cmpeq_epi8(a[1], b[1])]) }
    }

    #[inline(always)]
    fn top_bits(self, v: Self::V) -> u64 {
        // SAFETY: `self` proves the features.
        unsafe {
            u64::from(_mm256_movemask_epi8(v[0]) as u32)
                | u64::from(_mm256_movemask_epi8(v[1]) as u32) << 32
        }
    }

    #[inline(always)]
    fn and(self, a: Self::V, b: Self::V) -> Self::V {
        // SAFETY: `self` proves the features.
        unsafe { [_mm256_and_si256(a[0], b[0]), _mm256_and_si256(a[1], b[1])] }
    }

    #[inline(always)]
    fn add(self, a: Self::V, b: Self::V) -> Self::V {
        // SAFETY: `self` proves the features.
        unsafe { [_mm256_add_epi8(a[0], b[0]), _mm256_add_epi8(a[1], b[1])] }
    }

    #[inline(always)]
    fn sub(self, a: Self::V, b: Self::V) -> Self::V {
        // SAFETY: `self` proves the features.
        unsafe { [_mm256_sub_epi8(a[0], b[0]), _mm256_sub_epi8(a[1], b[1])] }
    }

    #[inline(always)]
    fn select(self, mask: u64, yes: Self::V, no: Self::V) -> Self::V {
        // SAFETY: `self` proves the features.
        unsafe {
            [
                _mm256_blendv_epi8(no[0], yes[0], self.spread(mask, 0)),
                _mm256_blendv_epi8(no[1], yes[1], self.spread(mask, 1)),
            ]
        }
    }

    #[inline(always)]
    fn select_eq(self, a: Self::V, b: Self::V, yes: Self::V, no: Self::V) -> Self::V {
        // SAFETY: `self` proves the features.
        unsafe {
            [
                _mm256_blendv_epi8(no[0], yes[0], _mm256_cmpeq_epi8(a[0], b[0])),
                _mm256_blendv_epi8(no[1], yes[1], _mm256_cmpeq_epi8(a[1], b[1])),
            ]
        }
    }

    #[inline(always)]
    fn shift_in(self, before: Self::V, v: Self::V) -> Self::V {
        // SAFETY: `self` proves the features.
        unsafe {
            [
                _mm256_alignr_epi8(v[0], _mm256_permute2x128_si256(before[1], v[0], 0x21), 15),
                _mm256_alignr_epi8(v[1], _mm256_permute2x128_si256(v[0], v[1], 0x21), 15),
            ]
        }
    }

    #[inline(always)]
    fn xor(self, a: Self::V, b: Self::V) -> Self::V {
        // SAFETY: `self` proves the features.
        unsafe { [_mm256_xor_si256(a[0], b[0]), _mm256_xor_si256(a[1], b[1])] }
    }

    #[inline(always)]
    fn saturating_add(self, a: Self::V, b: Self::V) -> Self::V {
        // SAFETY: `self` proves the features.
        unsafe { [_mm256_adds_epu8(a[0], b[0]), _mm256_adds_epu8(a[1], b[1])] }
    }

    #[inline(always)]
    fn average(self, a: Self::V, b: Self::V) -> Self::V {
        // SAFETY: `self` proves the features.
        unsafe { [_mm256_avg_epu8(a[0], b[0]), _mm256_avg_epu8(a[1], b[1])] }
    }

    #[inline(always)]
    fn multiply_pairs(self, a: Self::V, b: Self::V) -> Self::V {
        // SAFETY: `self` proves the features.
        unsafe { [_mm256_mullo_epi16(a[0], b[0]), _mm256_mullo_epi16(a[1], b[1])] }
    }

    #[inline(always)]
    fn greater(self, a: Self::V, b: Self::V) -> Self::V {
        // SAFETY: `self` proves the features.
        unsafe { [_mm256_cmpgt_epi8(a[0], b[0]), _mm256_cmpgt_epi8(a[1], b[1])] }
    }

    #[inline(always)]
    fn splat_group(self, group: &[u8; GROUP]) -> Self::V {
        // SAFETY: `self` proves the features, and the array has 16 bytes.
        unsafe { [_mm256_broadcastsi128_si256(_mm_loadu_si128(group.as_ptr().cast())); 2] }
    }

    #[inline(always)]
    fn shuffle(self, table: Self::V, indices: Self::V) -> Self::V {
        // SAFETY: `self` proves the features.
        unsafe {
            [_mm256_shuffle_epi8(table[0], indices[0]), _mm256_shuffle_epi8(table[1], indices[1])]
        }
    }

    #[inline(always)]
    fn shuffle_group(self, table: &[u8; GROUP], indices: &[u8; GROUP]) -> [u8; GROUP] {
        // SAFETY: `self` proves the features.
        unsafe {
            let [table, indices] = [table, indices].map(|group| bytemuck::cast(*group));
            bytemuck::cast(_mm_shuffle_epi8(table, indices))
        }
    }

    #[inline(always)]
    fn zip(self, a: Self::V, b: Self::V) -> [Self::V; 2] {
        // SAFETY: `self` proves the features.
        unsafe {
            array(
                #[inline(always)]
                |i| {
                    let (low, high) =
                        (_mm256_unpacklo_epi8(a[i], b[i]), _mm256_unpackhi_epi8(a[i], b[i]));
                    [
                        _mm256_permute2x128_si256(low, high, 0x20),
                        _mm256_permute2x128_si256(low, high, 0x31),
                    ]
                },
            )
        }
    }

    #[inline(always)]
    fn unzip(self, low: Self::V, high: Self::V) -> [Self::V; 2] {
        // SAFETY: `self` proves the features.
        unsafe {
            [
                [self.even_bytes(low), self.even_bytes(high)],
                [
                    self.even_bytes([_mm256_srli_epi16(low[0], 8), _mm256_srli_epi16(low[1], 8)]),
                    self.even_bytes([_mm256_srli_epi16(high[0], 8), _mm256_srli_epi16(high[1], 8)]),
                ],
            ]
        }
    }

    #[inline(always)]
    fn sum_eights(self, v: Self::V) -> [u64; 8] {
        // SAFETY: `self` proves the features.
        bytemuck::cast(self.bytes(unsafe {
            [
                _mm256_sad_epu8(v[0], _mm256_setzero_si256()),
                _mm256_sad_epu8(v[1], _mm256_setzero_si256()),
            ]
        }))
    }

    #[inline(always)]
    fn set(self, bits: &[u8; 32]) -> Self::Set {
        // SAFETY: `self` proves the features, and the array has 32 bytes.
        unsafe {
            [
                _mm256_broadcastsi128_si256(_mm_loadu_si128(bits.as_ptr().cast())),
                _mm256_broadcastsi128_si256(_mm_loadu_si128(bits[16..].as_ptr().cast())),
            ]
        }
    }

    #[inline(always)]
    fn member(self, set: &Self::Set, v: Self::V) -> u64 {
        self.top_bits([self.member_half(set, v[0]), self.member_half(set, v[1])])
    }

    #[inline(always)]
    fn compress(self, v: Self::V, mask: u64, dst: &mut [u8; LANES]) -> usize {
        for (half, bytes) in v.into_iter().enumerate() {
            let shuffle =
                |i: usize| COMPRESS_8[usize::from((mask >> (32 * half + 8 * i)) as u8)] as i64;
            let kept_before =
                |i: usize| (mask & first_lanes(32 * half + 8 * i)).count_ones() as usize;
            // SAFETY: `self` proves the features. `kept_before` counts bits among at most 56 lanes,
            // so each store of 8 bytes lies within the 64 of `dst`.
            unsafe {
                let shuffles = _mm256_setr_epi64x(shuffle(0), shuffle(1), shuffle(2), shuffle(3));
                let second_eights =
                    _mm256_setr_epi64x(0, 0x0808_0808_0808_0808, 0, 0x0808_0808_0808_0808);
                let kept = _mm256_shuffle_epi8(bytes, _mm256_add_epi8(shuffles, second_eights));
                let eights: [f64; 4] = core::mem::transmute(kept);
                for (i, eight) in eights.into_iter().enumerate() {
                    dst.as_mut_ptr().add(kept_before(i)).cast::<f64>().write_unaligned(eight);
                }
            }
        }
        mask.count_ones() as usize
    }

    /// Handles four lanes of each vector at a time. Their bits of the two masks form an index into
    /// [`WEAVE_4`].
    #[inline(always)]
    fn weave(self, [a, b]: [Self::V; 2], masks: [u64; 2], dst: &mut [u8; 2 * LANES]) -> usize {
        const LOW: u64 = 0x0F0F_0F0F_0F0F_0F0F;
        let keys = [masks[0] & LOW | (masks[1] & LOW) << 4, masks[0] >> 4 & LOW | masks[1] & !LOW];
        // Loading each key from the stack takes fewer instructions than shifting it out.
        let (keys, mut len) = (black_box(keys.map(u64::to_le_bytes)), 0);
        for half in 0..2 {
            // SAFETY: `self` proves the features. The table index is at most 511, so the two
            // entries that a load reads are among the 513. Each of the 16 stores writes 8 bytes and
            // adds at most 8 to `len`, so all lie within the 128 of `dst`.
            unsafe {
                let (low, high) = (
                    _mm256_unpacklo_epi8(a[half], b[half]),
                    _mm256_unpackhi_epi8(a[half], b[half]),
                );
                let eights = [
                    _mm256_castsi256_si128(low),
                    _mm256_castsi256_si128(high),
                    _mm256_extracti128_si256(low, 1),
                    _mm256_extracti128_si256(high, 1),
                ];
                for (i, pairs) in eights.into_iter().enumerate() {
                    for (side, keys) in keys.iter().enumerate() {
                        let key = usize::from(keys[4 * half + i]);
                        let shuffle =
                            _mm_loadu_si128(WEAVE_4.as_ptr().add(256 * side + key).cast());
                        let kept = _mm_shuffle_epi8(pairs, shuffle);
                        _mm_storel_epi64(dst.as_mut_ptr().add(len).cast(), kept);
                        len += key.count_ones() as usize;
                    }
                }
            }
        }
        len
    }

    /// Uses masked loads, because branches on the length would be mispredicted on short rows.
    #[inline(always)]
    fn load_partial(self, src: &[u8]) -> Self::V {
        if let Some(whole) = src.first_chunk() {
            return self.load(whole);
        }
        let Some(last) = src.len().checked_sub(1) else { return self.splat(0) };
        // AMD's manual (volume 4, VPMASKMOVD) lets a masked load fault on the words that the mask leaves
        // out. Those words must therefore lie in the page where `src` starts.
        if src.as_ptr().addr() % PAGE_LEN > PAGE_LEN - LANES {
            return self.load(&padded_at_page_end(src));
        }
        // The masked loads read whole 4-byte words. Read the remaining 0 to 3 bytes one by one.
        let (words, odd) = (src.len() / 4, src.len() % 4);
        let byte = |i: usize| {
            src.get((4 * words + i).min(last)).map_or(0, |&byte| u32::from(byte) << (8 * i))
        };
        let rest = (byte(0) | byte(1) | byte(2)) & ((1 << (8 * odd)) - 1);
        // SAFETY: `self` proves the features, and the masks select only words of `src`. The other
        // words cannot fault: `src` is not empty, and all 64 bytes lie in the page of its first
        // byte.
        unsafe {
            let (words, rest) = (_mm256_set1_epi32(words as i32), _mm256_set1_epi32(rest as i32));
            let mut v = [
                _mm256_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7),
                _mm256_setr_epi32(8, 9, 10, 11, 12, 13, 14, 15),
            ];
            for (i, half) in v.iter_mut().enumerate() {
                let (start, index) = (src.as_ptr().wrapping_add(32 * i), *half);
                let whole = _mm256_maskload_epi32(start.cast(), _mm256_cmpgt_epi32(words, index));
                *half = _mm256_or_si256(
                    whole,
                    _mm256_and_si256(rest, _mm256_cmpeq_epi32(words, index)),
                );
            }
            v
        }
    }

    #[inline(always)]
    fn gaps(self, mask: u64) -> Self::V {
        let index = self.load(&LANE_INDEX);
        let after_set = self.select(mask << 1, index, self.splat(0));
        let after_low = 32 - (mask as u32).leading_zeros();
        let (low, high) = (self.running_max(after_set[0]), self.running_max(after_set[1]));
        // SAFETY: `self` proves the features.
        self.sub(index, [low, unsafe { _mm256_max_epu8(high, _mm256_set1_epi8(after_low as i8)) }])
    }

    #[inline(always)]
    fn positive_up_to(self, numbers: &[i64; LANES], most: i64) -> u64 {
        let mut mask = 0;
        for (i, four) in numbers.as_chunks::<4>().0.iter().enumerate() {
            // SAFETY: `self` proves the features, and the chunk has 32 bytes.
            let bits = unsafe {
                let four = _mm256_loadu_si256(four.as_ptr().cast());
                let positive = _mm256_cmpgt_epi64(four, _mm256_setzero_si256());
                let beyond = _mm256_cmpgt_epi64(four, _mm256_set1_epi64x(most));
                _mm256_movemask_pd(_mm256_castsi256_pd(_mm256_andnot_si256(beyond, positive)))
            };
            mask |= (bits as u64) << (4 * i);
        }
        mask
    }
}
