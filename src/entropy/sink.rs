//! An encoder's output, which goes on counting when its buffer is full.
//!
//! An encoder can then compare two codings by their lengths, and chooses the same whatever room it
//! has. A sink with no buffer only measures.

use super::varint;
use crate::{Error, Result};
use core::ops::Range;

pub(crate) struct Sink<'a> {
    dst: &'a mut [u8],
    /// Bytes written, or that would have been.
    len: usize,
}

impl<'a> Sink<'a> {
    /// The sink may clobber all of `dst`.
    pub fn new(dst: &'a mut [u8]) -> Self {
        Self { dst, len: 0 }
    }

    /// Bytes written, or that would have been.
    pub fn len(&self) -> usize {
        self.len
    }

    /// The length, if all of it fitted.
    pub fn finish(&self) -> Result<usize> {
        if self.len <= self.dst.len() { Ok(self.len) } else { Err(Error::DstTooSmall) }
    }

    /// Counts `len` more bytes. If they fit, it gives the buffer from their start to its own end.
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

    /// Cuts out a `range` of the bytes, which must all have fitted.
    pub fn remove(&mut self, range: Range<usize>) {
        self.dst.copy_within(range.end..self.len, range.start);
        self.len -= range.len();
    }

    /// Writes over bytes that are already counted.
    pub fn overwrite(&mut self, at: usize, bytes: &[u8]) {
        Sink { dst: self.dst, len: at }.extend(bytes);
    }
}
