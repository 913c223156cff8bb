//! Decodes the codes of a regular row into a narrow list.
//!
//! A 2D row is read in *steps*. A step is all the codes within the next 10 bits, decoded by one
//! look-up in the table of `steps`:
//!
//! ```text
//! loop:
//!     step = TABLE[phase, next 10 bits]
//!     append the ends of the step's horizontal-mode runs
//!     move b1 to the right of a0
//!     append b1 + offset for all the step's vertical codes, with one vector addition
//!     if the step may not fit the reference line, or reaches its end:
//!         finish the row, or read the same bits again as single codes
//! ```
//!
//! A step assumes that each vertical code consumes the next changing element of the reference line.
//! It *fits* if that is true: no new `a1` is left of the element before its `b1`, and each is left
//! of its `b2`.
//!
//! `read_1d` and `read_2d` return `None` unless the runs add up to exactly the width. They don't
//! check that the positions increase. The caller does that afterwards, 16 elements at a time.

use super::{
    FIRST, rare,
    steps::{Link, Phase, STEP_BITS, Step, TABLE},
};
use crate::{
    codec::fax::{
        codes::{HORIZONTAL, MODES, WHITE, run_code},
        groups::Runs,
        input::peek_padded,
    },
    simd::{Avx2, Windows, WindowsMut, chunk_at, chunk_at_mut},
};
use core::hint::select_unpredictable;

/// The number of steps between two bounds checks of the lists.
const STRIDE: usize = 4;
/// How far [`STRIDE`] steps can advance in either list, as far as the compiler can tell from the
/// types of a step's fields.
pub(super) const REACH: usize = 16 * STRIDE + 8;

/// A row that is being read.
pub(super) struct Row<'a> {
    bytes: &'a [u8],
    pub position: u32,
    /// The input at `position`, for reading single codes. Each `skip` leaves fewer valid bits,
    /// until the next `reload`.
    bits: u64,
    list: &'a mut [u16],
    /// The list index after the last changing element.
    pub end: usize,
    a0: u32,
    width: u32,
}

/// The reference line, and the position of `b1` in it.
struct Above<'a> {
    list: &'a [u16],
    /// The index of the first sentinel. The sentinels increase by 1 each, so that no step fits
    /// there by chance.
    end: usize,
    /// The index of the changing element before `b1`.
    before: usize,
}

/// The mode of the code that ends a 2D row.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum LastCode {
    Vertical,
    Horizontal,
}

/// Why reading by steps stopped.
enum Stop {
    RowEnd,
    /// A step may not fit. Single codes must be read, starting in this phase, up to this bit
    /// position.
    Doubt(Phase, u32),
}

impl<'a> Row<'a> {
    #[inline(always)]
    pub fn new(bytes: &'a [u8], position: u32, list: &'a mut [u16], width: u32) -> Self {
        Self { bytes, position, bits: peek_padded(bytes, position), list, end: FIRST, a0: 0, width }
    }

    #[inline(always)]
    pub fn read_1d(&mut self) -> Option<()> {
        loop {
            let mut key = Runs::key(self.end % 2);
            loop {
                let runs = Runs::at(key, self.bits);
                self.reload();
                if runs.len() == 0 || self.a0 + runs.pixels() >= self.width {
                    break;
                }
                self.a0 += runs.pixels();
                *chunk_at_mut(self.list, self.end)? =
                    [(self.a0 - runs.second()) as u16, self.a0 as u16];
                (self.end, key) = (self.end + runs.count(), runs.next_key());
                self.skip(runs.len());
            }
            self.read_run(self.end % 2)?;
            if self.a0 == self.width {
                return Some(());
            }
            self.push()?;
        }
    }

