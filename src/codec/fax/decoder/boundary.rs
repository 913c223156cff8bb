//! Decides what follows a whole row, where the bits alone leave that open.
//!
//! Seven zeros of padding and a row that starts with four look like an EOL. Bits that are no EOL
//! may be a row that lacks one, an empty run, an EOL with a flipped bit, or the rest of a row that
//! ended too early. Each reading is tried on the next row, and the one that gives a whole row wins.
//! The last row is held back meanwhile, so that it is delivered with the verdict on it.

use super::Decoder;
use crate::{
    Policy, Repairs, Result, Step,
    codec::fax::{
        changes::FIRST,
        codes::EOL_ZEROS,
        empty_runs::empty_run_len,
        flag::Flag,
        gap::{Gap, is_double_eol},
        options::Coding,
        read_row::{Outcome, Parsed},
        tally::Tally,
    },
};

/// How far noise before a page's first EOL is searched, unless the options promise EOLs.
const NOISE_BITS: u32 = 8 * 2048;
/// The most empty runs that are taken after a row's end. They stay within the look-ahead.
const MAX_EMPTY_RUNS: u32 = 4;
/// The most zeros that a code ends in.
const TRAILING_ZEROS: u32 = 3;

/// Where a row may start.
#[derive(Clone, Copy)]
struct Reading {
    start: u32,
    eols: u32,
}

/// How well a [`Reading`] fits.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Fit {
    No,
    /// It gives a whole row whose padding is not zeros, or an EOL at the end of the input.
    Weak,
    Good,
}

/// What a search for the first EOL finds.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Found {
    Nothing,
    /// EOLs, but no sound row after any.
    Eols,
    Row,
}

/// Gives `Ok(None)` from the function if the value needs more input.
macro_rules! settled {
    ($option:expr) => {
        match $option {
            Some(value) => value,
            None => return Ok(None),
        }
    };
}

