//! From bits to the lengths of their runs.

use super::word_of;
use crate::Result;
use crate::entropy::bits::BitWriter;
use crate::simd::{LANES, Simd};
use core::ops::Range;

/// The words whose edges are listed at a time. The loop over such a list has one exit to
/// mispredict, where a loop over each word's edges would have one for every word.
const BATCH_WORDS: usize = 32;
const BATCH_BITS: usize = 64 * BATCH_WORDS;

/// Calls `visit(bit, len)` for each run of the bits `range` of `src`, in order. The first run is
/// of zeros, and only it can be empty. An empty range has no runs.
#[inline(always)]
pub(crate) fn for_each_run<S: Simd>(
    s: S,
    src: &[u8],
    range: Range<u64>,
    mut visit: impl FnMut(bool, u64) -> Result<()>,
) -> Result<()> {
    if range.is_empty() {
        return Ok(());
    }
    let bytes = &src[(range.start / 8) as usize..range.end.div_ceil(8) as usize];
    let mut edges = Edges { before: 0, kept: !0 >> (range.start % 8) };
    let mut places = [0; BATCH_BITS + LANES];
    let (mut bit, mut start, mut base) = (false, range.start, range.start / 8 * 8);
    for batch in bytes.chunks(8 * BATCH_WORDS) {
        let mut count = edges.list(s, batch, &mut places);
        while count > 0 && base + u64::from(places[count - 1]) >= range.end {
            count -= 1;
        }
        for &place in &places[..count] {
            let end = base + u64::from(place);
            visit(bit, end - start)?;
            (bit, start) = (!bit, end);
        }
        base += BATCH_BITS as u64;
    }
    visit(bit, range.end - start)
}

/// Calls `visit` with the counts of binary RLE: the runs' lengths, zeros first, with a run over
/// `max` as `max`, 0 and the rest.
#[inline(always)]
pub(crate) fn for_each_count<S: Simd>(
    s: S,
    src: &[u8],
    range: Range<u64>,
    max: u64,
    mut visit: impl FnMut(u64) -> Result<()>,
) -> Result<()> {
    for_each_run(
        s,
        src,
        range,
        #[inline(always)]
        |_, mut len| {
            while len > max {
                visit(max)?;
                visit(0)?;
                len -= max;
            }
            visit(len)
        },
    )
}

/// Appends the counts of binary RLE in `count_bits` bits each.
#[inline(always)]
pub(crate) fn put_counts<S: Simd>(
    s: S,
    src: &[u8],
    range: Range<u64>,
    count_bits: u8,
    out: &mut BitWriter,
) -> Result<()> {
    for_each_count(
        s,
        src,
        range,
        (1 << count_bits) - 1,
        #[inline(always)]
        |count| {
            out.put(count, count_bits.into());
            Ok(())
        },
    )
}

/// What carries over from one word of the input to the next.
struct Edges {
    /// The word before.
    before: u64,
    /// The bits of the next word that are in the range.
    kept: u64,
}

impl Edges {
    #[inline(always)]
    fn next(&mut self, word: u64) -> u64 {
        let word = word & self.kept;
        let edges = word ^ (word >> 1 | self.before << 63);
        *self = Self { before: word, kept: !0 };
        edges
    }

    /// Writes the places of a batch's edges, and counts them.
    #[inline(always)]
    fn list<S: Simd>(&mut self, s: S, batch: &[u8], places: &mut [u16]) -> usize {
        let mut busy = [(0, 0); BATCH_WORDS];
        let mut busy_len = 0;
        let mut note = |index: usize, word: u64| {
            let edges = self.next(word);
            busy[busy_len % BATCH_WORDS] = (edges, 64 * index as u16);
            busy_len += usize::from(edges != 0);
        };
        let (words, rest) = batch.as_chunks();
        for (index, word) in words.iter().enumerate() {
            note(index, u64::from_be_bytes(*word));
        }
        if !rest.is_empty() {
            note(words.len(), word_of(rest));
        }
        let mut count = 0;
        for &(edges, base) in &busy[..busy_len] {
            let room = places[count..].first_chunk_mut().unwrap();
            count += s.positions(edges.reverse_bits(), base, room);
        }
        count
    }
}

/// How many bits, and how many runs, a string has of one value.
#[derive(Clone, Copy)]
pub(crate) struct Tally {
    pub bits: u64,
    pub runs: u64,
}

impl Tally {
    /// The tallies of 0 and of 1 in the first `bits` of `src`, without a step for each run.
    #[inline(always)]
    pub fn of(src: &[u8], bits: u64) -> [Self; 2] {
        if bits == 0 {
            return [Self { bits: 0, runs: 0 }; 2];
        }
        let (words, rest) = src.split_at((bits / 64) as usize * 8);
        let (mut ones, mut one_runs, mut before) = (0, 0, 0);
        let mut add = |word: u64| {
            ones += u64::from(word.count_ones());
            one_runs += u64::from((word & !(word >> 1 | before << 63)).count_ones());
            before = word;
        };
        for word in words.as_chunks().0 {
            add(u64::from_be_bytes(*word));
        }
        add(word_of(rest) & !(!0 >> (bits % 64)));
        // Runs of zeros lie between those of ones, and at each end that is not a one.
        let bit = |at: u64| u64::from(src[(at / 8) as usize] >> (7 - at % 8) & 1);
        let zero_runs = one_runs + 1 - bit(0) - bit(bits - 1);
        [Self { bits: bits - ones, runs: zero_runs }, Self { bits: ones, runs: one_runs }]
    }
}
