//! Decides what follows a whole row, where the bits alone leave that open.
//!
//! Seven zeros of padding and a row that starts with four look like an EOL. Bits that are no EOL
//! may be a row that lacks one, an empty run, an EOL with a flipped bit, or the rest of a row that
//! ended too early. Each reading is tried on the next row, and the one that gives a whole row wins.
//! The last row is held back meanwhile, so that it is delivered with the verdict on it.
//!
//! [`Decoder::sequel`] only looks, and names what it finds. [`Decoder::judge_held_row`] acts on that.

use super::{
    Decoder,
    careful::{Decision, Reading, Turn},
};
use crate::{
    Policy, Repairs,
    codec::fax::{
        changes::FIRST,
        codes::EOL_ZEROS,
        empty_runs::empty_run_len,
        flag::Flag,
        gap::{Gap, is_double_eol},
        options::Coding,
        read_row::{Attempt, Parsed},
        tally::Tally,
    },
};

/// The most empty runs that are taken after a row's end. They stay within the look-ahead.
const MAX_EMPTY_RUNS: u32 = 4;

/// What follows the held row.
enum Sequel {
    /// A gap, or a fault, that the reading of the next row deals with.
    Gap,
    /// A gap whose reading is confirmed.
    Sure(Next),
    /// A gap with a likeliest reading, which no sound row confirms.
    Likely(Reading),
    /// Runs of length 0 up to `end`, and then a gap.
    EmptyRuns { end: u32, next: Next },
    /// An EOL with a flipped bit.
    FlippedEol(Reading),
    /// A flipped bit in the fill, which ends here.
    StrayOne(u32),
    /// Bits that are no row, to be skipped up to an EOL. They show that the held row may be damaged.
    Stray(Attempt),
    /// The page's first EOL, from this bit on. The held row was noise.
    FirstEol(u32),
}

/// Where the next row starts, and that row if it is in the current list.
#[derive(Clone, Copy)]
struct Next {
    reading: Reading,
    row: Option<Parsed>,
}

/// How well a [`Reading`] fits.
#[derive(Clone, Copy)]
enum Fit {
    No(Reading),
    /// It gives a whole row whose padding is not zeros, or an EOL at the end of the input.
    Weak(Reading),
    Good(Next),
}

