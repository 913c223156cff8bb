//! Decodes under a given list.
//!
//! A count can look like a listed value, so each chunk is first parsed into a mask of its counts.
//! Each count is then one copy, of the values before it, and one fill.

use super::{List, MORE, is_listed};
use crate::codec::runs::{load_chunk, run_len};
use crate::simd::Output;
use crate::simd::{LANES, Level, Simd, dispatch, flags, window_mut};
use crate::{Error, Result};

/// What one piece of input leaves for the next. Any bits are a valid state.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct State {
    /// 1 if the next byte is a count; otherwise 0.
    in_run: u8,
    /// The value that such a count repeats.
    value: u8,
}

impl State {
    /// Decodes all of a piece, and gives the bytes written.
    pub fn decode(&mut self, list: &List, src: &[u8], dst: &mut [u8]) -> Result<usize> {
        dispatch!(|s| {
            if s.level() == Level::Scalar {
                return self.decode_by_words(s, list, src, dst);
            }
            let (mut parser, mut parsed) = (Parser::new(s, list, *self), Parsed::new());
            let (mut out, mut rest) = (Output::new(dst), src);
            while !rest.is_empty() {
                if parser.in_run == 0 {
                    rest = &rest[parser.copy_unlisted(rest, &mut out)..];
                } else if rest.starts_with(&[MORE; 8]) {
                    let more = run_len(rest, MORE);
                    out.fill(s, self.value, more.saturating_mul(MORE.into()))?;
                    rest = &rest[more..];
                }
                rest = &rest[parsed.gather(&mut parser, self.value, rest)..];
                out.apart(
                    s,
                    #[inline(always)]
                    |out| parsed.expand(s, out),
                )?;
                self.value = parsed.values[parsed.values_len - 1];
            }
            self.in_run = parser.in_run as u8;
            Ok(out.len())
        })
    }

    /// Without vectors, masks cost more than they save.
    #[inline(always)]
    fn decode_by_words<S: Simd>(
        &mut self,
        s: S,
        list: &List,
        src: &[u8],
        dst: &mut [u8],
    ) -> Result<usize> {
        let (listed, mut out, mut bytes) = (flags(list), Output::new(dst), src.iter());
        let (mut in_run, mut value) = (self.in_run != 0, self.value);
        loop {
            let mut copies = 0_usize;
            while in_run && let Some(&count) = bytes.next() {
                (copies, in_run) = (copies.saturating_add(count.into()), count == MORE);
            }
            out.fill(s, value, copies)?;
            for &byte in bytes.by_ref() {
                out.push_if(true, byte);
                (value, in_run) = (byte, listed[usize::from(byte)] != 0);
                if in_run {
                    break;
                }
            }
            if bytes.len() == 0 {
                *self = Self { in_run: u8::from(in_run), value };
                return out.finish();
            }
        }
    }

    /// Passes over the whole chunks of `src` that decode to at most `limit` bytes, without
    /// following `value`. Gives the bytes passed, and their decoded size.
    pub fn measure(&mut self, list: &List, src: &[u8], limit: usize) -> (usize, usize) {
        dispatch!(|s| {
            let (mut parser, mut used, mut room) = (Parser::new(s, list, *self), 0, limit);
            for piece in src.chunks(LANES) {
                let (bytes, counts) = parser.next(piece);
                let values = piece.len() - counts.count_ones() as usize;
                let size = values + s.sum(s.select(counts, bytes, s.splat(0))) as usize;
                let Some(left) = room.checked_sub(size) else { break };
                (used, room, self.in_run) = (used + piece.len(), left, parser.in_run as u8);
            }
            (used, limit - room)
        })
    }

    /// Takes one byte, and gives how many copies of [`value`](Self::value) it stands for.
    pub fn step(&mut self, list: &List, byte: u8) -> u8 {
        if self.in_run != 0 {
            self.in_run = u8::from(byte == MORE);
            return byte;
        }
        *self = Self { in_run: u8::from(is_listed(list, byte)), value: byte };
        1
    }

    pub fn value(&self) -> u8 {
        self.value
    }

    /// Checks that the input may end here.
    pub fn finish(&self) -> Result<()> {
        if self.in_run == 0 { Ok(()) } else { Err(Error::Truncated) }
    }
}

/// A stretch of input, taken apart: its values, and each count that is not 0 with the number of
/// values before it. One flat loop over the counts then mispredicts far less than one for each
/// chunk would.
struct Parsed {
    /// The first is the last value of the stretch before, which leading counts repeat.
    values: [u8; Self::VALUES + 2 * LANES],
    values_len: usize,
    counts: [u8; Self::COUNTS + LANES],
    ends: [u16; Self::COUNTS + LANES],
    counts_len: usize,
}

impl Parsed {
    const VALUES: usize = 1024;
    const COUNTS: usize = 128;
    const PLAIN: usize = 4 * LANES;

