//! Finds copies with a greedy search. These heuristics are not part of the format.
//!
//! ```text
//! until the section is full or the tile ends:
//!     compare the next 64 bytes with the bytes at each of the six known distances
//!     first = the first lane where any of the six masks has a long enough run of ones
//!     look up each pixel well before first in a hash table; on a match, use that copy
//!     otherwise use the longest known copy at first, unless the hash table has a longer one
//!     emit the bytes before the copy as literals, and then the copy
//! ```
//!
//! Known distances are preferred because they take no extra bytes to code. Comparing a window of
//! bytes with one distance gives a mask of the lanes that this distance could copy:
//!
//! ```text
//! window    . a b c c c c c d d d e
//! above     . . b x c c c c d d d d     mask 1 0 1 0 1 1 1 1 1 1 1 0
//! left      . . a b c c c c c d d d     mask 1 0 0 0 1 1 1 1 0 1 1 0
//! ```
//!
//! If a copy needs at least 4 bytes, both masks have their first at lane 4, and `above` wins
//! because its run is longer. The hash table of earlier positions can still offer a copy that
//! starts sooner or ends later.

use super::step::{NEW, Step};
use super::{draft::Draft, places::Places};
use crate::Result;
use crate::pipeline::raster::layout::Shape;
use crate::simd::{LANES, Simd, dispatch, keep_scalar, prefetch};
use crate::work::Work;
use core::hint::select_unpredictable;

/// A match that reaches the last lane is extended from that lane by `match_end`, so the lane's own
/// bit is ignored.
const LAST_LANE: u64 = 1 << (LANES - 1);
/// Up to this many bytes of literals before a known copy are not looked up in the hash table.
const FEW_LITERALS: usize = 3;
/// How many bytes ahead to prefetch while extending a long match.
const AHEAD: usize = 2048;

/// A copy, measured in bytes. Its end may lie inside a pixel.
#[derive(Clone, Copy)]
struct Match {
    start: usize,
    end: usize,
    distance: usize,
    source: usize,
}

/// The state of the search in one tile, which is kept between sections.
pub(super) struct Search<'a> {
    tile: &'a [u8],
    shape: Shape,
    /// How many bytes of the tile the sections have covered so far.
    done: usize,
    places: Places<'a>,
}

impl<'a> Search<'a> {
    pub fn new(work: &mut Work<'a>, tile: &'a [u8], shape: &Shape) -> Result<Self> {
        Ok(Self { tile, shape: *shape, done: 0, places: Places::new(work)? })
    }

    pub fn is_done(&self) -> bool {
        self.done == self.tile.len()
    }

    /// Adds steps to `draft` until it is full or the tile ends.
    pub fn fill(&mut self, draft: &mut Draft) {
        match self.shape.pixel.len {
            1 => dispatch!(|s| self.fill_as::<_, 1>(s, draft)),
            2 => dispatch!(|s| self.fill_as::<_, 2>(s, draft)),
            3 => dispatch!(|s| self.fill_as::<_, 3>(s, draft)),
            4 => dispatch!(|s| self.fill_as::<_, 4>(s, draft)),
            6 => dispatch!(|s| self.fill_as::<_, 6>(s, draft)),
            _ => dispatch!(|s| self.fill_as::<_, 8>(s, draft)),
        }
    }

    #[inline(always)]
    fn fill_as<S: Simd, const P: usize>(&mut self, s: S, draft: &mut Draft) {
        let (tile, row_len, mut done) = (self.tile, self.shape.row_len(), self.done);
        let per_row = (1_u64 << 40).div_ceil(row_len as u64);
        let finder = Finder::<S, P> { s, tile, row_len, per_row };
        while draft.has_room_for_step() && done < tile.len() {
            let stop = tile.len().min(done + draft.room_for_literals());
            let found = finder.next_match(&mut self.places, draft, done, stop);
            let literals = found.map_or(stop, |found| found.start) - done;
            draft.push_literals(tile, row_len, done, literals);
            done += literals;
            let Some(Match { start, end, distance, source }) = found else { break };
            let pixels = |bytes: usize| bytes as u32 / P as u32;
            let step = Step {
                literals: pixels(literals),
                len: pixels(end - start),
                distance: pixels(distance),
            };
            draft.push_step(finder.column(start), source, &step);
            done += step.len as usize * P;
        }
        self.done = done;
    }
}

