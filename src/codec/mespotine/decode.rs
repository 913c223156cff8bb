//! Decodes under a given list.
//!
//! ```text
//! with vectors:   the kernel `unfold` decodes all that fits; its marks are the counts
//! then, or else:  a plain loop goes on from wherever the kernel has stopped
//! ```
//!
//! The plain loop can stop and resume at any byte of input or output, so it serves streams too.

use super::{List, MORE, is_listed};
use crate::codec::repeat;
use crate::kernel::masks::{every_other, running_xor};
use crate::kernel::runs::{load_chunk, run_len};
use crate::kernel::unfold::{Chunk, Format, Stop, unfold};
use crate::simd::{LANES, Simd, dispatch, flags, window_mut};
use crate::{Error, Result, SMALL};
use core::{mem, ops::Range};

/// Decodes all of `src`, and gives the length.
#[inline(always)]
pub(super) fn whole(list: &List, mut src: &[u8], mut dst: &mut [u8]) -> Result<usize> {
    // A blank row is common, and starting the kernel would take most of its time.
    if !SMALL
        && let [value, count] = *src
        && count != MORE
        && is_listed(list, value)
    {
        return repeat(value, usize::from(count) + 1, dst);
    }
    let (stop, dst_len) = (with_vectors(list, src, dst), dst.len());
    if stop.read == src.len() && stop.at_mark == 0 {
        return Ok(stop.written);
    }
    let mut runs = Resumable::default();
    runs.go_on_from(stop, list, &mut src, &mut dst);
    if src.is_empty() {
        runs.finish().map(|()| dst_len - dst.len())
    } else {
        Err(Error::DstTooSmall)
    }
}

/// Runs the kernel on `src`, which starts at a value. Without vectors it stops at once.
#[inline(always)]
fn with_vectors(list: &List, src: &[u8], dst: &mut [u8]) -> Stop {
    dispatch!(vectors, |s| match unfold(s, &Counts(s.set(list)), src, dst) {
        Ok((written, in_run)) => Stop { read: src.len(), written, at_mark: in_run },
        Err(stop) => stop,
    })
    .unwrap_or_default()
}

/// A decoder that stops and goes on at any byte of input or output.
#[derive(Clone, Copy, Debug, Default)]
#[cfg_attr(feature = "capi", derive(bytemuck::AnyBitPattern))]
pub(crate) struct Resumable {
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
        let (src_len, dst_len) = (src.len(), dst.len());
        self.end_run(&mut src, &mut dst);
        if !self.is_inside_a_run() {
            let stop = with_vectors(list, src, dst);
            self.go_on_from(stop, list, &mut src, &mut dst);
        }
        (src_len - src.len(), dst_len - dst.len())
    }

    /// Checks that the stream may end here.
    #[inline(always)]
    pub fn finish(&self) -> Result<()> {
        match self {
            Self { owed: 1.., .. } => Err(Error::DstTooSmall),
            Self { in_run: 1.., .. } => Err(Error::Truncated),
            _ => Ok(()),
        }
    }

    #[inline(always)]
    fn is_inside_a_run(&self) -> bool {
        self.in_run | self.owed != 0
    }

    /// The plain loop: it skips what the kernel has done, and goes as far as both buffers allow.
    #[inline(never)]
    fn go_on_from(&mut self, stop: Stop, list: &List, src: &mut &[u8], dst: &mut &mut [u8]) {
        let (mut input, mut output) = (src.get(stop.read..).unwrap_or_default(), mem::take(dst));
        let value = output.split_off_mut(..stop.written).and_then(|done| done.last().copied());
        let mut state = Self { in_run: stop.at_mark as u8, value: value.unwrap_or(0), owed: 0 };
        let table = (!SMALL).then(|| flags(list));
        let listed = |value: u8| match &table {
            Some(table) => table[usize::from(value)],
            None => is_listed(list, value).into(),
        };
        loop {
            state.end_run(&mut input, &mut output);
            if state.is_inside_a_run() {
                break;
            }
            let mut len = 0;
            while !SMALL
                && let (Some(&value), Some(slot)) = (input.get(len), output.get_mut(len))
                && listed(value) == 0
            {
                (*slot, len) = (value, len + 1);
            }
            (input, output) =
                (input.get(len..).unwrap_or_default(), output.get_mut(len..).unwrap_or_default());
            let Some(&value) = input.split_off_first() else { break };
            state = Self { in_run: listed(value), value, owed: 1 };
            // The usual run, without the state's detour.
            if !SMALL
                && let [count, ref rest @ ..] = *input
                && count != MORE
                && state.in_run != 0
                && let Some(room) = output.first_chunk_mut::<256>()
            {
                let len = usize::from(count) + 1;
                *window_mut(room, 0) = [value; 32];
                if len > 32 {
                    *room = [value; 256];
                }
                (input, output, state) = (rest, &mut output[len..], Self::default());
            }
        }
        (*self, *src, *dst) = (state, input, output);
    }

    /// Writes what is owed, and reads and writes the counts that follow, as far as both buffers go.
    #[inline(always)]
    fn end_run(&mut self, src: &mut &[u8], dst: &mut &mut [u8]) {
        loop {
            let len = dst.len().min(self.owed.into());
            dst.split_off_mut(..len).unwrap_or_default().fill(self.value);
            self.owed -= len as u8;
            if self.owed != 0 || self.in_run == 0 {
                return;
            }
            let Some(&count) = src.split_off_first() else { return };
            (self.in_run, self.owed) = ((count == MORE).into(), count);
        }
    }
}

