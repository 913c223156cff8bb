//! What the decoder does with a row that does not decode.

use super::{
    Decoder,
    careful::{Decision, Turn},
    opening::Found,
    resync::Resync,
};
use crate::{
    Error, Place, Policy, Repairs, Result,
    codec::fax::{
        changes::{self, FIRST},
        codes::{EOL_ZEROS, MAX_CODE_LEN, MODES},
        flag::Flag,
        gap::{Ahead, break_around, is_double_break},
        options::Coding,
        read_row::{Attempt, Outcome},
    },
};

/// Random bits hardly ever give whole rows for this many bytes.
const CONVINCING_LEN: u64 = 256;
/// The bits of the code that opens an extension of 2D coding, such as uncompressed mode.
const EXTENSION_LEN: u32 = 7;

impl Decoder<'_> {
    /// Whether all that is left of the input is a newline. Its bits can be a row too, and are taken
    /// for one where that makes the stream regular.
    pub(super) fn is_newline(&self, attempt: &Attempt) -> bool {
        self.input.newline_after(self.input.window.position).is_some() && {
            let is_last_row = self.is_confirmed(attempt);
            let is_regular = self.page.gap.is_regular(self.input.window.position, &self.layout);
            let is_expected = self.page.gap.eols > 0 || (is_regular && !self.layout.end_mark);
            !(is_last_row && (self.height > 0 || is_expected))
        }
    }

    /// Whether a salvaged page ends at the gap that was just read: at an EOL in damaged T.6, whose
    /// rows have none.
    pub(super) fn has_broken_off(&self) -> bool {
        self.page.tally.faults > 0
            && self.page.gap.eols > 0
            && self.layout.coding == Coding::G4
            && !self.is_framed()
    }

    pub(super) fn recover(&mut self, attempt: Attempt) -> Decision<Turn> {
        if let Some(newline) = self.input.newline_after(self.input.window.position) {
            self.page.used = self.page.used.min(self.input.used_at(newline));
            if self.page.tally.report.rows > 0 {
                self.repair(Repairs::FRAMING)?;
            }
            return self.end_page(Ahead::Nothing, false);
        }
        if self.page.tally.report.rows == 0 && self.page.gap.eols == 0 {
            return self.recover_first_row();
        }
        self.recover_row(attempt, self.is_framed())
    }

    /// A page that starts with neither an EOL nor a sound row may start with noise.
    fn recover_first_row(&mut self) -> Decision<Turn> {
        let (start, policy) = (self.input.window.position, self.layout.policy);
        let found = self.search_first_eol(start)?;
        // The search has overwritten the row's changes.
        let attempt = self.attempt_at(start)?;
        if found == Found::Row {
            return self.skip_to_eol();
        }
        let is_framed = self.layout.eol
            && self.layout.coding != Coding::G4
            && (found == Found::Eols || policy != Policy::Salvage);
        self.recover_row(attempt, is_framed)
    }

    /// `is_framed` says that an EOL will come to go on from.
    fn recover_row(&mut self, attempt: Attempt, is_framed: bool) -> Decision<Turn> {
        self.check_support(&attempt)?;
        if self.is_cut(&attempt) {
            return self.end_within_row(attempt);
        }
        if !is_framed {
            return self.recover_without_eols(attempt);
        }
        if self.page.gap.eols == 0 {
            return self.skip_to_eol();
        }
        // The search for the EOL begins at the row's start, since its codes may overlap the EOL.
        self.deliver_broken(attempt, self.input.window.position)?;
        self.page.gap.lost = Flag::ON;
        Ok(Turn::Row)
    }

    /// Whether bits that are not a row, and come without an EOL, are to be skipped up to one.
    pub(super) fn is_stray(&self, attempt: &Attempt) -> bool {
        let is_refused = self.is_unsupported(attempt) && self.layout.policy != Policy::Salvage;
        self.is_framed() && !self.is_cut(attempt) && !is_refused
    }

    /// Whether the page has EOLs to go on from. Salvage does not trust a few: damage can spell
    /// them, and a search for the next would lose the rest of the page.
    fn is_framed(&self) -> bool {
        let framed = self.page.framed_rows.saturating_add((self.page.gap.eols > 0).into());
        match self.layout.policy {
            Policy::Salvage => framed as usize > self.page.tally.report.rows / 2,
            _ => framed > 0 && self.layout.coding != Coding::G4,
        }
    }

    /// Refuses uncompressed mode, unless salvage takes it for damage.
    pub(super) fn check_support(&mut self, attempt: &Attempt) -> Result<()> {
        let (policy, at) = (self.layout.policy, self.fault_of(attempt));
        match self.is_unsupported(attempt) {
            true => self.page.tally.report.salvage(Error::Unsupported, policy, at),
            false => Ok(()),
        }
    }

    /// On a page that is already damaged, the code for uncompressed mode is more likely noise.
    fn is_unsupported(&self, attempt: &Attempt) -> bool {
        attempt.outcome == Outcome::Uncompressed && self.page.tally.faults == 0
    }

    /// Whether the input ends within the row.
    fn is_cut(&self, attempt: &Attempt) -> bool {
        let unread = if attempt.outcome == Outcome::Invalid { MAX_CODE_LEN - 1 } else { 0 };
        attempt.row.stop + unread > self.input.end()
    }

    fn skip_to_eol(&mut self) -> Decision<Turn> {
        self.page.gap.lost = Flag::ON;
        self.page.tally.fault(self.layout.policy, self.here().offset)?;
        Ok(Turn::NoRowYet)
    }

    /// With no EOL to go on from, the page can only end here, unless the row was merely too long.
    fn recover_without_eols(&mut self, attempt: Attempt) -> Decision<Turn> {
        let (row, policy, at) = (attempt.row, self.layout.policy, self.fault_of(&attempt));
        let is_overlong = attempt.outcome == Outcome::Overlong;
        let is_early_end = break_around(&self.input, row.stop).is_some_and(|eol| {
            !is_overlong && (self.page.used >= CONVINCING_LEN || is_double_break(&self.input, eol))
        });
        let may_end = policy != Policy::Salvage || row.is_2d.is_on();
        if may_end && (self.page.gap.eols > 0 || is_early_end) {
            return self.end_within_row(attempt);
        }
        if policy == Policy::Salvage && !row.is_2d.is_on() && self.layout.align_bits > 1 {
            let likeliest = row.stop + self.layout.padding(row.stop);
            let found = self.resync(likeliest)?;
            // The search has overwritten the row's changes.
            self.attempt(self.reading())?;
            if let Resync::At(start) = found
                && (!is_overlong || start != likeliest)
            {
                self.page.tally.report.salvage(Error::Corrupt, policy, at)?;
                self.deliver_broken(attempt, start)?;
                return Ok(Turn::Row);
            }
        }
        let is_out_of_step = row.is_2d.is_on() && self.page.tally.faults > 0;
        if is_overlong && !(is_out_of_step && policy == Policy::Salvage) {
            self.enter_row(row)?;
            self.page.tally.clip(policy, at)?;
            self.leave_row(row, row.stop);
            return Ok(Turn::Row);
        }
        self.page.tally.report.salvage(Error::Corrupt, policy, at)?;
        self.go_on_after_fault(attempt, is_out_of_step)
    }

    /// Takes the bits after a fault for a new row, as libtiff does; they often fall into step.
    fn go_on_after_fault(&mut self, mut attempt: Attempt, is_out_of_step: bool) -> Decision<Turn> {
        let (stop, is_2d) = (attempt.row.stop, attempt.row.is_2d.is_on());
        let zeros = self.input.zeros(stop);
        let code_len = match MODES[(self.input.peek(stop) >> 57) as usize].len.into() {
            _ if attempt.outcome == Outcome::Overlong => 0,
            // So many zeros are no 2D code. Too much is lost before them to find the rows' places.
            _ if is_2d && zeros >= EXTENSION_LEN => return self.end_within_row(attempt),
            _ if self.layout.align_bits > 1 || zeros >= EOL_ZEROS => 0,
            _ if !is_2d => zeros + 1,
            0 => EXTENSION_LEN,
            mode_len => mode_len,
        };
        // Each 2D row would copy this one's noise, and pull it down the page in streaks.
        if is_out_of_step {
            changes::close(self.lines.current, self.lines.packing, FIRST, self.layout.width)
                .ok_or(Error::BadArgument)?;
            attempt.row.end = FIRST as u32;
        }
        self.deliver_broken(attempt, (stop + code_len).max(self.input.window.position + 1))?;
        Ok(Turn::Row)
    }

    /// The page ends within a row. Only salvage keeps that row's part.
    fn end_within_row(&mut self, attempt: Attempt) -> Decision<Turn> {
        if self.layout.policy != Policy::Salvage || !attempt.row.has_pixels.is_on() {
            return self.end_page(Ahead::Row, true);
        }
        let at = self.fault_of(&attempt);
        if at.row == 0 {
            self.page.tally.report.salvage(Error::Truncated, self.layout.policy, at)?;
        }
        self.enter_row(attempt.row)?;
        self.page.tally.damage(self.layout.policy, at.offset)?;
        self.leave_row(attempt.row, attempt.row.stop);
        self.page.is_cut = Flag::ON;
        Ok(Turn::Row)
    }

    /// Counts a row that is white from its fault on, and starts the next gap at `position`.
    fn deliver_broken(&mut self, attempt: Attempt, position: u32) -> Result<()> {
        self.enter_row(attempt.row)?;
        self.page.tally.fault(self.layout.policy, self.offset(attempt.row.stop))?;
        self.leave_row(attempt.row, position);
        Ok(())
    }

    fn fault_of(&self, attempt: &Attempt) -> Place {
        Place { offset: self.offset(attempt.row.stop), ..self.here() }
    }
}
