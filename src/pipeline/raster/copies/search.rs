//! Finds copies, greedily. None of this is part of the format.
//!
//! A window of 64 bytes is compared with the same window at each of the six known distances. The
//! first run of ones in any of those masks is where a cheap copy starts:
//!
//! ```text
//! window    . a b c c c c c d d d e
//! above     . . b x c c c c d d d d     mask 1 0 1 0 1 1 1 1 1 1 1 0
//! left      . . a b c c c c c d d d     mask 1 0 0 0 1 1 1 1 0 1 1 0
//! ```
//!
//! With runs of 4, both start at lane 4, and `above` is the longer. Lanes 0 to 4 are also looked up
//! in a hash table of earlier places, which may give a copy that starts sooner or ends later.

use super::super::layout::Shape;
use super::draft::Draft;
use super::step::{NEW, Step};
use crate::Result;
use crate::simd::{LANES, Simd, array, dispatch, first_lanes};
use crate::work::{Work, size_for};
use core::hint::select_unpredictable;

const SLOTS: usize = 1 << 12;
/// A slot holds a place in this many bits, under a tag of more bits from its hash.
const PLACE_BITS: u32 = 20;
/// The bytes that are loaded for a hash.
const KEY: usize = 16;

/// A copy, in bytes.
#[derive(Clone, Copy)]
struct Match {
    start: usize,
    end: usize,
    distance: usize,
}

pub(super) struct Search<'a> {
    tile: &'a [u8],
    /// The bytes that sections have taken.
    done: usize,
    slots: &'a mut [u32; SLOTS],
    pixel_len: usize,
    row_len: usize,
    width: u32,
    /// 2^40 divided by the bytes of a pixel and by those of a row, rounded up.
    per_pixel: u64,
    per_row: u64,
    /// The fewest bytes of a copy from a known distance, from 4 to 8, and from a new one.
    min_known: usize,
    min_new: usize,
    /// The bytes that are hashed, of the second 8 in a key.
    key_mask: u64,
    /// How far a window moves if it has no copy, and the lanes before that in which pixels start.
    stride: usize,
    pixel_lanes: u64,
}

impl<'a> Search<'a> {
    pub const WORK_SIZE: usize = size_for::<u32>(SLOTS);

    pub fn new(work: &mut Work<'a>, tile: &'a [u8], shape: &Shape) -> Result<Self> {
        let slots = &mut work.take::<[u32; SLOTS]>(1)?[0];
        slots.fill(0);
        let (pixel_len, row_len) = (shape.pixel.len, shape.row_len());
        let (min_known, min_new) = match pixel_len {
            1 | 2 => (4, 8),
            3 | 6 => (6, 12),
            _ => (8, 16),
        };
        let stride = (LANES - 8) / pixel_len * pixel_len;
        Ok(Self {
            tile,
            done: 0,
            slots,
            pixel_len,
            row_len,
            width: shape.width as u32,
            per_pixel: (1_u64 << 40).div_ceil(pixel_len as u64),
            per_row: (1_u64 << 40).div_ceil(row_len as u64),
            min_known,
            min_new,
            key_mask: first_lanes(8 * (min_new - 8)),
            stride,
            pixel_lanes: (0..stride).step_by(pixel_len).map(|lane| 1 << lane).sum(),
        })
    }

    pub fn is_done(&self) -> bool {
        self.done == self.tile.len()
    }

    /// Goes on until the draft is full or the tile ends.
    pub fn fill(&mut self, draft: &mut Draft) {
        dispatch!(|s| while draft.has_room_for_step() && !self.is_done() {
            let stop = self.tile.len().min(self.done + draft.room_for_literals());
            let found = self.next_match(s, draft, stop);
            let literals = found.map_or(stop, |found| found.start) - self.done;
            draft.push_literals(self.tile, self.row_len, self.done, literals);
            self.done += literals;
            let Some(Match { start, end, distance }) = found else { break };
            let step = Step {
                literals: self.pixels(literals),
                len: self.pixels(end - start),
                distance: self.pixels(distance),
            };
            draft.push_step(self.column(start), &step);
            self.done += step.len as usize * self.pixel_len;
        })
    }

    /// The next copy that starts by `stop`.
    #[inline(always)]
    fn next_match<S: Simd>(&mut self, s: S, draft: &Draft, stop: usize) -> Option<Match> {
        let mut at = self.done.max(self.pixel_len);
        while at < stop {
            let known = draft.history.known(self.column(at));
            let distances: [usize; NEW] = array(
                #[inline(always)]
                |i| {
                    let distance = known[i] as usize * self.pixel_len;
                    select_unpredictable(distance.wrapping_sub(1) < at, distance, self.pixel_len)
                },
            );
            let (mut masks, mut starts) = ([0; NEW], 0);
            for (mask, distance) in masks.iter_mut().zip(distances) {
                *mask = self.equal_lanes(s, at, distance);
                let pairs = *mask & *mask >> 1;
                let fours = pairs & pairs >> 2;
                starts |= fours & fours >> (self.min_known - 4);
            }
            let first = (starts & self.pixel_lanes).trailing_zeros() as usize;

            let mut found = None;
            let mut lane = 0;
            while lane < first.min(self.stride) {
                if let Some(distance) = self.look_up(at + lane) {
                    found = self.new_match(s, at + lane, distance, at + lane);
                    if found.is_some() {
                        break;
                    }
                }
                lane += self.pixel_len;
            }
            if found.is_none() && first < self.stride {
                let known = self.longest_known(s, at, first, &distances, &masks);
                let distance = self.look_up(known.start);
                found = Some(known);
                if let Some(distance) = distance
                    && let Some(new) = self.new_match(s, known.start, distance, known.end)
                {
                    found = Some(new);
                }
            }
            if let Some(found) = found {
                return (found.start <= stop).then_some(found);
            }
            at += self.stride;
        }
        None
    }

