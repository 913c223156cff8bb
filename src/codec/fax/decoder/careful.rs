//! The decoder's general path. It reads one row at a time, whether regular or not, and keeps the
//! page's counts and report up to date. Other modules handle the hard cases:
//!
//! | Module | Question |
//! | --- | --- |
//! | `boundary` | What do ambiguous bits after a whole row mean? |
//! | `noise` | Is this a very short row, or a flipped fill bit? |
//! | `opening` | Where is the first EOL of a page that starts with noise? |
//! | `recovery` | What happens to a row that does not decode? |
//! | `resync` | Where does the next row start, if there are no EOLs? |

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
    /// More input could change the decision. It will be retried from the beginning, so a function
    /// must not change the page's state before it returns this.
    NeedsInput,
    Failed(Error),
}

impl From<Error> for Halt {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

pub(super) type Decision<T> = core::result::Result<T, Halt>;

/// The result of one call of the careful reader.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Turn {
    /// The reference line is a row that is ready to be delivered.
    Row,
    /// A row is being held, or some bits were skipped.
    NoRowYet,
    End,
}

/// One interpretation of a gap: the position where the next row starts, and the number of EOLs
/// before it.
#[derive(Clone, Copy)]
pub(super) struct Reading {
    pub start: u32,
    pub eols: u32,
}

impl Decoder<'_> {
    /// Takes one step through the buffered input: decides on the held row, or else reads the next
    /// row.
    pub(super) fn take_careful_turn(&mut self) -> Decision<Turn> {
        #[cfg(x86_levels)]
        if self.lines.is_narrow.is_on() {
            super::narrow::Reader::widen(&mut self.lines, self.page.row.end, self.layout.width)
                .ok_or(Error::BadArgument)?;
        }
        if self.page.is_held.is_on() { self.judge_held_row() } else { self.read_next() }
    }

    /// Skips the gap, and reads the row after it.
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

    /// Returns the current position, and the number of EOLs in the current gap.
    pub(super) fn reading(&self) -> Reading {
        Reading { start: self.input.window.position, eols: self.page.gap.eols }
    }

    pub(super) fn go_to(&mut self, reading: Reading) {
        (self.input.window.position, self.page.gap.eols) = (reading.start, reading.eols);
    }

    /// Fails with [`Halt::NeedsInput`] unless `position` is settled.
    pub(super) fn settled(&self, position: u32) -> Decision<()> {
        if self.input.is_settled(position) { Ok(()) } else { Err(Halt::NeedsInput) }
    }

    /// Reads a row into the coding line's list. It skips any padding between the row's EOL and its
    /// codes.
    pub(super) fn attempt(&mut self, Reading { start, eols }: Reading) -> Decision<Attempt> {
        let padding = if eols > 0 { self.layout.padding(start) } else { 0 };
        if padding == 0 || self.input.zeros(start) < padding {
            return self.attempt_at(start);
        }
        // The zeros between the EOL and the next alignment boundary are either the start of the row
        // or misplaced padding. The correct interpretation gives a whole row followed by a break.
        // Try first the one that this stream has used so far.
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

    /// Reads the row at `start`, including any tag bit, into the coding line's list.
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

    /// Counts a row that will be delivered, and reports a repair if the gap before it is irregular.
    pub(super) fn enter_row(&mut self, row: Parsed) -> Result<()> {
        if self.page.gap.eols > 0 {
            self.page.framed_rows = self.page.framed_rows.saturating_add(1);
            self.page.tally.confirm();
        }
        if !self.page.gap.is_regular(self.input.window.position, &self.layout) {
            self.repair(Repairs::FRAMING)?;
        }
        // Damage spreads down through 2D rows until a 1D row stops it. T.6 has no 1D rows, but a
        // blank row has the same effect.
        let is_fresh_start = self.layout.coding == Coding::G4 && row.end as usize == FIRST;
        let (leans, at) = (row.is_2d.is_on() && !is_fresh_start, self.here());
        if row.has_pixels.is_on() {
            self.page.tally.has_pixels = Flag::ON;
        }
        self.page.tally.add_row(leans, self.layout.policy, at)
    }

    /// Makes `row` the reference line, and starts the next gap at `position`.
    pub(super) fn leave_row(&mut self, row: Parsed, position: u32) {
        self.page.used = self.input.used_at(row.stop + self.layout.padding(row.stop));
        self.input.window.position = position;
        self.input.note_row(row.stop);
        self.page.gap = self.page.gap.after_row((self.page.gap.eols > 0).into());
        self.page.row = row;
        self.lines.swap();
    }

    /// Ends the page at the gap that was just read. `is_cut` tells that an incomplete row follows
    /// the gap.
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

    /// Returns the number of the next row, and the stream offset of the current position.
    pub(super) fn here(&self) -> Place {
        Place { row: self.page.tally.report.rows, offset: self.offset(self.input.window.position) }
    }

    /// Returns the offset in the stream of the byte that contains `position`.
    pub(super) fn offset(&self, position: u32) -> usize {
        self.input.used_at(position & !7).try_into().unwrap_or(usize::MAX)
    }
}
