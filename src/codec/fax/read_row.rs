//! Decodes the codes of one row into its list of changing elements.
//!
//! This reader handles every width and CPU, and damaged rows too. In outline, a 2D row is read as:
//!
//! ```text
//! while a0 < width:
//!     horizontal mode: read two runs, append a1 and a2, a0 = a2
//!     vertical mode:   a1 = b1 + offset, append a1, a0 = a1
//!     pass mode:       a0 = b2
//!     move b1 to the right of a0
//! ```
//!
//! The tables in `groups` decode several short codes with one look-up. Where they don't apply, and
//! always in the small build, codes are read one at a time.

use super::{
    changes::{self, Cursor, FIRST, Lines},
    codes::{
        EOL_ZEROS, HORIZONTAL, MAX_MAKE_UP, MODES, UNCOMPRESSED_1D, UNCOMPRESSED_2D, run_code,
    },
    flag::Flag,
    groups::{Modes, RUNS_BITS, Runs},
    input::peek,
    options::Layout,
    packing::Packing,
    paint::paint,
};
use crate::SMALL;
use crate::simd::{Simd, chunk_at_mut};

/// Why reading a row stopped. It is a `u32` so that [`Attempt`] has no padding bytes to copy.
#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(u32)]
pub(super) enum Outcome {
    /// The runs add up to exactly the width.
    Whole,
    /// The last run extends past the width.
    Overlong,
    /// The next code switches to uncompressed mode.
    Uncompressed,
    /// The next bits are not a code, or are a code that is impossible at this point.
    Invalid,
}

/// The result of trying to read one row.
///
/// Don't return an `Attempt` from a cold function. The compiler would then build it in memory on
/// the hot path too, and loading its small fields as one word would stall the CPU on every row.
#[derive(Clone, Copy)]
#[repr(C)]
pub(super) struct Attempt {
    pub row: Parsed,
    pub outcome: Outcome,
}

/// Describes a row that has been read. Its changing elements are in a separate list.
#[derive(Clone, Copy, Default)]
#[cfg_attr(feature = "capi", derive(bytemuck::AnyBitPattern))]
pub(super) struct Parsed {
    /// The bit position after the last code that was read.
    pub stop: u32,
    /// The list index after the last changing element.
    pub end: u32,
    pub is_2d: Flag,
    /// Whether the codes cover at least one pixel.
    pub has_pixels: Flag,
    /// Whether the row ends with the second run of horizontal mode.
    pub ends_in_pair: Flag,
    /// Whether reading stopped before the terminating code of the last run. The row still counts as
    /// whole if make-up codes reached the width, and an EOL or the end of the input follows.
    pub lacks_last_code: Flag,
}

impl Parsed {
    #[inline(always)]
    pub fn whole(stop: u32, end: u32, is_2d: bool, ends_in_pair: bool) -> Self {
        let (is_2d, ends_in_pair) = (is_2d.into(), ends_in_pair.into());
        Self { stop, end, is_2d, has_pixels: Flag::ON, ends_in_pair, lacks_last_code: Flag::OFF }
    }
}

/// Reads and paints regular rows for the decoder's fast path. The reference line is always the row
/// that was accepted last.
pub(super) trait RowReader {
    /// Whether the reference line is known to have no empty runs. If so, a row that has one V(0)
    /// code for each run is a copy of the reference line.
    fn has_no_empty_runs(&self) -> bool;
    /// Reads the row at bit position `start`. Returns `None` if the row is not whole. A reader may
    /// also return `None` for a whole row that it cannot handle.
    fn read(&mut self, bytes: &[u8], start: u32, is_2d: bool) -> Option<Parsed>;
    /// Makes the row that was just read the reference line. Returns `None` if a final check rejects
    /// the row.
    fn accept(&mut self, row: &Parsed) -> Option<()>;
    /// Writes the pixels of the reference line to the start of `onwards`. It may overwrite the rest
    /// of `onwards`.
    fn paint(&mut self, layout: &Layout, onwards: &mut [u8]) -> Option<()>;
}

