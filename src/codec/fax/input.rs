//! The decoder's input buffer.
//!
//! Each piece of input is copied into a buffer that is large enough for any coded row, and
//! converted to high-bit-first order. A row is always read from the buffer in one go. If it turns
//! out to be incomplete, it is read again from its start when more input has arrived. The row
//! readers therefore keep no state, and the result does not depend on how the input was split.

use super::{
    changes::Memory,
    codes::{Code, EOL, EOL_ZEROS},
    flag::Flag,
    options::{Coding, Layout},
};
use crate::simd::move_down;
use crate::{
    Error, Result, SMALL,
    entropy::bits::MAX_BITS,
    work::{Work, size_for},
};

/// No decision looks more than this many bits past the position where it is made.
const LOOKAHEAD: u32 = 128;
/// The number of zero bytes after the data in the buffer. They allow a 64-bit load at any data
/// byte.
const PAD: usize = 8;

pub(super) struct Input<'a> {
    buffer: &'a mut [u8],
    pub window: Window,
}

/// The state of the buffer, which is kept between calls.
#[derive(Clone, Copy, Default)]
#[cfg_attr(feature = "capi", derive(bytemuck::AnyBitPattern))]
pub(super) struct Window {
    /// The number of stream bytes before the start of the buffer. It is always even, so that
    /// positions in the buffer have the same 16-bit alignment as in the stream.
    dropped: u64,
    /// The number of data bytes in the buffer.
    len: u32,
    /// The next bit to read, counted from the start of the buffer.
    pub position: u32,
    /// More input cannot change a decision that is made before this position.
    settled: u32,
    /// Don't try to decode again until the buffer has this many bytes.
    wanted: u32,
    lookout: Lookout,
    /// Whether the buffer holds the end of the stream.
    complete: Flag,
    /// The length in bytes of the LF, CR or CR LF at the end of the stream, if any. Bytes that a
    /// row's codes have used are not counted.
    newline_len: u8,
}

/// The state of the search for RTC or EOFB in the input that has not been decoded yet.
#[derive(Clone, Copy, Default)]
#[cfg_attr(feature = "capi", derive(bytemuck::AnyBitPattern))]
struct Lookout {
    at: u32,
    /// The position of the start of the last EOL before `at`.
    last_eol: u32,
    /// The position after the last RTC or EOFB, or 0.
    mark_end: u32,
    /// The number of consecutive zeros just before `at`. The count saturates.
    zeros: u8,
    /// The number of consecutive EOLs just before those zeros.
    eols: u8,
    /// Whether the bit at `at` is the tag bit of the last of those EOLs.
    is_at_tag: Flag,
}

/// Returns the bits of `bytes` from `position` on, high bit first. At least [`MAX_BITS`] of them
/// are valid. Bits past the end read as zeros.
#[cfg_attr(not(feature = "small"), inline(always))]
pub(super) fn peek(bytes: &[u8], position: u32) -> u64 {
    #[cold]
    fn near_end(bytes: &[u8], at: usize) -> u64 {
        bytes.iter().skip(at).zip((0..8).rev()).map(|(&byte, i)| u64::from(byte) << (8 * i)).sum()
    }
    let at = position as usize / 8;
    let word = match bytes.get(at..at + 8).and_then(<[u8]>::first_chunk) {
        Some(bytes) => crate::simd::big_endian(u64::from_ne_bytes(*bytes)),
        None => near_end(bytes, at),
    };
    word << (position % 8)
}

/// Like [`peek`], but for [`Input::padded_bytes`]. It makes no function call, so a loop that uses
/// it need not spill its registers.
#[inline(always)]
pub(super) fn peek_padded(bytes: &[u8], position: u32) -> u64 {
    let at = position as usize / 8;
    match bytes.get(at..at + 8).and_then(<[u8]>::first_chunk) {
        Some(bytes) => crate::simd::big_endian(u64::from_ne_bytes(*bytes)) << (position % 8),
        None => {
            rare();
            0
        }
    }
}

/// Tells the compiler that the calling branch is rarely taken.
#[cold]
#[inline(always)]
pub(super) fn rare() {}

/// Counts the consecutive zeros at `position`, up to [`MAX_BITS`].
pub(super) fn zeros(bytes: &[u8], position: u32) -> u32 {
    peek(bytes, position).leading_zeros().min(MAX_BITS)
}

/// Returns the size of the buffer in bytes.
///
/// An ample list has 2 changing elements for each pixel, and each takes under 16 bits of code.
/// Tight memory allows only for rows without empty runs, which take at most 7 bits for each pixel.
/// The rest is for the gap between rows, and for the search for a page's first EOL.
fn capacity(width: u32, memory: Memory) -> usize {
    match memory {
        Memory::Tight if SMALL => 5 * width as usize / 4 + 2304,
        _ => 19 * width as usize / 4 + 4096,
    }
}

