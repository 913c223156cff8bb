//! The decoder's window on its input.
//!
//! Pieces of input are copied into a buffer that can hold any coded row, high bit first. A row is
//! read from there in one go; if it turns out to need more input, it is read again later. So the
//! row decoders keep no state, and the result cannot depend on how the input was cut.

use super::{
    codes::{Code, EOL_ZEROS},
    options::Layout,
};
use crate::{
    Error, Result,
    entropy::bits::{BitReader, MAX_BITS},
    work::{Work, size_for},
};

/// No decision looks at more bits than this past the place where it is made.
const LOOKAHEAD: u32 = 128;

pub(super) struct Input<'a> {
    buffer: &'a mut [u8],
    pub window: Window,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Window {
    /// The bytes of the stream before the buffer; even, so that padding to 16 bits is not upset.
    pub dropped: u64,
    /// The bytes in the buffer.
    pub len: u32,
    /// The next bit, from the start of the buffer.
    pub position: u32,
    /// Another try is not worth it with fewer bytes in the buffer.
    pub wanted: u32,
    /// Whether the stream ends where the buffer's bytes do.
    pub complete: bool,
}

/// The bits of `bytes` from `position` on, with zeros after the end; [`MAX_BITS`] are valid.
#[inline(always)]
pub(super) fn peek(bytes: &[u8], position: u32) -> u64 {
    let mut reader = BitReader::new(bytes);
    reader.skip(position);
    reader.peek()
}

/// A full list of changes takes under 16 bits for each, at 2 for each pixel.
fn capacity(width: u32) -> usize {
    5 * width as usize + 4096
}

impl<'a> Input<'a> {
    pub fn work_size(width: u32) -> usize {
        size_for::<u8>(capacity(width))
    }

    pub fn take(work: &mut Work<'a>, width: u32) -> Result<Self> {
        Ok(Self { buffer: work.take(capacity(width))?, window: Window::default() })
    }

    /// Drops what has been read, and moves as much of `src` into the buffer as fits.
    pub fn refill(&mut self, src: &mut &[u8], last: bool, layout: &Layout) -> Result<()> {
        let window = &mut self.window;
        let done = (window.position / 8).min(window.len) & !1;
        if done > 0 {
            self.buffer.copy_within(done as usize..window.len as usize, 0);
            window.dropped += u64::from(done);
            window.len -= done;
            window.position -= 8 * done;
            window.wanted = window.wanted.saturating_sub(done);
        }
        let free = &mut self.buffer[window.len as usize..];
        if free.is_empty() {
            return Err(Error::Corrupt);
        }
        let (piece, rest) = src.split_at(src.len().min(free.len()));
        free[..piece.len()].copy_from_slice(piece);
        layout.reorder(&mut free[..piece.len()]);
        window.len += piece.len() as u32;
        window.complete = last && rest.is_empty();
        *src = rest;
        Ok(())
    }

    /// Puts off the next try until there is a quarter more to read, which keeps the time linear.
    pub fn starve(&mut self) {
        let Window { len, position, .. } = self.window;
        self.window.wanted = len + 1 + len.saturating_sub(position / 8) / 4;
    }

    #[inline(always)]
    pub fn is_worth_trying(&self) -> bool {
        let Window { len, wanted, complete, .. } = self.window;
        complete || len >= wanted || len as usize == self.buffer.len()
    }

    /// Whether more input could not change a decision made at `position`.
    #[inline(always)]
    pub fn is_settled(&self, position: u32) -> bool {
        self.window.complete || position + LOOKAHEAD <= self.end()
    }

    #[inline(always)]
    pub fn bytes(&self) -> &[u8] {
        &self.buffer[..self.window.len as usize]
    }

    /// The position after the last bit.
    #[inline(always)]
    pub fn end(&self) -> u32 {
        8 * self.window.len
    }

    /// The bytes of the stream that hold the bits before `position`.
    #[inline(always)]
    pub fn used_at(&self, position: u32) -> u64 {
        self.window.dropped + u64::from(position.div_ceil(8).min(self.window.len))
    }

    #[inline(always)]
    fn peek(&self, position: u32) -> u64 {
        peek(self.bytes(), position)
    }

    #[inline(always)]
    pub fn is_one(&self, position: u32) -> bool {
        self.bytes().get(position as usize / 8).is_some_and(|byte| byte << (position % 8) >= 0x80)
    }

    #[inline(always)]
    pub fn has(&self, position: u32, code: Code) -> bool {
        code.starts(self.peek(position))
    }

    /// The zeros at `position`, counted up to [`MAX_BITS`].
    #[inline(always)]
    pub fn zeros(&self, position: u32) -> u32 {
        self.peek(position).leading_zeros().min(MAX_BITS)
    }

    /// Whether what is at `position` can only be fill, an EOL or the end of the input.
    #[inline(always)]
    pub fn is_break(&self, position: u32) -> bool {
        self.peek(position) >> (64 - EOL_ZEROS) == 0
    }

    /// Moves to the next break. Gives `None` if more input is needed to find it.
    pub fn seek_break(&mut self) -> Option<()> {
        while self.is_settled(self.window.position) {
            let next = self.peek(self.window.position) >> (64 - EOL_ZEROS);
            if next == 0 {
                return Some(());
            }
            self.window.position += EOL_ZEROS - next.trailing_zeros();
        }
        None
    }
}