    /// The longest copy at a known distance from `lane` of the window at `at`; of equals, the first.
    #[inline(always)]
    fn longest_known<S: Simd>(
        &self,
        s: S,
        at: usize,
        lane: usize,
        distances: &[usize; NEW],
        masks: &[u64; NEW],
    ) -> Match {
        let (start, mut best) = (at + lane, 0);
        for (source, mask) in masks.iter().enumerate() {
            best = best.max((mask >> lane).trailing_ones() as usize * 8 + (7 - source));
        }
        let (mut end, mut distance) = (start + best / 8, distances[7 - best % 8]);
        if end == at + LANES {
            end = self.match_end(s, end, distance);
            // Another source is longer only if it passes the window, and the byte that ended this one.
            let mut rivals = 0_u32;
            if let Some(&next) = self.tile.get(end) {
                for (source, (mask, distance)) in masks.iter().zip(distances).enumerate() {
                    let is_rival = (!mask >> lane == 0) & (self.tile[end - distance] == next);
                    rivals |= u32::from(is_rival) << source;
                }
            }
            while rivals != 0 {
                let rival = distances[rivals.trailing_zeros() as usize];
                let rival_end = self.match_end(s, at + LANES, rival);
                if rival_end >= end + self.pixel_len {
                    (end, distance) = (rival_end, rival);
                }
                rivals &= rivals - 1;
            }
        }
        Match { start, end, distance }
    }

    /// Enters the place `at`, and gives the distance to an earlier one that had the same hash.
    #[inline(always)]
    fn look_up(&mut self, at: usize) -> Option<usize> {
        let key = u128::from_le_bytes(*self.tile.get(at..at + KEY)?.first_chunk()?);
        let folded = key as u64 ^ ((key >> 64) as u64 & self.key_mask).rotate_left(29);
        let hash = (folded.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 32) as u32;
        let slot = &mut self.slots[(hash >> (32 - SLOTS.ilog2())) as usize];
        let entry = (hash << (SLOTS.ilog2() + 0)) >> PLACE_BITS << PLACE_BITS | at as u32;
        let distance = entry.wrapping_sub(core::mem::replace(slot, entry)) as usize;
        (distance.wrapping_sub(1) < at).then_some(distance)
    }

    /// The copy through `at` from a new distance, if it is long enough and ends well past `to_beat`.
    #[inline(always)]
    fn new_match<S: Simd>(
        &self,
        s: S,
        at: usize,
        distance: usize,
        to_beat: usize,
    ) -> Option<Match> {
        let least_end = (at + self.min_new).max(to_beat + self.min_known);
        if self.tile.get(least_end - 1) != self.tile.get(least_end - 1 - distance) {
            return None;
        }
        let end = self.match_end(s, at, distance);
        if end < least_end {
            return None;
        }
        let mut start = at;
        while start > self.done.max(distance)
            && self.tile[start - 1] == self.tile[start - 1 - distance]
        {
            start -= 1;
        }
        Some(Match { start: at - self.pixels(at - start) as usize * self.pixel_len, end, distance })
    }

    /// The first byte from `at` on that differs from the one `distance` before it, or the end.
    #[inline(always)]
    fn match_end<S: Simd>(&self, s: S, mut at: usize, distance: usize) -> usize {
        let (here, there) =
            (self.tile[at..].as_chunks().0, self.tile[at - distance..].as_chunks().0);
        for (here, there) in here.iter().zip(there) {
            let equal = s.eq(s.load(here), s.load(there));
            if equal != !0 {
                return at + equal.trailing_ones() as usize;
            }
            at += LANES;
        }
        at + self.equal_lanes(s, at, distance).trailing_ones() as usize
    }

    /// The lanes of the window at `at` that are in the tile, and equal the byte `distance` before.
    #[inline(always)]
    fn equal_lanes<S: Simd>(&self, s: S, at: usize, distance: usize) -> u64 {
        match self.tile[at..].first_chunk() {
            Some(here) => s.eq(s.load(here), s.load_at(self.tile, at - distance)),
            None => equal_lanes_at_end(&self.tile[at..], &self.tile[at - distance..]),
        }
    }

    /// The whole pixels in `len` bytes.
    #[inline(always)]
    fn pixels(&self, len: usize) -> u32 {
        ((len as u64 * self.per_pixel) >> 40) as u32
    }

    #[inline(always)]
    fn column(&self, at: usize) -> u32 {
        self.pixels(at) - ((at as u64 * self.per_row) >> 40) as u32 * self.width
    }
}

#[cold]
fn equal_lanes_at_end(here: &[u8], there: &[u8]) -> u64 {
    here.iter().zip(there).enumerate().map(|(lane, (a, b))| u64::from(a == b) << lane).sum()
}
