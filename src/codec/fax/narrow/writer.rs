//! The [`RowWriter`] for AVX2. It encodes rows into `slots`.
//!
//! For a 2D row, it first encodes up to 16 consecutive vertical codes with one vector operation. It
//! then writes single codes until another vertical code is likely, and repeats.
//!
//! Each choice of mode depends on the previous one, which leaves most of the CPU's execution units
//! idle. The same loop therefore also lists the changing elements of the next row, at almost no
//! extra cost.

use super::{
    FIRST,
    list::{self, Listing, Words},
    rare,
    slots::{self, BATCH, RUNS, VERTICALS, WAITING, put_run, slot},
};
use crate::{
    Error, Result,
    codec::fax::{
        codes::{BLACK, Code, HORIZONTAL, PASS, VERTICAL, WHITE},
        encoder::Above,
        options::Layout,
        write_row::{CodeWriter, RowWriter},
    },
    pixels::Picture,
    simd::{Avx2, Windows, WindowsMut, chunk_at_mut},
    work::Work,
};
use core::{hint::select_unpredictable, mem};

pub(in crate::codec::fax) struct Writer<'a, 'o> {
    s: Avx2,
    width: u16,
    white: u8,
    above: &'a mut [u16],
    current: &'a mut [u16],
    /// The index after the last changing element of `current`.
    end: usize,
    next: &'a mut [u16],
    words: Words<'a>,
    slots: &'a mut [u16],
    /// The number of slots in use.
    len: usize,
    out: CodeWriter<'o>,
}

impl<'a, 'o> Writer<'a, 'o> {
    /// `above` tells which of the first two lists in `work` holds the reference line. The first row
    /// is listed into the other one.
    #[inline(always)]
    pub fn new(
        s: Avx2,
        work: &mut Work<'a>,
        above: Above,
        layout: &Layout,
        out: CodeWriter<'o>,
    ) -> Result<Self> {
        let (width, len) = (layout.width, list::capacity(layout.width));
        let (first, second, next) = (work.take(len)?, work.take(len)?, work.take(len)?);
        if above == Above::White {
            list::close(second, FIRST, width as u16).ok_or(Error::WorkTooSmall)?;
        }
        let (above, current) =
            if above == Above::First { (first, second) } else { (second, first) };
        let (words, slots) = (Words::take(work, width)?, work.take(slots::capacity(width))?);
        let (width, white) = (width as u16, layout.white);
        Ok(Self { s, width, white, above, current, end: FIRST, next, words, slots, len: 0, out })
    }

    /// Encodes the current row, and lists the changing elements of the row `next`.
    #[inline(always)]
    fn code_and_list(&mut self, is_2d: bool, next: Option<&[u8]>) -> Option<()> {
        let mut listing = match next {
            Some(row) => self.words.of(self.s, row, self.white, self.next)?,
            None => Listing::default(),
        };
        let lists = [&*self.above, &*self.current];
        self.len = match is_2d {
            true => write_2d(self.s, lists, self.width, self.slots, self.len, &mut listing)?,
            false => write_1d(self.current.get(FIRST..self.end + 1)?, self.slots, self.len)?,
        };
        if next.is_some() {
            self.end = listing.finish(self.s, self.width)?;
        }
        Some(())
    }

    #[inline(always)]
    fn pack(&mut self) -> Option<()> {
        let (s, slots, len, out) = (self.s, &mut *self.slots, self.len, &mut self.out.writer);
        self.len = s.apart(
            #[inline(always)]
            move || slots::pack(s, slots, len, out),
        )?;
        Some(())
    }
}

impl<'o> RowWriter<'o> for Writer<'_, 'o> {
    #[inline(always)]
    fn put_code(&mut self, code: Code) -> Option<()> {
        *self.slots.get_mut(self.len)? = slot(code);
        self.len += 1;
        Some(())
    }

    #[inline(always)]
    fn put_row(&mut self, picture: &Picture<'_>, y: usize, is_2d: bool) -> Option<()> {
        let (s, width) = (self.s, self.width);
        if y == 0 {
            let listing = self.words.of(s, picture.row(y).ok()?, self.white, self.current)?;
            self.end = listing.finish(s, width)?;
        }
        let next = if y + 1 < picture.rows.height { Some(picture.row(y + 1).ok()?) } else { None };
        s.apart(
            #[inline(always)]
            || self.code_and_list(is_2d, next),
        )?;
        mem::swap(&mut self.above, &mut self.current);
        mem::swap(&mut self.current, &mut self.next);
        if self.len >= WAITING { self.pack() } else { Some(()) }
    }

