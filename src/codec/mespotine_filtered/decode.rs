//! Decodes a row.
//!
//! ```text
//! find where the row ends in the input; refuse it now if it is cut or damaged
//! with vectors:
//!     decode its residuals as plain Mespotine
//!     for a filter with the left pixel:  XOR each byte with the finished one a pixel before it
//!     for a filter with the reference:   XOR the reference in
//! without:
//!     do all three for one byte after the other
//! ```
//!
//! XOR does not care about order, so the left pixel can be undone before the reference is. That needs
//! no earlier byte of the reference, which is why a row can be decoded over it.

use super::{LEFT, MAX_PIXEL_LEN, REFERENCE, Reference, STORED, UNCHANGED};
use crate::codec::copy;
use crate::codec::mespotine::{self, LIST_LEN, List, MORE, Resumable, find_counts};
use crate::simd::{GROUP, LANES, Level, Simd, Uncleared, array, dispatch, level, prefetch, window};
use crate::{Error, Result};
use core::hint::select_unpredictable;

/// The list {0}.
const ZERO: List = {
    let mut list = [0; LIST_LEN];
    list[0] = 1;
    list
};

/// Over its reference, a row is decoded in pieces of this many chunks.
const PIECE: usize = 48;

#[inline(always)]
pub(super) fn row(
    src: &[u8],
    row: &mut [u8],
    pixel_len: usize,
    reference: Reference<'_>,
) -> Result<usize> {
    let (&filter, body) = src.split_first().ok_or(Error::Truncated)?;
    let reference = match (filter, reference) {
        (STORED, _) => return Ok(1 + copy(body.get(..row.len()).ok_or(Error::Truncated)?, row)?),
        (..REFERENCE, _) => Reference::None,
        (_, Reference::None) | (6.., _) => return Err(Error::Corrupt),
        (UNCHANGED, Reference::Row(other)) => return copy(other, row).map(|_| 1),
        (UNCHANGED, Reference::InPlace) => return Ok(1),
        _ => reference,
    };
    let coded = body.get(..coded_len(body, row.len())?).ok_or(Error::Truncated)?;
    let left = (filter & LEFT != 0).then_some(pixel_len);
    match level() {
        Level::Scalar => byte_by_byte(coded, row, left, reference),
        _ => by_vectors(coded, row, left, reference)?,
    }
    Ok(1 + coded.len())
}

/// The bytes at the front of `src` that decode to exactly `row_len`.
#[inline(always)]
fn coded_len(src: &[u8], row_len: usize) -> Result<usize> {
    let (mut at, mut left, mut in_run) =
        dispatch!(vectors, |s| skip_chunks(s, src, row_len)).unwrap_or((0, row_len, false));
    while left > 0 || in_run {
        let byte = *src.get(at).ok_or(Error::Truncated)?;
        left = left.checked_sub(if in_run { byte.into() } else { 1 }).ok_or(Error::Corrupt)?;
        (at, in_run) = (at + 1, byte == if in_run { MORE } else { 0 });
    }
    Ok(at)
}

/// Passes all but the last few bytes of the row. Gives how many it has passed, the bytes of the row that are `left`,
/// and whether a count comes next.
#[inline(always)]
fn skip_chunks<S: Simd>(s: S, src: &[u8], mut left: usize) -> (usize, usize, bool) {
    let (mut at, mut in_run) = (0, 0);
    for chunk in src.as_chunks().0 {
        let (bytes, mut next) = (s.load(chunk), in_run);
        let counts = find_counts(s.eq(bytes, s.splat(0)), s.eq(bytes, s.splat(MORE)), &mut next);
        let lengths = s.select(counts, bytes, s.splat(1));
        let len = s.sum(lengths) as usize;
        if len >= left {
            // The same for each 8 bytes, without a branch.
            let (mut sum, mut lanes, mut passed) = (0, 0, 0);
            for &eight in &s.sum_eights(lengths)[..7] {
                sum += eight as usize;
                (lanes, passed) =
                    select_unpredictable(sum < left, (lanes + 8, sum), (lanes, passed));
            }
            return (at + lanes, left - passed, counts >> lanes & 1 == 1);
        }
        (at, left, in_run) = (at + LANES, left - len, next);
    }
    (at, left, in_run != 0)
}

/// `left` is the bytes of a pixel, if the filter uses the one to the left.
#[inline(always)]
fn byte_by_byte(coded: &[u8], row: &mut [u8], left: Option<usize>, reference: Reference<'_>) {
    // The latest differences from the reference: that of byte x is at `x % 8`.
    let mut recent = [0; MAX_PIXEL_LEN];
    let (mut x, mut in_run) = (0, false);
    for &byte in coded {
        let (residual, len) = if in_run { (0, byte) } else { (byte, 1) };
        in_run = byte == if in_run { MORE } else { 0 };
        for _ in 0..len {
            let Some(slot) = row.get_mut(x) else { return };
            let difference =
                residual ^ left.map_or(0, |back| recent[x.wrapping_sub(back) % MAX_PIXEL_LEN]);
            recent[x % MAX_PIXEL_LEN] = difference;
            *slot = difference
                ^ match reference {
                    Reference::None => 0,
                    Reference::Row(other) => other.get(x).map_or(0, |&above| above),
                    Reference::InPlace => *slot,
                };
            x += 1;
        }
    }
}

