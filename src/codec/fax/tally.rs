//! Counts rows and repairs, and tells a damaged page from garbage.
//!
//! Random bits often decode for a while, so success alone says little. What they almost never give
//! is a row that ends just where an EOL starts. A page needs one such row for each fault.

use crate::{Error, Policy, Repairs, Report, Result};

#[derive(Clone, Copy, Default)]
pub(super) struct Tally {
    pub report: Report,
    /// The places where decoding lost its way and searched for an EOL.
    pub faults: usize,
    /// Sound rows that an EOL or the end of the input followed.
    pub confirmed: usize,
    pub clipped: usize,
    /// Whether the last row is damaged, which damages a 2D row below it too.
    pub tainted: bool,
}

impl Tally {
    /// Counts a row that decoded to the width.
    #[inline(always)]
    pub fn whole_row(&mut self, is_2d: bool, policy: Policy) -> Result<()> {
        self.report.rows = self.report.rows.checked_add(1).ok_or(Error::Limit)?;
        if core::mem::take(&mut self.tainted) && is_2d { self.damage(policy) } else { Ok(()) }
    }

    /// Counts a row whose last run was cut at the width.
    pub fn clipped_row(&mut self, is_2d: bool, policy: Policy) -> Result<()> {
        self.whole_row(is_2d, policy)?;
        self.clipped += 1;
        self.report.repair(Repairs::CLIPPED, policy)
    }

    /// Counts a row that did not decode.
    pub fn broken_row(&mut self, is_2d: bool, policy: Policy) -> Result<()> {
        self.whole_row(is_2d, policy)?;
        self.stray_bits(policy)
    }

    /// Counts bits that belong to no row. They show that the row before them, if any, is damaged.
    pub fn stray_bits(&mut self, policy: Policy) -> Result<()> {
        if self.tainted {
            return Ok(());
        }
        self.faults += 1;
        match self.report.rows {
            0 => self.report.repair(Repairs::FRAMING, policy),
            _ => self.damage(policy),
        }
    }

    /// Notes that the last row ended at an EOL or at the end of the input.
    #[inline(always)]
    pub fn confirm(&mut self) {
        self.confirmed += usize::from(self.report.rows > 0 && !self.tainted);
    }

    /// Refuses a page that has more against it than for it. Random bits make many rows too long,
    /// so those are excused only as a minority, on a page that does not end within a row.
    pub fn verdict(&self, is_cut: bool) -> Result<()> {
        let excused = if is_cut { 0 } else { self.report.rows / 2 };
        if self.faults > self.confirmed || self.clipped > excused {
            Err(Error::Corrupt)
        } else if self.report.rows == 0 {
            Err(Error::Truncated)
        } else {
            Ok(())
        }
    }

    fn damage(&mut self, policy: Policy) -> Result<()> {
        self.tainted = true;
        self.report.damaged_rows += 1;
        self.report.repair(Repairs::DAMAGED_ROW, policy)
    }
}
