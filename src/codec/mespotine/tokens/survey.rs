//! The survey: finds the best list, and stores the runs in `dst` as blocks of tokens.
//!
//! ```text
//! for each stretch of 4 KiB:
//!     find the bytes that start a run; if over three quarters do, stop: this is noise
//!     for each chunk that has such a byte:
//!         append a pair for each: its value, and the low byte of its position
//!         if the pairs fill a block:
//!             subtract each position from the next, which gives the runs' lengths
//!             add the runs' gains to the savings
//! ```
//!
//! ```text
//! bytes    A  A  A  B  C  C  D
//! pairs    A0 B3 C4 D6
//! tokens   A2 B0 C1            the end of D is not known yet, so D starts the next block
//! ```
//!
//! Positions are cheaper to collect than lengths, since they do not depend on earlier chunks. The
//! low byte of a position is enough for runs of up to 255 bytes. Longer runs are recorded
//! separately.

use super::kept::{Chain, Header, NONE};
use super::tally::{Tally, subtract_singles};
use super::{FULL, LONG, MAX_LONG, MAX_TOKENS};
use crate::Result;
use crate::codec::mespotine::List;
use crate::codec::mespotine::encode::{RowEnds, Rows};
use crate::codec::mespotine::list::{self, Part, Savings, gain};
use crate::kernel::runs::run_len;
use crate::kernel::stretch::{MarkedChunks, STRETCH, Stretch};
use crate::simd::{LANE_INDEX, LANES, Simd, dispatch, first_lanes, window_mut};
use core::ops::Range;

/// A stretch with more runs than this is noise.
const NOISE: usize = STRETCH / 4 * 3;
/// In noise, the survey tests for runs again after a distance that doubles each time, up to this
/// limit.
const MAX_SKIP: usize = 16 * STRETCH;

/// The blocks and the number of singles, as [`add_gains`] leaves them.
pub(super) struct Gains<'a> {
    src: &'a [u8],
    row_len: usize,
    pub chain: Chain<'a>,
    /// The number of singles that have not been subtracted from the savings yet.
    pub singles: usize,
}

/// Adds the gains of all runs to `savings`, and stores blocks of tokens in `dst` where it can.
#[inline(never)]
pub(super) fn add_gains<'a, 'b: 'a>(
    rows: &mut Rows<'b>,
    dst: &'a mut [u8],
    savings: &mut Savings,
) -> Result<Gains<'a>> {
    let (src, row_len) = (rows.picture.row_onwards(0)?, rows.picture.rows.row_len);
    let part = |range: Range<usize>| Part::within(src, row_len, range);
    let (mut chain, mut at, mut singles) = (Chain::new(dst), 0, 0);
    while at < src.len() {
        let ends = &mut *rows.ends;
        let stop = dispatch!(vectors, |s| keep_tokens(
            s,
            (part(at..src.len()), at),
            ends,
            &mut chain,
            (savings, &mut singles)
        ));
        // A gap follows. Add its gains piece by piece, and extend each piece to the end of its last
        // run.
        let mut skip;
        (at, skip) = match stop {
            Some(Stop::AtNoise(at)) => (at, STRETCH),
            Some(Stop::ForGood(at)) => (at, src.len()),
            None => (at, src.len()),
        };
        while at < src.len() {
            let last = (at + (skip - 1)).min(src.len() - 1);
            let end = last
                + src
                    .get(last..)
                    .map_or(1, |rest| rest.first().map_or(1, |&value| run_len(rest, value)));
            let found = list::add_gains(savings, part(at..end));
            let is_noise = found > (end - at) / 4 * 3;
            (at, singles, skip) = (end, singles + found, MAX_SKIP.min(2 * skip));
            if !is_noise {
                break;
            }
        }
    }
    Ok(Gains { src, row_len, chain, singles })
}

impl Gains<'_> {
    /// Subtracts singles, first in the blocks and then in the gaps, until the list is certain.
    /// Returns the list.
    pub fn choose_list(&mut self, savings: &mut Savings) -> List {
        dispatch!(vectors, |s| subtract_singles(s, &mut self.chain, savings, &mut self.singles));
        let part = |range: Range<usize>| Part::within(self.src, self.row_len, range);
        let gaps = |visit: &mut dyn FnMut(Part<'_>) -> bool| {
            let (mut at, mut place) = (0, self.chain.first);
            while let Some(header) = Header::read(self.chain.dst, place) {
                if at < header.start && !visit(part(at..header.start)) {
                    return;
                }
                (at, place) = (header.end, header.next);
            }
            visit(part(at..self.src.len()));
        };
        list::choose_after_gains(savings, self.singles, &gaps)
    }
}

/// Why [`keep_tokens`] stopped, and the input offset at which its tokens end.
enum Stop {
    AtNoise(usize),
    /// The input has ended, or `dst` is full.
    ForGood(usize),
}

/// Turns `part`, which is the input from `offset` on, into blocks of tokens.
///
/// For each row that ends within a block, the entry of `row_ends` receives the number of the
/// block's tokens that precede the row's end. The writer later replaces that number by the stream
/// offset.
#[inline(always)]
fn keep_tokens<S: Simd>(
    s: S,
    (part, offset): (Part<'_>, usize),
    row_ends: &mut [usize],
    chain: &mut Chain<'_>,
    (savings, singles): (&mut Savings, &mut usize),
) -> Stop {
    let (mut stretch, mut tally) = (Stretch::new(part.row_len, part.to_row), Tally::new());
    let mut block = Block::new(offset);
    let mut rows = RowEnds::new(row_ends, part.row_len, offset);
    let mut is_noise = false;
    'input: for base in (0..part.bytes.len() + 1).step_by(STRETCH) {
        let (mut busy, runs) = stretch.scan_starts(s, part.bytes, base);
        if runs > NOISE {
            is_noise = true;
            break;
        }
        let bytes = part.bytes.get(base..).unwrap_or_default();
        while !busy.is_empty() {
            block.gather(s, (bytes, offset + base), &stretch.masks, &mut busy, &mut rows);
            if block.is_full() && block.keep(s, chain, &mut tally, savings).is_none() {
                break 'input;
            }
        }
    }
    is_noise &= block.keep(s, chain, &mut tally, savings).is_some();
    tally.move_to(savings);
    *singles += tally.singles;
    if is_noise { Stop::AtNoise(block.start) } else { Stop::ForGood(block.start) }
}

