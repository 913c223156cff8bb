//! The careful reader. It takes one row at a time, of any kind, and keeps the page's accounts.
//!
//! `boundary` decides what an unclear end of a row means, `noise` what a flipped bit in the fill does,
//! and `opening` where a page's first EOL is. `recovery` and `resync` deal with a row that does not decode.

use super::Decoder;
use crate::{
    Error, Place, Repairs, Result,
    codec::fax::{
        changes::FIRST,
        flag::Flag,
        gap::Ahead,
        options::Coding,
        read_row::{Attempt, Outcome, Parsed, read_row},
    },
    simd::dispatch,
};
use core::mem;

/// Why a decision could not be made.
pub(super) enum Halt {
    /// More input could change it. It is tried again from the start, so nothing may be changed before.
    NeedsInput,
    Failed(Error),
}

impl From<Error> for Halt {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

pub(super) type Decision<T> = core::result::Result<T, Halt>;

/// What one turn of the reader came to.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Turn {
    /// The reference is a row to deliver.
    Row,
    /// A row is held back, or bits were passed over.
    NoRowYet,
    End,
}

/// Where a row may start, and the EOLs before it.
#[derive(Clone, Copy)]
pub(super) struct Reading {
    pub start: u32,
    pub eols: u32,
}

impl Decoder<'_> {
    /// Goes on with the input that is in the buffer.
    pub(super) fn take_careful_turn(&mut self) -> Decision<Turn> {
        #[cfg(x86_levels)]
        if self.lines.is_narrow.is_on() {
            super::narrow::Reader::widen(&mut self.lines, self.page.row.end, self.layout.width)
                .ok_or(Error::BadArgument)?;
        }
        if self.page.is_held.is_on() { self.judge_held_row() } else { self.read_next() }
    }

    /// Crosses a gap and reads a row.
    fn read_next(&mut self) -> Decision<Turn> {
        if self.page.is_cut.is_on() {
            return self.end_page(Ahead::Row, true);
        }
        let has_rows = self.page.tally.report.rows > 0;
        let is_read = mem::take(&mut self.page.has_next).is_on();
        let ahead = match is_read {
            true => Some(Ahead::Row),
            false => {
                self.page.gap.cross(&mut self.input, &self.layout, has_rows, &mut self.page.used)
            }
        };
        let ahead = ahead.ok_or(Halt::NeedsInput)?;
        if ahead != Ahead::Row || self.has_all_rows() || self.has_broken_off() {
            return self.end_page(ahead, false);
        }
        if !has_rows && self.page.gap.eols == 0 && self.layout.eol {
            let at = self.input.window.position;
            if let Some(reading) = self.after_flipped_eol(at)? {
                self.go_to(reading);
                self.repair(Repairs::FRAMING)?;
            } else if let Some(end) = self.after_stray_one(at)? {
                self.page.tally.report.note_damage(self.here());
                self.repair(Repairs::FRAMING)?;
                self.input.window.position = end;
                return Ok(Turn::NoRowYet);
            }
        }
        let (mut row, mut is_doubtful) = (self.page.next, false);
        if !is_read {
            let attempt = self.attempt(self.reading())?;
            if !self.is_whole(&attempt) || self.is_newline(&attempt) {
                return self.recover(attempt);
            }
            let later = self.after_false_eol(&attempt)?;
            (row, is_doubtful) = (later.unwrap_or(attempt).row, later.is_some());
        }
        let is_slight = self.is_slight(&row);
        is_doubtful |= self.may_have_shifted(&row);
        self.enter_row(row)?;
        if is_doubtful {
            self.page.tally.damage(self.layout.policy, self.here().offset)?;
        }
        if row.lacks_last_code.is_on() {
            self.repair(Repairs::FRAMING)?;
        }
        self.leave_row(row, row.stop);
        self.page.is_held = (!self.has_plain_end()).into();
        self.page.gap.after_slight_row = (is_slight && self.page.is_held.is_on()).into();
        Ok(if self.page.is_held.is_on() { Turn::NoRowYet } else { Turn::Row })
    }

    pub(super) fn has_all_rows(&self) -> bool {
        self.height > 0 && self.page.tally.report.rows >= self.height
    }

    pub(super) fn is_whole(&self, attempt: &Attempt) -> bool {
        attempt.outcome == Outcome::Whole && attempt.row.stop <= self.input.end()
    }

    /// Whether the row is whole, and a break follows it.
    pub(super) fn is_confirmed(&self, attempt: &Attempt) -> bool {
        self.is_whole(attempt) && self.input.is_break(attempt.row.stop)
    }

    /// Where the decoder stands.
    pub(super) fn reading(&self) -> Reading {
        Reading { start: self.input.window.position, eols: self.page.gap.eols }
    }

    pub(super) fn go_to(&mut self, reading: Reading) {
        (self.input.window.position, self.page.gap.eols) = (reading.start, reading.eols);
    }

    pub(super) fn settled(&self, position: u32) -> Decision<()> {
        if self.input.is_settled(position) { Ok(()) } else { Err(Halt::NeedsInput) }
    }

    /// Reads a row into the current list, after any padding that follows its EOL.
    pub(super) fn attempt(&mut self, Reading { start, eols }: Reading) -> Decision<Attempt> {
        let padding = if eols > 0 { self.layout.padding(start) } else { 0 };
        if padding == 0 || self.input.zeros(start) < padding {
            return self.attempt_at(start);
        }
        // Zeros from an EOL to a boundary are the start of the row, or else misplaced padding. The
        // right reading gives a whole row and then an EOL; the one that did so before is tried first.
        let (starts, usual) = ([start, start + padding], self.page.pads_after_eol.is_on());
        for padded in [usual, !usual] {
            let attempt = self.attempt_at(starts[usize::from(padded)])?;
            if attempt.outcome == Outcome::Whole && self.input.is_break(attempt.row.stop) {
                if padded && !usual {
                    self.page.pads_after_eol = Flag::ON;
                    let at = Place { offset: self.offset(start), ..self.here() };
                    self.page.tally.report.repair(Repairs::FRAMING, self.layout.policy, at)?;
                }
                return Ok(attempt);
            }
        }
        self.attempt_at(starts[usize::from(usual)])
    }

    /// Reads the row at `start` into the current list.
    #[inline(never)]
    pub(super) fn attempt_at(&mut self, start: u32) -> Decision<Attempt> {
        let (start, is_2d) = match self.layout.coding {
            Coding::G3TwoD => (start + 1, !self.input.is_one(start)),
            coding => (start, coding == Coding::G4),
        };
        let (bytes, width) = (self.input.bytes(), self.layout.width);
        let attempt = dispatch!(|s| read_row(s, bytes, start, is_2d, &mut self.lines, width));
        self.settled(attempt.row.stop).map(|()| attempt)
    }

    /// Counts a row that is going to be delivered, and accounts for the gap before it.
    pub(super) fn enter_row(&mut self, row: Parsed) -> Result<()> {
        if self.page.gap.eols > 0 {
            self.page.framed_rows = self.page.framed_rows.saturating_add(1);
            self.page.tally.confirm();
        }
        if !self.page.gap.is_regular(self.input.window.position, &self.layout) {
            self.repair(Repairs::FRAMING)?;
        }
        // T.6 has no 1D rows, but a blank one ends the spread of damage just as well.
        let is_fresh_start = self.layout.coding == Coding::G4 && row.end as usize == FIRST;
        let (leans, at) = (row.is_2d.is_on() && !is_fresh_start, self.here());
        if row.has_pixels.is_on() {
            self.page.tally.has_pixels = Flag::ON;
        }
        self.page.tally.add_row(leans, self.layout.policy, at)
    }

    /// Makes `row` the reference, and starts the next gap at `position`.
    pub(super) fn leave_row(&mut self, row: Parsed, position: u32) {
        self.page.used = self.input.used_at(row.stop + self.layout.padding(row.stop));
        self.input.window.position = position;
        self.input.note_row(row.stop);
        self.page.gap = self.page.gap.after_row((self.page.gap.eols > 0).into());
        self.page.row = row;
        self.lines.swap();
    }

    /// Ends the page at the gap that was just read. `is_cut` says that part of a row follows it.
    pub(super) fn end_page(&mut self, ahead: Ahead, is_cut: bool) -> Decision<Turn> {
        if ahead != Ahead::Row || self.page.gap.eols > 0 {
            self.page.tally.confirm();
        }
        let at = self.here();
        self.page.tally.verdict(is_cut, self.layout.policy, at)?;
        if is_cut || at.row < self.height {
            self.page.tally.report.note_damage(at);
            self.repair(Repairs::SHORT)?;
        }
        if ahead == Ahead::Row && self.has_gained_a_row() {
            self.page.tally.report.note_damage(at);
        }
        if self.layout.end_mark && ahead != Ahead::EndMark {
            self.repair(Repairs::MISSING_END)?;
        }
        Ok(Turn::End)
    }

    #[inline(never)]
    pub(super) fn repair(&mut self, kind: Repairs) -> Result<()> {
        let at = self.here();
        self.page.tally.report.repair(kind, self.layout.policy, at)
    }

    /// The next row, and the byte that holds the next bit.
    pub(super) fn here(&self) -> Place {
        Place { row: self.page.tally.report.rows, offset: self.offset(self.input.window.position) }
    }

    /// The byte of the stream that holds the bit at `position`.
    pub(super) fn offset(&self, position: u32) -> usize {
        self.input.used_at(position & !7).try_into().unwrap_or(usize::MAX)
    }
}
