//! Works out which rows are damaged when segments end too early.

use crate::{Error, Policy, Report, Result, kernel::packet::Reader};

pub(super) struct Damage {
    height: usize,
    /// The number of rows that are complete in every segment.
    whole_rows: usize,
    /// The number of rows for which at least one segment has some data.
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

    /// Records that a segment ends `x` pixels into row `y`. Only the first call for a segment
    /// counts.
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

    /// Stores the row counts in `report`. Returns `Truncated` if no segment had any data.
    pub fn add_to(self, report: &mut Report) -> Result<()> {
        report.rows = if self.whole_rows == self.height { self.height } else { self.touched_rows };
        report.add_damaged_rows(report.rows - self.whole_rows);
        if report.rows == 0 && self.height > 0 { Err(Error::Truncated) } else { Ok(()) }
    }
}
