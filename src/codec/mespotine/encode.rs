//! Encodes under a known list, straight from the input. (`tokens/` encodes from a summary of the
//! runs.)
//!
//! ```text
//! for each row:
//!     with vectors:  write it a chunk at a time    (by_runs.rs)
//!     without:       write it a run at a time      (plain.rs)
//! ```

use super::{List, MORE, by_runs, is_listed, plain};
use crate::kernel::runs::{split_first_run, split_last_run};
use crate::pixels::Picture;
use crate::simd::{Level, Output, dispatch, flags, keep_loop};
use crate::{Error, Result, SMALL};
use core::ops::Range;

/// The rows to encode, and a table that receives the stream offset at which each row ends. No run
/// crosses from one row into the next.
pub(super) struct Rows<'a> {
    pub picture: Picture<'a>,
    /// One entry for each row, or empty if the caller does not want the offsets.
    pub ends: &'a mut [usize],
    /// The number of stream bytes that come before `dst`. It is added to each entry of `ends`.
    pub start: usize,
}

impl<'a> Rows<'a> {
    /// Treats `src` as a single row.
    #[inline(always)]
    pub fn one(src: &'a [u8]) -> Self {
        Self { picture: Picture::of_one_row(src), ends: &mut [], start: 0 }
    }

    /// The total number of bytes in the rows.
    #[inline(always)]
    pub fn len(&self) -> usize {
        self.picture.rows.row_len * self.picture.rows.height
    }

    /// Encodes a `range` of the rows' bytes to `dst[written..]`. The range must not split a run.
    /// Returns the new total length, which exceeds `dst.len()` if the output did not fit.
    pub fn write(
        &mut self,
        list: &List,
        range: Range<usize>,
        dst: &mut [u8],
        written: usize,
    ) -> Result<usize> {
        let (row_len, mut left) = (self.picture.rows.row_len, range.len());
        if left == 0 {
            return Ok(written);
        }
        let (mut x, mut y) = match range.start {
            0 => (0, 0),
            start => (start % row_len.max(1), start / row_len.max(1)),
        };
        dispatch!(every_level, |s| {
            let (mut out, set) =
                (Output::new(dst.get_mut(written..).unwrap_or_default()), s.set(list));
            let listed = if s.level() == Level::Scalar { flags(list) } else { [0; 256] };
            while left > 0 {
                let readable = self.picture.row_onwards(y)?.get(x..).ok_or(Error::BadArgument)?;
                let len = left.min(row_len - x);
                match s.level() {
                    Level::Scalar => plain::encode(
                        |value| listed[usize::from(value)] != 0,
                        readable.get(..len).unwrap_or_default(),
                        |byte, _| out.push_if(true, byte),
                    ),
                    _ => by_runs::encode(s, &set, readable, len, &mut out),
                }
                if let Some(end) = self.ends.get_mut(y).filter(|_| x + len == row_len) {
                    *end = self.start + written + out.len();
                }
                (x, y, left) = (0, y + 1, left - len);
            }
            Ok(written + out.len())
        })
    }
}

/// A cursor in the table of row ends, which advances together with the input.
pub(super) struct RowEnds<'a> {
    entries: &'a mut [usize],
    row_len: usize,
    /// The input offset at which the current row ends, or `usize::MAX` if no entry is left.
    pub next: usize,
}

impl<'a> RowEnds<'a> {
    /// Starts at the row that contains byte `at` of the input.
    #[inline(always)]
    pub fn new(table: &'a mut [usize], row_len: usize, at: usize) -> Self {
        let y = if table.is_empty() { 0 } else { at / row_len.max(1) };
        let entries = table.get_mut(y..).unwrap_or_default();
        Self {
            next: if entries.is_empty() { usize::MAX } else { (y + 1) * row_len },
            entries,
            row_len,
        }
    }

    /// The current row's entry.
    #[inline(always)]
    pub fn peek(&self) -> usize {
        self.entries.first().map_or(0, |&entry| entry)
    }

    /// Sets the current row's entry, and moves on to the next row.
    #[inline(always)]
    pub fn pass(&mut self, value: usize) {
        if let Some(entry) = self.entries.split_off_first_mut() {
            *entry = value;
        }
        self.next = if self.entries.is_empty() { usize::MAX } else { self.next + self.row_len };
    }
}

/// Encodes all of `src`, including the count of its last run. Returns the length.
pub(super) fn whole(list: &List, src: &[u8], dst: &mut [u8]) -> Result<usize> {
    if SMALL {
        let mut out = Output::new(dst);
        plain::encode(|value| is_listed(list, value), src, |byte, _| out.push_if(true, byte));
        return out.finish();
    }
    let len = Rows::one(src).write(list, 0..src.len(), dst, 0)?;
    if len <= dst.len() { Ok(len) } else { Err(Error::DstTooSmall) }
}

/// Writes the counts that stand for `count` more copies.
#[inline(always)]
pub(super) fn write_count(count: usize, out: &mut Output<'_>) {
    let last = write_full_counts(count, out);
    out.push_if(true, last);
}

/// Writes one `FF` for each 255 in `count`, and returns the remainder.
#[inline(always)]
fn write_full_counts(mut count: usize, out: &mut Output<'_>) -> u8 {
    while count >= MORE.into() {
        out.push_if(true, MORE);
        count -= usize::from(MORE);
        keep_loop();
    }
    count as u8
}

/// The streaming encoder's state between two pieces of input.
#[derive(Clone, Copy, Debug, Default)]
#[cfg_attr(feature = "capi", derive(bytemuck::AnyBitPattern))]
pub(super) struct State {
    /// 1 if the last byte was listed, so that its run is still *open*: the final count is not
    /// written yet. Otherwise 0.
    in_run: u8,
    /// The last byte.
    value: u8,
    /// The open run's count so far, minus 255 for each `FF` already written.
    count: u8,
}

impl State {
    /// Encodes one piece, and returns the number of bytes written. That is at most `2 * src.len()`.
    pub fn encode(&mut self, list: &List, src: &[u8], dst: &mut [u8]) -> Result<usize> {
        // Only the first and the last run can be shared with another piece. The kernels encode the
        // rest.
        let (head, rest) = split_first_run(src, self.value);
        let (middle, tail) = split_last_run(rest);
        let mut out = Output::new(dst);
        self.add_run(list, head, &mut out);
        if !rest.is_empty() {
            if let Some(count) = self.finish() {
                out.push_if(true, count);
            }
            let len = whole(list, middle, out.rest())?;
            out.advance(len);
            self.add_run(list, tail, &mut out);
        }
        out.finish()
    }

    /// Encodes `run`, whose bytes are all equal. If a run is open, these bytes continue it.
    fn add_run(&mut self, list: &List, mut run: &[u8], out: &mut Output<'_>) {
        while self.in_run == 0
            && let Some(&value) = run.split_off_first()
        {
            out.push_if(true, value);
            *self = Self { in_run: is_listed(list, value).into(), value, count: 0 };
        }
        self.count = write_full_counts(usize::from(self.count) + run.len(), out);
    }

    /// Closes the open run, if there is one, and returns its final count for the caller to write.
    pub fn finish(&mut self) -> Option<u8> {
        let State { in_run, count, .. } = core::mem::take(self);
        (in_run != 0).then_some(count)
    }
}
