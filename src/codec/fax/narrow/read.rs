//! Reads the codes of a regular row into its list of changes.
//!
//! Each reader gives `None` unless the runs end just at the width. Neither checks that the changes
//! rise, which is cheaper to do afterwards, for 16 at a time.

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

/// The steps between two checks of the lists' bounds.
const STRIDE: usize = 4;
/// The changes of either list that those steps can reach, for all that their types show.
pub(super) const REACH: usize = 16 * STRIDE + 8;

/// A row that is being read.
pub(super) struct Row<'a> {
    bytes: &'a [u8],
    pub position: u32,
    /// For single codes, the bits at `position`; fewer are valid with each `skip` since a `reload`.
    bits: u64,
    list: &'a mut [u16],
    /// The index after the last change.
    pub end: usize,
    a0: u32,
    width: u32,
}

/// The row above, and how far a 2D row has got in it.
struct Above<'a> {
    list: &'a [u16],
    /// The index of the first sentinel. They rise, so that no step fits there by chance.
    end: usize,
    /// The index of the change before `b1`.
    before: usize,
}

/// The kind of a 2D row's last code.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum LastCode {
    Vertical,
    Horizontal,
}

/// Where reading by steps stopped.
enum Stop {
    RowEnd,
    /// Single codes must get from this phase up to this position.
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

    /// `above` has its first sentinel at `above_end`.
    #[inline(always)]
    pub fn read_2d(&mut self, s: Avx2, above: &[u16], above_end: usize) -> Option<LastCode> {
        let mut above = Above { list: above, end: above_end, before: FIRST - 1 };
        let (mut phase, mut patience) = (Phase::new(0, WHITE), 0);
        // Only for the first code may `b1` be where `a0` is.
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
            // Where changes are dense, as in a dithered picture, steps fail too often to pay.
            patience = if self.position - start < 48 { 2 * patience + 4 } else { 0 }.min(200);
            stop += patience;
            self.reload();
        }
    }

    /// Takes steps, without a branch on what they hold, up to one that may not fit the row above.
    #[inline(always)]
    fn read_steps(&mut self, s: Avx2, above: &mut Above<'_>, phase: Phase) -> Option<Stop> {
        let mut ahead = Ahead::new(self.bytes, self.position, phase)?;
        let (lists, mut rooms) =
            (Windows::<REACH, _>::new(above.list), WindowsMut::<REACH, _>::new(self.list));
        // `a0` is `base + offset`; the sum is made when the next step needs it.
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
        // As a rule a row ends in a code for "no offset" from the first sentinel.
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

    /// Reads one mode, or the rest of one. Gives its kind if it ends the row.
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
            // The first step of the search is too common and too erratic for a branch.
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

/// Looks steps up one ahead of their use, so that a mispredicted branch does not delay the chain.
struct Ahead<'a> {
    bytes: &'a [u8],
    /// Where `bits` were loaded.
    loaded_at: u32,
    /// The bits after the next step. A one follows them, whose place counts those that were used.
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

    /// Gives the next step. The bits last for [`STRIDE`] steps after a `RELOAD`.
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

    /// The position after the step that was given last.
    #[inline(always)]
    fn position(&self) -> u32 {
        self.loaded_at + self.bits.trailing_zeros() - self.link.len()
    }
}
