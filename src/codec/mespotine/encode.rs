//! Encodes under a given list.
//!
//! Two masks describe a chunk. Its `values` are the bytes that are written: every unlisted byte,
//! and the first of each listed run. Its `counts` are the values that follow a listed run, whose
//! count goes before them and is the gap back to the previous value. Only the run that reaches into
//! a chunk from the left can be long enough to need an `FF`, and then just one.

use super::{List, MORE, by_runs, is_listed};
use crate::kernel::runs::{Scanner, split_first_run, split_last_run};
use crate::pixels::Picture;
use crate::simd::Output;
use crate::simd::{LANES, Level, Simd, dispatch, flags, keep_loop, window};
use crate::{Error, Result};
use core::num::NonZero;

/// What one piece of input leaves for the next. Any bits are a valid state.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct State {
    /// 1 if the last byte was listed, so that its run still lacks its count; otherwise 0.
    in_run: u8,
    /// The last byte.
    value: u8,
    /// The count of that run so far, less what `FF`s have covered.
    count: u8,
}

impl State {
    /// Encodes a piece, which takes at most twice its length, and gives the bytes written.
    pub fn encode(&mut self, list: &List, src: &[u8], dst: &mut [u8]) -> Result<usize> {
        // Only the first run and the last can go on in another piece.
        let (head, rest) = split_first_run(src, self.value);
        let (middle, tail) = split_last_run(rest);
        let mut sink = Interleaved(Output::new(dst));
        self.add_run(list, head, &mut sink);
        if !rest.is_empty() {
            self.close(&mut sink);
            let len = whole(list, middle, sink.0.rest())?;
            sink.0.advance(len);
            self.add_run(list, tail, &mut sink);
        }
        sink.0.finish()
    }

    /// Encodes equal bytes, which continue the open run if there is one.
    fn add_run(&mut self, list: &List, mut run: &[u8], sink: &mut impl Sink) {
        while self.in_run == 0
            && let Some(&value) = run.split_off_first()
        {
            sink.value(value);
            *self = Self { in_run: is_listed(list, value).into(), value, count: 0 };
        }
        let mut count = usize::from(self.count) + run.len();
        while count >= MORE.into() {
            sink.count_if(true, MORE);
            count -= usize::from(MORE);
        }
        self.count = count as u8;
    }

    #[inline(always)]
    fn close(&mut self, sink: &mut impl Sink) {
        let State { in_run, count, .. } = core::mem::take(self);
        sink.count_if(in_run != 0, count);
    }

    /// Ends the input, and gives the count that is still to be written, if any.
    pub fn finish(&mut self) -> Option<u8> {
        let State { in_run, count, .. } = core::mem::take(self);
        (in_run != 0).then_some(count)
    }

    /// Encodes `readable[..len]`. The rest of `readable` has no effect, but makes the loads faster.
    #[inline(always)]
    fn scan<S: Simd>(
        &mut self,
        s: S,
        list: &List,
        readable: &[u8],
        len: usize,
        sink: &mut impl Sink,
    ) {
        let src = &readable[..len.min(readable.len())];
        let Some(&last) = src.last() else { return };
        if S::LEVEL == Level::Scalar {
            return self.scan_by_words(list, src, sink);
        }
        let set = s.set(list);
        let (mut in_run, mut count) = (self.in_run != 0, u32::from(self.count));
        let mut scanner = if in_run { Scanner::after(s, self.value) } else { Scanner::new(s, src) };
        let mut at = 0;
        while at < src.len() {
            let (rest, left) = (&readable[at..], src.len() - at);
            at += LANES;
            let chunk = scanner.next_within(rest, left);
            if chunk.repeats == !0 && in_run {
                count = carry(sink, count + LANES as u32);
                continue;
            }
            let listed = s.member(&set, chunk.bytes);
            if listed == 0 && !in_run && chunk.valid == !0 {
                sink.unlisted(s, chunk.bytes);
                continue;
            }
            let values = !(chunk.repeats & listed) & chunk.valid;
            let len = left.min(LANES) as u32;
            count = carry(sink, count + values.trailing_zeros().min(len));
            if values != 0 {
                sink.count_if(in_run, count as u8);
                let counts = values & (values - 1) & listed << 1;
                sink.chunk(s, chunk.bytes, values, counts);
                count = len - 1 - values.ilog2();
                in_run = listed >> 63 == 1;
            }
        }
        *self = Self { in_run: u8::from(is_listed(list, last)), value: last, count: count as u8 };
    }

    /// Without vectors, masks cost more than they save.
    #[inline(always)]
    fn scan_by_words(&mut self, list: &List, mut src: &[u8], sink: &mut impl Sink) {
        let (Self { in_run, mut value, count }, listed) = (*self, flags(list));
        let (mut in_run, mut count) = (in_run != 0, usize::from(count));
        loop {
            if in_run {
                let (more, rest) = split_first_run(src, value);
                (src, count) = (rest, count + more.len());
                while count >= usize::from(MORE) {
                    sink.count_if(true, MORE);
                    count -= usize::from(MORE);
                    keep_loop();
                }
                if src.is_empty() {
                    break;
                }
                sink.count_if(true, core::mem::take(&mut count) as u8);
            }
            // Values whose runs end within a word. Two loads find the end without waiting for the value.
            while let Some(bytes) = src.first_chunk::<9>() {
                let mut len = 1;
                if listed[usize::from(bytes[0])] != 0 {
                    let word = |at| u64::from_le_bytes(*window(bytes, at));
                    let Some(changes) = NonZero::new(word(0) ^ word(1)) else { break };
                    len += changes.trailing_zeros() as usize / 8;
                    sink.value(bytes[0]);
                    sink.count_if(true, len as u8 - 1);
                } else {
                    sink.value(bytes[0]);
                }
                src = &src[len..];
            }
            let Some(&next) = src.split_off_first() else { break };
            sink.value(next);
            (value, in_run) = (next, listed[usize::from(next)] != 0);
        }
        *self = Self { in_run: u8::from(in_run), value, count: count as u8 };
    }
}

