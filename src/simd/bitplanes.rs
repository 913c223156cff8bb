//! Converts between 64 bytes and their eight bit planes.
//!
//! A plane is a word that holds the same bit of every byte, with the first byte's bit highest. The
//! plane of the top bits comes first.
//!
//! AVX2 and AVX-512 convert between a vector and a mask in one or two instructions, so they handle
//! one plane at a time. The other levels transpose eight words as a matrix, which is faster for
//! them.

use super::{LANES, Level, Simd};

/// The planes of 64 bytes.
pub(crate) type Planes = [u64; 8];

/// The steps of [`exchange`] that transpose eight words. `BYTES` treats them as an 8 x 8 matrix of
/// bytes. `BITS` treats the bytes at each position as an 8 x 8 matrix of bits.
const BYTES: [(usize, u32); 3] = [(4, 32), (2, 16), (1, 8)];
const BITS: [(usize, u32); 3] = [(4, 4), (2, 2), (1, 1)];

#[inline(always)]
pub(crate) fn split<S: Simd>(s: S, bytes: &[u8; LANES]) -> Planes {
    let mut words = [0; 8];
    if has_masks::<S>() {
        let mut v = s.load(&reversed(bytes));
        for plane in &mut words {
            *plane = s.top_bits(v);
            v = s.add(v, v);
        }
    } else {
        for (word, bytes) in words.iter_mut().zip(bytes.as_chunks().0) {
            *word = u64::from_be_bytes(*bytes);
        }
        exchange(&mut words, BYTES);
        exchange(&mut words, BITS);
    }
    words
}

#[inline(always)]
pub(crate) fn join<S: Simd>(s: S, mut planes: Planes) -> [u8; LANES] {
    let mut bytes = [0; LANES];
    if has_masks::<S>() {
        let mut v = s.splat(0);
        for plane in planes {
            v = s.sub(s.add(v, v), s.select(plane, s.splat(0xFF), s.splat(0)));
        }
        s.store(v, &mut bytes);
        return reversed(&bytes);
    }
    exchange(&mut planes, BITS);
    exchange(&mut planes, BYTES);
    for (bytes, word) in bytes.as_chunks_mut().0.iter_mut().zip(planes) {
        *bytes = word.to_be_bytes();
    }
    bytes
}

const fn has_masks<S: Simd>() -> bool {
    matches!(S::LEVEL, Level::Avx2 | Level::Avx512)
}

/// Reverses the bytes, because a mask has the first lane in its lowest bit and a plane in its
/// highest.
#[inline(always)]
fn reversed(bytes: &[u8; LANES]) -> [u8; LANES] {
    let mut reversed = [0; LANES];
    for (slot, &byte) in reversed.iter_mut().zip(bytes.iter().rev()) {
        *slot = byte;
    }
    reversed
}

/// For each `(distance, width)`, pairs up the words that are `distance` apart, and divides each
/// word into fields of `width` bits. In every two adjacent fields, it swaps the first word's lower
/// field with the second word's higher field.
#[inline(always)]
fn exchange(words: &mut [u64; 8], steps: [(usize, u32); 3]) {
    for (distance, width) in steps {
        let lower_fields = u64::MAX / ((1 << width) + 1);
        for pair in 0..4 {
            let first = pair + (pair & !(distance - 1));
            let difference = (words[first] ^ words[first + distance] >> width) & lower_fields;
            words[first] ^= difference;
            words[first + distance] ^= difference << width;
        }
    }
}
