//! Tells a flipped bit in the fill from a row.
//!
//! In 2D a lone 1 is a whole row below a white one. Before an EOL it looks like a row that lacks its
//! EOL. Within the zeros of a long fill it ends a false EOL, and the 1 of the true one looks like a
//! row. To take either for a row would move the rest of the page down. On a page that has fill and
//! has never lacked an EOL, the flip is far likelier. That is not certain, so it counts as damage.

use super::{
    Decoder,
    careful::{Decision, Reading},
};
use crate::codec::fax::{
    codes::EOL_ZEROS,
    gap::is_double_break,
    read_row::{Attempt, Parsed},
};

/// Random bits often give a whole 2D row that is shorter than this.
const SLIGHT_BITS: u32 = 16;

impl Decoder<'_> {
    /// If a lone 1 that would pass for a row lies between the row that ends at `at` and an EOL, gives
    /// the bit after it.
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

    /// `attempt` is the whole row after the gap. If no break follows it, the EOL may end at the next
    /// 1 instead. Gives the row from there if that is confirmed; the current list has the one that holds.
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

    fn has_fill(&self) -> bool {
        let is_promised =
            self.layout.fill_bits || self.layout.min_row_bits > 0 || self.layout.align_bits == 16;
        is_promised || self.page.gap.has_seen_fill.is_on()
    }

    /// Whether EOLs are promised, and every row has had one.
    pub(super) fn expects_eol(&self) -> bool {
        self.layout.eol && self.page.framed_rows as usize == self.page.tally.report.rows
    }

    /// At a row past the page's height: whether a flipped bit has split an earlier row into two whole
    /// ones. The second then lacked its EOL, on a page where most rows have one.
    pub(super) fn has_gained_a_row(&self) -> bool {
        let (framed, rows) = (self.page.framed_rows as usize, self.page.tally.report.rows);
        let lacks_a_few = framed < rows && framed > rows / 2;
        self.layout.eol && self.has_all_rows() && self.page.gap.eols > 0 && lacks_a_few
    }

    /// Whether the row after the gap has too few bits to tell it from noise.
    pub(super) fn is_slight(&self, row: &Parsed) -> bool {
        row.is_2d.is_on() && row.stop.wrapping_sub(self.input.window.position) < SLIGHT_BITS
    }

    /// Whether the row after the gap is the first to lack its EOL, and it or the one before may be
    /// noise. Both are kept, but the page may have moved.
    pub(super) fn may_have_shifted(&self, row: &Parsed) -> bool {
        let is_near_slight = self.is_slight(row) || self.page.gap.after_slight_row.is_on();
        self.page.gap.eols == 0 && self.expects_eol() && self.has_fill() && is_near_slight
    }
}
