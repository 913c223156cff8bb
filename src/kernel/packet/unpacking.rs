//! The trait through which a format describes its packets to the decoder.

use super::{Moved, burst, span, unit_starts};
use crate::simd::{LANES, Simd, chunk_at};

/// A packet's parsed header.
#[derive(Clone, Copy)]
pub(crate) struct Header {
    /// The number of bytes that the packet decodes to.
    pub len: usize,
    pub is_run: bool,
    /// The offset of the values within the packet.
    pub values: usize,
    /// The packet's encoded size, including its header and any padding.
    pub size: usize,
}

impl Header {
    /// Parses the header at the start of `src`. The packet itself may be incomplete. Returns `None`
    /// at a mark, or if `src` is empty.
    #[inline(always)]
    pub fn of<U: Unpacking>(src: &[u8]) -> Option<Self> {
        let bytes = [*src.first()?, src.get(1).copied().unwrap_or(0)];
        match U::other_size(bytes) {
            Some(0) => None,
            Some(size) => Some(Self { len: 0, is_run: false, values: size, size }),
            None => Some(U::header(bytes)),
        }
    }
}

/// The output that a kernel is asked for.
#[derive(Clone, Copy)]
pub(crate) struct Row {
    /// The number of bytes left in the current row.
    pub left: usize,
    /// The length of each later row, if the rows follow without gaps. 0 stops after the current
    /// row.
    pub next: usize,
}

/// How a format's packets are read.
pub(crate) trait Unpacking: Sized {
    /// The size in bytes of one unit, the value that a run repeats. It is at most 4.
    const UNIT: usize = 1;
    /// Whether each value byte decodes to two bytes: its high nibble, then its low nibble.
    const NIBBLES: bool = false;
    /// A run's first byte has at least one of these bits set, and a literal's first byte has none.
    const RUN_BITS: u8 = 0x80;
    /// The encoded size of a run.
    const RUN_SIZE: usize = 1 + Self::UNIT;
    /// The most bytes that one packet decodes to.
    const MAX_LEN: usize = 128 * Self::UNIT;
    /// The most bytes that one step of a burst may touch, in the input and in the output. This
    /// covers two packets, plus one vector if a vector does not hold a whole number of units.
    const REACH: usize = 2 * Self::MAX_LEN + if span(Self::UNIT) < LANES { LANES } else { 0 };

    /// Parses the header of a run or a literal, without branching. A burst calls this before
    /// `other_size`, so `is_run` must be false for every other kind of packet.
    fn header(bytes: [u8; 2]) -> Header;

    /// Returns the size of a packet that is neither a run nor a literal, and `None` for those two.
    /// A size of 0 means a *mark*, such as an end-of-row code, which the format's own decoder
    /// handles.
    #[inline(always)]
    fn other_size(_bytes: [u8; 2]) -> Option<usize> {
        None
    }

    /// Returns a vector of a run's output, or `None` if `packet` is too short.
    #[inline(always)]
    fn run<S: Simd>(s: S, packet: &[u8]) -> Option<S::V> {
        Some(s.splat(*packet.get(1)?))
    }

    /// Returns a vector of a literal's output from byte `at` on, or `None` if `packet` is too
    /// short.
    #[inline(always)]
    fn literal<S: Simd>(s: S, packet: &[u8], at: usize) -> Option<S::V> {
        Some(s.load(chunk_at(packet, 1 + at)?))
    }

    /// Decodes whole packets with vector stores. Returns its progress, and the number of bytes left
    /// in the current row.
    ///
    /// It stops at a packet that crosses a row, at one that is neither a run nor a literal, and
    /// when either slice has fewer than `REACH` bytes left. It may also stop at the end of any row.
    #[inline(always)]
    fn burst<S: Simd>(s: S, src: &[u8], dst: &mut [u8], row: Row) -> (Moved, usize) {
        burst::run::<Self, S>(s, src, dst, row)
    }
}

/// Returns a vector filled with copies of `unit`.
#[inline(always)]
pub(crate) fn repeat<const N: usize, S: Simd>(s: S, unit: [u8; N]) -> S::V {
    let mut v = s.splat(unit[0]);
    for (i, &byte) in (1..).zip(&unit[1..]) {
        v = s.select(const { unit_starts(N) } << i, s.splat(byte), v);
    }
    v
}
