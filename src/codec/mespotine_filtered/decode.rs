//! Decodes a row.
//!
//! ```text
//! find where the row ends in the input; fail now if it is truncated or corrupt
//! with vectors:
//!     decode the residuals as plain Mespotine
//!     if the filter uses the left pixel:  XOR each byte with the result one pixel to its left
//!     if the filter uses the reference:   XOR each byte with the reference
//! without vectors:
//!     do the same three steps for one byte after another
//! ```
//!
//! The *residuals* are the row's bytes after the encoder's XOR. Undoing the left pixel turns them
//! into *differences*: the row XORed with the reference. XORs can be undone in any order, and in
//! this order each byte of the reference is needed only once, at its own position. The row can
//! therefore overwrite its reference.
//!
//! The first step checks the input before anything is written, so an error leaves the row
//! unchanged.

use super::{LEFT, MAX_PIXEL_LEN, REFERENCE, Reference, STORED, UNCHANGED};
use crate::codec::copy;
use crate::codec::mespotine::{self, LIST_LEN, List, MORE, Resumable, find_counts};
use crate::simd::{GROUP, LANES, Level, Simd, Uncleared, array, dispatch, level, prefetch, window};
use crate::{Error, Result};
use core::hint::select_unpredictable;

/// The list that contains only the value 0.
const ZERO: List = {
    let mut list = [0; LIST_LEN];
    list[0] = 1;
    list
};

/// A row that overwrites its reference is decoded through a stack buffer of this many chunks.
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

/// Returns the number of bytes at the front of `src` that decode to exactly `row_len` bytes.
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

/// Skips most of an encoded row with vectors, so that [`coded_len`] has only the end left to read
/// byte by byte. `left` is the row's decoded length. Returns the number of input bytes skipped, the
/// number of decoded bytes still missing, and whether the next byte is a count.
#[inline(always)]
fn skip_chunks<S: Simd>(s: S, src: &[u8], mut left: usize) -> (usize, usize, bool) {
    let (mut at, mut in_run) = (0, 0);
    for chunk in src.as_chunks().0 {
        let (bytes, mut next) = (s.load(chunk), in_run);
        let counts = find_counts(s.eq(bytes, s.splat(0)), s.eq(bytes, s.splat(MORE)), &mut next);
        let lengths = s.select(counts, bytes, s.splat(1));
        let len = s.sum(lengths) as usize;
        if len >= left {
            // The row ends in this chunk. Skip 8 bytes at a time towards its end, without
            // branching.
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

/// Decodes without vectors. `left` is the size of a pixel, or `None` if the filter does not use the
/// left pixel.
#[inline(always)]
fn byte_by_byte(coded: &[u8], row: &mut [u8], left: Option<usize>, reference: Reference<'_>) {
    // The last 8 differences. The difference of byte x is at index `x % 8`.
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

/// Turns residuals into pixels, in place. `reference` is as long as `bytes`, or is empty.
///
/// `recent` holds the 16 differences just before `bytes`. It is updated for the next call, but is
/// valid for that only if `bytes` is a whole number of chunks.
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

/// Replaces each chunk of `bytes` by `map(chunk)` XORed with `reference`. An empty `reference`
/// counts as zeros.
#[inline(always)]
fn xor_with<S: Simd>(s: S, bytes: &mut [u8], reference: &[u8], mut map: impl FnMut(S::V) -> S::V) {
    let (row_len, (whole, tail)) = (bytes.len(), bytes.as_chunks_mut());
    let (aboves, above_tail) = reference.as_chunks();
    for (i, chunk) in whole.iter_mut().enumerate() {
        // The next row probably follows this one in memory. Prefetch it, or its first stores would
        // stall.
        prefetch(chunk, row_len);
        s.store(s.xor(map(s.load(chunk)), s.load(aboves.get(i).unwrap_or(&[0; LANES]))), chunk);
    }
    if !tail.is_empty() {
        let above = if above_tail.is_empty() { s.splat(0) } else { s.load_partial(above_tail) };
        s.store_partial(s.xor(map(s.load_partial(tail)), above), tail);
    }
}

/// Undoes the left filter: a running XOR over the bytes that lie whole pixels apart.
///
/// Within each group of 16 bytes, the vector is XORed with itself shifted by 1, 2, 4 and 8 pixels.
/// Each byte then holds the XOR of all its predecessors in the group. Finally, group by group, the
/// last pixel of the previous group is repeated across the group and XORed in.
struct RunningXor<S: Simd> {
    /// The shuffle for each shift. An index is negative, which yields 0, where the source is
    /// outside the group.
    steps: [S::V; 4],
    /// Only pixels of one byte need the fourth step.
    has_fourth: bool,
    /// The shuffle that repeats the last pixel of the previous group across a group.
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
