//! Decides what follows a whole row when the next bits are ambiguous.
//!
//! For example, seven zeros of padding look like an EOL if the next row starts with four more
//! zeros. Bits that are not an EOL can be any of these:
//!
//! - a row whose EOL is missing;
//! - an empty run after the last pixel;
//! - an EOL with a flipped bit;
//! - the rest of a damaged row that reached the width too early.
//!
//! The decoder tries to read the next row under each interpretation, and takes the one that gives a
//! whole row. Meanwhile it holds the previous row, so that the report can tell whether that row is
//! damaged when it is delivered.
//!
//! [`Decoder::sequel`] classifies the bits, and [`Decoder::judge_held_row`] acts on the result.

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

/// The maximum number of empty runs that are skipped after a row. This many fit within the input's
/// look-ahead.
const MAX_EMPTY_RUNS: u32 = 4;

/// What follows the held row.
enum Sequel {
    /// Nothing that needs handling here. Reading the next row will deal with the gap, or with the
    /// fault.
    Gap,
    /// A gap with an interpretation that fits well.
    Sure(Next),
    /// A gap with no interpretation that fits well. This one is the most likely.
    Likely(Reading),
    /// Empty runs up to the position `end`, and then a gap.
    EmptyRuns { end: u32, next: Next },
    /// An EOL with a flipped bit.
    FlippedEol(Reading),
    /// A flipped fill bit. The field is the position after it.
    StrayOne(u32),
    /// Bits that are not a row, and are skipped up to the next EOL. They suggest that the held row
    /// is damaged.
    Stray(Attempt),
    /// The held row was noise before the page's first EOL. The search for that EOL starts at this
    /// position.
    FirstEol(u32),
}

/// Where the next row starts. `row` is set if that row has already been read into the coding line's
/// list.
#[derive(Clone, Copy)]
struct Next {
    reading: Reading,
    row: Option<Parsed>,
}

/// How well a [`Reading`] fits the input.
#[derive(Clone, Copy)]
enum Fit {
    No(Reading),
    /// It gives a whole row whose padding is not all zeros, or an EOL at the end of the input.
    Weak(Reading),
    /// It gives a whole row with correct padding, or an EOL that another EOL follows.
    Good(Next),
}

impl Decoder<'_> {
    /// Whether the bits after the last row can be interpreted in only one way.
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

    /// Decides what follows the held row, and moves past it. The row is then delivered, unless it
    /// turns out to be noise.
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

    /// Returns the most likely meaning of the bits at `at`.
    fn sequel(&mut self, at: u32) -> Decision<Sequel> {
        if let Some(sequel) = self.telling_sequel(at)? {
            return Ok(sequel);
        }
        match self.best_reading(at)? {
            Fit::Good(next) => Ok(Sequel::Sure(next)),
            fit => self.irregular_sequel(at, fit),
        }
    }

    /// Checks for the patterns that take priority even if the same bits could also be a row.
    fn telling_sequel(&mut self, at: u32) -> Decision<Option<Sequel>> {
        let is_unpadded_end_mark = self.layout.align_bits == 8 && is_double_eol(&self.input, at);
        let is_word_padded = self.page.gap.is_word_padding(&self.input, &self.layout, at);
        if is_unpadded_end_mark || is_word_padded || self.input.newline_after(at).is_some() {
            return Ok(Some(Sequel::Gap));
        }
        // The code of an empty run can also be a whole 2D row. After a framed row, the empty run is
        // more likely.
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
        // As little as two bits of noise can be a whole 2D row, and no regular T.4 page starts with
        // a 2D row.
        let is_2d = self.page.row.is_2d.is_on();
        Ok(if is_2d { self.end_of_noise(at)?.map(Sequel::FirstEol) } else { None })
    }

    /// Classifies the bits at `at` when no interpretation of the gap fits well. `fit` is the best
    /// one found.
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

    /// Tries the gap at `at` with and without an EOL, the more likely first, and returns the first
    /// good fit. If neither fits at all, it returns the interpretation with the EOL.
    fn best_reading(&mut self, at: u32) -> Decision<Fit> {
        let zeros = self.input.zeros(at);
        let bare = Reading { start: at + self.layout.padding(at), eols: 0 };
        let (framed_rows, rows) = (self.page.framed_rows as usize, self.page.tally.report.rows);
        if zeros < EOL_ZEROS {
            // If the page is already damaged and every row so far had an EOL, salvage treats a row
            // without one as more damage.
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

    /// Looks for empty runs from `end` on. They count only if a break or the final newline follows
    /// them. With `or_row`, a whole row may follow them instead.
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

    /// Returns the length in bits of the empty run at `at`, or 0 if there is none. In T.6 without
    /// EOLs the result is always 0, because the same bits start the next row.
    fn empty_run_len(&self, row: &Parsed, at: u32, count: u32) -> u32 {
        let is_next_row = self.layout.coding == Coding::G4 && self.page.framed_rows == 0;
        if is_next_row { 0 } else { empty_run_len(self.input.bytes(), row, at, count) }
    }

    /// Checks whether the bits at `at` are an EOL with one flipped bit, followed by a confirmed
    /// row. If so, returns the start of that row.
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
