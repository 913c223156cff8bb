//! Encodes one row from its list of changing elements.
//!
//! This writer handles every width and CPU. For a 2D row it follows the flow chart of T.4:
//!
//! ```text
//! while a0 < width:
//!     if b2 < a1:             pass mode,       a0 = b2
//!     else if |a1 - b1| <= 3: vertical mode,   a0 = a1
//!     else:                   horizontal mode, a0 = a2
//! ```

use super::{
    changes::{self, Cursor, FIRST, Lines},
    codes::{
        Code, EMPTY, HORIZONTAL, MAKE_UP, MAX_MAKE_UP, MAX_SHORT_RUN, PASS, TERMINATING, VERTICAL,
        WHITE,
    },
    options::Layout,
};
use crate::{
    Result, SMALL,
    entropy::bits::{BitWriter, MAX_BITS},
    pixels::Picture,
    simd::Simd,
};

/// Encodes the rows of a picture, from top to bottom.
pub(super) trait RowWriter<'o> {
    /// Writes a code that belongs between rows: an EOL or a tag bit.
    fn put_code(&mut self, code: Code) -> Option<()>;
    /// Encodes row `y`. Returns `None` only if the workspace was overwritten since the previous
    /// row.
    fn put_row(&mut self, picture: &Picture<'_>, y: usize, is_2d: bool) -> Option<()>;
    /// Writes out any buffered codes, and returns the output.
    fn flushed(&mut self) -> Option<&mut CodeWriter<'o>>;
}

/// The [`RowWriter`] for any width and CPU. It uses lists of `u32`.
pub(super) struct WideWriter<'a, 'o, S> {
    pub s: S,
    pub layout: &'a Layout,
    pub lines: Lines<'a>,
    pub out: CodeWriter<'o>,
}

impl<'o, S: Simd> RowWriter<'o> for WideWriter<'_, 'o, S> {
    #[inline(always)]
    fn put_code(&mut self, code: Code) -> Option<()> {
        self.out.put_code(code);
        Some(())
    }

    #[inline(always)]
    fn put_row(&mut self, picture: &Picture<'_>, y: usize, is_2d: bool) -> Option<()> {
        let (row, lines) = (picture.row(y).ok()?, &mut self.lines);
        let end = changes::find(self.s, row, self.layout, lines.current, lines.packing)?;
        match is_2d {
            true => write_2d(&mut self.out, lines, end, self.layout.width)?,
            false => write_1d(&mut self.out, lines, end)?,
        }
        self.lines.swap();
        Some(())
    }

    #[inline(always)]
    fn flushed(&mut self) -> Option<&mut CodeWriter<'o>> {
        Some(&mut self.out)
    }
}

/// A bit writer that tracks its position in the whole stream. The number of fill bits and padding
/// bits depends on that position.
#[derive(Default)]
pub(super) struct CodeWriter<'a> {
    pub writer: BitWriter<'a>,
    /// The number of bits in the stream before `writer` began, modulo 2^32.
    start: u32,
}

impl<'a> CodeWriter<'a> {
    #[inline(always)]
    pub fn new(dst: &'a mut [u8], start: u32) -> Self {
        Self { writer: BitWriter::new(dst), start }
    }

    /// The number of bits in the stream so far, modulo 2^32.
    #[inline(always)]
    pub fn position(&self) -> u32 {
        self.start.wrapping_add(self.writer.position())
    }

    #[cfg_attr(not(feature = "small"), inline(always))]
    pub fn put(&mut self, bits: u64, len: u32) {
        self.writer.put(bits, len);
    }

    #[inline(always)]
    pub fn put_code(&mut self, code: Code) {
        self.put(code.bits.into(), code.len.into());
    }

    pub fn finish(self) -> Result<usize> {
        self.writer.finish()
    }

    #[cfg_attr(not(feature = "small"), inline(always))]
    fn put_run(&mut self, colour: usize, mut run: u32) {
        while run > MAX_SHORT_RUN {
            self.put_code(MAKE_UP[colour % 2][MAX_MAKE_UP as usize / 64]);
            run -= MAX_MAKE_UP;
        }
        self.put_code(MAKE_UP[colour % 2][run as usize / 64]);
        self.put_code(TERMINATING[colour % 2][run as usize % 64]);
    }

