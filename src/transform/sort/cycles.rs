//! Undoes the sort: reads the words back out of the last column.
//!
//! The k-th row that ends in a byte holds the rotation one step after the k-th row that begins with
//! it. These links form one cycle for each word, and following a cycle spells its word backwards.
//! Nearly every step misses the cache, and the next step has to wait for it. So the cycles are
//! first cut at scattered rows into segments, many of which are followed at once. The walk along a
//! cycle then copies whole segments, and takes single steps only where there is none.

use super::Symbol;
use crate::{
    Result,
    simd::prefetch,
    work::{Work, size_for},
};
use core::mem::replace;

/// Segments that are followed at once.
const LANES: usize = 32;

// A link has the row's last byte in its low 8 bits, then two flags, then how many earlier rows of
// its page end in the same byte.
/// The row is spelled, or lies in a segment and is not its lowest row.
const SEEN: u32 = 1 << 8;
/// A segment starts here. The high bits are its number, and it has the true link.
const CUT: u32 = 1 << 9;
const RANK_SHIFT: u32 = 10;
/// Rows in a page.
const PAGE: usize = 1 << (32 - RANK_SHIFT);

/// The link of its first row; the start and end of its bytes in `spelled`; its lowest row; and the
/// row that comes after it.
type Segment = [u32; 5];

pub(super) fn work_size(len: usize) -> usize {
    size_for::<u32>(len)
        + size_for::<[u32; 256]>(len.div_ceil(PAGE))
        + size_for::<Segment>(segment_count(len))
        + size_for::<u8>(LANES * lane_len(len))
}

/// Balances a few cache misses for each segment against the single steps through the last ones.
fn segment_count(len: usize) -> usize {
    if len < 64 * LANES { 0 } else { 4 * len.isqrt() }
}

/// A lane's share of the bytes, and enough more that the lanes fall into different cache sets.
fn lane_len(len: usize) -> usize {
    (len / LANES) / 128 * 128 + 192
}

struct Links<'a> {
    of_row: &'a mut [u32],
    /// For each page and byte, the row that the page's first such byte leads to.
    pages: &'a [[u32; 256]],
}

impl<'a> Links<'a> {
    fn new(last: &[u8], work: &mut Work<'a>) -> Result<Self> {
        let of_row = work.take(last.len())?;
        let pages = work.take::<[u32; 256]>(last.len().div_ceil(PAGE))?;
        for ((links, last), counts) in
            of_row.chunks_mut(PAGE).zip(last.chunks(PAGE)).zip(&mut *pages)
        {
            counts.fill(0);
            for (link, &byte) in links.iter_mut().zip(last) {
                *link = counts[byte.index()] << RANK_SHIFT | u32::from(byte);
                counts[byte.index()] += 1;
            }
        }
        let mut row = 0;
        for byte in 0..256 {
            for page in &mut *pages {
                row += replace(&mut page[byte], row);
            }
        }
        Ok(Self { of_row, pages })
    }

    /// The row that `link`, the true link of `row`, leads to.
    #[inline(always)]
    fn follow(&self, row: usize, link: u32) -> usize {
        (self.pages[row / PAGE][(link as u8).index()] + (link >> RANK_SHIFT)) as usize
    }
}

/// A segment that is being followed.
struct Lane {
    segment: usize,
    row: usize,
    lowest_row: usize,
    /// Where its bytes begin so far.
    start: usize,
}

pub(crate) struct Cycles<'a> {
    links: Links<'a>,
    segments: &'a mut [Segment],
    spelled: &'a mut [u8],
}

impl<'a> Cycles<'a> {
    /// Links the rows and follows the segments, one of which starts at `first_row`.
    pub fn new(last: &[u8], first_row: usize, mut work: Work<'a>) -> Result<Self> {
        let links = Links::new(last, &mut work)?;
        let segments = work.take(segment_count(last.len()))?;
        let spelled = work.take(LANES * lane_len(last.len()))?;
        let mut cycles = Self { links, segments, spelled };
        if !cycles.segments.is_empty() {
            cycles.cut(first_row);
            cycles.follow_segments();
        }
        Ok(cycles)
    }

    /// The lowest row from `from` on whose word is not spelled yet, if all below `from` are.
    #[inline]
    pub fn next_word(&self, from: usize) -> Option<usize> {
        let links = &*self.links.of_row;
        let all_seen = |chunk: &&[u32; 16]| chunk.iter().fold(SEEN, |all, link| all & link) != 0;
        let mut row = from;
        while links.get(row)? & SEEN != 0 {
            row += 1;
            if row.is_multiple_of(16) {
                row += 16 * links[row..].as_chunks().0.iter().take_while(all_seen).count();
            }
        }
        Some(row)
    }

