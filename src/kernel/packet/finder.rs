//! The encoding kernel: splits a row into runs and literals, 64 bytes at a time.
//!
//! ```text
//! while the row has bytes left:
//!     pairs     = mask of the units that equal the next unit
//!     long_runs = mask of the units that start MIN_RUN equal units
//!     ends      = mask of the packet boundaries, computed from those two
//!     if ends is empty: scan ahead for the end of this one long packet, and write it
//!     else:             write one packet for each bit of ends
//! ```
//!
//! The rule for splitting is greedy, and needs no state from earlier packets. A packet that starts
//! with two equal units is a run. Any other packet is a literal, and continues until `MIN_RUN`
//! equal units begin.
//!
//! A run shorter than `MIN_RUN` therefore gets its own packet when it follows another run, where
//! that costs nothing. Inside a literal it is left alone, because splitting the literal would cost
//! an extra header.

use super::{Encoder, Moved, span, unit_starts};
use crate::simd::{LANES, Simd, first_lanes, window, window_mut};

/// How a format writes its packets.
pub(crate) trait Packing {
    /// The size in bytes of one unit, the value that a run repeats.
    const UNIT: usize = 1;
    /// The most units in a packet. They must fill at least one vector.
    const MAX: usize = 128;
    /// The fewest equal units that are worth ending a literal for.
    const MIN_RUN: usize = 3;

    /// Writes the first `count` units of `src` as one packet, and returns the packet's size. That
    /// size must be at most twice the size of the units. Both slices extend at least one vector
    /// beyond the packet.
    fn write<S: Simd>(s: S, src: &[u8], count: usize, is_run: bool, dst: &mut [u8]) -> usize;
}

impl<P: Packing> Encoder for P {
    const REACH: usize = P::MAX * P::UNIT + 2 * LANES;

    /// Writes all the packets that end within the next vector. If none does, writes the single
    /// packet that fills the vector.
    #[inline(always)]
    fn step<S: Simd>(s: S, src: &[u8], left: usize, dst: &mut [u8]) -> Moved {
        let pairs = repeats::<P, S>(s, src, left, 2);
        let long_runs = repeats::<P, S>(s, src, left, P::MIN_RUN);
        let (mut ends, literals) = boundaries::<P>(pairs, long_runs);
        if left < LANES {
            ends = ends & first_lanes(left) | 1 << left;
        }
        if ends == 0 {
            return if pairs & 1 == 0 {
                long_packet::<P, S>(s, src, left, false, dst)
            } else {
                long_packet::<P, S>(s, src, left, true, dst)
            };
        }
        // It is common for all the packets to be runs. Passing a constant 0 lets the compiler
        // remove the code for literals from that copy of the loop.
        if literals & first_lanes(ends.ilog2() as usize) == 0 {
            short_packets::<P, S>(s, src, ends, 0, dst)
        } else {
            short_packets::<P, S>(s, src, ends, literals, dst)
        }
    }
}

/// Writes one packet for each set bit of `ends`. The bit marks the first lane after the packet.
#[inline(always)]
fn short_packets<P: Packing, S: Simd>(
    s: S,
    src: &[u8],
    mut ends: u64,
    literals: u64,
    dst: &mut [u8],
) -> Moved {
    let (mut read, mut written) = (0, 0);
    while ends != 0 {
        let end = ends.trailing_zeros() as usize;
        let is_run = literals >> read & 1 == 0;
        // `written` is always below `2 * LANES` here. The `%` proves that to the compiler, which
        // then removes the bounds checks.
        let dst = &mut dst[written % (2 * LANES)..];
        written += P::write(s, &src[read..], (end - read) / P::UNIT, is_run, dst);
        read = end;
        ends &= ends - 1;
    }
    Moved { read, written }
}

/// Returns a mask with a bit at the first lane of each unit that starts `count` equal units. All of
/// those units must lie within the first `left` bytes.
#[inline(always)]
fn repeats<P: Packing, S: Simd>(s: S, src: &[u8], left: usize, count: usize) -> u64 {
    let mut bytes = first_lanes(left.saturating_sub((count - 1) * P::UNIT));
    for later in 1..count {
        bytes &= s.eq(s.load_at(src, 0), s.load_at(src, later * P::UNIT));
    }
    (0..P::UNIT).fold(const { unit_starts(P::UNIT) }, |units, byte| units & bytes >> byte)
}

/// Computes two masks: the lanes where a new packet starts (`follows`, which excludes lane 0), and
/// the lanes that belong to literals.
///
/// `singles` are the units that equal neither neighbour, and `gaps` are the stretches between long
/// runs. A literal extends from the first single of a gap to the end of that gap.
///
/// ```text
/// bytes       A  A  A  B  B  c  D  D  e  F  F  F
/// pairs       1  1  .  1  .  .  1  .  .  1  1  .
/// long_runs   1  .  .  .  .  .  .  .  .  1  .  .
/// singles     .  .  .  .  .  1  .  .  1  .  .  .
/// gaps        .  .  .  1  1  1  1  1  1  .  .  .
/// literals    .  .  .  .  .  1  1  1  1  .  .  .
/// follows     .  .  .  1  .  1  .  .  .  1  .  .     AAA BB cDDe FFF
/// ```
#[inline(always)]
fn boundaries<P: Packing>(pairs: u64, long_runs: u64) -> (u64, u64) {
    let cover = |starts: u64, units| (0..units * P::UNIT).fold(0, |all, lane| all | starts << lane);
    let (singles, gaps) = (!cover(pairs, 2), !cover(long_runs, P::MIN_RUN));
    // Adding `singles` to `gaps` starts a carry at the first single of each gap. The carry clears
    // the bits from there to the end of the gap, and so finds all the literals at once.
    let literals = gaps & !gaps.wrapping_add(singles) | singles;
    let inside = pairs << P::UNIT | literals & literals << 1;
    (const { unit_starts(P::UNIT) & !1 } & !inside, literals)
}

/// Finds the end of a packet that fills at least the first vector, and writes the packet.
#[inline(always)]
fn long_packet<P: Packing, S: Simd>(
    s: S,
    src: &[u8],
    left: usize,
    is_run: bool,
    dst: &mut [u8],
) -> Moved {
    let mut read = left.min(P::MAX * P::UNIT);
    let mut at = span(P::UNIT);
    while at < read {
        let ends = if is_run {
            let before = at - P::UNIT;
            let whole_units = const { unit_starts(P::UNIT) & first_lanes(span(P::UNIT)) };
            !repeats::<P, S>(s, &src[before..], left - before, 2) & whole_units
        } else {
            repeats::<P, S>(s, &src[at..], left - at, P::MIN_RUN)
        };
        if ends != 0 {
            read = read.min(at + ends.trailing_zeros() as usize);
            break;
        }
        at += span(P::UNIT);
    }
    Moved { read, written: P::write(s, src, read / P::UNIT, is_run, dst) }
}

/// Copies `len` bytes in 32-byte chunks. It may copy up to 32 bytes too many.
#[inline(always)]
pub(crate) fn copy_wide(src: &[u8], len: usize, dst: &mut [u8]) {
    const CHUNK: usize = 32;
    *window_mut::<CHUNK>(dst, 0) = *window(src, 0);
    let mut at = CHUNK;
    while at < len {
        *window_mut::<CHUNK>(dst, at) = *window(src, at);
        at += CHUNK;
    }
}