fn by_vectors(
    mut coded: &[u8],
    row: &mut [u8],
    left: Option<usize>,
    reference: Reference<'_>,
) -> Result<()> {
    let mut recent = [0; GROUP];
    if !matches!(reference, Reference::InPlace) {
        mespotine::decode_row(coded, row, &ZERO)?;
        let other = if let Reference::Row(other) = reference { other } else { &[] };
        unfilter(row, left, other, &mut recent);
        return Ok(());
    }
    let (mut room, mut runs) = (Uncleared::<_, PIECE>::new(), Resumable::default());
    let mut room = room.list();
    room.extend(row.chunks(LANES), |_| [0; LANES]);
    let room = room.into_slice().as_flattened_mut();
    for piece in row.chunks_mut(PIECE * LANES) {
        let differences = room.get_mut(..piece.len()).ok_or(Error::BadArgument)?;
        coded = coded.get(runs.decode(&ZERO, coded, differences).0..).unwrap_or_default();
        unfilter(differences, left, piece, &mut recent);
        copy(differences, piece)?;
    }
    Ok(())
}

/// Turns residuals into pixels. The `reference` is as long as `bytes`, or empty. `recent` is the 16
/// differences from the reference that precede `bytes`, and follows along if those are whole chunks.
fn unfilter(bytes: &mut [u8], left: Option<usize>, reference: &[u8], recent: &mut [u8; GROUP]) {
    dispatch!(vectors, |s| match left {
        Some(pixel_len) => {
            let mut sums = RunningXor::new(s, pixel_len, *recent);
            xor_with(
                s,
                bytes,
                reference,
                #[inline(always)]
                |residuals| sums.next(s, residuals),
            );
            *recent = sums.before;
        }
        None if reference.is_empty() => {}
        None => xor_with(
            s,
            bytes,
            reference,
            #[inline(always)]
            |residuals| residuals
        ),
    });
}

/// Replaces each chunk by what `map` makes of it, XORed with the `reference` unless that is empty.
#[inline(always)]
fn xor_with<S: Simd>(s: S, bytes: &mut [u8], reference: &[u8], mut map: impl FnMut(S::V) -> S::V) {
    let (row_len, (whole, tail)) = (bytes.len(), bytes.as_chunks_mut());
    let (aboves, above_tail) = reference.as_chunks();
    for (i, chunk) in whole.iter_mut().enumerate() {
        // The next row is likely to follow this one, and its first stores would wait for memory.
        prefetch(chunk, row_len);
        s.store(s.xor(map(s.load(chunk)), s.load(aboves.get(i).unwrap_or(&[0; LANES]))), chunk);
    }
    if !tail.is_empty() {
        let above = if above_tail.is_empty() { s.splat(0) } else { s.load_partial(above_tail) };
        s.store_partial(s.xor(map(s.load_partial(tail)), above), tail);
    }
}

/// XORs each byte with the finished one a pixel before it.
///
/// Within a group, each step doubles how many pixels back the XOR reaches. Then the last pixel of the
/// group before is repeated over the group, and XORed in.
struct RunningXor<S: Simd> {
    /// For each step, the lane that lies so far back. It is negative where there is none.
    steps: [S::V; 4],
    /// Only pixels of one byte need the fourth step.
    has_fourth: bool,
    /// For each lane, the one of the group before that lies whole pixels back.
    carries: [u8; GROUP],
    /// The last finished group.
    before: [u8; GROUP],
}

impl<S: Simd> RunningXor<S> {
    #[inline(always)]
    fn new(s: S, pixel_len: usize, before: [u8; GROUP]) -> Self {
        static CARRIES: [[u8; GROUP]; MAX_PIXEL_LEN] = {
            let (mut table, mut i) = ([[0; GROUP]; _], 0);
            while i < MAX_PIXEL_LEN * GROUP {
                let (len, lane) = (i / GROUP + 1, i % GROUP);
                table[len - 1][lane] = (GROUP - len + lane % len) as u8;
                i += 1;
            }
            table
        };
        let lanes = s.splat_group(&array(|lane| lane as u8));
        let steps = array(
            #[inline(always)]
            |step| s.sub(lanes, s.splat((pixel_len << step) as u8)),
        );
        Self {
            steps,
            has_fourth: pixel_len == 1,
            carries: CARRIES[pixel_len.wrapping_sub(1) % MAX_PIXEL_LEN],
            before,
        }
    }

    #[inline(always)]
    fn next(&mut self, s: S, mut sums: S::V) -> S::V {
        for (i, step) in self.steps.into_iter().enumerate() {
            if i < 3 || self.has_fourth {
                sums = s.xor(sums, s.shuffle(sums, step));
            }
        }
        let mut bytes = s.bytes(sums);
        for group in bytes.as_chunks_mut().0 {
            let carried = s.splat_group(&s.shuffle_group(&self.before, &self.carries));
            self.before = *window(&s.bytes(s.xor(s.splat_group(group), carried)), 0);
            *group = self.before;
        }
        s.load(&bytes)
    }
}
