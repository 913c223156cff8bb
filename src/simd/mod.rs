//! A safe interface to 64-byte vectors, implemented with whichever instructions the CPU has.
//!
//! | Term | Meaning |
//! | --- | --- |
//! | level | a set of instructions, such as AVX2: see [`Level`] |
//! | vector | 64 bytes at every level, held in as many registers as that takes |
//! | lane | one byte position of a vector |
//! | group | 16 consecutive lanes; a shuffle moves bytes only within a group |
//! | mask | a `u64` whose bit i belongs to lane i, as a comparison returns it |
//! | kernel | an `#[inline(always)]` function in safe Rust that is generic over [`Simd`] |
//!
//! [`dispatch!`] compiles a kernel once for each level, and picks one version at run time. It
//! passes the kernel a value of that level's `Simd` type. Such a value is created only after the
//! CPU's features have been detected, so holding one proves that its instructions are available.
//! That is why the methods are safe, and what "`self` proves the features" means in the safety
//! comments.
//!
//! Everything that a kernel calls must be inlined into it, including closures. A function that is
//! not inlined is compiled for the baseline CPU, and is correct but slow. To split off a separate
//! function at the same level, use [`Simd::enter`].

#[cfg(x86_levels)]
mod avx2;
#[cfg(x86_levels)]
mod avx512;
mod dispatch;
mod hints;
mod level;
mod moves;
#[cfg(any(x86_levels, simd128))]
mod narrow;
#[cfg(neon)]
mod neon;
mod output;
mod pairs;
mod scalar;
#[cfg(x86_levels)]
mod sse4;
#[cfg(test)]
mod tests;
mod uncleared;
#[cfg(simd128)]
mod wasm;
mod windows;

// Kernels whose method depends on particular instructions, and so cannot be written over `Simd`
// alone.
#[cfg(x86_levels)]
pub(crate) mod bilevel;
pub(crate) mod bitplanes;
pub(crate) mod running_sums;
pub(crate) mod wavefront;

pub(crate) use dispatch::{dispatch, level_functions};
use hints::rarely;
pub(crate) use hints::{keep_loop, keep_scalar, keep_stores, prefetch};
pub use level::Level;
pub(crate) use level::{Cpu, cpu, level};
pub(crate) use moves::{
    array, big_endian, chunk_at, chunk_at_mut, copy_short, fill_short, first_lanes, indices,
    move_down, window, window_mut,
};
use moves::{for_each_lane, padded};
pub(crate) use output::Output;
pub(crate) use scalar::{Scalar, flags};
pub(crate) use uncleared::Uncleared;
pub(crate) use windows::{Windows, WindowsMut};
#[cfg(x86_levels)]
pub(crate) use {avx2::Avx2, avx512::Avx512, sse4::Sse4};

/// The bytes in a vector.
pub(crate) const LANES: usize = 64;
/// The lanes in a group, within which a shuffle works. A vector has four groups.
pub(crate) const GROUP: usize = 16;

level_functions!(enter_baseline, enter_avx2, enter_avx512);
level_functions!(enter_sse4: Sse4);

/// The vector operations of one level. A value of the type proves that the CPU has that level.
///
/// # Safety
/// It must be impossible to obtain a value of the type on a CPU that lacks the features of its
/// [`Simd::LEVEL`].
pub(crate) unsafe trait Simd: Copy {
    /// This type's level. Code that holds a value of the type may use that level's instructions.
    const LEVEL: Level;
    /// 64 bytes.
    type V: Copy;
    /// A set of byte values, prepared for [`Simd::member`].
    type Set: Copy;

    /// Runs `f`, which must be `#[inline(always)]`, in a function compiled for this level. On x86-64
    /// the compiler may still inline that function into a caller of the same level.
    #[inline(always)]
    fn enter<R>(self, f: impl FnOnce() -> R) -> R {
        enter_baseline(self, f)
    }

    /// Returns [`Simd::LEVEL`], for closures in which the type has no name.
    #[inline(always)]
    fn level(self) -> Level {
        Self::LEVEL
    }

    fn load(self, src: &[u8; LANES]) -> Self::V;
    fn store(self, v: Self::V, dst: &mut [u8; LANES]);
    fn splat(self, byte: u8) -> Self::V;

    /// The mask of the lanes where `a == b`.
    fn eq(self, a: Self::V, b: Self::V) -> u64;
    /// The mask of the lanes whose top bit is set.
    fn top_bits(self, v: Self::V) -> u64;

