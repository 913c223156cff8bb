//! Distinguishes a flipped fill bit from a very short 2D row.
//!
//! Below a white row, a single 1 bit is the code V(0), which is a whole 2D row. A fill bit that is
//! flipped to 1 can therefore look like a row in two ways:
//!
//! - Early in the fill, it looks like a row that has no EOL.
//! - After 11 or more zeros, it completes a false EOL. The 1 of the real EOL then looks like a row.
//!
//! Accepting either row would move the rest of the page down. If the page has fill bits and no EOL
//! has been missing, a flipped bit is far more likely, so the decoder skips it. It cannot be
//! certain, so it reports damage.

use super::{
    Decoder,
    careful::{Decision, Reading},
};
use crate::codec::fax::{
    codes::EOL_ZEROS,
    gap::is_double_break,
    read_row::{Attempt, Parsed},
};

/// Random bits often form a whole 2D row that is shorter than this many bits.
const SLIGHT_BITS: u32 = 16;

impl Decoder<'_> {
    /// Checks for a single 1 bit that could pass for a row, between the row that ends at `at` and
    /// the next EOL. Returns the position after that bit.
    pub(super) fn after_stray_one(&mut self, at: u32) -> Decision<Option<u32>> {
        let from = at + self.layout.padding(at);
        let end = from + self.input.zeros(from) + 1;
        if self.input.is_break(at) || !self.expects_eol() || self.has_all_rows() {
            return Ok(None);
        }
        self.settled(end)?;
        let after = self.input.zeros(end);
        let is_in_fill = self.has_fill() || self.layout.is_filled(after);
        let is_before_eol = after >= EOL_ZEROS && end + after < self.input.end();
        let is_only_row = self.page.tally.report.rows == 0 && is_double_break(&self.input, end);
        if is_only_row || !is_in_fill || !is_before_eol || self.input.is_break(from) {
            return Ok(None);
        }
        let attempt = self.attempt_at(from)?;
        Ok(self.is_whole(&attempt).then_some(end))
    }

    /// Checks whether the last EOL was false. `attempt` is the whole row that follows that EOL. If
    /// no break follows the row, the real EOL may end at the next 1 bit instead.
    ///
    /// Returns the row after that bit if it is confirmed. In either case, the coding line's list is
    /// left with the row that was chosen.
    pub(super) fn after_false_eol(&mut self, attempt: &Attempt) -> Decision<Option<Attempt>> {
        let (reading, stop) = (self.reading(), attempt.row.stop);
        let start = reading.start + self.input.zeros(reading.start) + 1;
        let is_lone_one = attempt.row.is_2d.is_on() && stop == start;
        let may_be_false = reading.eols == 1 && self.has_fill() && self.expects_eol();
        let ends = |at| self.input.is_break(at);
        let has_end = ends(stop)
            || ends(stop + self.layout.padding(stop))
            || ends(stop + self.input.zeros(stop) + 1);
        if !is_lone_one || !may_be_false || has_end {
            return Ok(None);
        }
        let later = self.attempt(Reading { start, ..reading })?;
        if self.is_confirmed(&later) {
            return Ok(Some(later));
        }
        self.attempt(reading).map(|_| None)
    }

    /// Whether the options or the input so far show that this stream has fill bits.
    fn has_fill(&self) -> bool {
        let is_promised =
            self.layout.fill_bits || self.layout.min_row_bits > 0 || self.layout.align_bits == 16;
        is_promised || self.page.gap.has_seen_fill.is_on()
    }

    /// Whether the options call for EOLs, and every row so far has had one.
    pub(super) fn expects_eol(&self) -> bool {
        self.layout.eol && self.page.framed_rows as usize == self.page.tally.report.rows
    }

    /// Called when a row follows the last row of a page of known height. Tells whether a flipped
    /// bit has probably split an earlier row into two whole rows. The second of those has no EOL,
    /// so the sign is that most rows had an EOL, but not all.
    pub(super) fn has_gained_a_row(&self) -> bool {
        let (framed, rows) = (self.page.framed_rows as usize, self.page.tally.report.rows);
        let lacks_a_few = framed < rows && framed > rows / 2;
        self.layout.eol && self.has_all_rows() && self.page.gap.eols > 0 && lacks_a_few
    }

    /// Whether the row after the gap is so short that it could be noise.
    pub(super) fn is_slight(&self, row: &Parsed) -> bool {
        row.is_2d.is_on() && row.stop.wrapping_sub(self.input.window.position) < SLIGHT_BITS
    }

    /// Whether the row after the gap is the first without an EOL, and it or the previous row could
    /// be noise. The decoder keeps both rows, but the rest of the page may have moved down.
    pub(super) fn may_have_shifted(&self, row: &Parsed) -> bool {
        let is_near_slight = self.is_slight(row) || self.page.gap.after_slight_row.is_on();
        self.page.gap.eols == 0 && self.expects_eol() && self.has_fill() && is_near_slight
    }
}
