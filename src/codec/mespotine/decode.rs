//! Decodes under a known list.
//!
//! ```text
//! with vectors:  the kernel `unfold` decodes as much as fits in `dst`
//! always:        a plain loop decodes whatever the kernel has left
//! ```
//!
//! [`Counts`] describes the format to the kernel. The hard part is to tell counts from values
//! without going byte by byte, which [`find_counts`] explains.
//!
//! The plain loop is [`Resumable`]. It can stop and resume at any byte of input or output, so the
//! streaming decoder uses it too.

use super::{List, MORE, is_listed};
use crate::codec::repeat;
use crate::kernel::masks::{every_other, running_xor};
use crate::kernel::runs::{load_chunk, run_len};
use crate::kernel::unfold::{Chunk, Format, Stop, unfold};
use crate::simd::{LANES, Simd, dispatch, flags, window_mut};
use crate::{Error, Result, SMALL};
use core::{mem, ops::Range};

/// Decodes all of `src`, and returns the decoded length.
#[inline(always)]
pub(super) fn whole(list: &List, mut src: &[u8], mut dst: &mut [u8]) -> Result<usize> {
    // A blank row is common, and for one run the kernel's setup would take most of the time.
    if !SMALL
        && let [value, count] = *src
        && count != MORE
        && is_listed(list, value)
    {
        return repeat(value, usize::from(count) + 1, dst);
    }
    let (mut stop, dst_len) = (Stop::default(), dst.len());
    with_vectors(list, src, dst, &mut stop);
    if stop.read == src.len() && stop.at_mark == 0 {
        return Ok(stop.written);
    }
    let mut runs = Resumable::default();
    runs.go_on_from(&stop, list, &mut src, &mut dst);
    if src.is_empty() {
        runs.finish().map(|()| dst_len - dst.len())
    } else {
        Err(Error::DstTooSmall)
    }
}

/// Runs the kernel on `src`, whose first byte must not be a count, and sets `stop` to how far it got.
/// On a CPU without vectors it does nothing.
///
/// `stop` is not the return value, because copying it just after it was written stalls the CPU.
#[inline(always)]
fn with_vectors(list: &List, src: &[u8], dst: &mut [u8], stop: &mut Stop) {
    dispatch!(vectors, |s| {
        *stop = match unfold(s, &Counts(s.set(list)), src, dst) {
            Ok((written, in_run)) => Stop { read: src.len(), written, at_mark: in_run },
            Err(stop) => stop,
        }
    });
}

/// A decoder that can stop and resume at any byte of input or output.
#[derive(Clone, Copy, Debug, Default)]
#[cfg_attr(feature = "capi", derive(bytemuck::AnyBitPattern))]
pub(crate) struct Resumable {
    /// 1 if the next byte is a count; otherwise 0.
    in_run: u8,
    /// The last value.
    value: u8,
    /// The number of copies of `value` that are decoded but not yet written, for lack of space.
    owed: u8,
}

impl Resumable {
    /// Decodes until `src` is used up or `dst` is full. Returns the numbers of bytes read and
    /// written.
    pub fn decode(&mut self, list: &List, mut src: &[u8], mut dst: &mut [u8]) -> (usize, usize) {
        let (src_len, dst_len) = (src.len(), dst.len());
        self.end_run(&mut src, &mut dst);
        if !self.is_inside_a_run() {
            let mut stop = Stop::default();
            with_vectors(list, src, dst, &mut stop);
            self.go_on_from(&stop, list, &mut src, &mut dst);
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

    /// The plain loop. It starts where the kernel stopped, decodes until `src` or `dst` runs out,
    /// and advances both slices.
    #[inline(never)]
    fn go_on_from(&mut self, stop: &Stop, list: &List, src: &mut &[u8], dst: &mut &mut [u8]) {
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
            // A shortcut for the usual run, which has a single count: a fixed-size fill.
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

    /// Finishes the current run: writes the `owed` copies, and decodes any further counts. Stops
    /// early if either buffer runs out.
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

/// Describes the stream to the kernel `unfold`, whose marks are the counts. The field is the list.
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
        // If no count is `FF`, each run is one value and one count. Within a sequence of listed
        // bytes, the runs then start at every other byte. Try that first, since it is cheaper than
        // `find_counts`.
        let starts = every_other(listed & valid & !in_run);
        let counts = starts << 1 | in_run;
        if counts & more == 0 {
            return (counts & valid, u64::from(starts & !(valid >> 1) != 0));
        }
        // An unlisted `FF` leaves the state unchanged, so treat the lanes past the end as unlisted
        // `FF`s.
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

    /// In a sequence of counts, all but the last are `FF`.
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

/// Reads the counts at the front of `counts`. Returns the run's length and the number of counts, or
/// `None` if the final count is missing.
#[inline(always)]
pub(crate) fn long_run(counts: &[u8]) -> Option<(usize, usize)> {
    let more = run_len(counts, MORE);
    let last = usize::from(*counts.get(more)?);
    Some((more.saturating_mul(MORE.into()).saturating_add(last + 1), more + 1))
}

/// Returns the decoded size of `src`, and whether `src` ends inside a run.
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

/// Returns the mask of a chunk's counts, given the masks of its `listed` bytes and its `FF` bytes
/// (`more`). `in_run` is 1 if the chunk starts with a count, and is updated for the next chunk.
///
/// A byte-by-byte decoder has one bit of state: whether the next byte is a count. Each byte changes
/// that bit in one of four ways:
///
/// |         | listed     | unlisted  |
/// | ------- | ---------- | --------- |
/// | `FF`    | sets it    | keeps it  |
/// | another | toggles it | clears it |
///
/// If there were only toggles, the state would be their running XOR, `parity`. A byte that sets or
/// clears the state is in `decides`. From such a byte up to the next, the state is either `parity`
/// or its inverse. `corrected` has the deciding bytes after which it is the inverse. One addition
/// then spreads each of those bits up to the next deciding byte, as a carry through the ones of
/// `passes`.
///
/// With `A` and `02` listed, and the state shown after each byte:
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
