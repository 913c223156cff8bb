//! The PCX decoding kernel, which decodes 64 bytes of the stream at a time.
//!
//! ```text
//! for each vector of the stream:
//!     find the lanes that hold counts
//!     replace each count of 2 by its value, and drop each count of 1
//!     pack those bytes and the single bytes together: these are the plain bytes
//!     for each other run: copy the plain bytes that precede it, then write the run
//! ```
//!
//! A run of 1 or 2 decodes to no more bytes than it occupies, so it can be expanded within the
//! vector. Only the other runs need a loop.

use super::{COUNT, Pcx, look_like_counts};
use crate::kernel::masks::every_other;
use crate::{
    kernel::packet::{Header, Moved, Row, Unpacking},
    simd::{LANES, Simd, chunk_at, chunk_at_mut, first_lanes, window},
};

impl Unpacking for Pcx {
    const REACH: usize = 2 * LANES;

    #[inline(always)]
    fn header([first, _]: [u8; 2]) -> Header {
        if first < COUNT {
            Header { len: 1, is_run: true, values: 0, size: 1 }
        } else {
            Header { len: (first - COUNT).into(), is_run: true, values: 1, size: 2 }
        }
    }

    #[inline(always)]
    fn burst<S: Simd>(s: S, src: &[u8], dst: &mut [u8], row: Row) -> (Moved, usize) {
        let (mut read, mut written, want) = (0, 0, row.left);
        let mut plain = [[0; LANES]; 2];
        while let Some(src) = chunk_at(src, read) {
            let block = Block::parse(s, src);
            if block.runs == 0
                && want - written >= LANES
                && let Some(dst) = chunk_at_mut(dst, written)
            {
                written += block.compress(s, dst);
                read += block.len;
                continue;
            }
            block.compress(s, &mut plain[0]);
            let room = dst.get_mut(written..).unwrap_or_default();
            let step = block.expand(s, plain.as_flattened(), room, want - written);
            read += step.read;
            written += step.written;
            if step.read < block.len {
                break;
            }
        }
        (Moved { read, written }, want - written)
    }
}

/// The whole packets in a vector of the stream.
struct Block<'a> {
    src: &'a [u8; 2 * LANES],
    len: usize,
    /// The lanes of all counts.
    counts: u64,
    /// The lanes of the counts other than 1 and 2.
    runs: u64,
    /// The lanes that each decode to exactly one byte.
    plain: u64,
}

impl<'a> Block<'a> {
    #[inline(always)]
    fn parse<S: Simd>(s: S, src: &'a [u8; 2 * LANES]) -> Self {
        let v = s.load_at(src, 0);
        let counts = every_other(look_like_counts(s, v));
        // A count in the last lane is left for the next block, because its value is not in this
        // one.
        let waiting = counts & !first_lanes(LANES - 1);
        let ones = counts & s.eq(v, s.splat(COUNT | 1));
        let runs = counts & !(ones | waiting | s.eq(v, s.splat(COUNT | 2)));
        let plain = !(ones | waiting | runs | runs << 1);
        Self { src, len: LANES - usize::from(waiting != 0), counts, runs, plain }
    }

    /// Packs the output of the plain lanes together in `dst`, and returns its length.
    #[inline(always)]
    fn compress<S: Simd>(&self, s: S, dst: &mut [u8; LANES]) -> usize {
        let values = s.select(self.counts, s.load_at(self.src, 1), s.load_at(self.src, 0));
        s.compress(values, self.plain, dst)
    }

    /// Writes the block's packets, as far as `want` and the room in `dst` allow.
    #[inline(always)]
    fn expand<S: Simd>(&self, s: S, plain: &[u8], dst: &mut [u8], want: usize) -> Moved {
        let (mut runs, mut copied) = (self.runs, 0);
        let (mut read, mut written) = (0, 0);
        while let Some(dst) = chunk_at_mut::<_, { Pcx::REACH }>(dst, written)
            && let Some(next_plain) = chunk_at(plain, copied)
        {
            s.store_at(s.load(next_plain), dst, 0);
            let lane = runs.trailing_zeros() as usize;
            let next = self.plain_before(lane);
            let before = next - copied;
            if before > want - written {
                let read = self.packet_of_plain(copied + want - written);
                return Moved { read, written: written + self.plain_before(read) - copied };
            }
            (copied, written) = (next, written + before);
            let [count, value] = *window(self.src, lane);
            let len = usize::from(count & !COUNT);
            // A run of length 0 after the last wanted byte is not part of the picture, so leave it
            // unread.
            if runs == 0 || len.max(1) > want - written {
                return Moved { read: lane.min(self.len), written };
            }
            s.store_at(s.splat(value), dst, before % LANES);
            (read, written) = (lane + 2, written + len);
            runs &= runs - 1;
        }
        Moved { read, written }
    }

    #[inline(always)]
    fn plain_before(&self, lane: usize) -> usize {
        (self.plain & first_lanes(lane)).count_ones() as usize
    }

    /// Returns the first lane of the packet that produces plain byte `index`, by binary search.
    #[inline(always)]
    fn packet_of_plain(&self, index: usize) -> usize {
        let mut lane = 0;
        for step in [32, 16, 8, 4, 2, 1] {
            lane += step * usize::from(self.plain_before(lane + step) <= index);
        }
        lane - (self.counts << 1 >> lane & 1) as usize
    }
}