/// The [`RowReader`] for any width and CPU. It uses lists of `u32`.
pub(super) struct WideReader<'a, 'b, S> {
    s: S,
    lines: &'a mut Lines<'b>,
    /// The list index after the last changing element of the reference line.
    end: u32,
    width: u32,
}

impl<'a, 'b, S> WideReader<'a, 'b, S> {
    #[inline(always)]
    pub fn new(s: S, lines: &'a mut Lines<'b>, end: u32, width: u32) -> Self {
        Self { s, lines, end, width }
    }
}

impl<S: Simd> RowReader for WideReader<'_, '_, S> {
    #[inline(always)]
    fn has_no_empty_runs(&self) -> bool {
        self.end as usize == FIRST
    }

    #[inline(always)]
    fn read(&mut self, bytes: &[u8], start: u32, is_2d: bool) -> Option<Parsed> {
        let Attempt { row, outcome } =
            read_row(self.s, bytes, start, is_2d, self.lines, self.width);
        (outcome == Outcome::Whole && !row.lacks_last_code.is_on()).then_some(row)
    }

    #[inline(always)]
    fn accept(&mut self, row: &Parsed) -> Option<()> {
        self.lines.swap();
        self.end = row.end;
        Some(())
    }

    #[inline(always)]
    fn paint(&mut self, layout: &Layout, onwards: &mut [u8]) -> Option<()> {
        let row = onwards.get_mut(..layout.row_len())?;
        paint(self.lines.reference.get(FIRST..self.end as usize + 1)?, layout, row);
        Some(())
    }
}

/// Decodes the row at bit position `start` into `lines.current`. If the codes stop before the
/// width, the rest of the row is white.
#[inline(always)]
pub(super) fn read_row<S: Simd>(
    s: S,
    bytes: &[u8],
    start: u32,
    is_2d: bool,
    lines: &mut Lines<'_>,
    width: u32,
) -> Attempt {
    let (list, reference, packing) = (&mut *lines.current, &*lines.reference, lines.packing);
    // Run the loop in a separate function, so that it has all the registers to itself.
    s.enter(
        #[inline(always)]
        move || {
            changes::open(list, packing);
            let room = changes::room(list, packing);
            let mut row =
                Row { bytes, position: start, bits: 0, list: room, packing, end: FIRST, width };
            let reading = if is_2d { row.read_2d(reference) } else { row.read_1d() };
            let (stop, end) = (row.position, row.end as u32);
            let row = Parsed { stop, end, is_2d: is_2d.into(), ..Parsed::default() };
            let attempt = match reading {
                Ok((known_to, ends_in_pair)) => Attempt {
                    outcome: if known_to == width { Outcome::Whole } else { Outcome::Overlong },
                    row: Parsed { has_pixels: Flag::ON, ends_in_pair: ends_in_pair.into(), ..row },
                },
                Err(fault) => {
                    let (outcome, end) =
                        after_fault(row, fault, peek(bytes, stop), (list, packing), width);
                    let has_pixels = (fault.0 > 0 || end as usize > FIRST).into();
                    let row = Parsed { end, has_pixels, lacks_last_code: Flag::ON, ..row };
                    Attempt { outcome, row }
                }
            };
            match changes::close(list, packing, attempt.row.end as usize, width) {
                Some(()) => attempt,
                None => Attempt { outcome: Outcome::Invalid, ..attempt },
            }
        },
    )
}

/// Reading failed. The field is the number of pixels that were decoded before the failure.
#[derive(Clone, Copy)]
struct Fault(u32);

