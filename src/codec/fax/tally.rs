//! Counts rows and repairs, and distinguishes a damaged page from data that is not fax at all.
//!
//! Random bits often decode for a while, so a few whole rows prove little. But random bits almost
//! never give a row that ends exactly where an EOL starts. A page is therefore accepted only if it
//! has at least one such confirmed row for each fault.

use super::flag::Flag;
use crate::{Error, Place, Policy, Repairs, Report, Result};
use core::mem;

#[derive(Clone, Copy, Default)]
#[cfg_attr(feature = "capi", derive(bytemuck::AnyBitPattern))]
pub(super) struct Tally {
    pub report: Report,
    /// The number of places where the decoder lost synchronisation with the codes.
    pub faults: usize,
    /// The number of undamaged rows that were followed by an EOL or by the end of the input.
    confirmed: usize,
    clipped: usize,
    /// The number of consecutive damaged rows directly above the last row.
    streak_above: usize,
    /// Whether any pixel has been decoded.
    pub has_pixels: Flag,
}

impl Tally {
    /// Whether the last row is damaged.
    pub fn is_tainted(&self) -> bool {
        self.report.damaged_streak > 0
    }

    /// Counts a row. `leans` tells that it depends on its reference line, and so inherits any
    /// damage from it.
    pub fn add_row(&mut self, leans: bool, policy: Policy, at: Place) -> Result<()> {
        self.report.rows = self.report.rows.checked_add(1).ok_or(Error::Limit)?;
        self.streak_above = mem::take(&mut self.report.damaged_streak);
        if self.streak_above > 0 && leans { self.damage(policy, at.offset) } else { Ok(()) }
    }

    /// Counts undamaged rows that follow an undamaged row. If they `are_framed`, the EOL of each
    /// one confirms the row before it.
    pub fn add_sound_rows(&mut self, count: usize, are_framed: bool) {
        if are_framed {
            self.confirmed =
                self.confirmed.wrapping_add(count - usize::from(self.report.rows == 0));
        }
        (self.report.rows, self.streak_above) = (self.report.rows + count, 0);
        self.has_pixels = Flag::ON;
    }

    /// Records that the final run of the last row was cut off at the width.
    pub fn clip(&mut self, policy: Policy, at: Place) -> Result<()> {
        self.clipped = self.clipped.saturating_add(1);
        self.report.repair(Repairs::CLIPPED, policy, at)
    }

    /// Records bits that do not belong to any valid row. The last row, if there is one, then counts
    /// as damaged.
    pub fn fault(&mut self, policy: Policy, offset: usize) -> Result<()> {
        self.faults = self.faults.saturating_add((!self.is_tainted()).into());
        match self.report.rows {
            0 => self.report.repair(Repairs::FRAMING, policy, Place { row: 0, offset }),
            _ => self.damage(policy, offset),
        }
    }

    /// Marks the last row as damaged.
    pub fn damage(&mut self, policy: Policy, offset: usize) -> Result<()> {
        if self.is_tainted() {
            return Ok(());
        }
        let at = Place { row: self.report.rows.saturating_sub(1), offset };
        self.report.note_damage(at);
        self.report.damaged_streak = self.streak_above;
        self.report.add_damaged_rows(1);
        self.report.repair(Repairs::DAMAGED_ROW, policy, at)
    }

    /// Records that the last row was followed by an EOL or by the end of the input.
    pub fn confirm(&mut self) {
        let is_sound = self.report.rows > 0 && !self.is_tainted();
        self.confirmed = self.confirmed.wrapping_add(is_sound.into());
    }

    /// Decides at the end of the page whether to accept it. A page is corrupt if it has more faults
    /// than confirmed rows.
    ///
    /// Random bits also give many rows that are too long. Clipped rows are therefore tolerated only
    /// if they are at most half of the page, and the page does not end in the middle of a row.
    pub fn verdict(&mut self, is_cut: bool, policy: Policy, at: Place) -> Result<()> {
        let excused = if is_cut { 0 } else { self.report.rows / 2 };
        let is_garbage = self.faults > self.confirmed || self.clipped > excused;
        if !self.has_pixels.is_on() {
            Err(self.report.fail(if is_garbage { Error::Corrupt } else { Error::Truncated }, at))
        } else if is_garbage {
            self.report.salvage(Error::Corrupt, policy, at)
        } else {
            Ok(())
        }
    }
}
