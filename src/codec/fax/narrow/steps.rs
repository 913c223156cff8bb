//! The table that decodes all the 2D codes within 10 bits with one look-up.
//!
//! An entry is called a step. It has up to four parts, in this order:
//!
//! 1. the remaining runs of a horizontal mode;
//! 2. vertical codes;
//! 3. pass codes;
//! 4. the code that starts the next horizontal mode.

use crate::codec::fax::codes::{HORIZONTAL, MODES, run_code};

pub(super) const STEP_BITS: u32 = 10;
/// The `pixels` of a step whose first code is too long or invalid. The value moves `a0` past the
/// end of any row, so the reader stops without needing a separate test.
const UNKNOWN: u16 = 0x8000;

/// The reader's state between two steps: which run of a horizontal mode comes next, if any, and the
/// current colour. The value is the offset of that state's section of the table.
#[derive(Clone, Copy)]
#[repr(u16)]
pub(super) enum Phase {
    White = 0,
    Black = 1 << STEP_BITS,
    SecondRunWhite = 2 << STEP_BITS,
    SecondRunBlack = 3 << STEP_BITS,
    FirstRunWhite = 4 << STEP_BITS,
    FirstRunBlack = 5 << STEP_BITS,
}

impl Phase {
    /// `runs_left` is the number of runs left in a horizontal mode, or 0 between modes.
    #[inline(always)]
    pub const fn new(runs_left: usize, colour: usize) -> Self {
        Self::of_index((2 * runs_left + colour) << STEP_BITS)
    }

    /// Returns the phase in which the step at table index `index` starts.
    #[inline(always)]
    pub const fn of_index(index: usize) -> Self {
        match index >> STEP_BITS {
            0 => Self::White,
            1 => Self::Black,
            2 => Self::SecondRunWhite,
            3 => Self::SecondRunBlack,
            4 => Self::FirstRunWhite,
            _ => Self::FirstRunBlack,
        }
    }

    #[inline(always)]
    pub const fn runs_left(self) -> usize {
        self as usize >> STEP_BITS >> 1
    }

    const fn colour(self) -> usize {
        self as usize >> STEP_BITS & 1
    }

    /// Returns the table index of the step in the high bits of `bits`.
    #[inline(always)]
    pub fn index(self, bits: u64) -> usize {
        self as usize + (bits >> (64 - STEP_BITS)) as usize
    }
}

/// The part of a step that the next look-up depends on: the next phase plus the step's length in
/// bits. Links have their own table, which is small enough to stay in the cache.
#[derive(Clone, Copy)]
pub(super) struct Link(u16);

impl Link {
    #[inline(always)]
    pub fn len(self) -> u32 {
        u32::from(self.0) % 64
    }

    /// Returns the table index of the next step, which is in the high bits of `bits`.
    #[inline(always)]
    pub fn next_index(self, bits: u64) -> usize {
        (usize::from(self.0) & 7 << STEP_BITS) + (bits >> (64 - STEP_BITS)) as usize
    }
}

/// A number from 0 to 8. The compiler knows the range of an enum, so it can omit the bounds checks
/// of indices that are computed from one.
#[derive(Clone, Copy)]
#[rustfmt::skip]
pub(super) enum Few { N0, N1, N2, N3, N4, N5, N6, N7, N8 }

impl Few {
    const fn new(number: usize) -> Self {
        use Few::*;
        [N0, N1, N2, N3, N4, N5, N6, N7, N8][number]
    }
}

#[derive(Clone, Copy)]
#[repr(C, align(16))]
pub(super) struct Step {
    /// One byte for each vertical code. The high 4 bits are `a1 - b1`. The low 4 are the number of
    /// bits from the start of the step to the end of that code.
    pub verticals: [u8; 8],
    /// The number of pixels up to the end of the first run.
    pub first_pixels: u16,
    /// The total number of pixels in the step's run codes.
    pub pixels: u16,
    /// The number of runs that end in this step.
    pub runs: Few,
    /// The number of changing elements that the step consumes from the reference line.
    pub taken: Few,
    /// The number of vertical codes.
    pub count: Few,
    /// The final `a0`, minus the last changing element consumed from the reference line.
    pub last_offset: i8,
}

const LEN: usize = 6 << STEP_BITS;

#[repr(C, align(64))]
pub(super) struct Table {
    pub steps: [Step; LEN],
    pub links: [Link; LEN],
}

pub(super) static TABLE: Table = {
    let (step, link) = parse(0);
    let (mut table, mut i) = (Table { steps: [step; LEN], links: [link; LEN] }, 0);
    while i < LEN {
        (table.steps[i], table.links[i]) = parse(i);
        i += 1;
    }
    table
};

const fn parse(index: usize) -> (Step, Link) {
    let (bits, phase) = ((index as u64) << (64 - STEP_BITS), Phase::of_index(index));
    let (mut runs_left, mut colour, mut len) = (phase.runs_left(), phase.colour(), 0);
    let (mut first_pixels, mut pixels, mut runs) = (0, 0, 0);
    while runs_left > 0 {
        let (run, code_len) = run_code(colour, bits << len);
        if code_len == 0 || len + code_len > STEP_BITS {
            break;
        }
        (len, pixels) = (len + code_len, pixels + run as u16);
        if run < 64 {
            first_pixels = if runs == 0 { pixels } else { first_pixels };
            (runs, runs_left, colour) = (runs + 1, runs_left - 1, colour ^ 1);
        }
    }
    let (mut verticals, mut taken, mut count, mut last_offset) = ([0; 8], 0, 0, 0);
    while runs_left == 0 {
        if HORIZONTAL.starts(bits << len) && len + HORIZONTAL.len as u32 <= STEP_BITS {
            (len, runs_left) = (len + HORIZONTAL.len as u32, 2);
            break;
        }
        let mode = MODES[(bits << len >> 57) as usize];
        let takes = 1 + mode.pass as usize;
        let fits = len + mode.len as u32 <= STEP_BITS && taken + takes <= verticals.len();
        if mode.len == 0 || !fits || (mode.pass == 0 && taken > count) {
            break;
        }
        (len, taken, last_offset) = (len + mode.len as u32, taken + takes, mode.offset);
        if mode.pass == 0 {
            verticals[count] = (mode.offset as u8) << 4 | len as u8;
            (count, colour) = (count + 1, colour ^ 1);
        }
    }
    let (runs, taken, count) = (Few::new(runs), Few::new(taken), Few::new(count));
    let pixels = if len == 0 { UNKNOWN } else { pixels };
    let step = Step { verticals, first_pixels, pixels, runs, taken, count, last_offset };
    (step, Link(Phase::new(runs_left, colour) as u16 + len as u16))
}