    /// `above` is the list of the reference line, and `above_end` is the index of its first
    /// sentinel.
    #[inline(always)]
    pub fn read_2d(&mut self, s: Avx2, above: &[u16], above_end: usize) -> Option<LastCode> {
        let mut above = Above { list: above, end: above_end, before: FIRST - 1 };
        let (mut phase, mut patience) = (Phase::new(0, WHITE), 0);
        // `b1` can equal `a0` only at the start of a row, if the reference line starts with black.
        // Steps cannot handle that, so read the first code singly.
        let mut stop = self.position + u32::from(*above.list.get(FIRST)? == 0);
        loop {
            while self.position < stop {
                if let Some(last) = self.read_mode(&mut above, &mut phase)? {
                    return Some(last);
                }
            }
            let start = self.position;
            match self.read_steps(s, &mut above, phase)? {
                Stop::RowEnd => return Some(LastCode::Vertical),
                Stop::Doubt(at, position) => (phase, stop) = (at, position),
            }
            // Where changing elements are dense, as in a dithered picture, steps fail too often to
            // be worthwhile. After each early failure, read singly for longer before trying again.
            patience = if self.position - start < 48 { 2 * patience + 4 } else { 0 }.min(200);
            stop += patience;
            self.reload();
        }
    }

    /// Reads steps until one may not fit the reference line. No branch depends on which modes a
    /// step holds.
    #[inline(always)]
    fn read_steps(&mut self, s: Avx2, above: &mut Above<'_>, phase: Phase) -> Option<Stop> {
        let mut ahead = Ahead::new(self.bytes, self.position, phase)?;
        let (lists, mut rooms) =
            (Windows::<REACH, _>::new(above.list), WindowsMut::<REACH, _>::new(self.list));
        // `a0` is `base + offset`. The addition is left until the next step needs it.
        let (mut base, mut offset) = (self.a0 as u16, 0_u16);
        let (step, fit) = 'steps: loop {
            let (near, room) = (lists.at(above.before)?, rooms.at(self.end)?);
            let left = above.end.wrapping_sub(above.before) as isize;
            let (mut passed, mut written) = (0, 0);
            macro_rules! step {
                ($reload:literal) => {
                    let step = ahead.advance::<$reload>()?;
                    room[written] = base.wrapping_add(offset).wrapping_add(step.first_pixels);
                    base = base.wrapping_add(offset.wrapping_add(step.pixels));
                    room[written + 1] = base;
                    written += step.runs as usize;
                    let before = select_unpredictable(near[passed + 1] <= base, passed + 2, passed);
                    if near[before + 1] <= base {
                        rare();
                        (above.before, self.end) = (above.before + passed, self.end + written);
                        break 'steps (step, 0);
                    }
                    let changes = chunk_at_mut(room, written)?;
                    let fit = s.place_verticals(step.verticals, chunk_at(near, before)?, changes);
                    passed = before + step.taken as usize;
                    if passed as isize >= left || fit != u16::MAX {
                        rare();
                        (above.before, self.end) = (above.before + before, self.end + written);
                        break 'steps (step, fit);
                    }
                    base = select_unpredictable(step.taken as usize > 0, near[passed], base);
                    (offset, written) = (step.last_offset as u16, written + step.count as usize);
                };
            }
            step!(false);
            step!(false);
            step!(true);
            step!(false);
            (above.before, self.end) = (above.before + passed, self.end + written);
        };
        let index =
            (core::ptr::from_ref(step).addr() - TABLE.steps.as_ptr().addr()) / size_of::<Step>();
        let len = TABLE.links.get(index)?.len();
        let start = ahead.position() - len;
        // A row usually ends with a V(0) code whose `b1` is the first sentinel. Check for that.
        let count = above.end.wrapping_sub(above.before + 1);
        if let Some(&len @ 1..16) = step.verticals.get(count)
            && fit.trailing_ones() as usize >= 2 * (count + 1)
        {
            (self.position, self.end) = (start + u32::from(len), self.end + count);
            return Some(Stop::RowEnd);
        }
        (self.position, self.end) = (start, self.end - step.runs as usize);
        self.a0 = base.wrapping_sub(step.pixels).into();
        Some(Stop::Doubt(Phase::of_index(index), start + len.max(1)))
    }

    /// Reads the codes of one mode, or the remaining runs of a horizontal mode. Returns `None` for
    /// invalid codes, and `Some(Some(_))` if the row has ended.
    #[inline(always)]
    fn read_mode(&mut self, above: &mut Above<'_>, phase: &mut Phase) -> Option<Option<LastCode>> {
        let (bits, mut runs_left) = (self.bits, phase.runs_left());
        self.reload();
        if runs_left == 0 && HORIZONTAL.starts(bits) {
            self.skip(HORIZONTAL.len.into());
            runs_left = 2;
        }
        if runs_left > 0 {
            for _ in 0..runs_left {
                self.read_run(self.end % 2)?;
                self.push()?;
            }
            if self.a0 == self.width {
                self.end -= 1 + usize::from(u32::from(*self.list.get(self.end - 2)?) == self.width);
                return Some(Some(LastCode::Horizontal));
            }
            // The first move in the search for `b1` is frequent and unpredictable, so make it
            // without a branch.
            above.before +=
                2 * usize::from(u32::from(*above.list.get(above.before + 1)?) <= self.a0);
        } else {
            let mode = MODES[(bits >> 57) as usize];
            above.before += usize::from(mode.pass);
            let &[before, b] = chunk_at(above.list, above.before)?;
            let a1 = u32::from(b).min(self.width).checked_add_signed(mode.offset.into())?;
            if mode.len == 0 || a1 < self.a0 || a1 + u32::from(mode.pass) > self.width {
                return None;
            }
            self.skip(mode.len.into());
            self.a0 = a1;
            if a1 == self.width {
                return Some(Some(LastCode::Vertical));
            }
            self.push()?;
            self.end -= usize::from(mode.pass);
            above.before = if u32::from(before) > a1 {
                above.before.wrapping_sub(1)
            } else {
                above.before + 1
            };
        }
        while u32::from(*above.list.get(above.before.wrapping_add(1))?) <= self.a0 {
            above.before = above.before.wrapping_add(2);
        }
        *phase = Phase::new(0, self.end % 2);
        Some(None)
    }

    #[inline(always)]
    fn read_run(&mut self, colour: usize) -> Option<()> {
        loop {
            let (pixels, len) = run_code(colour, self.bits);
            self.skip(len);
            self.a0 += pixels;
            if len == 0 || self.a0 > self.width {
                return None;
            }
            if pixels < 64 {
                return Some(());
            }
            self.reload();
        }
    }

    #[inline(always)]
    fn reload(&mut self) {
        self.bits = peek_padded(self.bytes, self.position);
    }

    #[inline(always)]
    fn skip(&mut self, len: u32) {
        (self.bits, self.position) = (self.bits << len, self.position + len);
    }

    #[inline(always)]
    fn push(&mut self) -> Option<()> {
        *self.list.get_mut(self.end)? = self.a0 as u16;
        self.end += 1;
        Some(())
    }
}