/// Writes an `FF` if `count` has reached it, and gives what is left.
#[inline(always)]
fn carry(sink: &mut impl Sink, count: u32) -> u32 {
    let is_full = count >= u32::from(MORE);
    sink.count_if(is_full, MORE);
    if is_full { count - u32::from(MORE) } else { count }
}

/// Encodes `src`, whose runs end with it, and gives the length.
pub(super) fn whole(list: &List, src: &[u8], dst: &mut [u8]) -> Result<usize> {
    let len = rows(list, &Picture::of_one_row(src), dst, (0, &mut []))?;
    if len <= dst.len() { Ok(len) } else { Err(Error::DstTooSmall) }
}

/// Encodes each row apart, and gives their length, whether or not they fit. Each entry of
/// `row_ends` gets `start` and the length up to the end of its row.
pub(super) fn rows(
    list: &List,
    picture: &Picture<'_>,
    dst: &mut [u8],
    (start, row_ends): (usize, &mut [usize]),
) -> Result<usize> {
    dispatch!(every_level, |s| {
        let (mut sink, set) = (Interleaved(Output::new(dst)), s.set(list));
        for y in 0..picture.rows.height {
            let (readable, len) = (picture.row_onwards(y)?, picture.rows.row_len);
            if matches!(s.level(), Level::Scalar | Level::Avx512) {
                let mut state = State::default();
                state.scan(s, list, readable, len, &mut sink);
                state.close(&mut sink);
            } else {
                by_runs::encode(s, &set, readable, len, &mut sink.0);
            }
            if let Some(end) = row_ends.get_mut(y) {
                *end = start + sink.0.len();
            }
        }
        Ok(sink.0.len())
    })
}

/// The length of `src` under `list`.
pub(super) fn size(list: &List, src: &[u8]) -> usize {
    let (mut state, mut size) = (State::default(), Size(0));
    dispatch!(every_level, |s| state.scan(s, list, src, src.len(), &mut size));
    size.0 + usize::from(state.finish().is_some())
}

/// Encodes `src` with its values and its counts apart, and gives the length of each stream.
/// Neither is longer than `src`.
pub(crate) fn split(
    list: &List,
    src: &[u8],
    values: &mut [u8],
    counts: &mut [u8],
) -> Result<(usize, usize)> {
    dispatch!(|s| {
        let mut sink = Apart { values: Output::new(values), counts: Output::new(counts) };
        let mut state = State::default();
        state.scan(s, list, src, src.len(), &mut sink);
        state.close(&mut sink);
        Ok((sink.values.finish()?, sink.counts.finish()?))
    })
}

/// Where the encoded bytes go.
trait Sink {
    /// Takes 64 unlisted bytes.
    fn unlisted<S: Simd>(&mut self, s: S, bytes: S::V);
    fn value(&mut self, value: u8);
    fn count_if(&mut self, wanted: bool, count: u8);
    /// Takes a chunk. It has a value, and its first value has no count.
    fn chunk<S: Simd>(&mut self, s: S, bytes: S::V, values: u64, counts: u64);
}

/// The format itself.
struct Interleaved<'a>(Output<'a>);

impl Sink for Interleaved<'_> {
    #[inline(always)]
    fn unlisted<S: Simd>(&mut self, s: S, bytes: S::V) {
        self.0.vector(s, bytes);
    }

    #[inline(always)]
    fn value(&mut self, value: u8) {
        self.0.push_if(true, value);
    }

    #[inline(always)]
    fn count_if(&mut self, wanted: bool, count: u8) {
        self.0.push_if(wanted, count);
    }

    #[inline(always)]
    fn chunk<S: Simd>(&mut self, s: S, bytes: S::V, values: u64, counts: u64) {
        let (pairs, masks) = (s.zip(s.gaps(values), bytes), s.zip_masks(counts, values));
        self.0.compress(s, pairs[0], masks[0]);
        self.0.compress(s, pairs[1], masks[1]);
    }
}

struct Apart<'a> {
    values: Output<'a>,
    counts: Output<'a>,
}

impl Sink for Apart<'_> {
    #[inline(always)]
    fn unlisted<S: Simd>(&mut self, s: S, bytes: S::V) {
        self.values.vector(s, bytes);
    }

    #[inline(always)]
    fn value(&mut self, value: u8) {
        self.values.push_if(true, value);
    }

    #[inline(always)]
    fn count_if(&mut self, wanted: bool, count: u8) {
        self.counts.push_if(wanted, count);
    }

    #[inline(always)]
    fn chunk<S: Simd>(&mut self, s: S, bytes: S::V, values: u64, counts: u64) {
        self.values.compress(s, bytes, values);
        if counts != 0 || S::LEVEL == Level::Avx512 {
            self.counts.compress(s, s.gaps(values), counts);
        }
    }
}

struct Size(usize);

impl Sink for Size {
    #[inline(always)]
    fn unlisted<S: Simd>(&mut self, _: S, _: S::V) {
        self.0 += LANES;
    }

    #[inline(always)]
    fn value(&mut self, _: u8) {
        self.0 += 1;
    }

    #[inline(always)]
    fn count_if(&mut self, wanted: bool, _: u8) {
        self.0 += usize::from(wanted);
    }

    #[inline(always)]
    fn chunk<S: Simd>(&mut self, _: S, _: S::V, values: u64, counts: u64) {
        self.0 += (values.count_ones() + counts.count_ones()) as usize;
    }
}