    /// Writes `prefix`, a run of `colour`, and a run of the other colour.
    #[inline(always)]
    fn put_pair(&mut self, prefix: Code, colour: usize, [first, second]: [u32; 2]) {
        if SMALL || first > MAX_SHORT_RUN || second > MAX_SHORT_RUN {
            self.put_code(prefix);
            self.put_run(colour, first);
            return self.put_run(colour ^ 1, second);
        }
        let (first, first_len) = short_run(colour, first);
        let (second, second_len) = short_run(colour ^ 1, second);
        let bits = (u64::from(prefix.bits) << first_len | first) << second_len | second;
        self.put(bits, u32::from(prefix.len) + first_len + second_len);
    }
}

/// Joins the make-up code and the terminating code of a run of at most [`MAX_SHORT_RUN`] pixels.
/// Returns the bits, and their number, which is at most 25.
#[inline(always)]
fn short_run(colour: usize, run: u32) -> (u64, u32) {
    let make_up = MAKE_UP[colour % 2][run.min(MAX_SHORT_RUN) as usize / 64];
    let end = TERMINATING[colour % 2][run as usize % 64];
    (u64::from(make_up.bits) << end.len | u64::from(end.bits), u32::from(make_up.len + end.len))
}

/// Encodes `lines.current` as a 1D row. `end` is the index after its last changing element.
#[inline(always)]
fn write_1d(out: &mut CodeWriter<'_>, lines: &Lines<'_>, end: usize) -> Option<()> {
    let (mut start, mut next) = (0, FIRST);
    let pairs = if SMALL { &[] } else { lines.current.get(FIRST..end + 1)?.as_chunks().0 };
    for &[white_end, black_end] in pairs {
        out.put_pair(EMPTY, WHITE, [white_end - start, black_end - white_end]);
        (start, next) = (black_end, next + 2);
    }
    for index in next..end + 1 {
        let run_end = lines.packing.get(lines.current, index)?;
        out.put_run(index - FIRST, run_end - start);
        start = run_end;
    }
    Some(())
}

/// Encodes `lines.current` as a 2D row. Returns `None` only if the reference line is not a valid
/// list.
#[cfg_attr(not(feature = "small"), inline(always))]
#[cfg_attr(feature = "small", inline(never))]
fn write_2d(out: &mut CodeWriter<'_>, lines: &Lines<'_>, end: usize, width: u32) -> Option<()> {
    let mut above = Cursor::new(lines.reference, lines.packing);
    let change = |number: usize| lines.packing.get(lines.current, FIRST + number);
    let (mut a0, mut next) = (0, 0);
    loop {
        if !SMALL {
            let count = write_verticals(out, lines.current.get(FIRST + next..end)?, above.rest()?);
            next += count;
            above.step(count as isize);
            a0 = if count > 0 { change(next - 1)? } else { a0 };
        }
        let (a1, [before, b1, b2]) = (change(next)?, above.three()?);
        if b2 < a1 {
            out.put_code(PASS);
            a0 = b2;
            above.step(2);
            continue;
        }
        if let Some(code) = vertical(a1, b1) {
            out.put_code(code);
            a0 = a1;
            next += 1;
            above.step(if before > a0 { -1 } else { 1 });
        } else {
            let a2 = change(next + 1)?;
            out.put_pair(HORIZONTAL, next % 2, [a1 - a0, a2 - a1]);
            a0 = a2;
            next += 2;
        }
        if a0 == width {
            return Some(());
        }
        above.seek(a0)?;
    }
}

/// The fast path for consecutive vertical codes. It continues while each code makes the old `b2`
/// the new `b1`, so that no search is needed. That covers most codes, but never the last of a row.
/// Returns the number of codes written.
#[inline(always)]
fn write_verticals(out: &mut CodeWriter<'_>, changes: &[u32], above: &[u32]) -> usize {
    let (mut bits, mut len, mut count) = (0, 0, 0);
    for (&a1, near) in changes.iter().zip(above.windows(3)) {
        let Some(code) = vertical(a1, near[1]) else { break };
        if a1 < near[0] || a1 >= near[2] || len > MAX_BITS - 7 {
            break;
        }
        bits = bits << code.len | u64::from(code.bits);
        len += u32::from(code.len);
        count += 1;
    }
    out.put(bits, len);
    count
}

/// Returns the vertical code for `a1 - b1`, or `None` if they are more than 3 pixels apart.
#[inline(always)]
fn vertical(a1: u32, b1: u32) -> Option<Code> {
    VERTICAL.get((a1 + 3).wrapping_sub(b1) as usize).copied()
}