/// Completes the list of a row whose reading failed at the bits `next`. An unfinished run keeps the
/// length from its make-up codes. Returns the outcome, and the row's new `end`.
#[cold]
#[inline(never)]
fn after_fault(
    mut row: Parsed,
    Fault(known_to): Fault,
    next: u64,
    (list, packing): (&mut [u32], Packing),
    width: u32,
) -> (Outcome, u32) {
    let is_black = (row.end as usize - FIRST) % 2 == 1;
    if is_black && known_to < width {
        // Keep the black run even if it is empty, because the next row's codes probably refer to
        // it.
        let (room, end) = (changes::room(list, packing), row.end as usize);
        match packing
            .get(room, end - 1)
            .and_then(|start| packing.put(room, end, known_to.max(start)))
        {
            Some(()) => row.end += 1,
            None => row.end -= 1,
        }
    }
    let uncompressed = if row.is_2d.is_on() { UNCOMPRESSED_2D } else { UNCOMPRESSED_1D };
    let outcome = match next.leading_zeros() >= EOL_ZEROS {
        true if known_to == width => Outcome::Whole,
        true if known_to > width => Outcome::Overlong,
        _ if uncompressed.starts(next) => Outcome::Uncompressed,
        _ => Outcome::Invalid,
    };
    (outcome, row.end)
}

type Reading<T = u32> = Result<T, Fault>;

/// A row that is being read. Most of its `read_` methods return the new `a0`.
struct Row<'a> {
    bytes: &'a [u8],
    position: u32,
    /// The input at `position`, high bit first. Each `skip` leaves fewer valid bits, until the next
    /// `reload`.
    bits: u64,
    list: &'a mut [u32],
    packing: Packing,
    end: usize,
    width: u32,
}