/// The block being collected. Its last pair belongs to a run whose end is not known yet.
struct Block {
    pairs: [u8; 2 * MAX_TOKENS + 2 * LANES],
    /// The number of bytes of `pairs` in use.
    len: usize,
    /// For each long run, the index of its token and its length.
    long_runs: [(usize, usize); MAX_LONG],
    long_count: usize,
    /// The input offsets of the block's first run and of its last run.
    start: usize,
    last_start: usize,
}

impl Block {
    #[inline(always)]
    fn new(start: usize) -> Self {
        Self {
            pairs: [0; _],
            len: 0,
            long_runs: [(0, 0); _],
            long_count: 0,
            start,
            last_start: start,
        }
    }

    #[inline(always)]
    fn is_full(&self) -> bool {
        self.len >= 2 * FULL || self.long_count >= MAX_LONG
    }

    /// Removes chunks from `busy` and appends their pairs, until the block is full or `busy` is
    /// empty. `bytes` is the input from `offset` on, where the current stretch starts.
    #[inline(always)]
    fn gather<S: Simd>(
        &mut self,
        s: S,
        (bytes, offset): (&[u8], usize),
        starts: &[u64; STRETCH / LANES],
        busy: &mut MarkedChunks,
        rows: &mut RowEnds<'_>,
    ) {
        let ((whole, tail), mut len, mut last_start) =
            (bytes.as_chunks(), self.len, self.last_start);
        while len < 2 * FULL
            && let Some(i) = busy.next()
        {
            let (at, starts) = (offset + i * LANES, starts[i]);
            while rows.next < at + LANES {
                rows.pass(
                    len / 2
                        + (starts & first_lanes(rows.next.wrapping_sub(at))).count_ones() as usize,
                );
            }
            let chunk = match whole.get(i) {
                Some(chunk) => s.load(chunk),
                None => s.load_partial(tail),
            };
            let positions = s.add(s.load(&LANE_INDEX), s.splat(at as u8));
            let (token, open_len) = (len / 2, at + starts.trailing_zeros() as usize - last_start);
            len += s.weave_pairs([chunk, positions], starts, window_mut(&mut self.pairs, len));
            last_start = (at + LANES - 1).wrapping_sub(starts.leading_zeros() as usize);
            // Only a run that started in an earlier chunk can be long.
            if open_len > LONG.into() {
                self.long_runs[self.long_count % MAX_LONG] = (token - 1, open_len);
                self.long_count += 1;
                if self.long_count == MAX_LONG {
                    break;
                }
            }
        }
        (self.len, self.last_start) = (len, last_start);
    }

    /// Stores all runs but the unfinished last one in `chain` as tokens, and adds up their gains.
    /// Returns `None` if they do not fit.
    #[inline(always)]
    fn keep<S: Simd>(
        &mut self,
        s: S,
        chain: &mut Chain<'_>,
        tally: &mut Tally,
        savings: &mut Savings,
    ) -> Option<()> {
        s.enter(
            #[inline(always)]
            move || {
                let Some(tokens @ 1..) = (self.len / 2).checked_sub(1) else { return Some(()) };
                let (start, end, long_runs) = (self.start, self.last_start, self.long_count);
                let body = chain.push(Header { next: NONE, start, end, tokens, long_runs })?;
                let (pairs, later) = (
                    self.pairs.as_chunks::<{ 2 * LANES }>().0,
                    self.pairs[2..].as_chunks::<{ 2 * LANES }>().0,
                );
                for ((values, counts), (pairs, later)) in
                    body.values.iter_mut().zip(&mut *body.counts).zip(pairs.iter().zip(later))
                {
                    let [low, high] = [s.load_at(pairs, 0), s.load_at(pairs, LANES)];
                    let [_, lens] = s.unzip(
                        s.sub(s.load_at(later, 0), low),
                        s.sub(s.load_at(later, LANES), high),
                    );
                    s.store(s.unzip(low, high)[0], values);
                    s.store(s.sub(lens, s.splat(1)), counts);
                }
                // Pad the last vector with runs of two, which do not change any saving.
                let last = body.counts.last_mut()?;
                s.store(
                    s.select(first_lanes((tokens - 1) % LANES + 1), s.load(last), s.splat(1)),
                    last,
                );

                // The tally will add `LONG - 1` for a long run, so add the rest of its gain here.
                for (&(token, len), kept) in self.long_runs.iter().zip(&mut *body.long_lens) {
                    *kept = len.to_ne_bytes();
                    *body.counts.as_flattened_mut().get_mut(token)? = LONG;
                    let value = *body.values.as_flattened().get(token)?;
                    savings[usize::from(value)] += gain(len as u64) - (i64::from(LONG) - 1);
                }
                let open: [u8; 2] = *self.pairs.get(2 * tokens..)?.first_chunk()?;
                tally.add_gains(s, &body, &mut self.pairs, savings)?;
                *window_mut(&mut self.pairs, 0) = open;
                (self.len, self.long_count, self.start) = (2, 0, end);
                Some(())
            },
        )
    }
}
