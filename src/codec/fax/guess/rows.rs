//! Reads single rows under an assumed format and width, and counts the codes that look implausible.

use crate::codec::fax::{
    codes::{EOL_ZEROS, HORIZONTAL, MODES, run_code},
    input::peek,
};
use core::mem;

/// The width to use when the real one is unknown. No run comes near it. So a changing element near
/// `OPEN` must have been coded relative to the right edge of the page.
pub(super) const OPEN: u32 = 1 << 28;

pub(super) struct Rows<'a> {
    pub bytes: &'a [u8],
    pub lsb_first: bool,
    pub position: u32,
    pub width: u32,
    /// The number of codes that are valid, but that an encoder following T.4 would not have chosen.
    pub oddities: u32,
    /// Whether the last row was 1D.
    pub is_1d: bool,
    above: List<'a>,
    current: List<'a>,
}

/// The end positions of a row's runs.
struct List<'a> {
    room: &'a mut [u32],
    len: usize,
}

impl<'a> Rows<'a> {
    pub fn new(bytes: &'a [u8], above: &'a mut [u32], current: &'a mut [u32]) -> Self {
        let (above, current) = (List { room: above, len: 0 }, List { room: current, len: 0 });
        Self {
            bytes,
            lsb_first: false,
            position: 0,
            width: OPEN,
            oddities: 0,
            is_1d: false,
            above,
            current,
        }
    }

    pub fn restart(&mut self, width: u32) {
        (self.position, self.width, self.oddities, self.current.len) = (0, width, 0, 0);
    }

    /// The position after the last bit.
    pub fn end(&self) -> u32 {
        8 * self.bytes.len() as u32
    }

    /// Returns the end positions of the last row's runs, as far as the row was read.
    pub fn ends(&self) -> &[u32] {
        self.current.room.get(..self.current.len).unwrap_or_default()
    }

    /// Returns the bits at the current position, high bit first. At least 56 are valid.
    #[inline]
    pub fn peek(&self) -> u64 {
        let word = peek(self.bytes, self.position & !7);
        (if self.lsb_first { word.reverse_bits().swap_bytes() } else { word })
            << (self.position % 8)
    }

    pub fn is_break(&self) -> bool {
        self.peek().leading_zeros() >= EOL_ZEROS
    }

    /// Reads one row. Returns `None` unless its runs add up to exactly the width.
    pub fn read(&mut self, is_2d: bool) -> Option<()> {
        mem::swap(&mut self.above, &mut self.current);
        (self.current.len, self.is_1d) = (0, !is_2d);
        if is_2d { self.read_2d() } else { self.read_1d() }?;
        (self.position <= self.end()).then_some(())
    }

    fn read_1d(&mut self) -> Option<()> {
        let mut a0 = 0;
        while a0 < self.width {
            a0 = self.read_run(a0)?;
        }
        Some(())
    }

    fn read_2d(&mut self) -> Option<()> {
        let (mut a0, mut least, mut index) = (0, 0, 0_usize);
        while a0 < self.width {
            index = (index.saturating_sub(2) & !1) + self.current.len % 2;
            while self.above(index) < least {
                index += 2;
            }
            let (b1, b2, bits) = (self.above(index), self.above(index + 1), self.peek());
            let mode = MODES[(bits >> 57) as usize];
            self.position += u32::from(mode.len);
            if HORIZONTAL.starts(bits) {
                self.position += u32::from(HORIZONTAL.len);
                let a1 = self.read_run(a0)?;
                self.oddities += u32::from(b2 < a1 || a1.abs_diff(b1) <= 3);
                a0 = self.read_run(a1)?;
            } else if mode.pass == 1 {
                self.oddities += u32::from(b2 == self.width);
                a0 = b2;
            } else {
                let a1 = b1.checked_add_signed(mode.offset.into()).filter(|_| mode.len > 0)?;
                self.oddities += u32::from(b2 < a1);
                a0 = self.push(a0, a1)?;
            }
            least = a0 + 1;
        }
        Some(())
    }

    fn above(&self, index: usize) -> u32 {
        *self.above.room.get(index).filter(|_| index < self.above.len).unwrap_or(&self.width)
    }

    fn read_run(&mut self, start: u32) -> Option<u32> {
        let mut end = start;
        loop {
            let (pixels, len) = run_code(self.current.len % 2, self.peek());
            (self.position, end) = (self.position + len, end + pixels);
            if len == 0 || end > self.width {
                return None;
            }
            if pixels < 64 {
                return self.push(start, end);
            }
        }
    }

    fn push(&mut self, start: u32, end: u32) -> Option<u32> {
        (start..=self.width).contains(&end).then_some(())?;
        self.oddities += u32::from(start == end && self.current.len > 0 && end < self.width);
        *self.current.room.get_mut(self.current.len)? = end;
        self.current.len += 1;
        Some(end)
    }
}
