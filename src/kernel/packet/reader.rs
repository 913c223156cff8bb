//! Decodes packets into rows. Decoding can pause and resume at any byte of the output, and at any
//! byte of a literal's input.
//!
//! Whole packets are decoded by the format's kernel. A packet that crosses a row, or whose input
//! has not all arrived, becomes the reader's [`Open`] packet and is written in parts.

use super::{Header, Moved, Row, Unpacking, tail};
use crate::simd::{Scalar, dispatch};
use crate::{Error, Place, Result, SMALL};

/// Decodes whole packets with a burst, and then with the tail loop. The tail loop does not handle
/// packets of nibbles, and the caller decodes any that remain as open packets.
#[inline(never)]
fn unpack<U: Unpacking>(src: &[u8], dst: &mut [u8], row: Row) -> Moved {
    if SMALL {
        return tail::run::<U, _>(Scalar, src, dst, row.left, Moved { read: 0, written: 0 });
    }
    dispatch!(every_level, |s| {
        let (moved, left) = U::burst(s, src, dst, row);
        // If the burst stopped at a no-op packet, return so that the caller can start another burst
        // after it. That is faster than finishing the row in the tail loop.
        let is_pause =
            src.get(moved.read..).and_then(Header::of::<U>).is_some_and(|it| it.len == 0);
        if is_pause && moved.written > 0 {
            moved
        } else {
            tail::run::<U, _>(s, src, dst, left, moved)
        }
    })
}

/// A decoder's input.
pub(crate) struct Reader<'a> {
    /// The input that has not been read yet.
    pub rest: &'a [u8],
    pub open: Open,
    /// The offset in the whole stream at which `rest` ends.
    end: usize,
    /// Whether the input was found to be truncated.
    is_abandoned: bool,
}

impl<'a> Reader<'a> {
    #[inline]
    pub fn new(src: &'a [u8]) -> Self {
        Self::resume(src, 0, Open::default())
    }

    /// Continues a stream. `src` starts `offset` bytes into it, and `open` is the unfinished
    /// packet.
    #[inline]
    pub fn resume(src: &'a [u8], offset: usize, open: Open) -> Self {
        Self { rest: src, open, end: offset.wrapping_add(src.len()), is_abandoned: false }
    }

    /// Returns how many bytes of the whole stream have been read.
    #[inline]
    pub fn offset(&self) -> usize {
        self.end.wrapping_sub(self.rest.len())
    }

    #[inline]
    pub fn place(&self, row: usize) -> Place {
        Place { row, offset: self.offset() }
    }

    /// Whether the open packet has more output to write.
    #[inline]
    pub fn in_packet(&self) -> bool {
        self.open.left > 0
    }

    /// Whether the open packet is still waiting for some of its input.
    #[inline]
    pub fn is_inside_input(&self) -> bool {
        self.open.unread > 0
    }

    /// Decodes up to `want` bytes, and returns how many it wrote. It stops early at a mark (see
    /// [`Unpacking::other_size`]) or at the end of the input. The rest of `dst` may be overwritten.
    #[inline]
    pub fn read<U: Unpacking>(&mut self, dst: &mut [u8], want: usize) -> usize {
        let (mut len, want) = (0, want.min(dst.len()));
        loop {
            if self.in_packet() || self.is_inside_input() {
                let room = dst.get_mut(len..want).unwrap_or_default();
                len += self.open.write::<U>(&mut self.rest, room);
            }
            if len >= want || self.is_inside_input() {
                return len;
            }
            let room = dst.get_mut(len..).unwrap_or_default();
            if !SMALL {
                len += self.read_whole::<U>(room, Row { left: want - len, next: 0 });
            }
            if len >= want || !self.open_next::<U>() {
                return len;
            }
        }
    }

    /// Decodes whole packets that do not cross rows, and returns the number of bytes written. No
    /// packet may be open.
    #[inline]
    pub fn read_whole<U: Unpacking>(&mut self, dst: &mut [u8], row: Row) -> usize {
        let moved = unpack::<U>(self.rest, dst, row);
        self.rest = self.rest.get(moved.read..).unwrap_or_default();
        moved.written
    }

