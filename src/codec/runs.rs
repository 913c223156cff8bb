//! Finds runs of equal bytes, a vector at a time.

use crate::Result;
use crate::simd::{LANES, Simd, first_lanes};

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
        let (bytes, valid) = load_chunk(self.s, rest);
        let repeats = self.s.eq(bytes, self.s.shift_in(self.before, bytes)) & valid;
        self.before = bytes;
        Chunk { bytes, valid, repeats }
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

/// Positions gathered from the masks of many chunks. Going through them in one flat loop costs one
/// mispredicted exit for the batch, where a loop over each mask would cost one for each chunk.
pub(crate) struct Batch {
    /// Relative to the batch's start.
    positions: [u16; Self::FULL + 2 * LANES],
    len: usize,
}

impl Batch {
    const FULL: usize = 256;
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
    let (mut scanner, mut batch) = (Scanner::new(s, src), Batch::new());
    let (mut last_repeats, mut last_thirds, mut in_runs) = (0, 0, 0);
    let (mut base, mut start) = (0, 0);
    // The position after the last byte is scanned too, since it may end a run.
    while base <= src.len() {
        let (rest, run_is_open) = (&src[base..], last_thirds >> 63 == 1);
        let span = batch.gather(
            s,
            rest.len() + 1,
            #[inline(always)]
            |offset| {
                let repeats = scanner.next(&rest[offset..]).repeats;
                let after_repeat = repeats << 1 | last_repeats >> 63;
                // The third and later bytes of runs: this mask changes at `start + 2` and at `end`.
                let thirds = repeats & after_repeat;
                let changes = thirds ^ (thirds << 1 | last_thirds >> 63);
                in_runs += (repeats | after_repeat).count_ones() as usize;
                (last_repeats, last_thirds) = (repeats, thirds);
                changes
            },
        );
        let mut changes = batch.positions().iter().map(|&offset| base + usize::from(offset));
        if !run_is_open && let Some(third) = changes.next() {
            start = third - 2;
        }
        while let Some(end) = changes.next() {
            visit(start, end)?;
            let Some(third) = changes.next() else { break };
            start = third - 2;
        }
        base += span;
    }
    Ok(src.len() - in_runs)
}
