//! What a format tells the reader about its packets.

use super::{Moved, burst, span, unit_starts};
use crate::simd::{LANES, Simd, chunk_at};

/// What the first bytes of a packet say.
#[derive(Clone, Copy)]
pub(crate) struct Header {
    /// The bytes that it decodes to.
    pub len: usize,
    pub is_run: bool,
    /// Where its values start.
    pub values: usize,
    /// Its own bytes, all told.
    pub size: usize,
}

impl Header {
    /// Of the packet at the front of `src`, which may be cut; `None` at a mark or at the end.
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
    /// The bytes to the end of the current row.
    pub left: usize,
    /// The bytes of each row that follows it without a gap, or 0 to stop after this one.
    pub next: usize,
}

/// How a format's packets are read.
pub(crate) trait Unpacking: Sized {
    /// The bytes of the value that a run repeats: at most 4.
    const UNIT: usize = 1;
    /// Whether each byte of the values gives two of output: its high nibble, then its low one.
    const NIBBLES: bool = false;
    /// A run's first byte has one of these bits, and a literal's has none.
    const RUN_BITS: u8 = 0x80;
    /// The bytes of a run's packet.
    const RUN_SIZE: usize = 1 + Self::UNIT;
    /// The longest output of a packet.
    const MAX_LEN: usize = 128 * Self::UNIT;
    /// How many bytes a burst may touch from the start of a packet, of the input and of the output:
    /// two packets, and the rest of the last vector if units do not divide it.
    const REACH: usize = 2 * Self::MAX_LEN + if span(Self::UNIT) < LANES { LANES } else { 0 };

    /// Reads the header of a run or a literal, without a branch. Nothing else may pass for a run.
    fn header(bytes: [u8; 2]) -> Header;

    /// The size of a packet that is neither: 0 for a mark, which is left to the format's decoder.
    #[inline(always)]
    fn other_size(_bytes: [u8; 2]) -> Option<usize> {
        None
    }

    /// A vector of a run's output, if `packet` is long enough.
    #[inline(always)]
    fn run<S: Simd>(s: S, packet: &[u8]) -> Option<S::V> {
        Some(s.splat(*packet.get(1)?))
    }

    /// A vector of a literal's output from byte `at` on, if `packet` is long enough.
    #[inline(always)]
    fn literal<S: Simd>(s: S, packet: &[u8], at: usize) -> Option<S::V> {
        Some(s.load(chunk_at(packet, 1 + at)?))
    }

    /// Decodes whole packets by whole vectors, and also gives what is left of the row. It stops at a
    /// packet that crosses a row or is neither a run nor a literal, and when the end of either slice
    /// is within reach. It may stop at the end of any row.
    #[inline(always)]
    fn burst<S: Simd>(s: S, src: &[u8], dst: &mut [u8], row: Row) -> (Moved, usize) {
        burst::run::<Self, S>(s, src, dst, row)
    }
}

/// A vector of one unit, over and over.
#[inline(always)]
pub(crate) fn repeat<const N: usize, S: Simd>(s: S, unit: [u8; N]) -> S::V {
    let mut v = s.splat(unit[0]);
    for (i, &byte) in (1..).zip(&unit[1..]) {
        v = s.select(const { unit_starts(N) } << i, s.splat(byte), v);
    }
    v
}