    fn and(self, a: Self::V, b: Self::V) -> Self::V;
    fn xor(self, a: Self::V, b: Self::V) -> Self::V;
    /// Adds each lane, with wrapping.
    fn add(self, a: Self::V, b: Self::V) -> Self::V;
    /// Subtracts each lane, with wrapping.
    fn sub(self, a: Self::V, b: Self::V) -> Self::V;
    /// `yes` in the lanes of `mask`, and `no` elsewhere.
    fn select(self, mask: u64, yes: Self::V, no: Self::V) -> Self::V;
    /// `yes` in the lanes where `a == b`, and `no` elsewhere.
    fn select_eq(self, a: Self::V, b: Self::V, yes: Self::V, no: Self::V) -> Self::V;
    /// Shifts `v` up by one lane, and puts the last lane of `before` in lane 0.
    fn shift_in(self, before: Self::V, v: Self::V) -> Self::V;

    /// Adds each lane, saturating at 255.
    #[inline(always)]
    fn saturating_add(self, a: Self::V, b: Self::V) -> Self::V {
        let [a, b] = [self.bytes(a), self.bytes(b)];
        self.load(&array(|i| a[i].saturating_add(b[i])))
    }

    /// `(a + b + 1) / 2`, in each lane.
    #[inline(always)]
    fn average(self, a: Self::V, b: Self::V) -> Self::V {
        let [a, b] = [self.bytes(a), self.bytes(b)];
        self.load(&array(|i| (u16::from(a[i]) + u16::from(b[i])).div_ceil(2) as u8))
    }

    /// Treats each pair of lanes as a little-endian 16-bit number, and multiplies with wrapping.
    #[inline(always)]
    fn multiply_pairs(self, a: Self::V, b: Self::V) -> Self::V {
        let [a, b] = [self.bytes(a), self.bytes(b)];
        let number =
            |bytes: &[u8; LANES], i: usize| u16::from_le_bytes([bytes[i & !1], bytes[i | 1]]);
        self.load(&array(|i| number(&a, i).wrapping_mul(number(&b, i)).to_le_bytes()[i % 2]))
    }

    /// All ones in the lanes where `a > b` as signed bytes, and 0 elsewhere.
    #[inline(always)]
    fn greater(self, a: Self::V, b: Self::V) -> Self::V {
        let [a, b] = [self.bytes(a), self.bytes(b)];
        self.load(&array(|i| if a[i] as i8 > b[i] as i8 { 0xFF } else { 0 }))
    }

    /// The same 16 bytes in each of the four groups.
    #[inline(always)]
    fn splat_group(self, group: &[u8; GROUP]) -> Self::V {
        self.load(&array(|i| group[i % GROUP]))
    }

    /// Replaces each index by that lane of the same group of `table`. An index of 128 or more
    /// yields 0. For indices from 16 to 127 the result depends on the level: x86 uses the low four
    /// bits, while NEON and WebAssembly yield 0.
    #[inline(always)]
    fn shuffle(self, table: Self::V, indices: Self::V) -> Self::V {
        let [table, indices] = [self.bytes(table), self.bytes(indices)];
        let pick = |i: usize| table[i / GROUP * GROUP + usize::from(indices[i]) % GROUP];
        self.load(&array(|i| if indices[i] < 128 { pick(i) } else { 0 }))
    }

    /// Prepares a set for [`Simd::member`]. Value v is in the set if bit `v & 7` of `bits[v >> 3]`
    /// is 1.
    fn set(self, bits: &[u8; 32]) -> Self::Set;
    /// The mask of the lanes whose value is in `set`.
    fn member(self, set: &Self::Set, v: Self::V) -> u64;

    /// Packs the lanes of `mask` at the front of `dst`, and returns their number. It may overwrite
    /// the rest of `dst`.
    fn compress(self, v: Self::V, mask: u64, dst: &mut [u8; LANES]) -> usize;

    /// Writes `base + i` for each lane i of `mask` to the front of `dst`, and returns their number.
    /// It may overwrite the rest of `dst`.
    #[inline(always)]
    fn positions(self, mask: u64, base: u16, dst: &mut [u16; LANES]) -> usize {
        for_each_lane(
            mask,
            #[inline(always)]
            |i, lane| dst[i] = base.wrapping_add(lane as u16),
        )
    }