/// Looks up each step one step before it is used. Each look-up depends on the previous one, and
/// running ahead keeps a mispredicted branch from delaying that chain.
struct Ahead<'a> {
    bytes: &'a [u8],
    /// The position from which `bits` was loaded.
    loaded_at: u32,
    /// The input bits after the next step. The lowest bit is set to 1 at each load, so the number
    /// of trailing zeros is the number of bits consumed since then.
    bits: u64,
    /// The next step.
    step: &'static Step,
    link: Link,
}

impl<'a> Ahead<'a> {
    #[inline(always)]
    fn new(bytes: &'a [u8], position: u32, phase: Phase) -> Option<Self> {
        let bits = peek_padded(bytes, position) | 1;
        let index = phase.index(bits);
        let (step, link) = (TABLE.steps.get(index)?, *TABLE.links.get(index)?);
        Some(Self { bytes, loaded_at: position, bits: bits << link.len(), step, link })
    }

    /// Returns the next step, and looks up the one after it. One `RELOAD` provides enough bits for
    /// [`STRIDE`] steps.
    #[inline(always)]
    fn advance<const RELOAD: bool>(&mut self) -> Option<&'static Step> {
        const { assert!((STRIDE as u32 + 1) * STEP_BITS <= 56) };
        let (step, index) = (self.step, self.link.next_index(self.bits));
        (self.step, self.link) = (TABLE.steps.get(index)?, *TABLE.links.get(index)?);
        if RELOAD {
            self.loaded_at += self.bits.trailing_zeros();
            self.bits = peek_padded(self.bytes, self.loaded_at) | 1;
        }
        self.bits <<= self.link.len();
        Some(step)
    }

    /// The position after the step that `advance` returned last.
    #[inline(always)]
    fn position(&self) -> u32 {
        self.loaded_at + self.bits.trailing_zeros() - self.link.len()
    }
}