impl Row<'_> {
    #[inline(always)]
    fn read_1d(&mut self) -> Reading<(u32, bool)> {
        let mut a0 = 0;
        loop {
            self.reload();
            a0 = if SMALL { self.read_short_make_ups(a0) } else { self.read_run_groups(a0)? };
            a0 = self.read_run(a0, self.colour())?;
            if a0 >= self.width {
                return Ok((a0, false));
            }
            self.push(a0)?;
        }
    }

    /// The small build's stand-in for [`Self::read_run_groups`]. It consumes the same short make-up
    /// codes, so that both builds give up on an overlong run at the same bit.
    #[inline(always)]
    fn read_short_make_ups(&mut self, mut a0: u32) -> u32 {
        while let (pixels @ 64.., len @ ..=RUNS_BITS) = run_code(self.colour(), self.bits)
            && a0 + pixels < self.width
        {
            a0 += pixels;
            self.skip(len);
            self.reload();
        }
        a0
    }

    /// Reads up to two runs with each table look-up. Stops before a long code, or before a group
    /// that would reach the end of the row.
    #[inline(always)]
    fn read_run_groups(&mut self, mut a0: u32) -> Reading {
        let mut key = Runs::key(self.colour());
        loop {
            let runs = Runs::at(key, self.bits);
            self.reload();
            if runs.len() == 0 || a0 + runs.pixels() >= self.width {
                return Ok(a0);
            }
            let changes = chunk_at_mut(self.list, self.end).ok_or(Fault(a0))?;
            a0 += runs.pixels();
            *changes = [a0 - runs.second(), a0];
            self.end += runs.count();
            self.skip(runs.len());
            key = runs.next_key();
        }
    }

    /// Returns the final `a0`, and whether the row ends in horizontal mode.
    #[inline(always)]
    fn read_2d(&mut self, reference: &[u32]) -> Reading<(u32, bool)> {
        let mut above = Cursor::new(reference, self.packing);
        let mut a0 = 0;
        self.reload();
        loop {
            if HORIZONTAL.starts(self.bits) {
                a0 = self.read_horizontal(&mut above, a0)?;
                if a0 >= self.width {
                    return Ok((a0, true));
                }
            } else {
                a0 = self.read_mode_group(&mut above, a0)?;
                if a0 >= self.width {
                    return Ok((a0, false));
                }
            }
        }
    }

    /// Reads a group of vertical and pass codes with one table look-up. If the changing elements of
    /// the reference line are too close together for that, it reads the same codes one at a time.
    #[inline(always)]
    fn read_mode_group(&mut self, above: &mut Cursor<'_>, mut a0: u32) -> Reading {
        if SMALL {
            let a1 = self.read_mode(above, a0);
            self.reload();
            return a1;
        }
        let modes = Modes::at(self.bits);
        self.reload();
        let near = above.near().ok_or(Fault(a0))?;
        let changes = chunk_at_mut(self.list, self.end).ok_or(Fault(a0))?;
        let holds = modes.apply(near, changes);
        if modes.len == 0 || changes[0] < a0 {
            return Err(Fault(a0));
        }
        if holds {
            a0 = changes[usize::from(modes.taken - 1) % 8];
            above.step(modes.taken.into());
            self.end += usize::from(modes.count);
            self.skip(modes.len.into());
        } else if let Some((count, len)) = modes.row_end(near, self.width) {
            a0 = self.width;
            self.end += count;
            self.skip(len);
        } else {
            let stop = self.position + u32::from(modes.len);
            while self.position < stop && a0 < self.width {
                a0 = self.read_mode(above, a0)?;
            }
        }
        Ok(a0)
    }

    /// Reads one vertical or pass code.
    #[inline(always)]
    fn read_mode(&mut self, above: &mut Cursor<'_>, a0: u32) -> Reading {
        let mode = MODES[(self.bits >> 57) as usize];
        above.step(mode.pass.into());
        let a1 = above.get(1).ok_or(Fault(a0))?.checked_add_signed(mode.offset.into());
        let a1 = a1.filter(|&a1| a1 >= a0 && mode.len > 0).ok_or(Fault(a0))?;
        self.skip(mode.len.into());
        if a1 < self.width {
            self.push(a1)?;
            self.end -= usize::from(mode.pass);
            above.step(if mode.offset < 0 && above.get(0) > Some(a1) { -1 } else { 1 });
            above.seek(a1).ok_or(Fault(a1))?;
        }
        Ok(a1)
    }

    #[inline(always)]
    fn read_horizontal(&mut self, above: &mut Cursor<'_>, a0: u32) -> Reading {
        self.reload();
        self.skip(HORIZONTAL.len.into());
        let colour = self.colour();
        let a1 = self.read_run(a0, colour)?;
        if a1 < self.width {
            self.push(a1)?;
        }
        let a2 = self.read_run(a1, colour ^ 1)?;
        if a2 < self.width {
            self.push(a2)?;
            // The first step of the search for `b1` is frequent and unpredictable, so take it
            // without a branch.
            above.step(2 * isize::from(!SMALL && above.get(1).ok_or(Fault(a2))? <= a2));
            above.seek(a2).ok_or(Fault(a2))?;
        }
        Ok(a2)
    }

    /// Reads the make-up codes and the terminating code of a run that begins at pixel `start`. It
    /// needs 13 valid bits on entry, and reloads after each make-up code.
    #[cfg_attr(not(feature = "small"), inline(always))]
    fn read_run(&mut self, start: u32, colour: usize) -> Reading {
        let mut run = 0;
        loop {
            let (pixels, len) = run_code(colour, self.bits);
            self.skip(len);
            run += pixels;
            if pixels < 64 {
                return if len == 0 { Err(Fault(start + run)) } else { Ok(start + run) };
            }
            if run > self.width + MAX_MAKE_UP {
                return Err(Fault(start + run));
            }
            self.reload();
        }
    }

    /// The colour of the run that is being read.
    #[inline(always)]
    fn colour(&self) -> usize {
        (self.end - FIRST) % 2
    }

    /// Appends a changing element to the list.
    #[inline(always)]
    fn push(&mut self, change: u32) -> Reading<()> {
        self.packing.put(self.list, self.end, change).ok_or(Fault(change))?;
        self.end += 1;
        Ok(())
    }

    /// Reloads `bits` from `position`. Call it between a table look-up and the matching `skip`: the
    /// load then runs in parallel with the look-up, and adds no latency.
    #[inline(always)]
    fn reload(&mut self) {
        self.bits = peek(self.bytes, self.position);
    }

    #[inline(always)]
    fn skip(&mut self, len: u32) {
        self.bits <<= len;
        self.position += len;
    }
}
