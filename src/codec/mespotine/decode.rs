//! Decodes under a given list.
//!
//! A count can look like a listed value, so a chunk's runs start at every other byte of each stretch
//! of listed ones. With `A` and `02` listed:
//!
//! ```text
//! bytes    x  A  02 A  00 y  02 05
//! listed   .  1  1  1  .  .  1  .
//! runs     .  1  .  1  .  .  1  .
//! ```
//!
//! Each run is then one copy, of the bytes before it, and one fill. That holds up to the first count
//! of `FF`, which has more after it; a new chunk starts after those.

use super::{List, MORE, batches, is_listed};
use crate::kernel::expand::{self, Room, window_of};
use crate::kernel::masks::{every_other, running_xor};
use crate::kernel::runs::{load_chunk, run_len};
use crate::simd::{LANES, Level, Simd, dispatch, first_lanes, flags};
use crate::{Error, Result};

/// Decodes `src`, which starts at a value, as far as its runs are whole and `dst` has room; it may
/// stop up to 256 bytes short of filling `dst`, but only if the rest does not fit. Gives the bytes
/// read and written.
pub(super) fn whole_runs(list: &List, src: &[u8], dst: &mut [u8]) -> (usize, usize) {
    let (written, read) = dispatch!(every_level, |s| {
        let set = s.set(list);
        let listed = if s.level() == Level::Scalar { flags(list) } else { [0; 256] };
        expand::fill(
            s,
            dst,
            0,
            #[inline(always)]
            |read, room| {
                let mut at = *read;
                if s.level() == Level::Avx512 {
                    batches::expand(s, &set, src, &mut at, room);
                }
                let stopped = match s.level() {
                    Level::Scalar => expand_bytes(s, &listed, src, &mut at, room),
                    _ => expand_chunks(s, &set, src, &mut at, room),
                };
                *read = at;
                stopped.is_some()
            },
        )
    });
    (read, written)
}

/// Goes on from `src[*read..]`. Gives `None` if it stops for lack of room.
#[inline(always)]
fn expand_chunks<S: Simd>(
    s: S,
    set: &S::Set,
    src: &[u8],
    read: &mut usize,
    room: &mut Room<'_>,
) -> Option<()> {
    // `from` is the first lane of the chunk at `base` that is not written yet.
    let (mut base, mut from, mut spare) = (*read, 0, [0; _]);
    'chunks: while let Some(rest) = src.get(base..).filter(|rest| rest.len() > from) {
        let window = window_of(s, rest, &mut spare);
        let mut runs = every_other(s.member(set, s.load_at(window, 0)) >> from << from);
        let mut len = LANES;
        if rest.len() <= LANES {
            // A run that starts on the last byte lacks its count.
            len = rest.len() - (runs >> (rest.len() - 1) & 1) as usize;
            runs &= first_lanes(len);
        }
        let is_literal = runs == 0;
        while runs != 0 {
            let lane = runs.trailing_zeros() as usize;
            let count = window[lane + 1];
            *read = base + from;
            if count == MORE {
                let Some((len, size)) = long_run(rest.get(lane + 1..)?) else {
                    room.literal(s, window, from, lane)?;
                    *read = base + lane;
                    return Some(());
                };
                room.run(s, window, (from, lane), len)?;
                (base, from) = (base + lane + 1 + size, 0);
                continue 'chunks;
            }
            room.run(s, window, (from, lane), usize::from(count) + 1)?;
            (from, runs) = (lane + 2, runs & (runs - 1));
        }
        *read = base + from;
        room.literal(s, window, from, len)?;
        if rest.len() <= LANES {
            *read = base + len;
            return Some(());
        }
        (base, from) = (base + LANES, from.saturating_sub(LANES));
        if is_literal {
            base += room.chunks(
                s,
                rest.get(LANES..)?,
                #[inline(always)]
                |chunk| s.member(set, s.load_at(chunk, 0)) == 0,
            );
        }
    }
    *read = base + from;
    Some(())
}

/// As [`expand_chunks`]. Without vectors, masks cost more than they save.
#[inline(always)]
fn expand_bytes<S: Simd>(
    s: S,
    listed: &[u8; 256],
    src: &[u8],
    read: &mut usize,
    room: &mut Room<'_>,
) -> Option<()> {
    let mut rest = src.get(*read..)?;
    loop {
        rest = rest.get(room.bytes(rest, |byte| listed[usize::from(byte)] == 0)..)?;
        *read = src.len() - rest.len();
        let (value, (len, size)) = match *rest {
            [] => return Some(()),
            [value, ..] if listed[usize::from(value)] == 0 => return None,
            [value, count, ..] if count != MORE => (value, (usize::from(count) + 1, 1)),
            [value, ref counts @ ..] => match long_run(counts) {
                Some(run) => (value, run),
                None => return Some(()),
            },
        };
        room.repeat(s, value, len)?;
        rest = rest.get(1 + size..)?;
    }
}

