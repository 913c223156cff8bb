//! Encodes a row.
//!
//! ```text
//! if the row equals the reference: write filter 5, and stop
//! for each chunk:  for each filter, add up what its residuals would cost
//! for each chunk:  compute the residuals of the cheapest filter, and write them
//! if the result is no shorter than the row: store the row instead
//! ```
//!
//! The *residuals* are the row's bytes after a filter's XOR. Each pass computes them afresh in
//! registers, which is why the encoder needs no workspace. The small build computes them one byte
//! at a time.

use super::{LEFT, MAX_PIXEL_LEN, REFERENCE, STORED, UNCHANGED};
use crate::codec::{copy, mespotine::MORE};
use crate::simd::{LANES, Level, Output, Simd, dispatch, first_lanes, prefetch};
use crate::{Error, Result, SMALL};

pub(super) fn row(
    row: &[u8],
    dst: &mut [u8],
    pixel_len: usize,
    reference: Option<&[u8]>,
) -> Result<usize> {
    let (filter, body) = dst.split_first_mut().ok_or(Error::DstTooSmall)?;
    if reference == Some(row) {
        *filter = UNCHANGED;
        return Ok(1);
    }
    let rows = Rows { row, reference, pixel_len: pixel_len.min(MAX_PIXEL_LEN) };
    let mut len;
    (*filter, len) = dispatch!(every_level, |s| {
        let (filter, cost) = choose(s, rows);
        (filter, if cost < row.len() { write(s, rows, filter, body) } else { cost })
    });
    if len >= row.len() {
        (*filter, len) = (STORED, copy(row, body)?);
    }
    if len <= body.len() { Ok(1 + len) } else { Err(Error::DstTooSmall) }
}

#[derive(Clone, Copy)]
struct Rows<'a> {
    row: &'a [u8],
    reference: Option<&'a [u8]>,
    pixel_len: usize,
}

/// A chunk of the row, and the neighbours of each of its bytes. Those left of the first pixel
/// are 0.
struct Around<S: Simd> {
    bytes: S::V,
    left: S::V,
    above: S::V,
    above_left: S::V,
    /// The lanes that lie in the row.
    valid: u64,
}

impl Rows<'_> {
    /// The residual of byte `x`.
    fn residual(&self, filter: u8, x: usize) -> u8 {
        let above = self.reference.filter(|_| filter & REFERENCE != 0).unwrap_or_default();
        let difference = |x: usize| self.row.get(x).unwrap_or(&0) ^ above.get(x).unwrap_or(&0);
        difference(x)
            ^ if filter & LEFT != 0 { difference(x.wrapping_sub(self.pixel_len)) } else { 0 }
    }

    /// Calls `visit` on each chunk of the row. `visit` must be `#[inline(always)]`.
    #[inline(always)]
    fn for_each_chunk<S: Simd>(self, s: S, mut visit: impl FnMut(Around<S>)) {
        // If there is no reference, load the row in its place. No filter that uses those bytes is
        // chosen.
        let (row, reference, back) = (self.row, self.reference.unwrap_or(self.row), self.pixel_len);
        let mut at = 0;
        while at < row.len() {
            if at > 0 {
                let [rows, lefts, aboves, above_lefts] =
                    [(row, at), (row, at - back), (reference, at), (reference, at - back)]
                        .map(|(bytes, from)| bytes.get(from..).unwrap_or_default().as_chunks().0);
                for (((bytes, left), above), above_left) in
                    rows.iter().zip(lefts).zip(aboves).zip(above_lefts)
                {
                    prefetch(bytes, 2048);
                    let [bytes, left, above, above_left] =
                        [s.load(bytes), s.load(left), s.load(above), s.load(above_left)];
                    visit(Around { bytes, left, above, above_left, valid: !0 });
                    at += LANES;
                }
            }
            if at < row.len() {
                let ([bytes, left], [above, above_left]) =
                    (at_edge(s, row, at, back), at_edge(s, reference, at, back));
                visit(Around {
                    bytes,
                    left,
                    above,
                    above_left,
                    valid: first_lanes(row.len() - at),
                });
                at += LANES;
            }
        }
    }
}

/// Loads the first or the last chunk of a row, and the chunk `back` bytes to its left. Bytes
/// outside the row read as 0.
#[inline(always)]
fn at_edge<S: Simd>(s: S, row: &[u8], at: usize, back: usize) -> [S::V; 2] {
    let bytes = s.load_partial(&row[at.min(row.len())..]);
    if at > 0 {
        return [bytes, s.load_partial(&row[at.wrapping_sub(back).min(row.len())..])];
    }
    let mut padded = [0; MAX_PIXEL_LEN + LANES];
    s.store_at(bytes, &mut padded, MAX_PIXEL_LEN);
    [bytes, s.load_at(&padded, MAX_PIXEL_LEN.saturating_sub(back))]
}

/// Returns the cheapest filter and its cost. The cost is the encoded length, ignoring the `FF`
/// counts of long runs. A tie goes to the filter that decodes fastest.
#[inline(always)]
fn choose<S: Simd>(s: S, rows: Rows<'_>) -> (u8, usize) {
    let (mut none, mut left, mut above, mut both) = <(Cost, Cost, Cost, Cost)>::default();
    let zero = s.splat(0);
    // Filter 0 hardly ever wins if there is a reference and pixels have several bytes, so skip it
    // then.
    let tries_none = rows.reference.is_none() || rows.pixel_len == 1;
    if SMALL {
        [none, left, above, both] =
            [0, LEFT, REFERENCE, LEFT | REFERENCE].map(|filter| Cost::of(&rows, filter));
    } else {
        rows.for_each_chunk(
            s,
            #[inline(always)]
            |chunk| {
                if tries_none {
                    none.add(s.eq(chunk.bytes, zero) & chunk.valid);
                }
                let from_left = s.xor(chunk.bytes, chunk.left);
                left.add(s.eq(from_left, zero) & chunk.valid);
                above.add(s.eq(chunk.bytes, chunk.above) & chunk.valid);
                both.add(s.eq(from_left, s.xor(chunk.above, chunk.above_left)) & chunk.valid);
            },
        );
    }
    let has_reference = rows.reference.is_some();
    let mut best = (LEFT, usize::MAX);
    for (filter, cost, is_tried) in [
        (0, none, tries_none),
        (REFERENCE, above, has_reference),
        (LEFT, left, true),
        (LEFT | REFERENCE, both, has_reference),
    ] {
        let cost = (rows.row.len() - cost.zeros).saturating_add(2 * cost.runs);
        if is_tried && cost < best.1 {
            best = (filter, cost);
        }
    }
    best
}

