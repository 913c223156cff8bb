//! Reads the codes of one row into its list of changes.

use super::{
    changes::{self, Cursor, FIRST, Lines},
    codes::{HORIZONTAL, MAX_MAKE_UP, MODES, UNCOMPRESSED_1D, UNCOMPRESSED_2D, run_code},
    groups::{Modes, Runs},
    input::peek,
};
use crate::simd::Simd;

/// Why the reading of a row stopped.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Outcome {
    /// The runs add up to the width.
    Whole,
    /// The last run passes the width.
    Overlong,
    /// The next code is the switch to uncompressed mode.
    Uncompressed,
    /// The next bits are no code, or one that cannot be there.
    Invalid,
}

#[derive(Clone, Copy)]
pub(super) struct Attempt {
    pub outcome: Outcome,
    pub is_2d: bool,
    /// The position after the last code that was read.
    pub stop: u32,
    /// The index after the last change.
    pub end: usize,
}

/// Fills `lines.current` from the codes at `start`. A row that stops short is white from there on.
#[inline(always)]
pub(super) fn read_row<S: Simd>(
    s: S,
    bytes: &[u8],
    start: u32,
    is_2d: bool,
    lines: &mut Lines<'_>,
    width: u32,
) -> Attempt {
    let list = changes::room(lines.current);
    let reference = &*lines.reference;
    // A function of its own has the registers to itself.
    let (outcome, stop, mut end) = s.enter(
        #[inline(always)]
        move || {
            let mut row = Row { bytes, position: start, bits: 0, list, end: FIRST, width };
            let reach = if is_2d { row.read_2d(reference) } else { row.read_1d() };
            (row.outcome(reach, is_2d), row.position, row.end)
        },
    );
    if !matches!(outcome, Outcome::Whole | Outcome::Overlong) {
        end -= (end - FIRST) % 2;
    }
    changes::close(lines.current, end, width);
    Attempt { outcome, is_2d, stop, end }
}

/// A row being read. Its readers give the pixel where the last run ends, or `None` at a fault.
struct Row<'a> {
    bytes: &'a [u8],
    position: u32,
    /// The bits at `position`; fewer are valid with each `skip` since the last `reload`.
    bits: u64,
    list: &'a mut [u32],
    end: usize,
    width: u32,
}

impl Row<'_> {
    #[inline(always)]
    fn read_1d(&mut self) -> Option<u32> {
        let mut a0 = 0;
        loop {
            self.reload();
            a0 = self.read_run_groups(a0)?;
            a0 += self.read_run(self.colour())?;
            if a0 >= self.width {
                return Some(a0);
            }
            self.push(a0)?;
        }
    }

    /// Stops at a long code, or at a group that reaches the end of the row.
    #[inline(always)]
    fn read_run_groups(&mut self, mut a0: u32) -> Option<u32> {
        let mut key = Runs::key(self.colour());
        loop {
            let runs = Runs::at(key, self.bits);
            self.reload();
            if runs.len() == 0 || a0 + runs.pixels() >= self.width {
                return Some(a0);
            }
            a0 += runs.pixels();
            *self.list.get_mut(self.end..)?.first_chunk_mut()? = [a0 - runs.second(), a0];
            self.end += runs.count();
            self.skip(runs.len());
            key = runs.next_key();
        }
    }

    #[inline(always)]
    fn read_2d(&mut self, reference: &[u32]) -> Option<u32> {
        let mut above = Cursor::new(reference);
        let mut a0 = 0;
        self.reload();
        while a0 < self.width {
            a0 = if HORIZONTAL.starts(self.bits) {
                self.read_horizontal(&mut above, a0)?
            } else {
                self.read_mode_group(&mut above, a0)?
            };
        }
        Some(a0)
    }

    #[inline(always)]
    fn read_mode_group(&mut self, above: &mut Cursor<'_>, mut a0: u32) -> Option<u32> {
        let modes = Modes::at(self.bits);
        self.reload();
        let (near, changes) = (above.near()?, self.list.get_mut(self.end..)?.first_chunk_mut()?);
        let holds = modes.apply(near, changes);
        if modes.len == 0 || changes[0] < a0 {
            return None;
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
        Some(a0)
    }

    /// Reads one vertical or pass code.
    #[inline(always)]
    fn read_mode(&mut self, above: &mut Cursor<'_>, a0: u32) -> Option<u32> {
        let mode = MODES[(self.bits >> 57) as usize];
        self.skip(mode.len.into());
        above.step(mode.pass.into());
        let &[before, b] = above.near()?;
        let a1 = b.checked_add_signed(mode.offset.into()).filter(|&a1| a1 >= a0)?;
        if a1 < self.width {
            self.push(a1)?;
            self.end -= usize::from(mode.pass);
            above.step(if before > a1 { -1 } else { 1 });
            above.seek(a1)?;
        }
        Some(a1)
    }

    #[inline(always)]
    fn read_horizontal(&mut self, above: &mut Cursor<'_>, a0: u32) -> Option<u32> {
        self.reload();
        self.skip(HORIZONTAL.len.into());
        let colour = self.colour();
        let a1 = a0 + self.read_run(colour)?;
        let a2 = a1 + self.read_run(colour ^ 1)?;
        if a1 < self.width {
            self.push(a1)?;
        }
        if a2 < self.width {
            self.push(a2)?;
            // The first step of the search is too common and too erratic for a branch.
            above.step(2 * isize::from(above.near::<2>()?[1] <= a2));
            above.seek(a2)?;
        }
        Some(a2)
    }

    /// Needs 13 valid bits, and takes no more than that without reloading.
    #[inline(always)]
    fn read_run(&mut self, colour: usize) -> Option<u32> {
        let mut run = 0;
        loop {
            let (pixels, len) = run_code(colour, self.bits);
            self.skip(len);
            run += pixels;
            if pixels < 64 {
                return (len != 0).then_some(run);
            }
            if run > self.width + MAX_MAKE_UP {
                return None;
            }
            self.reload();
        }
    }

    #[inline(always)]
    fn outcome(&self, reach: Option<u32>, is_2d: bool) -> Outcome {
        let uncompressed = if is_2d { UNCOMPRESSED_2D } else { UNCOMPRESSED_1D };
        match reach {
            Some(reach) if reach == self.width => Outcome::Whole,
            Some(_) => Outcome::Overlong,
            None if uncompressed.starts(peek(self.bytes, self.position)) => Outcome::Uncompressed,
            None => Outcome::Invalid,
        }
    }

    /// The colour of the run that is being read.
    #[inline(always)]
    fn colour(&self) -> usize {
        (self.end - FIRST) % 2
    }

    #[inline(always)]
    fn push(&mut self, change: u32) -> Option<()> {
        *self.list.get_mut(self.end)? = change;
        self.end += 1;
        Some(())
    }

    /// Between a look-up and its `skip`, the load overlaps the look-up and delays nothing.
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
