//! Handles a row that does not decode.
//!
//! If the page has EOLs, the decoder keeps what it read of the row, and resumes at the next EOL.
//! Without EOLs, it clips a row that is only too long. Any other damage ends the page or is an
//! error, unless the policy is salvage.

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

/// Random data almost never decodes as whole rows for this many bytes.
const CONVINCING_LEN: u64 = 256;
/// The length in bits of the prefix of a 2D extension code, such as the one for uncompressed mode.
const EXTENSION_LEN: u32 = 7;

impl Decoder<'_> {
    /// Whether the rest of the input is only a newline that was appended to the stream. The bits of
    /// a newline can also be a valid row. They count as a row if that makes the stream regular.
    pub(super) fn is_newline(&self, attempt: &Attempt) -> bool {
        self.input.newline_after(self.input.window.position).is_some() && {
            let is_last_row = self.is_confirmed(attempt);
            let is_regular = self.page.gap.is_regular(self.input.window.position, &self.layout);
            let is_expected = self.page.gap.eols > 0 || (is_regular && !self.layout.end_mark);
            !(is_last_row && (self.height > 0 || is_expected))
        }
    }

    /// Whether a salvaged page ends at the gap that was just read. T.6 rows have no EOLs, so an EOL
    /// in a damaged T.6 page is taken as its end.
    pub(super) fn has_broken_off(&self) -> bool {
        self.page.tally.faults > 0
            && self.page.gap.eols > 0
            && self.layout.coding == Coding::G4
            && !self.is_framed()
    }

    /// Handles a row that is not whole, or that is really a final newline.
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

    /// Handles a page that starts with neither an EOL nor a whole row. It may start with noise.
    fn recover_first_row(&mut self) -> Decision<Turn> {
        let (start, policy) = (self.input.window.position, self.layout.policy);
        let found = self.search_first_eol(start)?;
        // Read the row again, because the search has overwritten its list.
        let attempt = self.attempt_at(start)?;
        if found == Found::Row {
            return self.skip_to_eol();
        }
        let is_framed = self.layout.eol
            && self.layout.coding != Coding::G4
            && (found == Found::Eols || policy != Policy::Salvage);
        self.recover_row(attempt, is_framed)
    }

    /// Handles a damaged row. `is_framed` tells that the decoder can expect a later EOL to resume
    /// at.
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
        // Search for the EOL from the start of the row, because the misread codes may overlap that
        // EOL.
        self.deliver_broken(attempt, self.input.window.position)?;
        self.page.gap.lost = Flag::ON;
        Ok(Turn::Row)
    }

    /// Whether to skip to the next EOL, given bits that are not a row and have no EOL before them.
    pub(super) fn is_stray(&self, attempt: &Attempt) -> bool {
        let is_refused = self.is_unsupported(attempt) && self.layout.policy != Policy::Salvage;
        self.is_framed() && !self.is_cut(attempt) && !is_refused
    }

    /// Whether the page has EOLs to resume at. Salvage requires them on most rows: damage can
    /// produce a few false EOLs, and searching for another would then lose the rest of the page.
    fn is_framed(&self) -> bool {
        let framed = self.page.framed_rows.saturating_add((self.page.gap.eols > 0).into());
        match self.layout.policy {
            Policy::Salvage => framed as usize > self.page.tally.report.rows / 2,
            _ => framed > 0 && self.layout.coding != Coding::G4,
        }
    }

    /// Fails if the row switches to uncompressed mode. Salvage treats that as damage instead.
    pub(super) fn check_support(&mut self, attempt: &Attempt) -> Result<()> {
        let (policy, at) = (self.layout.policy, self.fault_of(attempt));
        match self.is_unsupported(attempt) {
            true => self.page.tally.report.salvage(Error::Unsupported, policy, at),
            false => Ok(()),
        }
    }

    /// Whether the row switches to uncompressed mode. On a page that is already damaged, that code
    /// is more likely to be noise.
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

    /// Handles a damaged row when there is no EOL to resume at. A row that is only too long is
    /// clipped. After other damage, only salvage can continue.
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
            // Read the row again, because the search has overwritten its list.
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

    /// Starts a new row at the bits after the invalid code, as libtiff does. Decoding often falls
    /// back into step from there.
    fn go_on_after_fault(&mut self, mut attempt: Attempt, is_out_of_step: bool) -> Decision<Turn> {
        let (stop, is_2d) = (attempt.row.stop, attempt.row.is_2d.is_on());
        let zeros = self.input.zeros(stop);
        let code_len = match MODES[(self.input.peek(stop) >> 57) as usize].len.into() {
            _ if attempt.outcome == Outcome::Overlong => 0,
            // No 2D code starts with this many zeros. Too much has been lost to place any later
            // rows.
            _ if is_2d && zeros >= EXTENSION_LEN => return self.end_within_row(attempt),
            _ if self.layout.align_bits > 1 || zeros >= EOL_ZEROS => 0,
            _ if !is_2d => zeros + 1,
            0 => EXTENSION_LEN,
            mode_len => mode_len,
        };
        // Make this row white. Otherwise the 2D rows below would copy its noise down the page in
        // streaks.
        if is_out_of_step {
            changes::close(self.lines.current, self.lines.packing, FIRST, self.layout.width)
                .ok_or(Error::BadArgument)?;
            attempt.row.end = FIRST as u32;
        }
        self.deliver_broken(attempt, (stop + code_len).max(self.input.window.position + 1))?;
        Ok(Turn::Row)
    }

    /// Ends a page that stops in the middle of a row. Only salvage delivers the partial row.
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

    /// Counts a damaged row, which is white from its fault on. The next gap starts at `position`.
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
