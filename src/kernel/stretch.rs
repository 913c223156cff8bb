//! Finds the runs or the single bytes in one *stretch* of input: 64 chunks, which is 4 KiB.
//!
//! ```text
//! for each chunk:  compare each byte with the one before, and store the mask
//! for each row:    clear the bit of its first byte, so that no run crosses rows
//! for each chunk:  derive the wanted lanes, the marks, from the stored masks
//! return which chunks have a mark
//! ```
//!
//! The first loop only compares and stores, so the CPU keeps many loads in flight. A loop that also
//! used each mask would wait for each load. The compiler vectorises the last loop across chunks.
//! The caller then visits only the chunks that have a mark, which in a picture are few.

use super::runs::Scanner;
use crate::simd::{LANES, Level, Simd, keep_loop, prefetch};

/// The number of chunks in a stretch: one for each bit of a `u64`.
const CHUNKS: usize = 64;
/// The bytes in a stretch.
pub(crate) const STRETCH: usize = CHUNKS * LANES;

/// The prefetch distance. The next stretch loads while this one is processed.
const AHEAD: usize = STRETCH;

/// Which lanes to mark. A mark of either kind can lie just past the end of the input, so that
/// position is scanned too.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Mark {
    /// The third byte of each run of three or more, and the byte just after the run.
    Edges,
    /// The lane after each byte that equals neither neighbour. Lane 0 of the input and lanes past
    /// its end are marked too, and the caller must ignore those that follow no byte.
    Singles,
}

pub(crate) struct Stretch {
    /// The marked lanes of each chunk.
    pub masks: [u64; CHUNKS],
    /// For each chunk, the lanes that equal the byte before them. Entry 0 is for the last chunk of
    /// the previous stretch.
    repeats: [u64; 1 + CHUNKS],
    /// The number of scanned bytes that equal a neighbour. The last scanned byte is not included
    /// yet.
    pub in_runs: usize,
    /// The length of a row, or 0 if there are no rows. A row's first byte never counts as a repeat.
    row_len: usize,
    /// The distance from the start of the next chunk to the start of the next row.
    to_row: usize,
}

impl Stretch {
    #[inline(always)]
    pub fn new(row_len: usize, to_row: usize) -> Self {
        Self { masks: [0; _], repeats: [0; _], in_runs: 0, row_len, to_row }
    }

    /// Fills `masks` for the stretch at `src[base..]`, and returns the chunks that have a mark.
    /// Stretches must be scanned in order.
    ///
    /// The work is in a separate function, one for each level, which all callers share to keep
    /// programs small.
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

    /// Like [`scan`](Self::scan), but marks each byte that starts a run, and the position just past
    /// the end of `src`. Also returns the number of marks.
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

    /// Fills `repeats`, and returns the number of chunks. The input always ends with a partial
    /// chunk, which may be empty.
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

    /// Computes `masks` from `repeats`. A lane depends only on itself and earlier lanes, which is
    /// why each mark lies after the bytes that it describes:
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
        // All ones or all zeros, so that the loop selects the kind of mark without a branch.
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