/// The search loop for a tile whose pixels have `P` bytes.
struct Finder<'a, S, const P: usize> {
    s: S,
    tile: &'a [u8],
    row_len: usize,
    /// 2^40 divided by `row_len`, rounded up. It lets `column` multiply instead of divide.
    per_row: u64,
}

/// The known distances, in bytes, at position `at`, with a mask of the matching lanes for each.
struct Window {
    at: usize,
    distances: [usize; NEW],
    masks: [u64; NEW],
}

impl<S: Simd, const P: usize> Finder<'_, S, P> {
    /// The minimum length in bytes of a copy from a known distance. `MIN_NEW` is for a new
    /// distance.
    const MIN_KNOWN: usize = match P {
        1 | 2 => 4,
        3 | 6 => 6,
        _ => 8,
    };
    const MIN_NEW: usize = 2 * Self::MIN_KNOWN;
    /// How far the window advances if it has no copy. `PIXEL_LANES` marks the lanes below `STRIDE`
    /// in which a pixel starts.
    const STRIDE: usize = (LANES - 8) / P * P;
    const PIXEL_LANES: u64 = ((1 << Self::STRIDE) - 1) / ((1 << P) - 1);

    /// Finds the next copy that starts between `done` and `stop`.
    #[inline(always)]
    fn next_match(
        &self,
        places: &mut Places,
        draft: &Draft,
        done: usize,
        stop: usize,
    ) -> Option<Match> {
        let mut at = done.max(P);
        let found = 'found: loop {
            if at >= stop {
                return None;
            }
            let window = self.window(at, draft.history.known(self.column(at)));
            let first = Self::first_run(&window).min(Self::STRIDE);
            // A few literals followed by a known distance cost less than a new distance.
            let lanes =
                if first < Self::STRIDE { first.saturating_sub(FEW_LITERALS) } else { first };
            while at < window.at + lanes {
                if let Some(new) = self.new_match(places, at, at) {
                    break 'found self.extend_back(new, done);
                }
                at += P;
            }
            if first < Self::STRIDE {
                at = window.at + first;
                let known = self.longest_known(&window, first);
                break match self.new_match(places, at, known.end) {
                    Some(new) => self.extend_back(new, done),
                    None => known,
                };
            }
        };
        (found.start <= stop).then_some(found)
    }

    #[inline(always)]
    fn window(&self, at: usize, known: [u32; NEW]) -> Window {
        let mut window = Window { at, distances: [0; _], masks: [0; _] };
        for (distance, known) in window.distances.iter_mut().zip(known) {
            *distance = known as usize * P;
        }
        if let Some(bytes) = self.tile.get(..at + LANES)
            && at > self.row_len
            && self.row_len > P
        {
            let here = self.s.load_at(bytes, at);
            for i in 0..NEW {
                let there = self.s.load_at(bytes, at - window.distances[i]);
                window.masks[i] = keep_scalar(self.s.eq(here, there));
            }
        } else {
            // Near either end of the tile, use partial loads. A distance that is 0 or reaches
            // before the tile keeps an empty mask.
            for (mask, distance) in window.masks.iter_mut().zip(&mut window.distances) {
                if (1..=at).contains(distance) {
                    *mask = equal_lanes_near_end(self.s, self.tile, at, *distance);
                } else {
                    *distance = P;
                }
            }
        }
        window
    }

    /// Returns the first lane that starts both a pixel and `MIN_KNOWN` ones in some mask.
    #[inline(always)]
    fn first_run(window: &Window) -> usize {
        let mut starts = 0;
        for mask in window.masks {
            let twos = mask & mask >> 1;
            let fours = twos & twos >> 2;
            starts |= keep_scalar(fours & fours >> (Self::MIN_KNOWN - 4));
        }
        (starts & Self::PIXEL_LANES).trailing_zeros() as usize
    }

    /// Returns the longest copy with a known distance that starts at `lane`. A tie goes to the
    /// lowest source.
    #[inline(always)]
    fn longest_known(&self, window: &Window, lane: usize) -> Match {
        let (start, mut best) = (window.at + lane, 0);
        for (source, mask) in window.masks.into_iter().enumerate() {
            let len = keep_scalar(((!mask | LAST_LANE) >> lane).trailing_zeros().into()) as usize;
            best = best.max(len * 8 + (7 - source));
        }
        let source = 7 - best % 8;
        let mut found =
            Match { start, end: start + best / 8, distance: window.distances[source], source };
        let last_lane = window.at + LANES - 1;
        if found.end < last_lane {
            return found;
        }
        found.end = self.match_end(last_lane, found.distance);
        // Another source can be longer only if it also matches to the end of the window, and
        // matches the byte at which this copy failed. Only those sources are extended.
        let Some(&next) = self.tile.get(found.end) else { return found };
        let mut rivals = 0;
        for source in 1..NEW {
            let fills_window = (window.masks[source] | LAST_LANE) >> lane == !0 >> lane;
            let has_next = self.tile[found.end - window.distances[source]] == next;
            rivals = keep_scalar(rivals | u64::from(fills_window & has_next) << source);
        }
        while rivals != 0 {
            let source = rivals.trailing_zeros() as usize;
            let distance = window.distances[source];
            let end = self.match_end(last_lane, distance);
            found = select_unpredictable(
                end >= found.end + P,
                Match { start, end, distance, source },
                found,
            );
            rivals &= rivals - 1;
        }
        found
    }

    /// Inserts position `at` into the hash table. Returns a copy from the position that it
    /// replaced, if that copy is long enough and ends at least `MIN_KNOWN` bytes after `to_beat`.
    #[inline(always)]
    fn new_match(&self, places: &mut Places, at: usize, to_beat: usize) -> Option<Match> {
        let distance = places.swap(at, self.tile.get(at..at + Self::MIN_NEW)?)?;
        let least_end = (at + Self::MIN_NEW).max(to_beat + Self::MIN_KNOWN);
        let four_before = |end: usize| self.tile.get(end - 4..end)?.first_chunk::<4>();
        if four_before(least_end)? != four_before(least_end - distance)? {
            return None;
        }
        let end = self.match_end(at, distance);
        (end >= least_end).then_some(Match { start: at, end, distance, source: NEW })
    }

    /// Extends a copy backwards over any matching literals, but not before `done`.
    #[inline(always)]
    fn extend_back(&self, mut found: Match, done: usize) -> Match {
        let pixel_before = |at: usize| self.tile[..at].last_chunk::<P>();
        while found.start > done
            && pixel_before(found.start) == pixel_before(found.start - found.distance)
        {
            found.start -= P;
        }
        found
    }

    /// Returns the first position from `at` on whose byte differs from the one `distance` before
    /// it, or the end of the tile.
    #[inline(always)]
    fn match_end(&self, mut at: usize, distance: usize) -> usize {
        let s = self.s;
        while let Some(bytes) = self.tile.get(at - distance..at + LANES) {
            let (Some(here), Some(there)) = (bytes.last_chunk(), bytes.first_chunk()) else {
                break;
            };
            prefetch(self.tile, at + AHEAD);
            let equal = s.eq(s.load(here), s.load(there));
            if equal != !0 {
                return at + equal.trailing_ones() as usize;
            }
            at += LANES;
        }
        at + equal_lanes_near_end(s, self.tile, at, distance).trailing_ones() as usize
    }

    #[inline(always)]
    fn column(&self, at: usize) -> u32 {
        (at - ((at as u64 * self.per_row) >> 40) as usize * self.row_len) as u32 / P as u32
    }
}

/// Returns a mask of the bytes from `at` on that lie in the tile and equal the byte `distance`
/// before.
#[inline(never)]
fn equal_lanes_near_end<S: Simd>(s: S, tile: &[u8], at: usize, distance: usize) -> u64 {
    s.enter(
        #[inline(always)]
        || {
            let (here, there) =
                (s.load_partial(&tile[at..]), s.load_partial(&tile[at - distance..]));
            s.eq(here, there) & crate::simd::first_lanes(tile.len() - at)
        },
    )
}
