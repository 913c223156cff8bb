//! Finds runs of equal bytes, a vector at a time.

use crate::Result;
use crate::simd::{LANES, Simd, first_lanes};

/// Up to 64 bytes of the input.
pub(crate) struct Chunk<S: Simd> {
    pub bytes: S::V,
    /// In each lane, the byte before it.
    pub previous: S::V,
    /// The lanes that hold input.
    pub valid: u64,
    /// The valid lanes that equal the byte before them.
    pub repeats: u64,
}

/// Reads consecutive chunks, remembering the byte before each.
pub(crate) struct Scanner<S: Simd> {
    s: S,
    before: S::V,
}

impl<S: Simd> Scanner<S> {
    /// For input that follows the byte `before`.
    #[inline(always)]
    pub fn after(s: S, before: u8) -> Self {
        Self { s, before: s.splat(before) }
    }

    /// For `src`, whose first byte starts a run.
    #[inline(always)]
    pub fn new(s: S, src: &[u8]) -> Self {
        Self::after(s, !src.first().unwrap_or(&0))
    }

    /// The chunk at the front of `rest`.
    #[inline(always)]
    pub fn next(&mut self, rest: &[u8]) -> Chunk<S> {
        let (bytes, valid) = load_chunk(self.s, rest);
        let previous = self.s.shift_in(self.before, bytes);
        self.before = bytes;
        Chunk { bytes, previous, valid, repeats: self.s.eq(bytes, previous) & valid }
    }
}

/// Up to 64 bytes from the front of `rest`, and the lanes that they fill.
#[inline(always)]
pub(crate) fn load_chunk<S: Simd>(s: S, rest: &[u8]) -> (S::V, u64) {
    match rest.first_chunk() {
        Some(whole) => (s.load(whole), !0),
        None => (s.load_partial(rest), first_lanes(rest.len())),
    }
}

/// How many bytes at the front of `src` equal `value`, found a word at a time.
#[inline(always)]
pub(crate) fn run_len(src: &[u8], value: u8) -> usize {
    let (words, tail) = src.as_chunks();
    for (i, &word) in words.iter().enumerate() {
        let differing = u64::from_le_bytes(word) ^ u64::from_le_bytes([value; 8]);
        if differing != 0 {
            return 8 * i + differing.trailing_zeros() as usize / 8;
        }
    }
    8 * words.len() + tail.iter().take_while(|&&byte| byte == value).count()
}

/// Positions gathered from the masks of many chunks. Going through them in one flat loop costs one
/// mispredicted exit for the batch, where a loop over each mask would cost one for each chunk.
struct Batch {
    /// Relative to the batch's start.
    positions: [u16; Self::MOST],
    len: usize,
}

impl Batch {
    const FULL: usize = 128;
    const MOST: usize = Self::FULL + LANES;
    /// The input that one batch may span: little enough to stay in the first-level cache.
    const SPAN: usize = 8192;

    #[inline(always)]
    pub fn new() -> Self {
        Self { positions: [0; _], len: 0 }
    }

    /// Gathers the lanes of `mask_at(offset)` for chunks at offsets below `limit`, from 0, until the
    /// batch is full. Gives the offset of the next chunk.
    #[inline(always)]
    pub fn gather<S: Simd>(
        &mut self,
        s: S,
        limit: usize,
        mut mask_at: impl FnMut(usize) -> u64,
    ) -> usize {
        let (mut offset, mut len) = (0, 0);
        while offset < limit.min(Self::SPAN) && len < Self::FULL {
            let room = self.positions[len..].first_chunk_mut().unwrap();
            len += s.positions(mask_at(offset), offset as u16, room);
            offset += LANES;
        }
        self.len = len;
        offset
    }

    #[inline(always)]
    pub fn positions(&self) -> &[u16] {
        &self.positions[..self.len]
    }
}

/// Calls `visit(start, end)` for each maximal run of three or more bytes, in order, until it fails.
/// Gives the number of bytes that equal neither neighbour.
#[inline(always)]
pub(crate) fn for_each_long_run<S: Simd>(
    s: S,
    src: &[u8],
    mut visit: impl FnMut(usize, usize) -> Result<()>,
) -> Result<usize> {
    for_each_batch_of_runs(
        s,
        src,
        #[inline(always)]
        |runs| {
            for &mut [third, end] in runs {
                visit(third - 2, end)?;
            }
            Ok(())
        },
    )
}

/// [`for_each_long_run`], with many `[start + 2, end]` in each call. `visit` may overwrite them.
#[inline(always)]
pub(crate) fn for_each_batch_of_runs<S: Simd>(
    s: S,
    src: &[u8],
    mut visit: impl FnMut(&mut [[usize; 2]]) -> Result<()>,
) -> Result<usize> {
    let (mut scanner, mut batch) = (Scanner::new(s, src), Batch::new());
    let (mut repeat_carry, mut third_carry, mut in_runs) = (0, 0, 0);
    // A run that is still open leaves its first edge at the front, for the next batch.
    let (mut edges, mut open, mut base) = ([0; Batch::MOST + 1], 0, 0);
    // The position after the last byte is scanned too, since it may end a run.
    while base <= src.len() {
        let rest = &src[base..];
        let span = batch.gather(
            s,
            rest.len() + 1,
            #[inline(always)]
            |offset| {
                let repeats = scanner.next(&rest[offset..]).repeats;
                let after_repeat = repeats << 1 | repeat_carry;
                // The third and later bytes of runs: this mask changes at `start + 2` and at `end`.
                let thirds = repeats & after_repeat;
                let changes = thirds ^ (thirds << 1 | third_carry);
                in_runs += (repeats | after_repeat).count_ones() as usize;
                (repeat_carry, third_carry) = (repeats >> 63, thirds >> 63);
                changes
            },
        );
        let len = open + batch.positions().len();
        for (edge, &offset) in edges[open..].iter_mut().zip(batch.positions()) {
            *edge = base + usize::from(offset);
        }
        let (runs, unpaired) = edges[..len].as_chunks_mut();
        visit(runs)?;
        (open, edges[0]) = (unpaired.len(), unpaired.first().copied().unwrap_or(0));
        base += span;
    }
    Ok(src.len() - in_runs)
}