impl Decoder<'_> {
    /// Whether the bits after the last row have only one reading.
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

    /// Moves on from the held row, which is delivered unless it was only noise.
    pub(super) fn judge_held_row(&mut self) -> Decision<Turn> {
        let (at, policy) = (self.input.window.position, self.layout.policy);
        let sequel = self.sequel(at)?;
        self.page.is_held = Flag::OFF;
        match sequel {
            Sequel::Gap => {}
            Sequel::Sure(next) => self.go_to_next(next),
            Sequel::Likely(reading) => {
                self.go_to(reading);
                self.page.used = self.input.used_at(reading.start);
            }
            Sequel::EmptyRuns { end, next } => {
                self.go_to_next(next);
                self.page.used = self.input.used_at(end + self.layout.padding(end));
                self.repair(Repairs::FRAMING)?;
            }
            Sequel::FlippedEol(reading) => {
                self.go_to(reading);
                self.repair(Repairs::FRAMING)?;
            }
            Sequel::StrayOne(end) => {
                self.input.window.position = end;
                self.page.tally.damage(policy, self.offset(at))?;
            }
            Sequel::Stray(attempt) => {
                self.check_support(&attempt)?;
                self.page.gap.lost = Flag::ON;
                self.page.tally.fault(policy, self.offset(at))?;
            }
            Sequel::FirstEol(from) => {
                self.lines.start_page(self.layout.width)?;
                (self.page.tally, self.page.gap) = (Tally::default(), Gap::default());
                (self.page.row.end, self.page.gap.lost) = (FIRST as u32, Flag::ON);
                self.input.window.position = from;
                self.page.tally.fault(policy, 0)?;
                return Ok(Turn::NoRowYet);
            }
        }
        Ok(Turn::Row)
    }

    fn go_to_next(&mut self, Next { reading, row }: Next) {
        self.go_to(reading);
        if let Some(row) = row {
            (self.page.next, self.page.has_next) = (row, Flag::ON);
        }
    }

    /// The likeliest meaning of the bits at `at`.
    fn sequel(&mut self, at: u32) -> Decision<Sequel> {
        if let Some(sequel) = self.telling_sequel(at)? {
            return Ok(sequel);
        }
        match self.best_reading(at)? {
            Fit::Good(next) => Ok(Sequel::Sure(next)),
            fit => self.irregular_sequel(at, fit),
        }
    }

    /// What is likelier than any row, even where the bits could be one.
    fn telling_sequel(&mut self, at: u32) -> Decision<Option<Sequel>> {
        let is_unpadded_end_mark = self.layout.align_bits == 8 && is_double_eol(&self.input, at);
        let is_word_padded = self.page.gap.is_word_padding(&self.input, &self.layout, at);
        if is_unpadded_end_mark || is_word_padded || self.input.newline_after(at).is_some() {
            return Ok(Some(Sequel::Gap));
        }
        // The code of an empty run is also a row in 2D, but after an EOL the run is likelier.
        if self.page.gap.after_framed_row.is_on()
            && let Some(runs) = self.empty_runs(at, false)?
        {
            return Ok(Some(runs));
        }
        if self.expects_eol()
            && let Some(reading) = self.after_flipped_eol(at)?
        {
            return Ok(Some(Sequel::FlippedEol(reading)));
        }
        if let Some(end) = self.after_stray_one(at)? {
            return Ok(Some(Sequel::StrayOne(end)));
        }
        // Two bits of noise can be a 2D row, and no regular page starts with one.
        let is_2d = self.page.row.is_2d.is_on();
        Ok(if is_2d { self.end_of_noise(at)?.map(Sequel::FirstEol) } else { None })
    }

    /// What is left when no reading gives a sound row, and `fit` is the best.
    fn irregular_sequel(&mut self, at: u32, fit: Fit) -> Decision<Sequel> {
        if let Some(runs) = self.empty_runs(at, true)? {
            return Ok(runs);
        }
        if let Some(reading) = self.after_flipped_eol(at)? {
            return Ok(Sequel::FlippedEol(reading));
        }
        match fit {
            Fit::Weak(reading) => return Ok(Sequel::Likely(reading)),
            Fit::No(reading) if reading.eols > 0 && self.page.framed_rows > 0 => {
                return Ok(Sequel::Likely(reading));
            }
            _ => {}
        }
        if let Some(from) = self.end_of_noise(at)? {
            return Ok(Sequel::FirstEol(from));
        }
        let attempt = self.attempt_at(at + self.layout.padding(at))?;
        let is_stray = self.is_stray(&attempt) && !self.has_all_rows();
        Ok(if is_stray { Sequel::Stray(attempt) } else { Sequel::Gap })
    }

    /// Tries the readings of the gap at `at`, the likelier first, up to one that is good. Of two that
    /// fail, it gives the EOL.
    fn best_reading(&mut self, at: u32) -> Decision<Fit> {
        let zeros = self.input.zeros(at);
        let bare = Reading { start: at + self.layout.padding(at), eols: 0 };
        let (framed_rows, rows) = (self.page.framed_rows as usize, self.page.tally.report.rows);
        if zeros < EOL_ZEROS {
            // Where damage is known and no EOL has been missing, a row without one is more damage.
            let is_damaged = self.page.tally.report.damaged_rows > 0;
            let is_damage =
                framed_rows == rows && is_damaged && self.layout.policy == Policy::Salvage;
            return if is_damage { Ok(Fit::No(bare)) } else { self.fit_of(bare) };
        }
        let framed = Reading { start: at + zeros + 1, eols: 1 };
        let is_framed_likelier = (framed_rows > 0 && framed.start.is_multiple_of(8))
            || (framed_rows == rows && (rows > 1 || self.layout.eol));
        let mut best = Fit::No(framed);
        for reading in if is_framed_likelier { [framed, bare] } else { [bare, framed] } {
            match (self.fit_of(reading)?, best) {
                (good @ Fit::Good(_), _) => return Ok(good),
                (weak @ Fit::Weak(_), Fit::No(_)) => best = weak,
                _ => {}
            }
        }
        Ok(best)
    }

    fn fit_of(&mut self, reading: Reading) -> Decision<Fit> {
        self.settled(reading.start)?;
        let after_tag = reading.start + u32::from(self.layout.coding == Coding::G3TwoD);
        if reading.eols > 0 && self.input.is_break(after_tag + self.layout.padding(after_tag)) {
            let is_at_end = after_tag + self.input.zeros(after_tag) >= self.input.end();
            return Ok(if is_at_end {
                Fit::Weak(reading)
            } else {
                Fit::Good(Next { reading, row: None })
            });
        }
        let attempt @ Attempt { row, .. } = self.attempt(reading)?;
        let has_bad_padding = self.input.zeros(row.stop) < self.layout.padding(row.stop)
            && self.empty_run_len(&row, row.stop, 0) == 0;
        Ok(match (self.is_whole(&attempt), has_bad_padding) {
            (false, _) => Fit::No(reading),
            (true, true) => Fit::Weak(reading),
            (true, false) => Fit::Good(Next { reading, row: Some(row) }),
        })
    }

    /// Finds runs of length 0 after the row's last pixel, if a break follows them, or a whole row
    /// `or_row`.
    fn empty_runs(&mut self, mut end: u32, or_row: bool) -> Decision<Option<Sequel>> {
        for count in 0..MAX_EMPTY_RUNS {
            let len @ 1.. = self.empty_run_len(&self.page.row, end, count) else { break };
            end += len;
            self.settled(end)?;
            if end > self.input.end() {
                break;
            }
            let is_break =
                self.input.is_break(end) && self.input.is_break(end + self.layout.padding(end));
            if is_break || self.input.newline_after(end).is_some() {
                let next = Next { reading: Reading { start: end, eols: 0 }, row: None };
                return Ok(Some(Sequel::EmptyRuns { end, next }));
            }
            if or_row && let Fit::Good(next) = self.best_reading(end)? {
                return Ok(Some(Sequel::EmptyRuns { end, next }));
            }
        }
        Ok(None)
    }

    /// The bits of the empty run at `at`, which follows `row` and `count` others; 0 if there is none.
    fn empty_run_len(&self, row: &Parsed, at: u32, count: u32) -> u32 {
        let is_next_row = self.layout.coding == Coding::G4 && self.page.framed_rows == 0;
        if is_next_row { 0 } else { empty_run_len(self.input.bytes(), row, at, count) }
    }

    /// Finds an EOL at `at` in which one bit is flipped, if a whole row and a break follow it.
    pub(super) fn after_flipped_eol(&mut self, at: u32) -> Decision<Option<Reading>> {
        let before = self.input.zeros(at);
        let after = self.input.zeros(at + before + 1);
        let has_eols = self.layout.eol || self.page.framed_rows > 0;
        if !has_eols || before.max(after) >= EOL_ZEROS || before + 1 + after < EOL_ZEROS {
            return Ok(None);
        }
        let reading = Reading { start: at + before + after + 2, eols: 1 };
        let attempt = self.attempt(reading)?;
        Ok(self.is_confirmed(&attempt).then_some(reading))
    }
}
