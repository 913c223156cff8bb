//! An encoder's output buffer, which keeps counting bytes after it is full.
//!
//! An encoder can therefore compare two codings by their lengths, and makes the same choice
//! whatever the size of its buffer. A sink with an empty buffer only measures.

use super::varint;
use crate::{Error, Result};
use core::ops::Range;

pub(crate) struct Sink<'a> {
    dst: &'a mut [u8],
    /// The number of bytes written, including any that did not fit.
    len: usize,
}

impl<'a> Sink<'a> {
    /// The sink may overwrite any byte of `dst`.
    pub fn new(dst: &'a mut [u8]) -> Self {
        Self { dst, len: 0 }
    }

    /// Returns the number of bytes written, including any that did not fit.
    pub fn len(&self) -> usize {
        self.len
    }

    /// Returns the length, or `DstTooSmall` if the output did not fit.
    pub fn finish(&self) -> Result<usize> {
        if self.len <= self.dst.len() { Ok(self.len) } else { Err(Error::DstTooSmall) }
    }

    /// Adds `len` bytes to the length. If they fit, returns the buffer from their start to its end.
    pub fn reserve(&mut self, len: usize) -> Option<&mut [u8]> {
        let start = self.len;
        self.len = start.saturating_add(len);
        self.dst.get_mut(start..).filter(|room| room.len() >= len)
    }

    pub fn extend(&mut self, bytes: &[u8]) {
        if let Some(room) = self.reserve(bytes.len()) {
            room[..bytes.len()].copy_from_slice(bytes);
        }
    }

    pub fn push(&mut self, byte: u8) {
        self.extend(&[byte]);
    }

    pub fn varint(&mut self, value: usize) {
        varint::bytes(value).for_each(|byte| self.push(byte));
    }

    /// Drops all but the first `len` bytes.
    pub fn truncate(&mut self, len: usize) {
        self.len = self.len.min(len);
    }

    /// Removes a `range` of the output. All the output so far must have fitted.
    pub fn remove(&mut self, range: Range<usize>) {
        self.dst.copy_within(range.end..self.len, range.start);
        self.len -= range.len();
    }

    /// Overwrites bytes that were written earlier, without changing the length.
    pub fn overwrite(&mut self, at: usize, bytes: &[u8]) {
        Sink { dst: self.dst, len: at }.extend(bytes);
    }
}
