//! Marks the runs and the single bytes of the input, a stretch of 64 chunks at a time.
//!
//! A loop that only compares and stores masks has many loads in flight, where one that goes on to use
//! each mask waits for them. The logic on the stored masks is then vectorised across chunks, and
//! shows which chunks need any more work: in a picture, few.

use super::runs::Scanner;
use crate::simd::{LANES, Level, Simd, keep_loop, prefetch};

/// One for each bit of a `u64`.
const CHUNKS: usize = 64;
/// The bytes in a stretch.
pub(crate) const STRETCH: usize = CHUNKS * LANES;

/// How far ahead the input is fetched: while one stretch is worked on, the next one arrives.
const AHEAD: usize = STRETCH;

/// Which lanes to mark. Both kinds may lie one past the last byte, so that position is scanned too.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Mark {
    /// `start + 2` and `end` of each run of three or more.
    Edges,
    /// The lane after each byte that equals neither neighbour. Lanes that follow no byte are marked too.
    Singles,
}

pub(crate) struct Stretch {
    /// The marked lanes of each chunk.
    pub masks: [u64; CHUNKS],
    /// The lanes of each chunk that equal the byte before them. First comes the last stretch's last.
    repeats: [u64; 1 + CHUNKS],
    /// The bytes that equal a neighbour, up to the last but one that was scanned.
    pub in_runs: usize,
    /// The bytes of a row, at whose start no byte counts as a repeat; 0 without rows.
    row_len: usize,
    /// From the start of the next chunk to the start of the next row.
    to_row: usize,
}

impl Stretch {
    #[inline(always)]
    pub fn new(row_len: usize, to_row: usize) -> Self {
        Self { masks: [0; _], repeats: [0; _], in_runs: 0, row_len, to_row }
    }

    /// Marks the stretch at `src[base..]`, which follows the last, and gives the chunks with a mark.
    /// All callers share one function for each level, which keeps a program small.
    #[inline(always)]
    pub fn scan<S: Simd>(&mut self, s: S, src: &[u8], base: usize, mark: Mark) -> MarkedChunks {
        s.enter(
            #[inline(always)]
            move || {
                let chunks = self.compare(s, src, base);
                if self.row_len > 0 {
                    self.break_at_rows(chunks);
                }
                self.sift::<S>(chunks, mark)
            },
        )
    }

    /// As [`scan`](Self::scan), but marks the bytes that start a run, and the end of `src`. Counts those too.
    #[inline(always)]
    pub fn scan_starts<S: Simd>(&mut self, s: S, src: &[u8], base: usize) -> (MarkedChunks, usize) {
        let chunks = self.compare(s, src, base);
        if self.row_len > 0 {
            self.break_at_rows(chunks);
        }
        if let Some(last) = self.repeats.get_mut(1 + (src.len() - base) / LANES) {
            *last |= !1 << (src.len() % LANES);
        }
        let (mut marked, mut starts) = (0, 0);
        for i in 0..chunks.min(CHUNKS) {
            self.masks[i] = !self.repeats[1 + i];
            marked |= u64::from(self.masks[i] != 0) << i;
            starts += self.masks[i].count_ones() as usize;
        }
        (MarkedChunks(marked), starts)
    }

    /// Fills `repeats`, and counts the chunks. The input's last is never whole, and may be empty.
    #[inline(always)]
    fn compare<S: Simd>(&mut self, s: S, src: &[u8], base: usize) -> usize {
        let (behind, rest) = src.split_at(base.min(src.len()));
        let first_before = behind.last().map_or(!src.first().unwrap_or(&0), |&byte| byte);
        let (whole, tail) = rest.as_chunks::<LANES>();
        self.repeats[0] = self.repeats[CHUNKS];
        if let [first, later @ ..] = whole {
            self.repeats[1] = Scanner::after(s, first_before).next(first).repeats;
            let previous = rest.get(LANES - 1..).unwrap_or_default().as_chunks().0;
            for ((repeats, bytes), previous) in
                self.repeats[2..].iter_mut().zip(later).zip(previous)
            {
                prefetch(previous, AHEAD);
                *repeats = s.eq(s.load(bytes), s.load(previous));
                keep_loop();
            }
        }
        let Some(repeats) = self.repeats.get_mut(1 + whole.len()) else { return CHUNKS };
        let before = whole.last().map_or(first_before, |chunk| chunk[LANES - 1]);
        *repeats = Scanner::after(s, before).next(tail).repeats;
        whole.len() + 1
    }

    /// Clears the repeats of the lanes that start a row.
    #[inline(always)]
    fn break_at_rows(&mut self, chunks: usize) {
        while self.to_row < chunks * LANES {
            self.repeats[1 + self.to_row / LANES % CHUNKS] &= !(1 << (self.to_row % LANES));
            self.to_row += self.row_len;
        }
        self.to_row -= chunks * LANES;
    }

    /// Fills `masks` from `repeats`. Each lane looks only back, so a mark comes late:
    ///
    /// ```text
    /// bytes      a  B  B  B  B  c  D  D  e
    /// repeats    .  .  1  1  1  .  .  1  .
    /// one_back   .  .  .  1  1  1  .  .  1
    /// two_back   .  .  .  .  1  1  1  .  .
    /// edges      .  .  .  1  .  1  .  .  .     one_back, where the other two differ
    /// singles    1  1  .  .  .  .  1  .  .     neither repeats nor one_back
    /// ```
    #[inline(always)]
    fn sift<S: Simd>(&mut self, chunks: usize, mark: Mark) -> MarkedChunks {
        let (mut marked, mut in_runs) = (0, 0);
        // A mask, so that the loop has no branch.
        let edges = u64::from(mark == Mark::Edges).wrapping_neg();
        for i in 0..chunks.min(CHUNKS) {
            let (before, repeats) = (self.repeats[i], self.repeats[1 + i]);
            let (one_back, two_back) = (repeats << 1 | before >> 63, repeats << 2 | before >> 62);
            self.masks[i] =
                (one_back & (repeats ^ two_back) & edges) | !(repeats | one_back | edges);
            marked |= u64::from(self.masks[i] != 0) << i;
            in_runs += (repeats | one_back).count_ones() as usize;
            if S::LEVEL == Level::Scalar {
                keep_loop();
            }
        }
        self.in_runs += in_runs;
        MarkedChunks(marked)
    }
}

/// The indices of the chunks that have a marked lane, lowest first.
pub(crate) struct MarkedChunks(pub u64);

impl MarkedChunks {
    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.0 == 0
    }
}

impl Iterator for MarkedChunks {
    type Item = usize;

    #[inline(always)]
    fn next(&mut self) -> Option<usize> {
        let index = (!self.is_empty()).then(|| self.0.trailing_zeros() as usize)?;
        self.0 &= self.0 - 1;
        Some(index)
    }
}