impl<'a> Input<'a> {
    pub fn work_size(width: u32, memory: Memory) -> usize {
        // `PAD` is not counted for ample memory, so that the workspace sizes of earlier releases
        // are still enough. Ample lists end on a word boundary, which leaves 14 bytes of the
        // allowance for alignment unused. The padding fits in those.
        size_for::<u8>(capacity(width, memory) + if memory == Memory::Ample { 0 } else { PAD })
    }

    /// Takes the buffer from the workspace. Fails with a bad argument if `window` is impossible for
    /// it.
    pub fn take(work: &mut Work<'a>, width: u32, memory: Memory, window: Window) -> Result<Self> {
        let buffer = work.take(capacity(width, memory) + PAD)?;
        let most = window.len.saturating_mul(8).saturating_add(LOOKAHEAD);
        let is_sound = window.len as usize <= capacity(width, memory) && window.position <= most;
        if is_sound { Ok(Self { buffer, window }) } else { Err(Error::BadArgument) }
    }

    /// Discards the input that has been read, and moves as much of `src` into the buffer as fits.
    pub fn refill(&mut self, src: &mut &[u8], last: bool, layout: &Layout) -> Result<()> {
        // Keep one byte before the position, because the last code that was read may overlap an
        // EOL.
        self.drop_front((self.window.position / 8).min(self.window.len).saturating_sub(1) & !1)?;
        let free = self.buffer.get_mut(self.window.len as usize..).unwrap_or_default();
        let room = free.len().checked_sub(PAD).filter(|&room| room > 0).ok_or(Error::Corrupt)?;
        let (piece, rest) = src.split_at(src.len().min(room));
        let (free, after) = free.split_at_mut_checked(piece.len()).ok_or(Error::Corrupt)?;
        *after.first_chunk_mut().ok_or(Error::Corrupt)? = [0; PAD];
        free.copy_from_slice(piece);
        layout.reorder(free);
        self.window.len += piece.len() as u32;
        self.window.settled = self.window.settled.max((self.end() + 1).saturating_sub(LOOKAHEAD));
        if last && rest.is_empty() {
            self.note_end(layout);
        }
        *src = rest;
        Ok(())
    }

    fn drop_front(&mut self, count: u32) -> Result<()> {
        let Window { dropped, len, position, settled, wanted, lookout, .. } = &mut self.window;
        if count > 0 && count <= *len {
            move_down(self.buffer, count as usize..*len as usize, 0).ok_or(Error::BadArgument)?;
            *dropped += u64::from(count);
            (*len, *wanted) = (*len - count, wanted.saturating_sub(count));
            for bit in
                [position, settled, &mut lookout.at, &mut lookout.last_eol, &mut lookout.mark_end]
            {
                *bit = bit.saturating_sub(8 * count);
            }
        }
        Ok(())
    }

    fn note_end(&mut self, layout: &Layout) {
        let in_order = |byte: u8| if layout.lsb_first { byte.reverse_bits() } else { byte };
        let (cr, lf) = (in_order(b'\r'), in_order(b'\n'));
        self.window.newline_len = match *self.bytes() {
            [.., before, last] if [before, last] == [cr, lf] => 2,
            [.., last] => u8::from(last == cr || last == lf),
            [] => 0,
        };
        (self.window.complete, self.window.settled) = (Flag::ON, u32::MAX);
    }

    /// Postpones the next attempt until the unread input has grown by a quarter. Without this,
    /// rereading a long row after every small piece would take quadratic time.
    pub fn starve(&mut self) {
        let Window { len, position, .. } = self.window;
        self.window.wanted = len + 1 + len.saturating_sub(position / 8) / 4;
    }

    pub fn is_worth_trying(&self) -> bool {
        let Window { len, wanted, complete, .. } = self.window;
        complete.is_on() || len >= wanted || len as usize + PAD == self.buffer.len()
    }

