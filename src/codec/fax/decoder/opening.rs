//! Looks for a page's first EOL, which noise may come before.

use super::{Decoder, careful::Decision};
use crate::codec::fax::{codes::EOL_ZEROS, options::Coding};

/// How far noise before a page's first EOL is searched, unless the options promise EOLs.
const NOISE_BITS: u32 = 8 * 2048;
/// The most zeros that a code ends in.
const TRAILING_ZEROS: u32 = 3;

/// What a search for the first EOL finds.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Found {
    Nothing,
    /// EOLs, but no sound row after any.
    Eols,
    Row,
}

impl Decoder<'_> {
    /// Whether the last row is the first of a page that may have EOLs, and came without one.
    pub(super) fn may_be_noise(&self) -> bool {
        let may_have_eols = matches!(self.layout.coding, Coding::G3 | Coding::G3TwoD);
        self.page.tally.report.rows == 1
            && self.page.framed_rows == 0
            && (may_have_eols || self.layout.eol)
            && !self.has_all_rows()
    }

    /// If the row that ends at `at` may be noise, and an EOL and a row come later, gives where the
    /// search for that EOL starts.
    pub(super) fn end_of_noise(&mut self, at: u32) -> Decision<Option<u32>> {
        let from = at.saturating_sub(TRAILING_ZEROS);
        let may_be_noise = self.may_be_noise() && !self.input.is_break(at);
        Ok((may_be_noise && self.search_first_eol(from)? == Found::Row).then_some(from))
    }

    /// Looks for an EOL and a sound row near the start of a page.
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
            // Any lone 1 is a whole 2D row, so that needs an EOL after it too.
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
