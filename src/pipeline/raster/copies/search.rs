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
//! With runs of 4, both start at lane 4, and `above` is the longer. Lane 4 and those well before it
//! are also looked up in a hash table of earlier places, for a copy that ends later or starts sooner.

use super::step::{NEW, Step};
use super::{draft::Draft, places::Places};
use crate::Result;
use crate::pipeline::raster::layout::Shape;
use crate::simd::{LANES, Simd, dispatch, keep_scalar, prefetch};
use crate::work::Work;
use core::hint::select_unpredictable;

/// A run that reaches this lane is followed on from there, so its bit plays no part.
const LAST_LANE: u64 = 1 << (LANES - 1);
/// In bytes.
const FEW_LITERALS: usize = 3;
/// How far ahead of a long copy the cache is asked for the tile.
const AHEAD: usize = 2048;

/// A copy, in bytes. Its end may lie inside a pixel.
#[derive(Clone, Copy)]
struct Match {
    start: usize,
    end: usize,
    distance: usize,
    source: usize,
}

/// What is left to search of a tile.
pub(super) struct Search<'a> {
    tile: &'a [u8],
    shape: Shape,
    /// The bytes that sections have taken.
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

    /// Goes on until the draft is full or the tile ends.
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

/// A tile whose pixels have `P` bytes.
struct Finder<'a, S, const P: usize> {
    s: S,
    tile: &'a [u8],
    row_len: usize,
    /// 2^40 divided by `row_len`, rounded up.
    per_row: u64,
}

/// The known distances at a place, in bytes, and for each the lanes that it could copy.
struct Window {
    at: usize,
    distances: [usize; NEW],
    masks: [u64; NEW],
}

impl<S: Simd, const P: usize> Finder<'_, S, P> {
    /// The fewest bytes of a copy from a known distance, and from a new one.
    const MIN_KNOWN: usize = match P {
        1 | 2 => 4,
        3 | 6 => 6,
        _ => 8,
    };
    const MIN_NEW: usize = 2 * Self::MIN_KNOWN;
    /// How far a window moves if it has no copy, and the lanes before that in which pixels start.
    const STRIDE: usize = (LANES - 8) / P * P;
    const PIXEL_LANES: u64 = ((1 << Self::STRIDE) - 1) / ((1 << P) - 1);

    /// The next copy that starts from `done` to `stop`.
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
            // A few literals and then a known distance cost less than a new one.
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
            // Near an end of the tile, a distance that leads nowhere stays unused.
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

    /// The first lane at which a pixel starts a long enough run of ones in any mask.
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

    /// The longest copy at a known distance from `lane` of the window; of equals, the first.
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
        // Another source is longer only if it fills the window too, and has the byte that ended this one.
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

    /// Enters `at` in `places`. Gives a copy from there if it is long enough and ends well past
    /// `to_beat`.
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

    /// Moves a copy's start back over the literals since `done`, as far as they match too.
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

    /// The first byte from `at` on that differs from the one `distance` before it, or the end.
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

/// The lanes from `at` on that are in the tile, and equal the byte `distance` before them.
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