    /// For each lane of `mask`, counts the lanes between it and the previous lane of `mask`, or the
    /// start of the vector. The other lanes of the result are unspecified.
    #[inline(always)]
    fn gaps(self, mut mask: u64) -> Self::V {
        let (mut gaps, mut next) = ([0; LANES], 0);
        while mask != 0 {
            let lane = mask.trailing_zeros() as u8;
            gaps[usize::from(lane)] = lane - next;
            next = lane + 1;
            mask &= mask - 1;
        }
        self.load(&gaps)
    }

    /// Interleaves the lanes of `a` and `b`: `a[0], b[0], a[1], ...`.
    #[inline(always)]
    fn zip(self, a: Self::V, b: Self::V) -> [Self::V; 2] {
        let both = [self.bytes(a), self.bytes(b)];
        [0, LANES / 2].map(|first| self.load(&array(|i| both[i % 2][first + i / 2])))
    }

    /// Undoes [`Simd::zip`].
    #[inline(always)]
    fn unzip(self, low: Self::V, high: Self::V) -> [Self::V; 2] {
        let both = [self.bytes(low), self.bytes(high)];
        [0, 1].map(|first| self.load(&array(|i| both.as_flattened()[first + 2 * i])))
    }

    /// [`Simd::zip`] for masks.
    #[inline(always)]
    fn zip_masks(self, a: u64, b: u64) -> [u64; 2] {
        let (yes, no) = (self.splat(0xFF), self.splat(0));
        let [low, high] = self.zip(self.select(a, yes, no), self.select(b, yes, no));
        [self.top_bits(low), self.top_bits(high)]
    }

    /// Interleaves two vectors and compresses the result. Writes `a[0], b[0], a[1], ...` to `dst`,
    /// but only the lanes of `a` in `masks[0]` and the lanes of `b` in `masks[1]`. Returns the
    /// number of bytes, and may overwrite the rest of `dst`.
    #[inline(always)]
    fn weave(self, [a, b]: [Self::V; 2], masks: [u64; 2], dst: &mut [u8; 2 * LANES]) -> usize {
        let (pairs, masks) = (self.zip(a, b), self.zip_masks(masks[0], masks[1]));
        let len = self.compress(pairs[0], masks[0], window_mut(dst, 0));
        len + self.compress(pairs[1], masks[1], window_mut(dst, len))
    }

    /// [`Simd::weave`] with the same mask for both vectors, which needs half as many shuffles.
    #[inline(always)]
    fn weave_pairs(self, both: [Self::V; 2], mask: u64, dst: &mut [u8; 2 * LANES]) -> usize {
        pairs::weave::<_, false>(self, both, mask, dst)
    }

    /// [`Simd::weave`] that keeps every lane of the first vector, and applies `mask` to the second.
    /// It also needs half as many shuffles.
    #[inline(always)]
    fn weave_seconds(self, both: [Self::V; 2], mask: u64, dst: &mut [u8; 2 * LANES]) -> usize {
        pairs::weave::<_, true>(self, both, mask, dst)
    }

    /// [`Simd::shuffle`] of one group.
    #[inline(always)]
    fn shuffle_group(self, table: &[u8; GROUP], indices: &[u8; GROUP]) -> [u8; GROUP] {
        *window(&self.bytes(self.shuffle(self.splat_group(table), self.splat_group(indices))), 0)
    }

    /// The mask of the `numbers` that lie in `1..=most`. `most` must not be negative.
    #[inline(always)]
    fn positive_up_to(self, numbers: &[i64; LANES], most: i64) -> u64 {
        numbers.iter().rev().fold(0, |mask, &number| {
            keep_loop();
            2 * mask + u64::from((number.wrapping_sub(1) as u64) < most as u64)
        })
    }

    /// The sums of lanes 0 to 7, of lanes 8 to 15, and so on.
    #[inline(always)]
    fn sum_eights(self, v: Self::V) -> [u64; 8] {
        const EVEN: u64 = 0x00FF_00FF_00FF_00FF;
        let bytes = self.bytes(v);
        array(|i| {
            // Add neighbouring bytes to get four 16-bit sums. The product adds those in its top 16
            // bits.
            let word = u64::from_le_bytes(bytes.as_chunks().0[i]);
            ((word & EVEN) + (word >> 8 & EVEN)).wrapping_mul(0x0001_0001_0001_0001) >> 48
        })
    }

    /// The sum of all lanes.
    #[inline(always)]
    fn sum(self, v: Self::V) -> u32 {
        self.sum_eights(v).iter().sum::<u64>() as u32
    }

