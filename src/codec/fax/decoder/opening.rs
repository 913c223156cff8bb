//! Searches for the first EOL of a page that may start with noise.

use super::{Decoder, careful::Decision};
use crate::codec::fax::{codes::EOL_ZEROS, options::Coding};

/// How many bits are searched for the first EOL. If the options call for EOLs, more noise than this
/// can still be skipped.
const NOISE_BITS: u32 = 8 * 2048;
/// The maximum number of zeros at the end of a code. That many zeros of an EOL can be misread as
/// part of a row.
const TRAILING_ZEROS: u32 = 3;

/// The result of searching for the first EOL.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Found {
    Nothing,
    /// There are EOLs, but none is followed by a valid row.
    Eols,
    Row,
}

impl Decoder<'_> {
    /// Whether the last row could be noise: it is the first row, and it had no EOL although the
    /// page may have EOLs.
    pub(super) fn may_be_noise(&self) -> bool {
        let may_have_eols = matches!(self.layout.coding, Coding::G3 | Coding::G3TwoD);
        self.page.tally.report.rows == 1
            && self.page.framed_rows == 0
            && (may_have_eols || self.layout.eol)
            && !self.has_all_rows()
    }

    /// Checks whether the row that ends at `at` was noise, which is so if an EOL and a valid row
    /// come later. Returns the position from which to skip to that EOL.
    pub(super) fn end_of_noise(&mut self, at: u32) -> Decision<Option<u32>> {
        let from = at.saturating_sub(TRAILING_ZEROS);
        let may_be_noise = self.may_be_noise() && !self.input.is_break(at);
        Ok((may_be_noise && self.search_first_eol(from)? == Found::Row).then_some(from))
    }

    /// Searches [`NOISE_BITS`] bits from `from` for an EOL that is followed by a valid row.
    pub(super) fn search_first_eol(&mut self, from: u32) -> Decision<Found> {
        let (mut at, limit, mut found) = (from, from + NOISE_BITS, Found::Nothing);
        loop {
            at = self.input.next_break(at, limit);
            self.settled(at)?;
            let zeros = self.input.zeros(at);
            if at > limit || at + zeros >= self.input.end() {
                return Ok(found);
            }
            if !self.input.is_one(at + zeros) {
                at += zeros - EOL_ZEROS;
                continue;
            }
            (at, found) = (at + zeros + 1, Found::Eols);
            let attempt = self.attempt_at(at)?;
            // Any single 1 bit is a whole 2D row, so a 2D row counts only if a break follows it.
            let is_sound = match attempt.row.is_2d.is_on() {
                true => self.is_confirmed(&attempt) && !self.input.is_break(at),
                false => self.is_whole(&attempt),
            };
            if is_sound {
                return Ok(Found::Row);
            }
        }
    }
}