    /// Opens the next packet. Returns `false` at a mark, or if the input ends before the header or
    /// a run's value is complete.
    #[inline]
    pub fn open_next<U: Unpacking>(&mut self) -> bool {
        let Some(header) = Header::of::<U>(self.rest) else { return false };
        let head_len = if header.is_run { header.size } else { header.values };
        let Some((head, rest)) = self.rest.split_at_checked(head_len) else { return false };
        (self.open, self.rest) = (Open::new::<U>(header, head), rest);
        true
    }

    /// Discards the open packet's remaining output, and skips as much of its input as has arrived.
    #[inline]
    pub fn drop_open(&mut self) {
        self.open.left = 0;
        self.open.skip_input(&mut self.rest);
    }

    /// Marks the input as truncated, and discards what is left, which is at most one partial
    /// packet.
    pub fn abandon(&mut self) {
        (self.rest, self.open, self.is_abandoned) = (&[], Open::default(), true);
    }

    pub fn is_abandoned(&self) -> bool {
        self.is_abandoned
    }

    /// Skips all the whole packets, and returns their total decoded length. No packet may be open.
    pub fn measure<U: Unpacking>(&mut self) -> Result<usize> {
        let mut total = 0_usize;
        while let Some(header) = Header::of::<U>(self.rest)
            && let Some(rest) = self.rest.get(header.size..)
        {
            total = total.checked_add(header.len).ok_or(Error::Limit)?;
            self.rest = rest;
        }
        Ok(total)
    }
}

/// A packet that is partly written.
#[derive(Clone, Copy, Debug, Default)]
#[cfg_attr(feature = "capi", derive(bytemuck::AnyBitPattern))]
pub(crate) struct Open {
    /// The number of output bytes still to write.
    left: u16,
    /// The number of input bytes still to read, including padding.
    unread: u16,
    /// 1 for a run, and 0 for a literal.
    is_run: u8,
    /// The index in `unit` of the next output byte.
    phase: u8,
    /// The value that a run repeats. In a literal of nibbles, the two nibbles of the current byte.
    unit: [u8; 4],
}

impl Open {
    /// `head` is the whole packet for a run, and only the header for a literal.
    #[inline]
    fn new<U: Unpacking>(header: Header, head: &[u8]) -> Self {
        let mut unit = [0; 4];
        for (slot, &byte) in unit.iter_mut().zip(head.iter().skip(header.values)) {
            *slot = byte;
        }
        Self {
            left: header.len as u16,
            unread: header.size.wrapping_sub(head.len()) as u16,
            is_run: header.is_run.into(),
            phase: 0,
            unit: if U::NIBBLES { nibbles(unit[0]) } else { unit },
        }
    }

    /// Writes as much of the packet as `src` and `dst` allow, and returns the number of bytes
    /// written.
    fn write<U: Unpacking>(&mut self, src: &mut &[u8], dst: &mut [u8]) -> usize {
        let wanted = dst.len().min(self.left.into());
        let (dst, before) = (&mut dst[..wanted], src.len());
        let len = if self.is_run != 0 && U::UNIT == 1 && !U::NIBBLES {
            dst.fill(self.unit[0]);
            wanted
        } else if self.is_run != 0 || U::NIBBLES {
            self.write_units::<U>(src, dst)
        } else {
            let (bytes, rest) = src.split_at(wanted.min(src.len()));
            dst[..bytes.len()].copy_from_slice(bytes);
            *src = rest;
            bytes.len()
        };
        self.left -= len as u16;
        self.unread = self.unread.saturating_sub((before - src.len()) as u16);
        if self.left == 0 {
            self.skip_input(src);
        }
        len
    }

    fn write_units<U: Unpacking>(&mut self, src: &mut &[u8], dst: &mut [u8]) -> usize {
        let period = if U::NIBBLES { 2 } else { U::UNIT as u8 };
        for (len, slot) in dst.iter_mut().enumerate() {
            if self.is_run == 0 && self.phase == 0 {
                let Some(&pair) = src.split_off_first() else { return len };
                self.unit = nibbles(pair);
            }
            *slot = self.unit[usize::from(self.phase % 4)];
            self.phase = if self.phase >= period - 1 { 0 } else { self.phase + 1 };
        }
        dst.len()
    }

    fn skip_input(&mut self, src: &mut &[u8]) {
        let (skipped, rest) = src.split_at(src.len().min(self.unread.into()));
        self.unread -= skipped.len() as u16;
        *src = rest;
    }
}

#[inline]
fn nibbles(pair: u8) -> [u8; 4] {
    [pair >> 4, pair & 15, 0, 0]
}
