//! Sums up the segments that end too early.

use crate::{Error, Policy, Report, Result, kernel::packet::Reader};

pub(super) struct Damage {
    height: usize,
    /// The rows that every segment holds in full.
    whole_rows: usize,
    /// The rows that any segment holds a part of.
    touched_rows: usize,
}

impl Damage {
    pub fn new(height: usize) -> Self {
        Self { height, whole_rows: height, touched_rows: 0 }
    }

    /// Notes a segment that holds every row.
    pub fn note_whole(&mut self) {
        self.touched_rows = self.height;
    }

    /// Notes a segment that ends `x` pixels into row `y`, unless it has ended before.
    pub fn note(
        &mut self,
        reader: &mut Reader<'_>,
        x: usize,
        y: usize,
        error: Error,
        policy: Policy,
        report: &mut Report,
    ) -> Result<()> {
        if reader.is_abandoned() {
            return Ok(());
        }
        reader.abandon();
        self.whole_rows = self.whole_rows.min(y);
        self.touched_rows = self.touched_rows.max(y + usize::from(x > 0));
        report.cut_short(error, policy, reader.place(y))
    }

    /// Counts the rows, or fails if no segment gave anything.
    pub fn add_to(self, report: &mut Report) -> Result<()> {
        report.rows = if self.whole_rows == self.height { self.height } else { self.touched_rows };
        report.add_damaged_rows(report.rows - self.whole_rows);
        if report.rows == 0 && self.height > 0 { Err(Error::Truncated) } else { Ok(()) }
    }
}
