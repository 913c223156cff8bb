//! The portable level. A vector is eight 64-bit words, each holding 8 lanes in little-endian order.

use super::{LANES, Level, Simd, array, keep_loop};
use core::hint::black_box;

#[derive(Clone, Copy)]
pub(crate) struct Scalar;

const LOW: u64 = 0x0101_0101_0101_0101;
const TOP: u64 = 0x8080_8080_8080_8080;

/// Sets the top bit of each byte that is 0, and clears all other bits.
#[inline(always)]
fn zero_bytes(word: u64) -> u64 {
    !(((word & !TOP) + !TOP) | word) & TOP
}

/// Takes `yes` in the bytes whose top bit is set in `tops`, and `no` elsewhere. `tops` must have no
/// other bits set.
#[inline(always)]
fn blend(tops: u64, yes: u64, no: u64) -> u64 {
    no ^ ((yes ^ no) & ((tops >> 7) * 0xFF))
}

// SAFETY: this level needs no CPU features.
unsafe impl Simd for Scalar {
    const LEVEL: Level = Level::Scalar;
    type V = [u64; 8];
    type Set = [u8; 256];

    #[inline(always)]
    fn load(self, src: &[u8; LANES]) -> Self::V {
        let words = src.as_chunks().0;
        array(|i| u64::from_le_bytes(words[i]))
    }

    #[inline(always)]
    fn store(self, v: Self::V, dst: &mut [u8; LANES]) {
        for (bytes, word) in dst.as_chunks_mut().0.iter_mut().zip(v) {
            *bytes = word.to_le_bytes();
        }
    }

    #[inline(always)]
    fn splat(self, byte: u8) -> Self::V {
        [u64::from(byte) * LOW; 8]
    }

    #[inline(always)]
    fn eq(self, a: Self::V, b: Self::V) -> u64 {
        self.top_bits(array(|i| zero_bytes(a[i] ^ b[i])))
    }

    #[inline(always)]
    fn top_bits(self, v: Self::V) -> u64 {
        // The product gathers the eight top bits in its highest byte.
        let gather = |word: u64| (word & TOP).wrapping_mul(0x0002_0408_1020_4081) >> 56;
        (0..8).fold(0, |mask, i| mask | gather(v[i]) << (8 * i))
    }

    #[inline(always)]
    fn and(self, a: Self::V, b: Self::V) -> Self::V {
        array(|i| a[i] & b[i])
    }

    #[inline(always)]
    fn xor(self, a: Self::V, b: Self::V) -> Self::V {
        array(|i| a[i] ^ b[i])
    }

    #[inline(always)]
    fn add(self, a: Self::V, b: Self::V) -> Self::V {
        array(|i| ((a[i] & !TOP) + (b[i] & !TOP)) ^ ((a[i] ^ b[i]) & TOP))
    }

    #[inline(always)]
    fn sub(self, a: Self::V, b: Self::V) -> Self::V {
        array(|i| ((a[i] | TOP) - (b[i] & !TOP)) ^ ((a[i] ^ !b[i]) & TOP))
    }

    #[inline(always)]
    fn select(self, mask: u64, yes: Self::V, no: Self::V) -> Self::V {
        array(|i| {
            let own_bit = (((mask >> (8 * i)) & 0xFF) * LOW) & 0x8040_2010_0804_0201;
            blend(zero_bytes(own_bit), no[i], yes[i])
        })
    }

    #[inline(always)]
    fn select_eq(self, a: Self::V, b: Self::V, yes: Self::V, no: Self::V) -> Self::V {
        array(|i| blend(zero_bytes(a[i] ^ b[i]), yes[i], no[i]))
    }

    #[inline(always)]
    fn shift_in(self, before: Self::V, v: Self::V) -> Self::V {
        array(|i| v[i] << 8 | if i == 0 { before[7] } else { v[i - 1] } >> 56)
    }

    #[inline(always)]
    fn set(self, bits: &[u8; 32]) -> Self::Set {
        flags(bits)
    }

    #[inline(always)]
    fn member(self, set: &Self::Set, v: Self::V) -> u64 {
        members(set, &self.bytes(v))
    }

    #[inline(always)]
    fn compress(self, v: Self::V, mask: u64, dst: &mut [u8; LANES]) -> usize {
        compress(&self.bytes(v), mask, dst)
    }
}

// The functions below are slow enough that a call adds little. Inlining them would make every
// kernel large.

/// Expands a set of byte values into a table with 1 for each member, and 0 for the other values.
#[inline(never)]
pub(crate) fn flags(bits: &[u8; 32]) -> [u8; 256] {
    let mut set = [0; 256];
    for (flags, &byte) in set.as_chunks_mut().0.iter_mut().zip(bits) {
        let own_bit = (u64::from(byte) * LOW) & 0x8040_2010_0804_0201;
        *flags = ((zero_bytes(own_bit) ^ TOP) >> 7).to_le_bytes();
        keep_loop();
    }
    set
}

#[inline(never)]
fn members(set: &[u8; 256], bytes: &[u8; LANES]) -> u64 {
    // Hiding the length stops the compiler from unrolling the loop.
    black_box(bytes.as_chunks::<8>().0).iter().rev().fold(0, |mask, group| {
        keep_loop();
        mask << 8
            | group.iter().rev().fold(0, |bits, &byte| 2 * bits + u64::from(set[usize::from(byte)]))
    })
}

#[inline(never)]
fn compress(bytes: &[u8; LANES], mut mask: u64, dst: &mut [u8; LANES]) -> usize {
    let mut len = 0;
    while mask != 0 {
        dst[len % LANES] = bytes[mask.trailing_zeros() as usize];
        len += 1;
        mask &= mask - 1;
    }
    len
}
