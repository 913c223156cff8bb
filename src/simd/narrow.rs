//! The levels SSE4.1 and simd128, whose registers have 128 bits. A vector is four registers.
//!
//! [`Narrow`] implements [`Simd`] once for both levels, on top of the few instructions in
//! [`Register`].

use super::{COMPRESS_8, GROUP, LANE_INDEX, LANES, Level, Simd, array, first_lanes};

/// The instructions of one level, on 16-byte registers.
///
/// # Safety
/// It must be impossible to obtain a value of the type on a CPU that lacks the features of its
/// [`Register::LEVEL`].
pub(crate) unsafe trait Register: Copy {
    const LEVEL: Level;
    type R: Copy;

    /// See [`Simd::enter`].
    fn enter<T>(self, f: impl FnOnce() -> T) -> T;
    fn load(self, src: &[u8; 16]) -> Self::R;
    fn bytes(self, r: Self::R) -> [u8; 16];
    fn splat(self, byte: u8) -> Self::R;
    /// Builds a register from two 64-bit words.
    fn words(self, low: u64, high: u64) -> Self::R;
    /// All ones in the lanes where `a == b`.
    fn eq(self, a: Self::R, b: Self::R) -> Self::R;
    fn top_bits(self, r: Self::R) -> u16;
    fn and(self, a: Self::R, b: Self::R) -> Self::R;
    fn add(self, a: Self::R, b: Self::R) -> Self::R;
    fn sub(self, a: Self::R, b: Self::R) -> Self::R;
    fn max(self, a: Self::R, b: Self::R) -> Self::R;
    fn xor(self, a: Self::R, b: Self::R) -> Self::R;
    fn saturating_add(self, a: Self::R, b: Self::R) -> Self::R;
    /// See [`Simd::average`].
    fn average(self, a: Self::R, b: Self::R) -> Self::R;
    /// See [`Simd::multiply_pairs`].
    fn multiply_pairs(self, a: Self::R, b: Self::R) -> Self::R;
    /// All ones in the lanes where `a > b` as signed bytes.
    fn greater(self, a: Self::R, b: Self::R) -> Self::R;
    /// Shifts each lane right by 3. The top three bits of each lane are unspecified.
    fn eighth(self, r: Self::R) -> Self::R;
    /// `yes` in the lanes where `flags` is all ones, and `no` where it is 0.
    fn blend(self, flags: Self::R, yes: Self::R, no: Self::R) -> Self::R;
    /// `table[i]` for each index i below 16, and 0 for one of 128 or more.
    fn shuffle(self, table: Self::R, indices: Self::R) -> Self::R;
    /// The last lane of `before`, then all but the last of `r`.
    fn shift_in(self, before: Self::R, r: Self::R) -> Self::R;
    /// Interleaves the lanes of `a` and `b`.
    fn zip(self, a: Self::R, b: Self::R) -> [Self::R; 2];
    /// Undoes [`Register::zip`].
    fn unzip(self, low: Self::R, high: Self::R) -> [Self::R; 2];
}

#[derive(Clone, Copy)]
pub(crate) struct Narrow<R>(pub(super) R);

const LANE_BITS: u64 = 0x8040_2010_0804_0201;
const EACH_BYTE: u64 = 0x0101_0101_0101_0101;

impl<R: Register> Narrow<R> {
    /// Expands bits `16 * i..16 * i + 16` of `mask` to one lane each: all ones or all zeros.
    #[inline(always)]
    fn spread(self, mask: u64, i: usize) -> R::R {
        let (r, first) = (self.0, 2 * i as u64 * EACH_BYTE);
        let bytes = r.shuffle(r.words(mask, 0), r.words(first, first + EACH_BYTE));
        let bits = r.words(LANE_BITS, LANE_BITS);
        r.eq(r.and(bytes, bits), bits)
    }

    /// In each lane, the largest value up to and including that lane.
    #[inline(always)]
    fn running_max(self, mut v: R::R) -> R::R {
        let r = self.0;
        for distance in [1, 2, 4, 8] {
            let earlier: [u8; 16] = array(|i| (i as u8).wrapping_sub(distance));
            v = r.max(v, r.shuffle(v, r.load(&earlier)));
        }
        v
    }
}

// SAFETY: a `Narrow` contains a `Register`, which proves the features of the same level.
unsafe impl<R: Register> Simd for Narrow<R> {
    const LEVEL: Level = R::LEVEL;
    type V = [R::R; 4];
    type Set = [R::R; 2];

    #[inline(always)]
    fn enter<T>(self, f: impl FnOnce() -> T) -> T {
        self.0.enter(f)
    }

    #[inline(always)]
    fn load(self, src: &[u8; LANES]) -> Self::V {
        array(
            #[inline(always)]
            |i| self.0.load(&src.as_chunks().0[i]),
        )
    }

    #[inline(always)]
    fn store(self, v: Self::V, dst: &mut [u8; LANES]) {
        for (bytes, part) in dst.as_chunks_mut().0.iter_mut().zip(v) {
            *bytes = self.0.bytes(part);
        }
    }

    #[inline(always)]
    fn splat(self, byte: u8) -> Self::V {
        [self.0.splat(byte); 4]
    }

    #[inline(always)]
    fn eq(self, a: Self::V, b: Self::V) -> u64 {
        self.top_bits(each(self.0, a, b, R::eq))
    }

    #[inline(always)]
    fn top_bits(self, v: Self::V) -> u64 {
        let mut mask = 0;
        for (i, part) in v.into_iter().enumerate() {
            mask |= u64::from(self.0.top_bits(part)) << (16 * i);
        }
        mask
    }

    #[inline(always)]
    fn and(self, a: Self::V, b: Self::V) -> Self::V {
        each(self.0, a, b, R::and)
    }

