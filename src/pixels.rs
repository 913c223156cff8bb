//! Access to a picture in memory, one row at a time.
//!
//! The gaps between rows do not belong to the codec. For example, the picture may be one tile of a
//! larger image, and another thread may be writing the neighbouring tile. Even creating a slice
//! that spans a gap would then be unsound, so codecs access pictures only through this module.

use crate::{Error, Result, image::Rows};
use core::ops::Range;

/// A buffer that can be read one range at a time, without borrowing all of it.
pub(crate) trait Memory {
    fn len(&self) -> usize;
    /// Borrows exactly `range`, or returns `None` if it is out of bounds.
    fn part(&self, range: Range<usize>) -> Option<&[u8]>;
}

/// A buffer that can be written one range at a time, without borrowing all of it.
pub(crate) trait MemoryMut {
    fn len(&self) -> usize;
    /// Borrows exactly `range`, or returns `None` if it is out of bounds.
    fn part_mut(&mut self, range: Range<usize>) -> Option<&mut [u8]>;
    /// Borrows `range` for writing and `earlier` for reading. `earlier` must end before `range`
    /// starts.
    fn part_and_earlier(
        &mut self,
        range: Range<usize>,
        earlier: Range<usize>,
    ) -> Option<(&mut [u8], &[u8])>;
}

impl Memory for &[u8] {
    fn len(&self) -> usize {
        <[u8]>::len(self)
    }

    fn part(&self, range: Range<usize>) -> Option<&[u8]> {
        self.get(range)
    }
}

impl MemoryMut for &mut [u8] {
    fn len(&self) -> usize {
        <[u8]>::len(self)
    }

    fn part_mut(&mut self, range: Range<usize>) -> Option<&mut [u8]> {
        self.get_mut(range)
    }

    fn part_and_earlier(
        &mut self,
        range: Range<usize>,
        earlier: Range<usize>,
    ) -> Option<(&mut [u8], &[u8])> {
        let (front, back) = self.split_at_mut_checked(range.start)?;
        Some((back.get_mut(..range.len())?, front.get(earlier)?))
    }
}

/// An encoder's input.
#[derive(Clone, Copy)]
pub(crate) struct Picture<'a> {
    pub rows: Rows,
    bytes: Bytes<&'a [u8], &'a dyn Memory>,
}

/// A decoder's output.
pub(crate) struct Canvas<'a> {
    pub rows: Rows,
    /// Whether row 0 is the last in memory.
    bottom_up: bool,
    bytes: Bytes<&'a mut [u8], &'a mut dyn MemoryMut>,
}

#[derive(Clone, Copy)]
enum Bytes<Slice, Lender> {
    /// The rows have no gaps, so one slice may hold them all.
    Joined(Slice),
    Spaced(Lender),
}

impl<'a> Picture<'a> {
    /// Returns `BadArgument` if `memory` is too short for the rows.
    #[inline]
    pub fn new(memory: &'a dyn Memory, rows: Rows) -> Result<Self> {
        let bytes = match rows.has_gaps() {
            true => (memory.len() >= rows.len).then_some(Bytes::Spaced(memory)),
            false => memory.part(0..rows.len).map(Bytes::Joined),
        };
        Ok(Self { rows, bytes: bytes.ok_or(Error::BadArgument)? })
    }

    /// Treats `bytes` as rows without gaps. An incomplete last row is ignored.
    #[inline]
    pub fn of_rows(bytes: &'a [u8], row_len: usize) -> Self {
        let height = bytes.len() / row_len.max(1);
        Self {
            rows: Rows { row_len, stride: row_len, height, len: height * row_len },
            bytes: Bytes::Joined(bytes),
        }
    }

    /// Treats `bytes` as a picture with a single row.
    #[inline(always)]
    pub fn of_one_row(bytes: &'a [u8]) -> Self {
        let len = bytes.len();
        Self {
            rows: Rows { row_len: len, stride: len, height: 1, len },
            bytes: Bytes::Joined(bytes),
        }
    }

    #[inline(always)]
    pub fn row(&self, y: usize) -> Result<&'a [u8]> {
        self.row_onwards(y)?.get(..self.rows.row_len).ok_or(Error::BadArgument)
    }

    /// Returns row `y`, followed by the later rows if there are no gaps. A kernel may read ahead
    /// into those rows.
    #[inline(always)]
    pub fn row_onwards(&self, y: usize) -> Result<&'a [u8]> {
        let range = self.rows.range(y);
        match self.bytes {
            Bytes::Joined(all) => all.get(range.start..),
            Bytes::Spaced(memory) => memory.part(range),
        }
        .ok_or(Error::BadArgument)
    }
}

impl<'a> Canvas<'a> {
    #[inline]
    pub fn new(memory: &'a mut dyn MemoryMut, rows: Rows) -> Result<Self> {
        let bytes = match rows.has_gaps() {
            true => (memory.len() >= rows.len).then_some(Bytes::Spaced(memory)),
            false => memory.part_mut(0..rows.len).map(Bytes::Joined),
        };
        Ok(Self { rows, bottom_up: false, bytes: bytes.ok_or(Error::DstTooSmall)? })
    }

    /// Sets whether the canvas is filled starting from its last row in memory.
    #[inline]
    pub fn with_bottom_up(self, bottom_up: bool) -> Self {
        Self { bottom_up, ..self }
    }

    #[inline(always)]
    pub fn row(&mut self, y: usize) -> Result<&mut [u8]> {
        let len = self.rows.row_len;
        self.row_onwards(y)?.get_mut(..len).ok_or(Error::DstTooSmall)
    }

    /// Returns row `y`, followed by the later rows if they come after it in memory without gaps. A
    /// kernel may write ahead into those rows.
    #[inline(always)]
    pub fn row_onwards(&mut self, y: usize) -> Result<&mut [u8]> {
        let y = if self.bottom_up { self.rows.height.wrapping_sub(y).wrapping_sub(1) } else { y };
        let range = self.rows.range(y);
        match &mut self.bytes {
            Bytes::Joined(all) => {
                let end = if self.bottom_up { range.end } else { all.len() };
                all.get_mut(range.start..end)
            }
            Bytes::Spaced(memory) => memory.part_mut(range),
        }
        .ok_or(Error::DstTooSmall)
    }

    /// Returns row `y` and the row above it. The canvas must not be bottom-up.
    #[inline(always)]
    pub fn row_and_above(&mut self, y: usize) -> Result<(&mut [u8], &[u8])> {
        let (range, above) = (self.rows.range(y), self.rows.range(y.wrapping_sub(1)));
        match &mut self.bytes {
            Bytes::Joined(all) => all.part_and_earlier(range, above),
            Bytes::Spaced(memory) => memory.part_and_earlier(range, above),
        }
        .ok_or(Error::DstTooSmall)
    }

    /// Returns all the rows as one slice, unless there are gaps or the canvas is bottom-up.
    #[inline(always)]
    pub fn joined(&mut self) -> Option<&mut [u8]> {
        match &mut self.bytes {
            Bytes::Joined(all) if !self.bottom_up => Some(all),
            _ => None,
        }
    }

    /// Zeroes row `y` from byte `x` onwards, and all of the rows `y + 1..end`.
    pub fn clear(&mut self, x: usize, y: usize, end: usize) -> Result<()> {
        for later in y..end {
            let from = if later == y { x } else { 0 };
            self.row(later)?.get_mut(from..).ok_or(Error::DstTooSmall)?.fill(0);
        }
        Ok(())
    }
}