    #[inline(always)]
    fn flushed(&mut self) -> Option<&mut CodeWriter<'o>> {
        if self.len > 0 {
            *chunk_at_mut(self.slots, self.len)? = [0; BATCH];
            self.len = self.len.next_multiple_of(BATCH);
            self.pack()?;
        }
        Some(&mut self.out)
    }
}

/// Encodes a 1D row. `ends` holds the end of each run. Returns the index after the last slot.
#[inline(always)]
fn write_1d(ends: &[u16], slots: &mut [u16], mut at: usize) -> Option<usize> {
    let (pairs, last_white) = ends.as_chunks();
    let mut start = 0;
    for &[white_end, black_end] in pairs {
        at = put_run(slots, at, WHITE, white_end - start)?;
        at = put_run(slots, at, BLACK, black_end - white_end)?;
        start = black_end;
    }
    last_white.first().map_or(Some(at), |end| put_run(slots, at, WHITE, end - start))
}

/// Encodes a 2D row, and advances the listing `meanwhile` as it goes. Returns the index after the
/// last slot, or `None` if one of the lists is not valid.
#[inline(always)]
fn write_2d(
    s: Avx2,
    [above, current]: [&[u16]; 2],
    width: u16,
    slots: &mut [u16],
    mut at: usize,
    meanwhile: &mut Listing<'_>,
) -> Option<usize> {
    let (above, current) =
        (Windows::<18, _>::new(above), Windows::<18, _>::new(current.get(..above.len())?));
    let mut slots = WindowsMut::<16, _>::new(slots);
    // `i` is the index of the changing element before `a1`, and `j` of the one before `b1`.
    let (mut i, mut j, mut a0) = (FIRST - 1, FIRST - 1, 0);
    if current.at(i)?[1] == width && above.at(j)?[1] == width {
        slots.at(at)?[0] = slot(VERTICAL[3]);
        return Some(at + 1);
    }
    loop {
        let changes @ [_, from_a1 @ .., _] = current.at(i)?;
        let count = s.code_verticals(from_a1, above.at(j)?, VERTICALS, slots.at(at)?);
        (i, j, at) = (i + count, j + count, at + count);
        a0 = select_unpredictable(count > 0, changes[count], a0);
        meanwhile.advance(s)?;
        if count == 16 {
            continue;
        }
        // Write single codes until the next one is likely to be vertical.
        loop {
            let (&[_, a1, a2, a3, ..], &[before, b1, b2, b3, b4, ..]) =
                (current.at(i)?, above.at(j)?);
            let room = slots.at(at)?;
            if b2 < a1 {
                room[0] = slot(PASS);
                (j, at, a0) = (j + 2, at + 1, b2);
                if b4 < a1 {
                    continue;
                }
                break;
            }
            if let key @ ..7 = key(a1, b1) {
                room[0] = u16::from_le_bytes([VERTICALS[key], VERTICALS[8 + key]]);
                if a1 >= width {
                    return Some(at + 1);
                }
                (i, at, a0) = (i + 1, at + 1, a1);
                j = seek(above, if before > a1 { j.wrapping_sub(1) } else { j + 1 }, a0)?;
                break;
            }
            let (colour, first, second) = ((i + 1) % 2, a1.wrapping_sub(a0), a2.wrapping_sub(a1));
            room[0] = slot(HORIZONTAL);
            if usize::from(first) + usize::from(second) < RUNS.len() {
                room[1..3].copy_from_slice(&RUNS.get(usize::from(first))?[colour]);
                room[3..5].copy_from_slice(&RUNS.get(usize::from(second))?[colour ^ 1]);
                at += 5;
            } else {
                rare();
                at = put_run(slots.all(), at + 1, colour, first)?;
                at = put_run(slots.all(), at, colour ^ 1, second)?;
            }
            (i, a0) = (i + 2, a2);
            j = select_unpredictable(b1 <= a0, j + 2, j);
            let b1 = select_unpredictable(b1 <= a0, b3, b1);
            if b1 <= a0 {
                rare();
                if a0 >= width {
                    return Some(at);
                }
                j = seek(above, j, a0)?;
                break;
            }
            if key(a3, b1) < 7 {
                break;
            }
        }
    }
}

/// Returns `a1 - b1 + 3`, which is below 7 if vertical mode applies.
#[inline(always)]
fn key(a1: u16, b1: u16) -> usize {
    (usize::from(a1) + 3).wrapping_sub(b1.into())
}

/// Advances `j`, the index before `b1`, until `b1` is right of `a0`.
#[inline(always)]
fn seek(above: Windows<'_, 18, u16>, mut j: usize, a0: u16) -> Option<usize> {
    while above.at(j)?[1] <= a0 {
        j += 2;
    }
    Some(j)
}