    /// Searches the new input for EOFB or RTC, and returns whether it found one. `eols` is the
    /// number of EOLs that the decoder has just passed.
    ///
    /// No row extends past an EOL, so finding a mark settles all the input up to its last two EOLs.
    /// That lets the page end without waiting for more input.
    pub fn find_end_mark(&mut self, eols: u32, layout: &Layout) -> bool {
        let (mut lookout, mut found) = (self.window.lookout, false);
        let is_tagged = layout.coding == Coding::G3TwoD;
        if lookout.at < self.window.position {
            let (at, is_at_tag) = (self.window.position, (is_tagged && eols > 0).into());
            lookout = Lookout {
                at,
                last_eol: 0,
                zeros: 0,
                eols: eols.min(6) as u8,
                is_at_tag,
                ..lookout
            };
        }
        // If EOLs have tag bits, the tag of the mark's last EOL must have arrived too.
        while lookout.at + u32::from(is_tagged) < self.end() {
            let is_tag = core::mem::take(&mut lookout.is_at_tag).is_on();
            if !self.is_one(lookout.at) {
                lookout.zeros = lookout.zeros.saturating_add(1);
            } else if u32::from(core::mem::take(&mut lookout.zeros)) >= EOL_ZEROS {
                (lookout.eols, lookout.is_at_tag) =
                    (lookout.eols.saturating_add(1), is_tagged.into());
                if u32::from(lookout.eols) >= layout.end_mark_eols() {
                    self.window.settled = self.window.settled.max(lookout.last_eol + 1);
                    (self.window.wanted, lookout.mark_end, found) = (0, lookout.at + 1, true);
                }
                lookout.last_eol = (lookout.at + 1).saturating_sub(EOL.len.into());
            } else if !is_tag {
                lookout.eols = 0;
            }
            lookout.at += 1;
        }
        self.window.lookout = lookout;
        found
    }

    /// Whether a decision made at `position` is final, whatever input follows.
    pub fn is_settled(&self, position: u32) -> bool {
        position < self.window.settled
    }

    /// Returns the limit for the fast path. A row that ends before this position is settled, and
    /// overlaps neither the end of the input nor a final newline.
    pub fn plain_limit(&self) -> u32 {
        let text_end = self.end().saturating_sub(8 * u32::from(self.window.newline_len));
        self.window.settled.min(text_end + 1)
    }

    pub fn is_at_start(&self) -> bool {
        (self.window.dropped, self.window.position) == (0, 0)
    }

    /// Whether `position` is before the end of a mark that [`Self::find_end_mark`] found.
    pub fn is_before_mark_end(&self, position: u32) -> bool {
        position < self.window.lookout.mark_end
    }

    pub fn bytes(&self) -> &[u8] {
        self.buffer.get(..self.window.len as usize).unwrap_or_default()
    }

    /// Returns the data, and the [`PAD`] zeros after it. The zeros are not written until the first
    /// refill.
    pub fn padded_bytes(&self) -> &[u8] {
        self.buffer.get(..self.window.len as usize + PAD).unwrap_or_default()
    }

    /// The position after the last bit.
    pub fn end(&self) -> u32 {
        8 * self.window.len
    }

    /// Returns the number of stream bytes that hold the bits before `position`.
    pub fn used_at(&self, position: u32) -> u64 {
        self.window.dropped + u64::from(position.div_ceil(8).min(self.window.len))
    }

    /// Returns the position of the stream's final newline, if there are only zeros between
    /// `position` and it.
    pub fn newline_after(&self, position: u32) -> Option<u32> {
        let len = Some(self.window.newline_len).filter(|&len| len > 0)?;
        Some(self.end().saturating_sub(8 * u32::from(len)))
            .filter(|&start| position + self.zeros(position) >= start)
    }

    /// Records that a row's codes extend to `stop`. The bytes that they use no longer count as a
    /// newline.
    pub fn note_row(&mut self, stop: u32) {
        if self.window.newline_len > 0 {
            let left = self.end().saturating_sub(stop) / 8;
            self.window.newline_len = u32::from(self.window.newline_len).min(left) as u8;
        }
    }

    pub fn peek(&self, position: u32) -> u64 {
        peek(self.bytes(), position)
    }

    pub fn is_one(&self, position: u32) -> bool {
        self.bytes().get(position as usize / 8).is_some_and(|byte| byte << (position % 8) >= 0x80)
    }

    pub fn has(&self, position: u32, code: Code) -> bool {
        code.starts(self.peek(position))
    }

    /// Counts the consecutive zeros at `position`, up to [`MAX_BITS`].
    pub fn zeros(&self, position: u32) -> u32 {
        zeros(self.bytes(), position)
    }

    /// Whether there is a break at `position`: 11 zeros, which can only be fill bits, an EOL or the
    /// end of the input.
    pub fn is_break(&self, position: u32) -> bool {
        self.peek(position) >> (64 - EOL_ZEROS) == 0
    }

    /// Returns the position of the first break from `position` on. The search stops early at a
    /// position that is not settled or is past `limit`, and returns that instead.
    pub fn next_break(&self, mut position: u32, limit: u32) -> u32 {
        while self.is_settled(position) && position <= limit && !self.is_break(position) {
            position += EOL_ZEROS - (self.peek(position) >> (64 - EOL_ZEROS)).trailing_zeros();
        }
        position
    }
}