/// The stream as the kernel sees it.
struct Counts<S: Simd>(S::Set);

impl<S: Simd> Format<S> for Counts<S> {
    const MARKS_HOLD_THE_VALUE: bool = false;
    const STREAK_COST: usize = 40;
    /// 1 if the chunk starts with a count; otherwise 0.
    type State = u64;
    type Note = u64;

    #[inline(always)]
    fn compare(&self, s: S, bytes: S::V, _: u64) -> [u64; 2] {
        [s.member(&self.0, bytes), s.eq(bytes, s.splat(MORE))]
    }

    #[inline(always)]
    fn as_a_whole(&self, [listed, _]: [u64; 2], in_run: u64) -> Option<(usize, u64)> {
        (listed | in_run == 0).then_some((1, 0))
    }

    #[inline(always)]
    fn mark(&self, [listed, more]: [u64; 2], valid: u64, mut in_run: u64) -> (u64, u64) {
        // Up to the first count of `FF`, runs start at every other byte of a row of listed ones.
        let starts = every_other(listed & valid & !in_run);
        let counts = starts << 1 | in_run;
        if counts & more == 0 {
            return (counts & valid, u64::from(starts & !(valid >> 1) != 0));
        }
        // An unlisted `FF` changes nothing, so the lanes past the end are taken for such.
        (find_counts(listed & valid, more | !valid, &mut in_run) & valid, in_run)
    }

    #[inline(always)]
    fn note(&self, _: S, chunk: &Chunk<u64>, _: Option<u64>) -> u64 {
        chunk.marks
    }

    #[inline(always)]
    fn lengths(&self, s: S, &counts: &u64, bytes: S::V) -> S::V {
        s.select(counts, bytes, s.splat(1))
    }

    /// All the counts of a streak but its last are `FF`.
    #[inline(always)]
    fn copies(
        &self,
        _: &Chunk<u64>,
        bytes: &[u8; LANES],
        lanes: Range<usize>,
        _: &mut u64,
    ) -> usize {
        let last = lanes.end.wrapping_sub(1) % LANES;
        last.wrapping_sub(lanes.start) * usize::from(MORE) + usize::from(bytes[last])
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
pub(crate) fn find_counts(listed: u64, more: u64, in_run: &mut u64) -> u64 {
    let (decides, passes) = (!(listed ^ more), listed ^ more);
    let parity = running_xor(listed & !more);
    let corrected = decides & (listed ^ parity);
    let carried = (corrected << 1 | *in_run).wrapping_add(passes);
    let count_follows = parity ^ (corrected | (passes & !carried));
    count_follows << 1 | core::mem::replace(in_run, count_follows >> 63)
}