    #[inline(always)]
    fn new() -> Self {
        Self { values: [0; _], values_len: 0, counts: [0; _], ends: [0; _], counts_len: 0 }
    }

    /// Takes chunks of `src` until it is full, and gives the bytes taken.
    #[inline(always)]
    fn gather<S: Simd>(&mut self, parser: &mut Parser<S>, last_value: u8, src: &[u8]) -> usize {
        let (s, mut at, mut values_len, mut counts_len) = (parser.s, 0, 1, 0);
        self.values[0] = last_value;
        // After this many bytes without a count, `copy_unlisted` is likely to be faster.
        let mut limit = Self::PLAIN;
        while at < src.len().min(limit) && values_len < Self::VALUES && counts_len < Self::COUNTS {
            let (bytes, mut counts) = parser.next(&src[at..]);
            let (len, values) =
                ((src.len() - at).min(LANES), window_mut(&mut self.values, values_len));
            if counts == 0 {
                s.store(bytes, values);
            } else {
                // A count of 1 right after its value simply becomes a second value.
                let ones = counts & !(counts << 1 | 1) & s.eq(bytes, s.splat(1));
                let bytes = s.select(ones, s.shift_in(bytes, bytes), bytes);
                counts &= !ones;
                limit = at + LANES + Self::PLAIN;
                let repeating = counts & !s.eq(bytes, s.splat(0));
                let ends = self.ends[counts_len..].first_chunk_mut().unwrap();
                s.compress(bytes, !counts, values);
                let bytes_of_counts = window_mut(&mut self.counts, counts_len);
                counts_len +=
                    s.pick(bytes, repeating, counts, values_len as u16, ends, bytes_of_counts);
            }
            values_len += len - counts.count_ones() as usize;
            at += len;
        }
        (self.values_len, self.counts_len) = (values_len, counts_len);
        at
    }

    /// Writes what was gathered.
    #[inline(always)]
    fn expand<S: Simd>(&self, s: S, out: &mut Output<'_>) -> Result<()> {
        let (ends, counts) = (&self.ends[..self.counts_len], &self.counts[..self.counts_len]);
        let mut from = 1;
        for (&end, &count) in ends.iter().zip(counts) {
            out.repeat_last(s, &self.values, from, end.into(), count.into())?;
            from = end.into();
        }
        out.copy(s, &self.values, from, self.values_len - from);
        Ok(())
    }
}

/// Tells counts from values, 64 bytes at a time.
struct Parser<S: Simd> {
    s: S,
    set: S::Set,
    /// 1 if the next byte is a count; otherwise 0.
    in_run: u64,
}

impl<S: Simd> Parser<S> {
    #[inline(always)]
    fn new(s: S, list: &List, state: State) -> Self {
        Self { s, set: s.set(list), in_run: u64::from(state.in_run != 0) }
    }

    /// Copies the leading chunks of `src` that have no listed value, and gives their length.
    #[inline(always)]
    fn copy_unlisted(&self, src: &[u8], out: &mut Output<'_>) -> usize {
        let mut len = 0;
        for (chunk, room) in src.as_chunks().0.iter().zip(out.rest().as_chunks_mut().0) {
            let bytes = self.s.load(chunk);
            if self.s.member(&self.set, bytes) != 0 {
                break;
            }
            self.s.store(bytes, room);
            len += LANES;
        }
        out.advance(len);
        len
    }

    /// The chunk at the front of `rest`, and the mask of its counts.
    ///
    /// Whether a count comes next is one bit of state, and each byte does one of four things to it:
    ///
    /// |         | listed     | unlisted  |
    /// | ------- | ---------- | --------- |
    /// | `FF`    | sets it    | keeps it  |
    /// | another | toggles it | clears it |
    ///
    /// So the state is the parity of all toggles so far, corrected at the last byte that set or
    /// cleared it. The carry of an addition takes each correction up to the next such byte.
    #[inline(always)]
    fn next(&mut self, rest: &[u8]) -> (S::V, u64) {
        let s = self.s;
        let (bytes, valid) = load_chunk(s, rest);
        let listed = s.member(&self.set, bytes) & valid;
        if listed | self.in_run == 0 {
            return (bytes, 0);
        }
        let more = s.eq(bytes, s.splat(MORE)) | !valid;
        let (decides, passes) = (!(listed ^ more), listed ^ more);
        let parity = running_parity(listed & !more);
        let corrected = decides & (listed ^ parity);
        let carried = (corrected << 1 | self.in_run).wrapping_add(passes);
        let count_follows = parity ^ (corrected | (passes & !carried));
        let counts = (count_follows << 1 | self.in_run) & valid;
        self.in_run = count_follows >> 63;
        (bytes, counts)
    }
}

/// In each bit, the parity of the bits up to and including it.
#[inline(always)]
fn running_parity(bits: u64) -> u64 {
    [1, 2, 4, 8, 16, 32].into_iter().fold(bits, |bits, shift| bits ^ bits << shift)
}