/// The length of the run with these counts, and how many they are; `None` if they are cut.
#[inline(always)]
pub(crate) fn long_run(counts: &[u8]) -> Option<(usize, usize)> {
    let more = run_len(counts, MORE);
    let last = usize::from(*counts.get(more)?);
    Some((more.saturating_mul(MORE.into()).saturating_add(last + 1), more + 1))
}

/// The bytes that `src` decodes to, and whether it ends inside a run.
pub(super) fn measure(list: &List, src: &[u8]) -> (u64, bool) {
    dispatch!(every_level, |s| {
        let (set, mut in_run, mut size) = (s.set(list), 0, 0_u64);
        for piece in src.chunks(LANES) {
            let (bytes, valid) = load_chunk(s, piece);
            let (listed, more) = (s.member(&set, bytes), s.eq(bytes, s.splat(MORE)));
            let counts = find_counts(listed & valid, more | !valid, &mut in_run) & valid;
            let values = piece.len() as u32 - counts.count_ones();
            size =
                size.saturating_add((values + s.sum(s.select(counts, bytes, s.splat(0)))).into());
        }
        (size, in_run != 0)
    })
}

/// The mask of a chunk's counts, from those of its listed bytes and its `FF`s.
///
/// Whether a count comes next is one bit of state, and each byte does one of four things to it:
///
/// |         | listed     | unlisted  |
/// | ------- | ---------- | --------- |
/// | `FF`    | sets it    | keeps it  |
/// | another | toggles it | clears it |
///
/// So the state is the parity of all toggles so far, corrected at the last byte that set or
/// cleared it. The carry of an addition takes each correction up to the next such byte. With `A` and
/// `02` listed:
///
/// ```text
/// bytes    x  A  FF 02 A  05 y
/// state    .  1  1  .  1  .  .
/// counts   .  .  1  1  .  1  .
/// ```
#[inline(always)]
pub(super) fn find_counts(listed: u64, more: u64, in_run: &mut u64) -> u64 {
    let (decides, passes) = (!(listed ^ more), listed ^ more);
    let parity = running_xor(listed & !more);
    let corrected = decides & (listed ^ parity);
    let carried = (corrected << 1 | *in_run).wrapping_add(passes);
    let count_follows = parity ^ (corrected | (passes & !carried));
    count_follows << 1 | core::mem::replace(in_run, count_follows >> 63)
}

/// A decoder that stops and goes on at any byte of input or output. Any bits are a valid state.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Resumable {
    /// 1 if the next byte is a count; otherwise 0.
    in_run: u8,
    /// The last value.
    value: u8,
    /// Copies of it that are decoded, and wait for room.
    owed: u8,
}

impl Resumable {
    /// Decodes until `src` is used up or `dst` is full, and gives the bytes read and written.
    pub fn decode(&mut self, list: &List, mut src: &[u8], mut dst: &mut [u8]) -> (usize, usize) {
        let (src_len, dst_len, mut may_hurry) = (src.len(), dst.len(), true);
        loop {
            let len = dst.len().min(self.owed.into());
            dst.split_off_mut(..len).unwrap_or_default().fill(self.value);
            self.owed -= len as u8;
            if may_hurry && self.owed == 0 && self.in_run == 0 && !src.is_empty() {
                let (read, written) = whole_runs(list, src, dst);
                src = src.get(read..).unwrap_or_default();
                dst = dst.get_mut(written..).unwrap_or_default();
                // What is left is one run that is cut or too long, or the end of `dst`.
                may_hurry = false;
            }
            // A count of 0 needs no room.
            let Some(&byte) = src.first().filter(|_| self.owed == 0) else {
                return (src_len - src.len(), dst_len - dst.len());
            };
            src.split_off_first();
            self.step(list, byte);
        }
    }

    fn step(&mut self, list: &List, byte: u8) {
        *self = match self.in_run {
            0 => Self { in_run: is_listed(list, byte).into(), value: byte, owed: 1 },
            _ => Self { in_run: (byte == MORE).into(), owed: byte, ..*self },
        };
    }

    /// Checks that the stream may end here.
    pub fn finish(&self) -> Result<()> {
        match self {
            Self { owed: 1.., .. } => Err(Error::DstTooSmall),
            Self { in_run: 1.., .. } => Err(Error::Truncated),
            _ => Ok(()),
        }
    }
}
