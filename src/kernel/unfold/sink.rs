//! Where the kernel writes: `dst`, and for the last bytes a spare buffer.
//!
//! The kernel's stores reach past the bytes that they mean. Near the end of `dst` the output therefore
//! moves to a buffer that has slack, and is copied back at the end. A short `dst` starts out there.

use super::Stop;
use crate::simd::{LANES, Simd, Uncleared, WindowsMut, keep_loop};
use core::mem;

/// The room that every step asks for: a chunk of literals, and the start of a run.
pub(super) const REACH: usize = 2 * LANES;
/// A `dst` of up to this many bytes starts out in the spare buffer.
const SHORT: usize = 10 * LANES;

/// Room for the last byte that `dst` got, for the rest of `dst`, and for slack.
pub(super) type Spare = Uncleared<[u8; LANES], { SHORT / LANES + 4 }>;

/// A buffer, and how much of it is written.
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

    /// The last byte that was written.
    #[inline(always)]
    pub fn last(&mut self) -> u8 {
        self.room.all().get(self.len.wrapping_sub(1)).map_or(0, |&byte| byte)
    }
}

#[derive(Default)]
pub(super) struct Sink<'a> {
    pub cursor: Cursor<'a>,
    /// The spare buffer, and after the move the rest of `dst`.
    other: &'a mut [u8],
    /// Where the move took place.
    moved: Option<Stop>,
}

impl<'a> Sink<'a> {
    #[inline(always)]
    pub fn new(dst: &'a mut [u8], spare: &'a mut Spare) -> Self {
        // Only as much is cleared as this `dst` can need.
        let mut spare = spare.list();
        for _ in 0..4 {
            spare.push([0; LANES]);
        }
        for _ in 0..if dst.len() <= SHORT { dst.len() / LANES } else { 0 } {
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

    /// After a step has found no room at byte `read` of the input: moves to the spare buffer, unless
    /// the step's bytes really do not fit.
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

    /// Copies the spare buffer back, and gives the length. If that does not fit, the kernel counts as
    /// stopped at the move.
    #[inline(always)]
    pub fn finish<S: Simd, T>(self, s: S, result: Result<T, Stop>) -> Result<(usize, T), Stop> {
        let Cursor { room, len } = self.cursor;
        let Some(moved) = self.moved else { return Ok((len, result?)) };
        let (end, bytes) = (result.map_err(|_| moved)?, room.into_all().get(1..len).ok_or(moved)?);
        s.copy_within_bounds(bytes, self.other.get_mut(..bytes.len()).ok_or(moved)?);
        Ok((moved.written + bytes.len(), end))
    }
}
