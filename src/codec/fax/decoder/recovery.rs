//! What the decoder does with a row that is not where or what it should be.

use super::{Decoder, Step};
use crate::{
    Error, Repairs, Result,
    codec::fax::{
        codes::MAX_CODE_LEN,
        gap::{Ahead, break_around, is_double_break},
        options::Coding,
        read_row::{Attempt, Outcome},
    },
    simd::Simd,
};

/// Random bits hardly ever give whole rows for this many bytes.
const CONVINCING_LEN: u64 = 256;

impl Decoder<'_> {
    /// Zeros from an EOL to a boundary are the start of the row, or else misplaced padding. The
    /// right reading gives a whole row and then an EOL; the one that did so before is tried first.
    #[cold]
    pub(super) fn choose_start<S: Simd>(&mut self, s: S, starts: [u32; 2]) -> Result<Option<u32>> {
        let usual = self.page.pads_after_eol;
        for padded in [usual, !usual] {
            let start = starts[usize::from(padded)];
            let Some(attempt) = self.attempt_at(s, start) else { return Ok(None) };
            if attempt.outcome == Outcome::Whole && self.input.is_break(attempt.stop) {
                if padded && !usual {
                    self.page.pads_after_eol = true;
                    self.repair(Repairs::FRAMING)?;
                }
                return Ok(Some(start));
            }
        }
        Ok(Some(starts[usize::from(usual)]))
    }

    /// Deals with a row that did not decode. Gives `None` if its bits are skipped as no row at all.
    #[cold]
    pub(super) fn recover(&mut self, attempt: Attempt) -> Result<Option<Step>> {
        let (gap, tally, policy) = (self.page.gap, self.page.tally, self.layout.policy);
        // On a page that is already damaged, this code is more likely to be noise.
        if attempt.outcome == Outcome::Uncompressed && tally.faults == 0 {
            return Err(Error::Unsupported);
        }
        let unread = if attempt.outcome == Outcome::Invalid { MAX_CODE_LEN - 1 } else { 0 };
        if attempt.stop + unread > self.input.end() {
            return self.end_page(Ahead::Row, true).map(Some);
        }
        let expects_eol = self.page.has_eols || (tally.report.rows == 0 && self.layout.eol);
        if self.layout.coding == Coding::G4 || (gap.eols == 0 && !expects_eol) {
            return self.recover_without_eols(attempt).map(Some);
        }
        if gap.eols == 0 {
            self.page.tally.stray_bits(policy)?;
            self.page.gap.lost = true;
            return Ok(None);
        }
        self.enter_row()?;
        self.page.tally.broken_row(attempt.is_2d, policy)?;
        Ok(Some(self.leave_row(attempt, true)))
    }

    /// With no EOL to go on from, the page can only end here, unless the row was merely too long.
    fn recover_without_eols(&mut self, attempt: Attempt) -> Result<Step> {
        let is_overlong = attempt.outcome == Outcome::Overlong;
        if self.page.gap.eols > 0 || (!is_overlong && self.is_early_end(attempt.stop)) {
            return self.end_page(Ahead::Row, true);
        }
        if !is_overlong {
            return Err(Error::Corrupt);
        }
        self.enter_row()?;
        self.page.tally.clipped_row(attempt.is_2d, self.layout.policy)?;
        Ok(self.leave_row(attempt, false))
    }

    /// Whether an EOL stopped the row at `stop`, and there is reason to think it is not chance.
    fn is_early_end(&self, stop: u32) -> bool {
        break_around(&self.input, stop)
            .is_some_and(|at| self.page.used >= CONVINCING_LEN || is_double_break(&self.input, at))
    }
}