/// Counts the zeros among a filter's residuals, and the runs that they form. Each run encodes to
/// two bytes, and each other residual to one.
#[derive(Clone, Copy, Default)]
struct Cost {
    zeros: usize,
    runs: usize,
    /// The mask of the zeros in the previous chunk.
    last: u64,
}

impl Cost {
    /// Counts one byte at a time, for the small build.
    fn of(rows: &Rows<'_>, filter: u8) -> Self {
        let (mut cost, mut in_run) = (Self::default(), false);
        for x in 0..rows.row.len() {
            let is_zero = rows.residual(filter, x) == 0;
            cost.zeros += usize::from(is_zero);
            cost.runs += usize::from(is_zero && !in_run);
            in_run = is_zero;
        }
        cost
    }

    #[inline(always)]
    fn add(&mut self, zeros: u64) {
        self.zeros += zeros.count_ones() as usize;
        self.runs += (zeros & !(zeros << 1 | self.last >> 63)).count_ones() as usize;
        self.last = zeros;
    }
}

/// Mespotine-codes the residuals with only 0 listed. Returns the full length, even if it does not
/// fit.
///
/// `kept` has the residuals that are written: every nonzero byte, and the first zero of each run. A
/// run's count is the number of zeros dropped after that first one. The count is written just
/// before the next kept byte, which `counted` marks:
///
/// ```text
/// residuals  7  0  0  0  9  0  5
/// kept       1  1  .  .  1  1  1
/// counted    .  .  .  .  1  .  1     7 0 02 9 0 00 5
/// ```
#[inline(always)]
fn write<S: Simd>(s: S, rows: Rows<'_>, filter: u8, dst: &mut [u8]) -> usize {
    if SMALL {
        return write_plainly(&rows, filter, dst);
    }
    let all_if = |bit: u8| if filter & bit == 0 { 0 } else { 0xFF };
    let (with_left, with_above) = (s.splat(all_if(LEFT)), s.splat(all_if(REFERENCE)));
    // `count` is the current run's count so far, minus 255 for each `FF` already written.
    let (mut out, mut in_run, mut count) = (Output::new(dst), false, 0);
    rows.for_each_chunk(
        s,
        #[inline(always)]
        |chunk| {
            let here = s.xor(chunk.bytes, s.and(chunk.above, with_above));
            let left = s.xor(chunk.left, s.and(chunk.above_left, with_above));
            let residuals = s.xor(here, s.and(left, with_left));
            let (zeros, len) =
                (s.eq(residuals, s.splat(0)) & chunk.valid, chunk.valid.count_ones());
            let kept = !(zeros & (zeros << 1 | u64::from(in_run))) & chunk.valid;
            count += kept.trailing_zeros().min(len);
            let is_full = count >= MORE.into();
            out.push_if(is_full, MORE);
            count -= u32::from(is_full) * u32::from(MORE);
            if kept != 0 {
                out.push_if(in_run, count as u8);
                write_kept(s, residuals, kept, kept & zeros << 1, &mut out);
                (in_run, count) = (zeros >> (len - 1) == 1, len - 1 - kept.ilog2());
            }
        },
    );
    out.push_if(in_run, count as u8);
    out.len()
}

/// The same as [`write()`], one byte at a time, for the small build.
fn write_plainly(rows: &Rows<'_>, filter: u8, dst: &mut [u8]) -> usize {
    let (mut out, mut in_run, mut count) = (Output::new(dst), false, 0);
    for x in 0..rows.row.len() {
        let residual = rows.residual(filter, x);
        if in_run && residual == 0 {
            count += 1;
            out.push_if(count == MORE, MORE);
            count %= MORE;
        } else {
            out.push_if(in_run, count);
            out.push_if(true, residual);
            (in_run, count) = (residual == 0, 0);
        }
    }
    out.push_if(in_run, count);
    out.len()
}

/// Writes the `kept` lanes, with a count before each that is in `after_zeros`. The first kept lane
/// gets no count here: its count may span several chunks, so the caller writes it.
#[inline(always)]
fn write_kept<S: Simd>(
    s: S,
    residuals: S::V,
    mut kept: u64,
    after_zeros: u64,
    out: &mut Output<'_>,
) {
    let counted = after_zeros & (kept - 1);
    if matches!(S::LEVEL, Level::Avx2 | Level::Avx512 | Level::Neon)
        && let Some(room) = out.rest().first_chunk_mut()
    {
        let len = s.weave([s.gaps(kept), residuals], [counted, kept], room);
        return out.advance(len);
    }
    let (bytes, mut next) = (s.bytes(residuals), 0);
    while kept != 0 {
        let lane = kept.trailing_zeros() as usize;
        out.push_if(counted >> lane & 1 == 1, (lane - next) as u8);
        out.push_if(true, bytes[lane]);
        (kept, next) = (kept & (kept - 1), lane + 1);
    }
}
