//! Finds the lengths of the runs in a string of bits.
//!
//! ```text
//! for each batch of 32 words:
//!     for each word:              compute its edges, and keep the word if it has any
//!     for each word with edges:   append their positions to a list
//!     for each position:          visit the run that ends there
//! ```

use super::word_of;
use crate::Result;
use crate::entropy::bits::BitWriter;
use crate::simd::{LANES, Simd};
use core::ops::Range;

/// The number of words in a batch. One loop over a batch's edges has one mispredicted exit, whereas
/// a loop over each word's edges would have one for every word.
const BATCH_WORDS: usize = 32;
const BATCH_BITS: usize = 64 * BATCH_WORDS;

/// Calls `visit(bit, len)` for each run in the bit `range` of `src`, in order. The first run is
/// always of zeros, and is the only one that can be empty. An empty range has no runs.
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

/// Calls `visit` with each count of binary RLE. The counts are the lengths of the runs, starting
/// with a run of zeros. A run longer than `max` becomes `max`, then 0, then the counts for the
/// rest.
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

/// The state that carries over from one word of input to the next.
struct Edges {
    /// The previous word.
    before: u64,
    /// The mask of the next word's bits that are in the range.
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

    /// Writes the bit positions of a batch's edges to `places`, and returns their number.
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

/// How many bits of a string have a given value, and how many runs they form.
#[derive(Clone, Copy)]
pub(crate) struct Tally {
    pub bits: u64,
    pub runs: u64,
}

impl Tally {
    /// Returns the tallies of the zeros and of the ones in the first `bits` bits of `src`. It
    /// counts a word at a time, without visiting each run.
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
        // There is a run of zeros between each two runs of ones, and at each end whose bit is 0.
        let bit = |at: u64| u64::from(src[(at / 8) as usize] >> (7 - at % 8) & 1);
        let zero_runs = one_runs + 1 - bit(0) - bit(bits - 1);
        [Self { bits: bits - ones, runs: zero_runs }, Self { bits: ones, runs: one_runs }]
    }
}
