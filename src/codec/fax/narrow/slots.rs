//! Buffers code words in 16-bit slots, and packs them into the output in a separate loop.
//!
//! A slot holds one code word: its bits in the low byte, and its length in the high byte. A slot of
//! 0 adds nothing to the output.

use super::rare;
use crate::{
    codec::fax::codes::{Code, MAKE_UP, MAX_MAKE_UP, MAX_SHORT_RUN, TERMINATING, VERTICAL},
    entropy::bits::{BitWriter, MAX_BITS},
    simd::{Avx2, Uncleared, chunk_at, chunk_at_mut},
};

/// The number of slots that are packed together.
pub(super) const BATCH: usize = 32;
/// The slots are packed once this many have accumulated at the end of a row.
pub(super) const WAITING: usize = 16 * BATCH;

/// Returns the number of slots to allocate. The worst case is horizontal mode, which takes 5 slots
/// for two changing elements.
pub(super) fn capacity(width: u32) -> usize {
    WAITING + 5 * width as usize / 2 + 3 * BATCH
}

pub(super) const fn slot(code: Code) -> u16 {
    u16::from_le_bytes([code.bits, code.len])
}

/// The vertical codes in the layout of [`Avx2::code_verticals`]: their bits from index 0, and their
/// lengths from index 8.
pub(super) const VERTICALS: [u8; 16] = {
    let (mut table, mut i) = ([0; 16], 0);
    while i < VERTICAL.len() {
        [table[i], table[8 + i]] = slot(VERTICAL[i]).to_le_bytes();
        i += 1;
    }
    table
};

/// The two slots of a run, indexed by its length and colour: the make-up code, which may be empty,
/// and the terminating code.
pub(super) static RUNS: [[[u16; 2]; 2]; MAX_SHORT_RUN as usize + 1] = {
    let (mut table, mut i) = ([[[0; 2]; 2]; MAX_SHORT_RUN as usize + 1], 0);
    while i < 2 * table.len() {
        let (run, colour) = (i / 2, i % 2);
        table[run][colour] = [slot(MAKE_UP[colour][run / 64]), slot(TERMINATING[colour][run % 64])];
        i += 1;
    }
    table
};

/// Writes a run of any length at `slots[at..]`, and returns the index after it.
#[inline(always)]
pub(super) fn put_run(
    slots: &mut [u16],
    mut at: usize,
    colour: usize,
    mut run: u16,
) -> Option<usize> {
    loop {
        if let Some(codes) = RUNS.get(usize::from(run)) {
            *chunk_at_mut(slots, at)? = codes[colour % 2];
            return Some(at + 2);
        }
        rare();
        *slots.get_mut(at)? = RUNS[MAX_MAKE_UP as usize][colour % 2][0];
        (at, run) = (at + 1, run - MAX_MAKE_UP as u16);
    }
}

/// Packs all complete batches among the first `len` slots into `out`. Moves the remaining slots to
/// the front, and returns their number.
#[inline(always)]
pub(super) fn pack(
    s: Avx2,
    slots: &mut [u16],
    len: usize,
    out: &mut BitWriter<'_>,
) -> Option<usize> {
    // The remaining slots are moved as a whole batch, so that batch must hold only written slots.
    *chunk_at_mut(slots, len)? = [0; BATCH];
    let mut writer = core::mem::take(out);
    for batches in slots.get(..len)?.as_chunks::<BATCH>().0.chunks(WAITING / BATCH) {
        // Store the joined codes and load them again. That is cheaper than extracting each one from
        // a vector.
        let mut room = Uncleared::<_, { WAITING / BATCH }>::new();
        let mut joined = room.list();
        joined.extend(
            batches.iter(),
            #[inline(always)]
            |batch| s.join_slots(batch),
        );
        for (batch, [bits, lens]) in batches.iter().zip(&*joined.into_slice()) {
            let code = |i: usize| (bits[i], lens[i] as u32);
            let are_short = lens.iter().all(|&len| len <= MAX_BITS.into());
            if !are_short || writer.put_four([code(0), code(2), code(1), code(3)]).is_none() {
                rare();
                for &[first, second] in batch.as_chunks().0 {
                    let bits = u64::from(first & 0xFF) << (second >> 8) | u64::from(second & 0xFF);
                    writer.put(bits, u32::from(first >> 8) + u32::from(second >> 8));
                }
            }
        }
    }
    *out = writer;
    *slots.first_chunk_mut::<BATCH>()? = *chunk_at(slots, len - len % BATCH)?;
    Some(len % BATCH)
}
