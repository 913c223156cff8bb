//! The kernel's output: `dst`, and a spare buffer on the stack for the last bytes.
//!
//! The kernel stores whole vectors, so it writes past the end of the bytes that it has decoded.
//! That is not possible near the end of `dst`. There the sink switches to the spare buffer, which
//! has enough slack, and [`Sink::finish`] copies those bytes back. A short `dst` is decoded
//! entirely in the spare buffer.
//!
//! Byte 0 of the spare buffer holds the last byte written before the switch, because a mark may
//! repeat that byte.

use super::Stop;
use crate::simd::{LANES, Simd, Uncleared, WindowsMut, keep_loop, prefetch};
use core::mem;

/// The space that each step requires: up to a chunk of literals, then the first vector of a run.
pub(super) const REACH: usize = 2 * LANES;
/// How far ahead the output is prefetched. A store to a line that is not in the cache holds up all
/// the stores after it.
pub(super) const AHEAD: usize = 16 * LANES;
/// A `dst` of up to this many bytes is decoded entirely in the spare buffer.
const SHORT: usize = 10 * LANES;

/// The spare buffer. It holds the last byte written to `dst`, the rest of the output, and slack.
pub(super) type Spare = Uncleared<[u8; LANES], { SHORT / LANES + 4 }>;

/// An output buffer, and the number of bytes written to it.
#[derive(Default)]
pub(super) struct Cursor<'a> {
    pub room: WindowsMut<'a, REACH>,
    pub len: usize,
}

impl<'a> Cursor<'a> {
    #[inline(always)]
    pub fn new(room: &'a mut [u8], len: usize) -> Self {
        Self { room: WindowsMut::new(room), len }
    }

    /// The last byte written, or 0 if there is none.
    #[inline(always)]
    pub fn last(&mut self) -> u8 {
        self.room.all().get(self.len.wrapping_sub(1)).map_or(0, |&byte| byte)
    }
}

#[derive(Default)]
pub(super) struct Sink<'a> {
    pub cursor: Cursor<'a>,
    /// The buffer that `cursor` is not using: the spare buffer before the switch, and the unwritten
    /// part of `dst` after it.
    other: &'a mut [u8],
    /// The position of the switch to the spare buffer, once it has happened.
    moved: Option<Stop>,
}

impl<'a> Sink<'a> {
    #[inline(always)]
    pub fn new(dst: &'a mut [u8], spare: &'a mut Spare) -> Self {
        // Zero only as much of the spare buffer as this `dst` can need.
        let mut spare = spare.list();
        for _ in 0..4 {
            spare.push([0; LANES]);
        }
        for i in 0..if dst.len() <= SHORT { dst.len() / LANES } else { 0 } {
            // The next rows usually follow a short `dst`, and no step will prefetch them.
            prefetch(dst, AHEAD + i * LANES);
            spare.push([0; LANES]);
            keep_loop();
        }
        let spare = spare.into_slice().as_flattened_mut();
        match dst.len() {
            ..=SHORT => {
                Self { cursor: Cursor::new(spare, 1), other: dst, moved: Some(Stop::default()) }
            }
            _ => Self { cursor: Cursor::new(dst, 0), other: spare, moved: None },
        }
    }

    /// Switches to the spare buffer, after a step at input offset `read` has run out of space.
    ///
    /// Fails if switching cannot help: either it has already happened, or `dst` still has [`REACH`]
    /// bytes free, so that the step failed on a run that really does not fit.
    #[inline(always)]
    pub fn make_room(&mut self, read: usize, at_mark: u64) -> Result<(), Stop> {
        let stop = Stop { read, written: self.cursor.len, at_mark };
        if self.cursor.room.at(stop.written).is_some() || self.moved.is_some() {
            return Err(stop);
        }
        let spare = mem::take(&mut self.other);
        *spare.first_mut().ok_or(stop)? = self.cursor.last();
        let dst = mem::replace(&mut self.cursor, Cursor::new(spare, 1)).room.into_all();
        (self.other, self.moved) = (dst.get_mut(stop.written..).ok_or(stop)?, Some(stop));
        Ok(())
    }

    /// Copies the spare buffer's bytes to `dst`, and returns the total length. If they do not fit,
    /// or the kernel failed after the switch, they are dropped and the error is the position of the
    /// switch.
    #[inline(always)]
    pub fn finish<S: Simd, T>(self, s: S, result: Result<T, Stop>) -> Result<(usize, T), Stop> {
        let Cursor { room, len } = self.cursor;
        let Some(moved) = self.moved else { return Ok((len, result?)) };
        let (end, bytes) = (result.map_err(|_| moved)?, room.into_all().get(1..len).ok_or(moved)?);
        s.copy_within_bounds(bytes, self.other.get_mut(..bytes.len()).ok_or(moved)?);
        Ok((moved.written + bytes.len(), end))
    }
}