    /// Returns the lanes as an array. If the caller uses only some of them, the compiler drops the
    /// work on the other registers of the vector.
    #[inline(always)]
    fn bytes(self, v: Self::V) -> [u8; LANES] {
        let mut bytes = [0; LANES];
        self.store(v, &mut bytes);
        bytes
    }

    /// Loads the 64 bytes at `src[at..]`. Panics if there are fewer.
    #[inline(always)]
    fn load_at(self, src: &[u8], at: usize) -> Self::V {
        self.load(window(src, at))
    }

    /// Stores 64 bytes at `dst[at..]`. Panics if they do not fit.
    #[inline(always)]
    fn store_at(self, v: Self::V, dst: &mut [u8], at: usize) {
        self.store(v, window_mut(dst, at));
    }

    /// Loads up to 64 bytes from the front of `src`. The remaining lanes are 0.
    #[inline(always)]
    fn load_partial(self, src: &[u8]) -> Self::V {
        if let Some(whole) = src.first_chunk() {
            return self.load(whole);
        }
        self.load(&padded(src))
    }

    /// Stores as many lanes as fit in `dst`.
    #[inline(always)]
    fn store_partial(self, v: Self::V, dst: &mut [u8]) {
        if let Some(whole) = dst.first_chunk_mut() {
            return self.store(v, whole);
        }
        copy_short(&self.bytes(v), dst);
    }

    /// Copies `dst.len()` bytes from the front of `src`, which must be at least as long. It touches
    /// nothing outside the two slices.
    #[inline(always)]
    fn copy_within_bounds(self, src: &[u8], dst: &mut [u8]) {
        let len = dst.len().min(src.len());
        let (src, dst) = (&src[..len], &mut dst[..len]);
        let (Some(last), Some(last_room)) = (src.last_chunk(), dst.last_chunk_mut()) else {
            return match Self::LEVEL {
                Level::Avx512 => self.store_partial(self.load_partial(src), dst),
                _ => copy_short(src, dst),
            };
        };
        self.store(self.load(last), last_room);
        for (room, bytes) in dst.as_chunks_mut().0.iter_mut().zip(src.as_chunks().0) {
            self.store(self.load(bytes), room);
            keep_loop();
        }
    }

    /// Fills `dst` with `byte`, and writes nothing outside it.
    #[inline(always)]
    fn fill_within_bounds(self, byte: u8, dst: &mut [u8]) {
        let v = self.splat(byte);
        match dst.len() {
            ..LANES if Self::LEVEL == Level::Avx512 => self.store_partial(v, dst),
            ..LANES => fill_short(byte, dst),
            // Always store four vectors, which may overlap. A loop's exit would be mispredicted.
            len @ ..=256 => {
                let (front, back) = (len.min(2 * LANES), len.saturating_sub(2 * LANES));
                self.store_at_both_ends(v, &mut dst[..front]);
                self.store_at_both_ends(v, &mut dst[back..]);
            }
            _ => rarely(|| dst.fill(byte)),
        }
    }

    /// Stores `v` to the first and the last 64 bytes of `dst`, which covers a `dst` of up to 128
    /// bytes.
    #[inline(always)]
    fn store_at_both_ends(self, v: Self::V, dst: &mut [u8]) {
        self.store_partial(v, dst);
        if let Some(last) = dst.last_chunk_mut() {
            self.store(v, last);
        }
    }

    /// [`Simd::compress`] into a `dst` that has exactly one byte for each lane of `mask`.
    #[inline(always)]
    fn compress_exactly(self, v: Self::V, mask: u64, dst: &mut [u8]) {
        // A separate function, so that the callers' loops do not contain a second copy of
        // `compress`.
        self.enter(
            #[inline(always)]
            move || {
                let mut kept = [0; LANES];
                self.compress(v, mask, &mut kept);
                self.copy_within_bounds(&kept, dst);
            },
        );
    }
}

/// Lane i holds i.
pub(crate) const LANE_INDEX: [u8; LANES] = indices();

/// For each 8-bit mask, the indices of its set bits, one in each byte, lowest first. Used as a
/// shuffle, an entry compresses 8 lanes.
#[cfg(any(x86_levels, neon, simd128))]
static COMPRESS_8: [u64; 256] = {
    let mut table = [0; 256];
    let mut mask = 1;
    while mask < 256 {
        table[mask] = table[mask & (mask - 1)] << 8 | mask.trailing_zeros() as u64;
        mask += 1;
    }
    table
};