    /// Writes the rotation in `first_row` to the end of `dst`, and gives where it starts. The row
    /// is the lowest of its cycle, or the one given to `new`.
    #[inline]
    pub fn spell(&mut self, first_row: usize, dst: &mut [u8]) -> usize {
        let (mut row, mut at) = (first_row, dst.len());
        loop {
            let link = self.links.of_row[row];
            self.links.of_row[row] = link | SEEN;
            (row, at) = if link & CUT == 0 {
                self.spell_byte(row, link, &mut dst[..at])
            } else {
                let segment @ [link, _, _, lowest_row, _] =
                    self.segments[(link >> RANK_SHIFT) as usize];
                // The cycle closes partway through the segment that has its first row inside.
                if lowest_row as usize == first_row && row != first_row {
                    self.spell_byte(row, link, &mut dst[..at])
                } else {
                    self.spell_segment(segment, &mut dst[..at])
                }
            };
            if row == first_row {
                return at;
            }
        }
    }

    /// Writes to the end of `dst`, and gives the next row and what is left of `dst`.
    #[inline(always)]
    fn spell_byte(&self, row: usize, link: u32, dst: &mut [u8]) -> (usize, usize) {
        let at = dst.len() - 1;
        dst[at] = link as u8;
        (self.links.follow(row, link), at)
    }

    /// The same for a whole segment.
    fn spell_segment(&mut self, segment: Segment, dst: &mut [u8]) -> (usize, usize) {
        let [_, start, end, lowest_row, next_row] = segment.map(|field| field as usize);
        let at = dst.len() - (end - start);
        dst[at..].copy_from_slice(&self.spelled[start..end]);
        self.links.of_row[lowest_row] |= SEEN;
        (next_row, at)
    }

    /// Starts one segment in each stretch of rows. Evenly spaced cuts would miss most cycles of a
    /// repetitive text, whose rows are evenly spaced too.
    fn cut(&mut self, first_row: usize) {
        const SCATTER: u32 = 0x9E37_79B9;
        let stretch = self.links.of_row.len() / self.segments.len();
        let first = (first_row / stretch).min(self.segments.len() - 1);
        for (index, segment) in self.segments.iter_mut().enumerate() {
            let hash = (index as u32).wrapping_mul(SCATTER);
            let hash = ((hash ^ hash >> 15).wrapping_mul(SCATTER) >> 8) as usize;
            let row = if index == first { first_row } else { index * stretch + hash % stretch };
            let link =
                replace(&mut self.links.of_row[row], (index as u32) << RANK_SHIFT | CUT | SEEN);
            *segment = [link, 0, 0, row as u32, 0];
        }
    }

    /// Steps all lanes in turn, so that each fills an equal share of `spelled`. When the segments
    /// run out, those under way end where they are.
    fn follow_segments(&mut self) {
        let share = self.spelled.len() / LANES;
        let mut lanes: [Lane; LANES] =
            core::array::from_fn(|lane| self.open(lane, (lane + 1) * share));
        let mut unopened = LANES..self.segments.len();
        'rounds: loop {
            for lane in &mut lanes {
                let link = self.links.of_row[lane.row];
                if link & CUT == 0 {
                    self.links.of_row[lane.row] = link | SEEN;
                    self.step(lane, link);
                } else {
                    let Some(segment) = unopened.next() else { break 'rounds };
                    self.close(lane);
                    *lane = self.open(segment, lane.start);
                }
            }
        }
        lanes.iter().for_each(|lane| self.close(lane));
    }

    #[inline(always)]
    fn open(&mut self, segment: usize, end: usize) -> Lane {
        let [link, _, segment_end, row, _] = &mut self.segments[segment];
        *segment_end = end as u32;
        let (link, row) = (*link, *row as usize);
        let mut lane = Lane { segment, row, lowest_row: row, start: end };
        self.step(&mut lane, link);
        lane
    }

    #[inline(always)]
    fn step(&mut self, lane: &mut Lane, link: u32) {
        lane.start -= 1;
        self.spelled[lane.start] = link as u8;
        lane.lowest_row = lane.lowest_row.min(lane.row);
        lane.row = self.links.follow(lane.row, link);
        prefetch(self.links.of_row, lane.row);
    }

    #[inline(always)]
    fn close(&mut self, lane: &Lane) {
        let [_, start, _, lowest_row, next_row] = &mut self.segments[lane.segment];
        [*start, *lowest_row, *next_row] =
            [lane.start, lane.lowest_row, lane.row].map(|field| field as u32);
        self.links.of_row[lane.lowest_row] &= !SEEN;
    }
}
