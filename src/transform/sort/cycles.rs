//! Undoes the sort, by recovering the words from the last column of the sorted rotations.
//!
//! Take the k-th row that ends in some byte. Moving that byte to the front gives the k-th row that
//! begins with it. These *links* between rows form one cycle for each word. Following a cycle and
//! reading each row's last byte *spells* the word backwards.
//!
//! Nearly every step along a cycle misses the cache, and the next step cannot start until it
//! completes. To overlap those misses, the work is split into *segments*:
//!
//! ```text
//! cut the cycles into segments at scattered rows
//! follow 32 segments at once, and save the bytes of each
//! walk along each cycle: copy a whole segment where one starts, and otherwise take one step
//! ```

use super::Symbol;
use crate::{
    Result,
    simd::prefetch,
    work::{Work, size_for},
};
use core::mem::replace;

/// How many segments are followed at once.
const LANES: usize = 32;

// A link is a `u32`. Its low 8 bits are the row's last byte, and the next two are the flags below.
// The rest count the earlier rows in the same page that end in the same byte.
/// The row has been spelled, or it lies in a segment and is not that segment's lowest row.
const SEEN: u32 = 1 << 8;
/// A segment starts at this row. The high bits hold the segment's number, and the row's real link
/// is saved in the segment.
const CUT: u32 = 1 << 9;
const RANK_SHIFT: u32 = 10;
/// The number of rows in a page. Counts restart in each page, so that they fit in a link.
const PAGE: usize = 1 << (32 - RANK_SHIFT);

/// The fields are the link of the segment's first row, the start and end of its bytes in `spelled`,
/// its lowest row, and the row that follows it.
type Segment = [u32; 5];

pub(super) fn work_size(len: usize) -> usize {
    size_for::<u32>(len)
        + size_for::<[u32; 256]>(len.div_ceil(PAGE))
        + size_for::<Segment>(segment_count(len))
        + size_for::<u8>(LANES * lane_len(len))
}

/// Each segment costs a few extra cache misses. But with fewer segments, more rows are left over at
/// the end, and must be walked one step at a time. This number balances the two costs.
fn segment_count(len: usize) -> usize {
    if len < 64 * LANES { 0 } else { 4 * len.isqrt() }
}

/// Returns one lane's share of `spelled`, padded so that the lanes map to different cache sets.
fn lane_len(len: usize) -> usize {
    (len / LANES) / 128 * 128 + 192
}

struct Links<'a> {
    of_row: &'a mut [u32],
    /// For each page and byte value, the row that the page's first occurrence of that byte links
    /// to.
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

    /// Returns the row that `row` links to. `link` must be the row's real link, not a `CUT` marker.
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
    /// The start of its bytes in `spelled`, which are written backwards.
    start: usize,
}

pub(crate) struct Cycles<'a> {
    links: Links<'a>,
    segments: &'a mut [Segment],
    spelled: &'a mut [u8],
}

impl<'a> Cycles<'a> {
    /// Builds the links and follows the segments. One segment starts at `first_row`.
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

    /// Returns the lowest row, from `from` on, whose word has not been spelled yet. The words of
    /// all lower rows must have been spelled.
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

    /// Writes the rotation in `first_row` to the end of `dst`, and returns the index at which it
    /// starts. `first_row` must be the lowest row of its cycle, or the row that was passed to
    /// `new`.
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
                // If `first_row` lies inside this segment, the cycle ends partway through it, so
                // take single steps.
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

    /// Writes one byte to the end of `dst`. Returns the next row, and the unwritten length of
    /// `dst`.
    #[inline(always)]
    fn spell_byte(&self, row: usize, link: u32, dst: &mut [u8]) -> (usize, usize) {
        let at = dst.len() - 1;
        dst[at] = link as u8;
        (self.links.follow(row, link), at)
    }

    /// Like `spell_byte`, but writes a whole segment.
    fn spell_segment(&mut self, segment: Segment, dst: &mut [u8]) -> (usize, usize) {
        let [_, start, end, lowest_row, next_row] = segment.map(|field| field as usize);
        let at = dst.len() - (end - start);
        dst[at..].copy_from_slice(&self.spelled[start..end]);
        self.links.of_row[lowest_row] |= SEEN;
        (next_row, at)
    }

    /// Starts one segment at a pseudo-random row in each stretch of rows. Evenly spaced cuts would
    /// miss most cycles of a repetitive text, because the rows of such a cycle are evenly spaced
    /// too.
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

    /// Advances all the lanes in turn, so that each fills an equal share of `spelled`. A lane that
    /// finishes its segment starts the next one. When none is left, all lanes stop where they are.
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
