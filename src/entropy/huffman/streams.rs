//! The Huffman decoder's inner loop, which decodes several bit streams in parallel.
//!
//! ```text
//! for each group of N * GROUP symbols:
//!     for each stream: load a word of its next bits, and set the lowest bit
//!     GROUP times, for each stream: look up the word's top bits, store the symbol, shift the word
//!     for each stream: advance its position by the word's trailing zeros
//! ```
//!
//! Within one stream, each lookup has to wait for the previous code's length. Taking the streams in
//! turn gives the CPU independent work to overlap.
//!
//! The loop does not add up the code lengths. A load gives at least 56 valid bits, and the 1 below
//! them is a marker. Each symbol shifts its code out at the top and shifts zeros in at the bottom,
//! so the zeros below the marker count the bits consumed. With 8-bit words and the codes `0`, `10`
//! and `11`:
//!
//! ```text
//! 1001101|1     decode 10, and shift by 2
//! 01101|100     decode 0, and shift by 1
//! 1101|1000     3 trailing zeros: the next load starts 3 bits further on
//! ```

use crate::simd::{keep_scalar, keep_stores};

/// Decodes `N` interleaved streams that start at the bit positions `at`, and advances those
/// positions. Stops near the end of either buffer, and returns the number of symbols decoded.
///
/// `entry` maps the top bits of a word to `symbol << 8 | length`. `GROUP` is 3 or 5, and that many
/// codes must fit in the 56 bits of one load.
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
        // Unrolled by hand. The compiler does not unroll a loop this large, and then spills
        // registers.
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
        // Keep the stores separate. The compiler would pack eight symbols into a vector, which is
        // slower.
        keep_stores();
        bits[i] = keep_scalar(bits[i].wrapping_shl(entry.into()));
    }
}
