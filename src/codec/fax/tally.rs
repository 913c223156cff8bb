//! Counts rows and repairs, and tells a damaged page from garbage.
//!
//! Random bits often decode for a while, so success alone says little. What they almost never give
//! is a row that ends just where an EOL starts. A page needs one such row for each fault.

use super::flag::Flag;
use crate::{Error, Place, Policy, Repairs, Report, Result};
use core::mem;

#[derive(Clone, Copy, Default)]
#[cfg_attr(feature = "capi", derive(bytemuck::AnyBitPattern))]
pub(super) struct Tally {
    pub report: Report,
    /// The places where decoding lost its way.
    pub faults: usize,
    /// Sound rows that an EOL or the end of the input followed.
    confirmed: usize,
    clipped: usize,
    /// The damaged rows just above the last row.
    streak_above: usize,
    /// Whether any row has given a pixel.
    pub has_pixels: Flag,
}

impl Tally {
    /// Whether the last row is damaged.
    pub fn is_tainted(&self) -> bool {
        self.report.damaged_streak > 0
    }

    /// Counts a row. One that `leans` on the row above is damaged if that is.
    pub fn add_row(&mut self, leans: bool, policy: Policy, at: Place) -> Result<()> {
        self.report.rows = self.report.rows.checked_add(1).ok_or(Error::Limit)?;
        self.streak_above = mem::take(&mut self.report.damaged_streak);
        if self.streak_above > 0 && leans { self.damage(policy, at.offset) } else { Ok(()) }
    }

    /// Counts sound rows below a sound one. If they `are_framed`, each confirms the one before.
    pub fn add_sound_rows(&mut self, count: usize, are_framed: bool) {
        if are_framed {
            self.confirmed =
                self.confirmed.wrapping_add(count - usize::from(self.report.rows == 0));
        }
        (self.report.rows, self.streak_above) = (self.report.rows + count, 0);
        self.has_pixels = Flag::ON;
    }

    /// Notes that the last row's last run was cut at the width.
    pub fn clip(&mut self, policy: Policy, at: Place) -> Result<()> {
        self.clipped = self.clipped.saturating_add(1);
        self.report.repair(Repairs::CLIPPED, policy, at)
    }

    /// Counts bits that are no part of a sound row. They show that the last row, if any, is damaged.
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

    /// Notes that the last row ended at an EOL or at the end of the input.
    pub fn confirm(&mut self) {
        let is_sound = self.report.rows > 0 && !self.is_tainted();
        self.confirmed = self.confirmed.wrapping_add(is_sound.into());
    }

    /// Refuses a page that has more against it than for it. Random bits make many rows too long,
    /// so those are excused only as a minority, on a page that does not end within a row.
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
