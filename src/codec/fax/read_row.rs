//! Reads the codes of one row into its list of changes.

use super::{
    changes::{self, Cursor, FIRST, Lines},
    codes::{
        BLACK, HORIZONTAL, MAX_MAKE_UP, MODES, UNCOMPRESSED_1D, UNCOMPRESSED_2D, WHITE, run_code,
    },
    input::peek,
    write_row::cold,
};
use crate::simd::dispatch;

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
pub(super) fn read_row(
    bytes: &[u8],
    start: u32,
    is_2d: bool,
    lines: &mut Lines<'_>,
    width: u32,
) -> Attempt {
    let (list, reference) = (changes::room(lines.current), &*lines.reference);
    let (outcome, stop, mut end) = dispatch!(|_s| {
        let mut row = Row { bytes, position: start, bits: 0, list, end: FIRST, width };
        let reach = if is_2d { row.read_2d(reference) } else { row.read_1d() };
        (row.outcome(reach, is_2d), row.position, row.end)
    });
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
            for colour in [WHITE, BLACK] {
                a0 += self.read_run(colour)?;
                if a0 >= self.width {
                    return Some(a0);
                }
                self.push(a0)?;
            }
        }
    }

    #[inline(always)]
    fn read_2d(&mut self, reference: &[u32]) -> Option<u32> {
        let mut above = Cursor::new(reference);
        let mut a0 = 0;
        self.reload();
        loop {
            let mode = MODES[(self.bits >> 57) as usize];
            // Loaded beside the table look-up, and not after it.
            self.reload();
            if mode.len == 0 {
                a0 = self.read_horizontal(a0)?;
                if a0 >= self.width {
                    return Some(a0);
                }
                above.seek(a0)?;
                continue;
            }
            // Pass and vertical mode share one path, since no CPU can predict which comes next.
            self.skip(mode.len.into());
            above.step(mode.pass.into());
            let [before, b, after] = above.around()?;
            let a1 = b.wrapping_add_signed(mode.offset.into());
            if (a1 as i32) < a0 as i32 {
                return None;
            }
            a0 = a1;
            if a0 >= self.width {
                return Some(a0);
            }
            *self.list.get_mut(self.end)? = a0;
            self.end += usize::from(mode.pass ^ 1);
            above.step(1);
            if before > a0 || after <= a0 {
                cold();
                above.step(if before > a0 { -2 } else { 2 });
                above.seek(a0)?;
            }
        }
    }

    #[inline(always)]
    fn read_horizontal(&mut self, a0: u32) -> Option<u32> {
        if !HORIZONTAL.starts(self.bits) {
            return None;
        }
        self.skip(HORIZONTAL.len.into());
        let colour = (self.end - FIRST) % 2;
        let a1 = a0 + self.read_run(colour)?;
        let a2 = a1 + self.read_run(colour ^ 1)?;
        for change in [a1, a2] {
            if change < self.width {
                self.push(change)?;
            }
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

    #[inline(always)]
    fn push(&mut self, change: u32) -> Option<()> {
        *self.list.get_mut(self.end)? = change;
        self.end += 1;
        Some(())
    }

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