impl Decoder<'_> {
    /// Whether the bits after the last row have only one reading.
    #[inline(always)]
    pub(super) fn has_plain_end(&self) -> bool {
        if self.layout.is_bare_g4() && self.page.framed_rows == 0 {
            return true;
        }
        let at = self.input.window.position;
        let zeros = self.input.zeros(at);
        zeros >= EOL_ZEROS + self.layout.padding(at)
            || (self.page.framed_rows == 0
                && zeros < EOL_ZEROS
                && !self.may_be_noise()
                && self.empty_run_len(&self.page.row, at, 0) == 0)
    }

    /// Gives [`Step::Row`] once the held row may be delivered, and `None` if it was only noise.
    #[inline(never)]
    pub(super) fn judge_held_row(&mut self) -> Result<Option<Step>> {
        let (at, gap) = (self.input.window.position, self.page.gap);
        let Some(is_row) = self.settle_end(at)? else {
            (self.input.window.position, self.page.gap) = (at, gap);
            return Ok(Some(Step::NeedsInput));
        };
        self.page.is_held = Flag::OFF;
        Ok(is_row.then_some(Step::Row))
    }

    /// Moves on from the row that ends at `at`, and gives whether it is a row.
    fn settle_end(&mut self, at: u32) -> Result<Option<bool>> {
        let is_unpadded_end_mark = self.layout.align_bits == 8 && is_double_eol(&self.input, at);
        let is_word_padded = self.page.gap.is_word_padding(&self.input, &self.layout, at);
        if is_unpadded_end_mark || is_word_padded || self.input.newline_after(at).is_some() {
            return Ok(Some(true));
        }
        // The code of an empty run is also a row in 2D, but after an EOL the run is likelier.
        let is_framed = self.page.gap.after_framed_row.is_on();
        if is_framed && settled!(self.pass_empty_runs(at, false)?) {
            return Ok(Some(true));
        }
        // Two bits of noise can be a 2D row, and no regular page starts with one.
        if self.page.row.is_2d.is_on() && settled!(self.pass_noise(at)?) {
            return Ok(Some(false));
        }
        let (fit, reading) = settled!(self.best_reading(at)?);
        if fit == Fit::Good {
            return Ok(Some(true));
        }
        if settled!(self.pass_empty_runs(at, true)?) || settled!(self.pass_flipped_eol(at)?) {
            return Ok(Some(true));
        }
        if fit == Fit::Weak || (reading.eols > 0 && self.page.framed_rows > 0) {
            self.go_to(reading);
            self.page.used = self.input.used_at(reading.start);
            return Ok(Some(true));
        }
        if settled!(self.pass_noise(at)?) {
            return Ok(Some(false));
        }
        self.go_to(Reading { start: at + self.layout.padding(at), eols: 0 });
        let attempt = settled!(self.attempt()?);
        self.input.window.position = at;
        if self.is_stray(&attempt) && !self.has_all_rows() {
            self.check_support(&attempt)?;
            self.page.gap.lost = Flag::ON;
            self.page.tally.fault(self.layout.policy, self.offset(at))?;
        }
        Ok(Some(true))
    }

    /// Tries the readings of the gap at `at`, the likelier first, and takes one that is good.
    /// Otherwise gives the better one; of two that fail, the EOL.
    fn best_reading(&mut self, at: u32) -> Result<Option<(Fit, Reading)>> {
        let (zeros, padding) = (self.input.zeros(at), self.layout.padding(at));
        let bare = Reading { start: at + padding, eols: 0 };
        let (framed_rows, rows) = (self.page.framed_rows as usize, self.page.tally.report.rows);
        // Where damage is known and no EOL has been missing, a row without one is more damage.
        let is_damaged = self.page.tally.report.damaged_rows > 0;
        if zeros < EOL_ZEROS
            && framed_rows == rows
            && is_damaged
            && self.layout.policy == Policy::Salvage
        {
            return Ok(Some((Fit::No, bare)));
        }
        if zeros < EOL_ZEROS {
            return Ok(self.try_reading(bare)?.map(|fit| (fit, bare)));
        }
        let framed = Reading { start: at + zeros + 1, eols: 1 };
        let is_framed_likelier = (framed_rows > 0 && framed.start.is_multiple_of(8))
            || (framed_rows == rows && (rows > 1 || self.layout.eol));
        let mut best = (Fit::No, framed);
        for reading in if is_framed_likelier { [framed, bare] } else { [bare, framed] } {
            let fit = settled!(self.try_reading(reading)?);
            if fit > best.0 {
                best = (fit, reading);
            }
            if fit == Fit::Good {
                break;
            }
        }
        Ok(Some(best))
    }

    /// Goes to a reading, and keeps its row for later if it is good.
    fn try_reading(&mut self, reading: Reading) -> Result<Option<Fit>> {
        self.go_to(reading);
        let start = reading.start;
        settled!(self.input.is_settled(start).then_some(()));
        let after_tag = start + u32::from(self.layout.coding == Coding::G3TwoD);
        let next_eol = self.input.is_break(after_tag + self.layout.padding(after_tag));
        if reading.eols > 0 && next_eol {
            let is_at_end = after_tag + self.input.zeros(after_tag) >= self.input.end();
            return Ok(Some(if is_at_end { Fit::Weak } else { Fit::Good }));
        }
        let attempt = settled!(self.attempt()?);
        let stop = attempt.row.stop;
        Ok(Some(if !self.is_whole(&attempt) {
            Fit::No
        } else if self.input.zeros(stop) < self.layout.padding(stop)
            && self.empty_run_len(&attempt.row, stop, 0) == 0
        {
            Fit::Weak
        } else {
            (self.page.next, self.page.has_next) = (attempt.row, Flag::ON);
            Fit::Good
        }))
    }

    fn go_to(&mut self, reading: Reading) {
        (self.input.window.position, self.page.gap.eols) = (reading.start, reading.eols);
    }

    /// Passes runs of length 0 after the row's last pixel, if a break follows them, or a whole row
    /// `or_row`.
    fn pass_empty_runs(&mut self, start: u32, or_row: bool) -> Result<Option<bool>> {
        let mut at = start;
        for count in 0..MAX_EMPTY_RUNS {
            let len @ 1.. = self.empty_run_len(&self.page.row, at, count) else { break };
            at += len;
            settled!(self.input.is_settled(at).then_some(()));
            let is_plain = self.input.is_break(at + self.layout.padding(at))
                && self.input.is_break(at)
                || self.input.newline_after(at).is_some();
            if is_plain {
                self.go_to(Reading { start: at, eols: 0 });
            }
            if at <= self.input.end()
                && (is_plain || (or_row && settled!(self.best_reading(at)?).0 == Fit::Good))
            {
                self.page.used = self.input.used_at(at + self.layout.padding(at));
                return self.repair(Repairs::FRAMING).map(|()| Some(true));
            }
        }
        Ok(Some(false))
    }

    /// The bits of the empty run at `at`, which follows `row` and `count` others; 0 if there is none.
    fn empty_run_len(&self, row: &Parsed, at: u32, count: u32) -> u32 {
        let is_next_row = self.layout.coding == Coding::G4 && self.page.framed_rows == 0;
        if is_next_row { 0 } else { empty_run_len(self.input.bytes(), row, at, count) }
    }

    /// Passes an EOL in which one bit is flipped, if a whole row and a break follow it.
    #[inline(never)]
    pub(super) fn pass_flipped_eol(&mut self, at: u32) -> Result<Option<bool>> {
        let before = self.input.zeros(at);
        let after = self.input.zeros(at + before + 1);
        let has_eols = self.layout.eol || self.page.framed_rows > 0;
        if !has_eols || before.max(after) >= EOL_ZEROS || before + 1 + after < EOL_ZEROS {
            return Ok(Some(false));
        }
        self.go_to(Reading { start: at + before + after + 2, eols: 1 });
        let attempt = self.attempt()?;
        if attempt.is_some_and(|it| self.is_whole(&it) && self.input.is_break(it.row.stop)) {
            return self.repair(Repairs::FRAMING).map(|()| Some(true));
        }
        self.go_to(Reading { start: at, eols: 0 });
        Ok(attempt.map(|_| false))
    }

    /// Whether the last row is the first of a page that may have EOLs, and came without one.
    #[inline(always)]
    fn may_be_noise(&self) -> bool {
        let may_have_eols = matches!(self.layout.coding, Coding::G3 | Coding::G3TwoD);
        self.page.tally.report.rows == 1
            && self.page.framed_rows == 0
            && (may_have_eols || self.layout.eol)
            && !self.has_all_rows()
    }

    /// Takes back a first row that ends at `at`, if it may be noise and an EOL and a row come later.
    fn pass_noise(&mut self, at: u32) -> Result<Option<bool>> {
        let from = at.saturating_sub(TRAILING_ZEROS);
        let may_be_noise = self.may_be_noise() && !self.input.is_break(at);
        if !may_be_noise || settled!(self.search_first_eol(from)) != Found::Row {
            return Ok(Some(false));
        }
        self.lines.start_page(self.layout.width)?;
        self.page.row.end = FIRST as u32;
        (self.page.tally, self.page.gap) = (Tally::default(), Gap::default());
        (self.input.window.position, self.page.gap.lost) = (from, Flag::ON);
        self.page.tally.fault(self.layout.policy, 0).map(|()| Some(true))
    }

    /// Looks for an EOL and a sound row near the start of a page. Gives `None` if that needs more
    /// input.
    pub(super) fn search_first_eol(&mut self, from: u32) -> Option<Found> {
        let (mut at, limit, mut found) = (from, from + NOISE_BITS, Found::Nothing);
        loop {
            at = self.input.next_break(at, limit);
            self.input.is_settled(at).then_some(())?;
            let zeros = self.input.zeros(at);
            if at > limit || at + zeros >= self.input.end() {
                return Some(found);
            }
            if !self.input.is_one(at + zeros) {
                at += zeros - EOL_ZEROS;
                continue;
            }
            (at, found) = (at + zeros + 1, Found::Eols);
            let attempt = self.attempt_at(at)?;
            // Any lone 1 is a whole 2D row, so that needs an EOL after it too.
            let is_confirmed = !attempt.row.is_2d.is_on() || self.input.is_break(attempt.row.stop);
            let is_tag_alone = attempt.row.is_2d.is_on() && self.input.is_break(at);
            if self.is_whole(&attempt) && is_confirmed && !is_tag_alone {
                return Some(Found::Row);
            }
        }
    }

    /// Zeros from an EOL to a boundary are the start of the row, or else misplaced padding. The
    /// right reading gives a whole row and then an EOL; the one that did so before is tried first.
    #[inline(never)]
    pub(super) fn better_start(&mut self, starts: [u32; 2]) -> Result<Option<u32>> {
        let usual = self.page.pads_after_eol.is_on();
        for padded in [usual, !usual] {
            let attempt = settled!(self.attempt_at(starts[usize::from(padded)]));
            if attempt.outcome == Outcome::Whole && self.input.is_break(attempt.row.stop) {
                if padded && !usual {
                    self.page.pads_after_eol = Flag::ON;
                    self.repair(Repairs::FRAMING)?;
                }
                return Ok(Some(starts[usize::from(padded)]));
            }
        }
        Ok(Some(starts[usize::from(usual)]))
    }
}
