//! The [`RowReader`] for AVX2. It keeps its narrow lists in the memory of the decoder's wide lists,
//! and converts the reference line whenever the decoder switches between the two formats.

use super::{
    FIRST,
    paint::{self, deliver, paint},
    read::{LastCode, REACH, Row},
};
use crate::{
    codec::fax::{
        changes::{self, Lines},
        flag::Flag,
        options::Layout,
        read_row::{Parsed, RowReader},
    },
    simd::{Avx2, Windows, chunk_at_mut},
};
use bytemuck::try_cast_slice_mut;
use core::mem;

/// The index of a changing element in a narrow list, minus its index in a wide list.
const SHIFT: usize = FIRST - changes::FIRST;

/// The memory of one wide list, divided into a narrow list and a buffer for painting.
struct Line<'a> {
    list: &'a mut [u16],
    pixels: &'a mut [u8],
}

impl<'a> Line<'a> {
    #[inline(always)]
    fn within(wide: &'a mut [u32], width: u32) -> Option<Self> {
        let halves: &mut [u16] = try_cast_slice_mut(wide).ok()?;
        let (pixels, list) = halves.split_at_mut_checked(paint::capacity(width) / 2)?;
        let list = list.get_mut(..FIRST + width as usize + REACH)?;
        Some(Self { list, pixels: try_cast_slice_mut(pixels).ok()? })
    }
}

/// Whether `list[FIRST..end]` and the sentinels after it are strictly increasing.
#[inline(always)]
fn rises(s: Avx2, list: &[u16], end: usize) -> bool {
    let (list, mut first) = (Windows::new(list), FIRST);
    while first < end && list.at(first).is_some_and(|changes| s.are_rising(changes)) {
        first += 16;
    }
    first >= end
}

pub(in crate::codec::fax) struct Reader<'a> {
    s: Avx2,
    width: u32,
    above: &'a mut [u16],
    /// The index after the last changing element of `above`, the reference line.
    above_end: usize,
    current: &'a mut [u16],
    /// A buffer for a row that cannot be painted directly into the output.
    pixels: &'a mut [u8],
    swapped: Flag,
}

impl<'a> Reader<'a> {
    /// Takes over the reference line from `lines`. `end` is the index after its last changing
    /// element, counted as in a wide list. Returns `None` if that line has empty runs.
    #[inline(always)]
    pub fn new(s: Avx2, lines: &'a mut Lines<'_>, end: u32, width: u32) -> Option<Self> {
        let above_end = end as usize + SHIFT;
        if !lines.is_narrow.is_on() {
            s.apart(
                #[inline(always)]
                || narrow(s, lines, above_end, width),
            )?;
        }
        let Line { list: above, pixels } = Line::within(lines.reference, width)?;
        let current = Line::within(lines.current, width)?.list;
        *current.first_chunk_mut()? = [0; FIRST];
        Some(Self { s, width, above, above_end, current, pixels, swapped: Flag::OFF })
    }

    /// Converts the reference line back into a wide list. `end` is as for [`Self::new`].
    pub fn widen(lines: &mut Lines<'_>, end: u32, width: u32) -> Option<()> {
        let changes =
            Line::within(lines.reference, width)?.list.get(FIRST..end as usize + SHIFT)?;
        for (wide, &change) in lines.current.get_mut(changes::FIRST..)?.iter_mut().zip(changes) {
            *wide = change.into();
        }
        changes::close(lines.current, lines.packing, end as usize, width)?;
        lines.swap();
        lines.is_narrow = Flag::OFF;
        Some(())
    }

    /// Whether the reader's two lists have ended up swapped, so that the caller must swap its
    /// `Lines` too.
    #[inline(always)]
    pub fn has_swapped(&self) -> bool {
        self.swapped.is_on()
    }
}

/// Converts the reference line into a narrow list. Returns `None` if it has empty runs.
#[inline(always)]
fn narrow(s: Avx2, lines: &mut Lines<'_>, end: usize, width: u32) -> Option<()> {
    let line = Line::within(lines.current, width)?;
    *line.list.first_chunk_mut()? = [0; FIRST];
    let changes = lines.reference.get(changes::FIRST..)?;
    for (narrow, &change) in line.list.get_mut(FIRST..end)?.iter_mut().zip(changes) {
        *narrow = change as u16;
    }
    *chunk_at_mut(line.list, end)? = s.count_from(width as u16);
    rises(s, line.list, end).then_some(())?;
    lines.swap();
    lines.is_narrow = Flag::ON;
    Some(())
}

impl RowReader for Reader<'_> {
    #[inline(always)]
    fn has_no_empty_runs(&self) -> bool {
        true
    }

    #[inline(always)]
    fn read(&mut self, bytes: &[u8], start: u32, is_2d: bool) -> Option<Parsed> {
        let (s, width, above_end) = (self.s, self.width, self.above_end);
        let (above, current) = (&*self.above, &mut *self.current);
        let (stop, end, ends_in_pair) = s.apart(
            #[inline(always)]
            move || {
                let mut row = Row::new(bytes, start, current, width);
                let ends_in_pair = match is_2d {
                    true => row.read_2d(s, above, above_end)? == LastCode::Horizontal,
                    false => row.read_1d().map(|()| false)?,
                };
                let (stop, end) = (row.position, row.end);
                *chunk_at_mut(current, end)? = s.count_from(width as u16);
                Some((stop, end, ends_in_pair))
            },
        )?;
        Some(Parsed::whole(stop, end.checked_sub(SHIFT)? as u32, is_2d, ends_in_pair))
    }

    #[inline(always)]
    fn accept(&mut self, row: &Parsed) -> Option<()> {
        let end = row.end as usize + SHIFT;
        rises(self.s, self.current, end).then_some(())?;
        mem::swap(&mut self.above, &mut self.current);
        (self.above_end, self.swapped) = (end, (!self.swapped.is_on()).into());
        Some(())
    }

    #[inline(always)]
    fn paint(&mut self, layout: &Layout, onwards: &mut [u8]) -> Option<()> {
        let is_direct = layout.white == 0 && onwards.len() >= self.pixels.len();
        let pixels = if is_direct { &mut onwards[..self.pixels.len()] } else { &mut *self.pixels };
        paint(self.s, self.above, self.above_end, pixels)?;
        let row = onwards.get_mut(..layout.row_len())?;
        if !is_direct {
            deliver(self.s, self.pixels, layout.white, row)?;
        }
        if !layout.width.is_multiple_of(8) {
            *row.last_mut()? &= !(0xFF >> (layout.width % 8));
        }
        Some(())
    }
}