    #[inline(always)]
    fn add(self, a: Self::V, b: Self::V) -> Self::V {
        each(self.0, a, b, R::add)
    }

    #[inline(always)]
    fn sub(self, a: Self::V, b: Self::V) -> Self::V {
        each(self.0, a, b, R::sub)
    }

    #[inline(always)]
    fn select(self, mask: u64, yes: Self::V, no: Self::V) -> Self::V {
        array(
            #[inline(always)]
            |i| self.0.blend(self.spread(mask, i), yes[i], no[i]),
        )
    }

    #[inline(always)]
    fn select_eq(self, a: Self::V, b: Self::V, yes: Self::V, no: Self::V) -> Self::V {
        array(
            #[inline(always)]
            |i| self.0.blend(self.0.eq(a[i], b[i]), yes[i], no[i]),
        )
    }

    #[inline(always)]
    fn shift_in(self, before: Self::V, v: Self::V) -> Self::V {
        each(self.0, [before[3], v[0], v[1], v[2]], v, R::shift_in)
    }

    #[inline(always)]
    fn xor(self, a: Self::V, b: Self::V) -> Self::V {
        each(self.0, a, b, R::xor)
    }

    #[inline(always)]
    fn saturating_add(self, a: Self::V, b: Self::V) -> Self::V {
        each(self.0, a, b, R::saturating_add)
    }

    #[inline(always)]
    fn average(self, a: Self::V, b: Self::V) -> Self::V {
        each(self.0, a, b, R::average)
    }

    #[inline(always)]
    fn multiply_pairs(self, a: Self::V, b: Self::V) -> Self::V {
        each(self.0, a, b, R::multiply_pairs)
    }

    #[inline(always)]
    fn greater(self, a: Self::V, b: Self::V) -> Self::V {
        each(self.0, a, b, R::greater)
    }

    #[inline(always)]
    fn splat_group(self, group: &[u8; GROUP]) -> Self::V {
        [self.0.load(group); 4]
    }

    #[inline(always)]
    fn shuffle(self, table: Self::V, indices: Self::V) -> Self::V {
        each(self.0, table, indices, R::shuffle)
    }

    #[inline(always)]
    fn unzip(self, low: Self::V, high: Self::V) -> [Self::V; 2] {
        let r = self.0;
        let [a, b] = [r.unzip(low[0], low[1]), r.unzip(low[2], low[3])];
        let [c, d] = [r.unzip(high[0], high[1]), r.unzip(high[2], high[3])];
        [[a[0], b[0], c[0], d[0]], [a[1], b[1], c[1], d[1]]]
    }

    #[inline(always)]
    fn set(self, bits: &[u8; 32]) -> Self::Set {
        let halves = bits.as_chunks().0;
        [self.0.load(&halves[0]), self.0.load(&halves[1])]
    }

    #[inline(always)]
    fn member(self, set: &Self::Set, v: Self::V) -> u64 {
        let r = self.0;
        self.top_bits(array(
            #[inline(always)]
            |i| {
                // Each half of the set covers 128 values. A shuffle yields 0 for an index whose top
                // bit is set, so that bit selects the half, and the two results can be added.
                let index = r.add(r.and(r.eighth(v[i]), r.splat(15)), r.and(v[i], r.splat(0x80)));
                let high = r.shuffle(set[1], r.add(index, r.splat(0x80)));
                let bit = r.shuffle(r.words(LANE_BITS, LANE_BITS), r.and(v[i], r.splat(7)));
                r.eq(r.and(r.add(r.shuffle(set[0], index), high), bit), bit)
            },
        ))
    }

    #[inline(always)]
    fn compress(self, v: Self::V, mask: u64, dst: &mut [u8; LANES]) -> usize {
        for (i, part) in v.into_iter().enumerate() {
            let shuffle =
                |half: usize| COMPRESS_8[usize::from((mask >> (16 * i + 8 * half)) as u8)];
            let indices = self.0.words(shuffle(0), shuffle(1) + 8 * EACH_BYTE);
            let kept = self.0.bytes(self.0.shuffle(part, indices));
            for (half, eight) in kept.as_chunks::<8>().0.iter().enumerate() {
                let before = (mask & first_lanes(16 * i + 8 * half)).count_ones() as usize;
                // SAFETY: `before` counts bits among at most 56 lanes, so these 8 bytes lie within
                // the 64 of `dst`.
                unsafe { dst.as_mut_ptr().add(before).cast::<[u8; 8]>().write(*eight) };
            }
        }
        mask.count_ones() as usize
    }

    #[inline(always)]
    fn gaps(self, mask: u64) -> Self::V {
        let index = self.load(&LANE_INDEX);
        let mut after_set = self.select(mask << 1, index, self.splat(0));
        let mut before = self.0.splat(0);
        for part in &mut after_set {
            *part = self.0.max(self.running_max(*part), before);
            before = self.0.shuffle(*part, self.0.splat(15));
        }
        self.sub(index, after_set)
    }

    #[inline(always)]
    fn zip(self, a: Self::V, b: Self::V) -> [Self::V; 2] {
        array(
            #[inline(always)]
            |half| {
                let [first, second] = self.0.zip(a[2 * half], b[2 * half]);
                let [third, fourth] = self.0.zip(a[2 * half + 1], b[2 * half + 1]);
                [first, second, third, fourth]
            },
        )
    }
}

#[inline(always)]
fn each<R: Register>(
    r: R,
    a: [R::R; 4],
    b: [R::R; 4],
    operation: impl Fn(R, R::R, R::R) -> R::R,
) -> [R::R; 4] {
    [
        operation(r, a[0], b[0]),
        operation(r, a[1], b[1]),
        operation(r, a[2], b[2]),
        operation(r, a[3], b[3]),
    ]
}
