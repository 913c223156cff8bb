//! Reads regular rows that fit in one 64-bit word, without using lists of changing elements.
//!
//! The first pixel is the high bit of the word, and black is 1. A changing element at `x` flips
//! every bit from `x` on.

use super::{
    changes::{self, FIRST, Lines},
    codes::{HORIZONTAL, MODES, run_code},
    input::peek_padded,
    options::Layout,
    read_row::{Parsed, RowReader},
};

/// The widest row. The bit after the last pixel serves as a sentinel, so it must fit in the word
/// too.
pub(super) const MAX_WIDTH: u32 = 63;

pub(super) struct WordReader {
    width: u32,
    above: u64,
    current: u64,
}

/// A row that is being read.
struct Row {
    position: u32,
    pixels: u64,
    changes: usize,
    a0: u32,
    /// The leftmost position that the next changing element may have.
    least: u32,
    width: u32,
}

impl WordReader {
    /// Takes over the reference line from `lines`, where its list ends at index `end`. Returns
    /// `None` if that line has empty runs.
    pub fn new(lines: &Lines<'_>, end: u32, width: u32) -> Option<Self> {
        let mut row = Row::new(0, width);
        lines.reference.get(FIRST..end as usize)?.iter().try_for_each(|&at| row.change(at))?;
        (row.a0 < width).then_some(Self { width, above: row.pixels, current: 0 })
    }

    /// Writes the reference line back to `lines` as a list.
    pub fn finish(&self, lines: &mut Lines<'_>) -> Option<()> {
        let (mut edges, mut end) = (self.above ^ self.above >> 1, FIRST);
        while edges != 0 {
            *lines.reference.get_mut(end)? = edges.leading_zeros();
            (edges, end) = (edges & u64::MAX >> 1 >> edges.leading_zeros(), end + 1);
        }
        changes::close(lines.reference, lines.packing, end, self.width)
    }

    /// Returns whether the row ends in horizontal mode.
    #[inline(always)]
    fn read_2d(&self, bytes: &[u8], row: &mut Row) -> Option<bool> {
        let (edges, end) =
            (self.above ^ self.above >> 1, 1 << (MAX_WIDTH.wrapping_sub(self.width) % 64));
        // For each colour of `a0`, a bit mask of the changing elements that can be `b1`.
        let to_other = [edges & self.above | end, edges & !self.above | end];
        let first_from = |edges: u64, at: u32| at + edges.wrapping_shl(at).leading_zeros();
        loop {
            let bits = peek_padded(bytes, row.position);
            let (mode, colour) = (MODES[(bits >> 57) as usize], row.changes % 2);
            let b1 = first_from(to_other[colour], row.least);
            row.position += u32::from(mode.len);
            if mode.len == 0 {
                HORIZONTAL.starts(bits).then_some(())?;
                row.position += u32::from(HORIZONTAL.len);
                row.read_run(bytes, colour)?;
                row.read_run(bytes, colour ^ 1)?;
            } else if mode.pass == 1 {
                row.a0 =
                    Some(first_from(to_other[colour ^ 1], b1)).filter(|&b2| b2 < self.width)?;
                row.least = row.a0 + 1;
            } else {
                row.change(b1.checked_add_signed(mode.offset.into())?)?;
            }
            if row.a0 == self.width {
                return Some(mode.len == 0);
            }
        }
    }
}

impl Row {
    #[inline(always)]
    fn new(position: u32, width: u32) -> Self {
        Self { position, pixels: 0, changes: 0, a0: 0, least: 0, width }
    }

    /// Ends the current run at pixel `at`. Returns `None` if the run extends past the row, or is an
    /// empty run inside the row.
    #[inline(always)]
    fn change(&mut self, at: u32) -> Option<()> {
        (self.least..=self.width).contains(&at).then_some(())?;
        let is_inside = at < self.width;
        self.pixels ^= if is_inside { u64::MAX.wrapping_shr(at) } else { 0 };
        self.changes += usize::from(is_inside);
        (self.a0, self.least) = (at, at + u32::from(is_inside));
        Some(())
    }

    /// Reads one run. A make-up code needs no special case: it exceeds the width, so `change`
    /// refuses it.
    #[inline(always)]
    fn read_run(&mut self, bytes: &[u8], colour: usize) -> Option<()> {
        let (pixels, len) = run_code(colour, peek_padded(bytes, self.position));
        self.position += Some(len).filter(|&len| len > 0)?;
        self.change(self.a0 + pixels)
    }
}

impl RowReader for WordReader {
    #[inline(always)]
    fn has_no_empty_runs(&self) -> bool {
        true
    }

    #[inline(always)]
    fn read(&mut self, bytes: &[u8], start: u32, is_2d: bool) -> Option<Parsed> {
        let mut row = Row::new(start, self.width);
        let ends_in_pair = is_2d && self.read_2d(bytes, &mut row)?;
        while row.a0 < self.width {
            row.read_run(bytes, row.changes % 2)?;
        }
        self.current = row.pixels;
        Some(Parsed::whole(row.position, (FIRST + row.changes) as u32, is_2d, ends_in_pair))
    }

    #[inline(always)]
    fn accept(&mut self, _: &Parsed) -> Option<()> {
        self.above = self.current;
        Some(())
    }

    #[inline(always)]
    fn paint(&mut self, layout: &Layout, onwards: &mut [u8]) -> Option<()> {
        let white = u64::from_ne_bytes([layout.white; 8]);
        let pixels = ((self.above ^ white) & !u64::MAX.wrapping_shr(self.width)).to_be_bytes();
        match onwards.first_chunk_mut() {
            Some(room) => *room = pixels,
            None => onwards.iter_mut().zip(pixels).for_each(|(room, byte)| *room = byte),
        }
        Some(())
    }
}
