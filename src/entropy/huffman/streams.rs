//! The inner loop of the Huffman decoder: several bit streams, side by side.
//!
//! A load gives a stream's next 56 bits or more, with a 1 below them. Each symbol shifts its code out
//! at the top, so afterwards the zeros below that 1 count the bits that were taken. With 8-bit words
//! and the codes `0`, `10` and `11`:
//!
//! ```text
//! 1001101|1     10 is the second symbol
//! 01101|100     0 is the first
//! 1101|1000     3 zeros: the next load is 3 bits further on
//! ```

use crate::simd::{keep_scalar, keep_stores};

/// Decodes `N` streams from the bits `at` on, in turns, and moves those to where they stop: near
/// the end of either buffer. Gives the number of symbols.
///
/// `entry` gives `symbol << 8 | length` for the top bits of a word. `GROUP` codes, 3 or 5, must fit in
/// the 56 bits of a load.
#[inline(always)]
pub(super) fn decode<const N: usize, const GROUP: usize>(
    entry: impl Fn(u64) -> u16 + Copy,
    streams: &[u8],
    at: &mut [u64; N],
    dst: &mut [u8],
) -> usize {
    const { assert!(GROUP == 3 || GROUP == 5) };
    let groups = dst.as_chunks_mut::<N>().0.as_chunks_mut::<GROUP>().0;
    for (done, group) in groups.iter_mut().enumerate() {
        let mut bits = [0; N];
        for i in 0..N {
            let byte = (at[i] / 8) as usize;
            let Some(word) = streams.get(byte..byte + 8).and_then(<[u8]>::first_chunk) else {
                return done * size_of_val(group);
            };
            bits[i] = keep_scalar(u64::from_be_bytes(*word) << (at[i] % 8) | 1);
        }
        // Written out, since the compiler leaves a loop this large rolled, and spills in it.
        if let [first, second, third, rest @ ..] = &mut group[..] {
            take_turn(entry, &mut bits, first);
            take_turn(entry, &mut bits, second);
            take_turn(entry, &mut bits, third);
            if let [fourth, fifth] = rest {
                take_turn(entry, &mut bits, fourth);
                take_turn(entry, &mut bits, fifth);
            }
        }
        for i in 0..N {
            at[i] += keep_scalar(bits[i].trailing_zeros().into());
            keep_stores();
        }
    }
    size_of_val(groups)
}

/// Takes one symbol from each stream.
#[inline(always)]
fn take_turn<const N: usize>(
    entry: impl Fn(u64) -> u16,
    bits: &mut [u64; N],
    symbols: &mut [u8; N],
) {
    for i in 0..N {
        let entry = entry(bits[i]);
        symbols[i] = (entry >> 8) as u8;
        // Keeps each store apart; packing eight symbols into a vector is slower.
        keep_stores();
        bits[i] = keep_scalar(bits[i].wrapping_shl(entry.into()));
    }
}
