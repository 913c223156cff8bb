//! Finds runs of equal bytes, a vector at a time.

use super::stretch::{Mark, STRETCH, Stretch};
use crate::Result;
use crate::simd::{LANES, Simd, first_lanes, prefetch::prefetch};
use core::{mem, slice};

/// Up to 64 bytes of the input.
pub(crate) struct Chunk<S: Simd> {
    pub bytes: S::V,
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
        self.next_within(rest, rest.len())
    }

    /// The same, where only `left` bytes of `rest` are input.
    #[inline(always)]
    pub fn next_within(&mut self, rest: &[u8], left: usize) -> Chunk<S> {
        let (bytes, valid) = (self.s.load_partial(rest), first_lanes(left));
        let previous = self.s.shift_in(self.before, bytes);
        self.before = bytes;
        Chunk { bytes, valid, repeats: self.s.eq(bytes, previous) & valid }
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

/// The bytes at the front of `src` that equal `value`, and the rest.
#[inline(always)]
pub(crate) fn split_first_run(src: &[u8], value: u8) -> (&[u8], &[u8]) {
    src.split_at(run_len(src, value).min(src.len()))
}

/// The bytes before the last run of `src`, and that run.
pub(crate) fn split_last_run(src: &[u8]) -> (&[u8], &[u8]) {
    let len = src.iter().rev().take_while(|&byte| Some(byte) == src.last()).count();
    src.split_at(src.len().saturating_sub(len))
}

/// The same as [`run_len`], found a vector at a time.
#[inline(always)]
pub(crate) fn long_run_len<S: Simd>(s: S, src: &[u8], value: u8) -> usize {
    let (chunks, tail) = src.as_chunks();
    for (i, chunk) in chunks.iter().enumerate() {
        prefetch(chunk, 1024);
        let differing = !s.eq(s.load(chunk), s.splat(value));
        if differing != 0 {
            return i * LANES + differing.trailing_zeros() as usize;
        }
    }
    let differing = !s.eq(s.load_partial(tail), s.splat(value));
    chunks.len() * LANES + tail.len().min(differing.trailing_zeros() as usize)
}

/// The edges that fill a batch. Going through many runs in one flat loop costs one mispredicted
/// exit, where a loop over each mask would cost one for each chunk.
const FULL: usize = 128;

/// The `(start, end)` of consecutive runs.
pub(crate) struct Batch<'a> {
    /// `start + 2` and `end`, from `base`.
    edges: slice::Iter<'a, [u16; 2]>,
    base: usize,
    /// What the next run's first edge counts from: `base`, unless that run began in an earlier stretch.
    first_base: usize,
}

impl Iterator for Batch<'_> {
    type Item = (usize, usize);

    #[inline(always)]
    fn next(&mut self) -> Option<(usize, usize)> {
        let &[third, end] = self.edges.next()?;
        let first_base = mem::replace(&mut self.first_base, self.base);
        Some((first_base + usize::from(third) - 2, self.base + usize::from(end)))
    }
}

/// Gives `visit` the maximal runs of three or more bytes, in order, until it fails. Gives the number
/// of bytes that equal neither neighbour. Unless `row_len` is 0, no run goes past a multiple of it.
#[inline(always)]
pub(crate) fn for_each_batch_of_runs<S: Simd>(
    s: S,
    src: &[u8],
    row_len: usize,
    mut visit: impl FnMut(Batch<'_>) -> Result<()>,
) -> Result<usize> {
    let (mut stretch, mut edges) = (Stretch::new(row_len), [0; FULL + LANES]);
    // A run that is still open leaves its first edge at the front, for the next batch.
    let mut open_base = None;
    for base in (0..src.len() + 1).step_by(STRETCH) {
        let mut busy = stretch.scan(s, src, base, Mark::Edges);
        while !busy.is_empty() {
            let mut len = usize::from(open_base.is_some());
            while len < FULL
                && let Some(i) = busy.next()
            {
                let room = edges[len..].first_chunk_mut().unwrap();
                len += s.positions(stretch.masks[i], (i * LANES) as u16, room);
            }
            let (runs, unpaired) = edges[..len].as_chunks();
            visit(Batch { edges: runs.iter(), base, first_base: open_base.unwrap_or(base) })?;
            // A busy chunk adds an edge, so one that is left over lies in this stretch.
            (open_base, edges[0]) = unpaired.first().map_or((None, 0), |&edge| (Some(base), edge));
        }
    }
    Ok(src.len() - stretch.in_runs)
}

/// [`for_each_batch_of_runs`], with `visit(start, end)` for each run.
#[inline(always)]
pub(crate) fn for_each_long_run<S: Simd>(
    s: S,
    src: &[u8],
    row_len: usize,
    mut visit: impl FnMut(usize, usize) -> Result<()>,
) -> Result<usize> {
    for_each_batch_of_runs(
        s,
        src,
        row_len,
        #[inline(always)]
        |batch| {
            for (start, end) in batch {
                visit(start, end)?;
            }
            Ok(())
        },
    )
}
