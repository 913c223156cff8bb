//! Cuts a row into runs and literals, from masks of 64 bytes.
//!
//! The rule is greedy and has no memory. A packet that starts with two equal units is a run. Any
//! other is a literal, which ends where `MIN_RUN` equal units begin. So a shorter run is a packet
//! after a run, where that costs nothing, and stays inside a literal, where it would cost a header.

use super::{Encoder, Moved, span, unit_starts};
use crate::simd::{LANES, Simd, first_lanes, window, window_mut};

/// How a format writes its packets.
pub(crate) trait Packing {
    /// The bytes of the value that a run repeats.
    const UNIT: usize = 1;
    /// The most units in a packet; at least a vector's worth.
    const MAX: usize = 128;
    /// The fewest equal units that are worth ending a literal for.
    const MIN_RUN: usize = 3;

    /// Writes the first `count` units of `src` as a packet and gives its size, which is at most
    /// twice theirs. Both slices go on for a vector past the packet.
    fn write<S: Simd>(s: S, src: &[u8], count: usize, is_run: bool, dst: &mut [u8]) -> usize;
}

impl<P: Packing> Encoder for P {
    const REACH: usize = P::MAX * P::UNIT + 2 * LANES;

    /// Writes the packets that end within one vector, or else the one that fills it.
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
        // Runs alone are common, and simpler to write.
        if literals & first_lanes(ends.ilog2() as usize) == 0 {
            short_packets::<P, S>(s, src, ends, 0, dst)
        } else {
            short_packets::<P, S>(s, src, ends, literals, dst)
        }
    }
}

/// Writes the packets that stop before each lane of `ends`.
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
        // The remainder changes nothing, and spares the bounds checks.
        let dst = &mut dst[written % (2 * LANES)..];
        written += P::write(s, &src[read..], (end - read) / P::UNIT, is_run, dst);
        read = end;
        ends &= ends - 1;
    }
    Moved { read, written }
}

/// The first lane of each unit that begins `count` equal ones, all within `left` bytes.
#[inline(always)]
fn repeats<P: Packing, S: Simd>(s: S, src: &[u8], left: usize, count: usize) -> u64 {
    let mut bytes = first_lanes(left.saturating_sub((count - 1) * P::UNIT));
    for later in 1..count {
        bytes &= s.eq(s.load_at(src, 0), s.load_at(src, later * P::UNIT));
    }
    (0..P::UNIT).fold(const { unit_starts(P::UNIT) }, |units, byte| units & bytes >> byte)
}

/// From the starts of pairs and of long runs: the lanes where a packet follows another, and the
/// lanes that belong to literals.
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
    // A carry runs from the first single unit to the end of its gap between long runs.
    let literals = gaps & !gaps.wrapping_add(singles) | singles;
    let inside = pairs << P::UNIT | literals & literals << 1;
    (const { unit_starts(P::UNIT) & !1 } & !inside, literals)
}

/// Writes a packet that is known to fill the first vector.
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

/// Copies `len` bytes, and up to 32 after them.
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
