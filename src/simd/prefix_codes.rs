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

use super::{keep_scalar, keep_stores};

/// The bits that index a table.
pub(crate) const TABLE_BITS: u32 = 11;
/// The symbols that are taken from each load.
const GROUP: usize = 5;

/// Decodes `N` streams from the bits `at` on, in turns, and moves those to where they stop: near
/// the end of either buffer. Gives the number of symbols.
///
/// `table` has `symbol << 8 | length` for the next bits, and no length is above [`TABLE_BITS`].
#[inline(always)]
pub(crate) fn decode<const N: usize>(
    table: &[u16; 1 << TABLE_BITS],
    streams: &[u8],
    at: &mut [u64; N],
    dst: &mut [u8],
) -> usize {
    let Some(last_load) = streams.len().checked_sub(8) else { return 0 };
    let mut rest = dst.as_chunks_mut::<N>().0.as_chunks_mut::<GROUP>().0;
    // From a register, the shift leaves its operand as it is, which saves a copy for each symbol.
    let shift = keep_scalar((64 - TABLE_BITS).into());
    let mut done = 0;
    loop {
        // A group moves a stream by at most 64 bits, whatever the table holds.
        let furthest = at.iter().fold(0, |furthest, &at| furthest.max(at / 8));
        let Some(room) = (last_load as u64).checked_sub(furthest) else { return done };
        let count = (room as usize / 8 + 1).min(rest.len());
        let Some(groups @ [_, ..]) = rest.split_off_mut(..count) else { return done };
        done += size_of_val(groups);
        for group in groups {
            let mut bits = [0; N];
            for i in 0..N {
                // SAFETY: by `count`, no stream has passed `last_load`.
                let word = unsafe {
                    streams.as_ptr().add((at[i] / 8) as usize).cast::<u64>().read_unaligned()
                };
                bits[i] = keep_scalar(u64::from_be(word) << (at[i] % 8) | 1);
            }
            // Written out, since the compiler leaves a loop this large rolled, and spills in it.
            let [first, second, third, fourth, fifth] = group;
            // SAFETY: `shift` is as they need it.
            unsafe {
                take_turn(table, shift, &mut bits, first);
                take_turn(table, shift, &mut bits, second);
                take_turn(table, shift, &mut bits, third);
                take_turn(table, shift, &mut bits, fourth);
                take_turn(table, shift, &mut bits, fifth);
            }
            for i in 0..N {
                at[i] += keep_scalar(bits[i].trailing_zeros().into());
                keep_stores();
            }
        }
    }
}

/// Takes one symbol from each stream.
///
/// # Safety
/// `shift` is 64 less [`TABLE_BITS`].
#[inline(always)]
unsafe fn take_turn<const N: usize>(
    table: &[u16; 1 << TABLE_BITS],
    shift: u64,
    bits: &mut [u64; N],
    symbols: &mut [u8; N],
) {
    for i in 0..N {
        // SAFETY: the shift leaves `TABLE_BITS` bits.
        let entry = unsafe { *table.get_unchecked((bits[i] >> shift) as usize) };
        symbols[i] = (entry >> 8) as u8;
        // Keeps each store apart; packing eight symbols into a vector is slower.
        keep_stores();
        bits[i] = keep_scalar(bits[i].wrapping_shl(entry.into()));
    }
}
