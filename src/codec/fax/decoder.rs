//! Takes a page apart into rows, and decides what to do with those that do not decode.

use super::{
    changes::{FIRST, Lines},
    codes::MAX_CODE_LEN,
    gap::{Ahead, Gap, break_around, is_double_break},
    input::Input,
    options::{Coding, Layout, Options},
    paint::Painter,
    read_row::{Attempt, Outcome, read_row},
    tally::Tally,
};
use crate::{Error, Image, Repairs, Report, Result, work::Work};

/// Random bits hardly ever give whole rows for this many bytes.
const CONVINCING_LEN: u64 = 32;

/// What a call of [`Decoder::decode_row`] came to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step {
    /// It wrote the next row.
    Row,
    /// It took all the input, and needs more.
    NeedsInput,
    /// The page has no more rows.
    End,
}

/// Decodes a page a row at a time, from input in pieces of any size.
///
/// The rows, the report and any error are those of [`decode`](super::decode), except that a page
/// with too few rows just ends early.
pub struct Decoder<'a> {
    pub(super) layout: Layout,
    height: usize,
    pub(super) lines: Lines<'a>,
    pub(super) input: Input<'a>,
    painter: Painter<'a>,
    pub(super) page: Page,
    /// The index after the last change of the row that was just decoded.
    row_end: usize,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Page {
    pub gap: Gap,
    pub tally: Tally,
    /// The bytes up to the end of the last row or EOL.
    pub used: u64,
    /// Whether the padding has been found after the EOLs, where Go's `ccitt` package has it.
    pub pads_after_eol: bool,
    /// How the page ended, once it has.
    pub result: Option<Result<()>>,
}

impl<'a> Decoder<'a> {
    /// Starts a page. The picture's height may be 0 for unknown, and its stride is not used.
    pub fn new(image: &Image, options: &Options, work: &'a mut [u8]) -> Result<Self> {
        let mut decoder = Self::over(image, options, work)?;
        decoder.lines.start_page(decoder.layout.width);
        decoder.painter.start_page();
        Ok(decoder)
    }

    /// Takes bytes from the front of `src` until it can write a row at the start of `dst`.
    ///
    /// `last` says that no input follows `src`. The decoder reads ahead, so it may hold back the
    /// final rows until then. An error in the input is final: later calls repeat it.
    pub fn decode_row(&mut self, src: &mut &[u8], last: bool, dst: &mut [u8]) -> Result<Step> {
        let row = dst.get_mut(..self.layout.row_len()).ok_or(Error::DstTooSmall)?;
        let step = self.advance(src, last)?;
        if step == Step::Row {
            self.paint(row);
        }
        Ok(step)
    }

    /// What has been found so far. Its `src_used` leaves out what was only read ahead, and its
    /// `dst_len` is 0.
    pub fn report(&self) -> Report {
        Report {
            src_used: self.page.used.try_into().unwrap_or(usize::MAX),
            ..self.page.tally.report
        }
    }

    pub(super) fn work_size(width: u32) -> usize {
        Lines::work_size(width) + Input::work_size(width) + Painter::work_size(width)
    }

    /// Divides the workspace, and leaves its contents as they are.
    pub(super) fn over(image: &Image, options: &Options, work: &'a mut [u8]) -> Result<Self> {
        let layout = Layout::new(image, options)?;
        let mut work = Work::new(work, super::work_size(image)?)?;
        Ok(Self {
            layout,
            height: image.height,
            lines: Lines::take(&mut work, layout.width)?,
            input: Input::take(&mut work, layout.width)?,
            painter: Painter::take(&mut work, layout.width)?,
            page: Page::default(),
            row_end: FIRST,
        })
    }

    /// Decodes the next row as far as its list of changes.
    pub(super) fn advance(&mut self, src: &mut &[u8], last: bool) -> Result<Step> {
        match self.page.result {
            Some(result) => result.map(|()| Step::End),
            None => self.feed(src, last).inspect_err(|&error| self.page.result = Some(Err(error))),
        }
    }

    /// Writes the row that [`Self::advance`] has just given.
    pub(super) fn paint(&mut self, row: &mut [u8]) {
        self.painter.paint(&self.lines.reference[FIRST..self.row_end], &self.layout, row);
    }

    pub(super) fn paint_white(&mut self, row: &mut [u8]) {
        self.painter.paint(&[], &self.layout, row);
    }

    fn feed(&mut self, src: &mut &[u8], last: bool) -> Result<Step> {
        loop {
            if self.input.is_worth_trying() {
                match self.next_row()? {
                    Step::NeedsInput => self.input.starve(),
                    step => return Ok(step),
                }
            }
            if src.is_empty() && !last {
                return Ok(Step::NeedsInput);
            }
            self.input.refill(src, last, &self.layout)?;
        }
    }

    /// Goes on with the input that is in the buffer.
    fn next_row(&mut self) -> Result<Step> {
        loop {
            let Page { gap, tally, used, .. } = &mut self.page;
            let has_rows = tally.report.rows > 0;
            let Some(ahead) = gap.cross(&mut self.input, &self.layout, has_rows, used) else {
                return Ok(Step::NeedsInput);
            };
            if ahead != Ahead::Row || (has_rows && tally.report.rows == self.height) {
                return self.end_page(ahead);
            }
            let Some(attempt) = self.attempt_row()? else { return Ok(Step::NeedsInput) };
            if attempt.outcome == Outcome::Whole && attempt.stop <= self.input.end() {
                self.enter_row()?;
                self.page.tally.whole_row(attempt.is_2d, self.layout.policy)?;
                return Ok(self.leave_row(attempt, false));
            }
            if let Some(step) = self.recover(attempt)? {
                return Ok(step);
            }
        }
    }

    /// Reads the row at the current position, or gives `None` if that needs more input.
    #[inline]
    fn attempt_row(&mut self) -> Result<Option<Attempt>> {
        let start = self.input.window.position;
        let padding = if self.page.gap.eols > 0 { self.layout.padding(start) } else { 0 };
        if padding == 0 || self.input.zeros(start) < padding {
            return Ok(self.attempt_at(start));
        }
        // Zeros from an EOL to a boundary are the start of the row, or else misplaced padding.
        let mut starts = [start, start + padding];
        starts.rotate_left(self.page.pads_after_eol.into());
        for candidate in starts {
            let Some(attempt) = self.attempt_at(candidate) else { return Ok(None) };
            if attempt.outcome == Outcome::Whole && self.input.is_break(attempt.stop) {
                if candidate != start && !core::mem::replace(&mut self.page.pads_after_eol, true) {
                    self.repair(Repairs::FRAMING)?;
                }
                return Ok(Some(attempt));
            }
        }
        Ok(self.attempt_at(starts[0]))
    }

    #[inline]
    fn attempt_at(&mut self, start: u32) -> Option<Attempt> {
        let (start, is_2d) = match self.layout.coding {
            Coding::G3TwoD => (start + 1, self.input.peek(start) >> 63 == 0),
            coding => (start, coding == Coding::G4),
        };
        let attempt =
            read_row(self.input.bytes(), start, is_2d, &mut self.lines, self.layout.width);
        self.input.is_settled(attempt.stop).then_some(attempt)
    }

    /// Deals with a row that did not decode. Gives `None` if its bits are skipped as no row at all.
    #[cold]
    fn recover(&mut self, attempt: Attempt) -> Result<Option<Step>> {
        let Page { gap, tally, .. } = self.page;
        let policy = self.layout.policy;
        // On a page that is already damaged, this code is more likely to be noise.
        if attempt.outcome == Outcome::Uncompressed && tally.faults == 0 {
            return Err(Error::Unsupported);
        }
        let unread = if attempt.outcome == Outcome::Invalid { MAX_CODE_LEN - 1 } else { 0 };
        if attempt.stop + unread > self.input.end() {
            return self.cut_page().map(Some);
        }
        let expects_eol = gap.after_framed_row || (tally.report.rows == 0 && self.layout.eol);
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
        let is_early_end =
            |at| self.page.used >= CONVINCING_LEN || is_double_break(&self.input, at);
        if self.page.gap.eols > 0
            || break_around(&self.input, attempt.stop)
                .is_some_and(|at| attempt.outcome != Outcome::Overlong && is_early_end(at))
        {
            return self.cut_page();
        }
        if attempt.outcome != Outcome::Overlong {
            return Err(Error::Corrupt);
        }
        self.enter_row()?;
        self.page.tally.clipped_row(attempt.is_2d, self.layout.policy)?;
        Ok(self.leave_row(attempt, false))
    }

    /// Accounts for the gap before a row that is going to be delivered.
    #[inline]
    fn enter_row(&mut self) -> Result<()> {
        if self.page.gap.eols > 0 {
            self.page.tally.confirm();
        }
        let is_regular = self.page.gap.is_regular(self.input.window.position, &self.layout);
        if is_regular { Ok(()) } else { self.repair(Repairs::FRAMING) }
    }

    /// The search for the end of a `lost` row begins at its start: its codes may overlap the EOL.
    #[inline]
    fn leave_row(&mut self, attempt: Attempt, lost: bool) -> Step {
        self.page.used = self.input.used_at(attempt.stop + self.layout.padding(attempt.stop));
        if !lost {
            self.input.window.position = attempt.stop;
        }
        self.page.gap = Gap { eols: 0, after_framed_row: self.page.gap.eols > 0, lost };
        self.lines.swap();
        self.row_end = attempt.end;
        Step::Row
    }

    /// Ends the page between two rows.
    fn end_page(&mut self, ahead: Ahead) -> Result<Step> {
        if ahead != Ahead::Row || self.page.gap.eols > 0 {
            self.page.tally.confirm();
        }
        self.close(self.page.tally.report.rows < self.height, ahead == Ahead::EndMark)
    }

    /// Ends the page within a row, which is dropped.
    fn cut_page(&mut self) -> Result<Step> {
        if self.page.gap.eols > 0 {
            self.page.tally.confirm();
        }
        self.close(true, false)
    }

    fn close(&mut self, is_short: bool, has_end_mark: bool) -> Result<Step> {
        self.page.tally.verdict()?;
        if is_short {
            self.repair(Repairs::SHORT)?;
        }
        if self.layout.end_mark && !has_end_mark {
            self.repair(Repairs::MISSING_END)?;
        }
        self.page.result = Some(Ok(()));
        Ok(Step::End)
    }

    fn repair(&mut self, kind: Repairs) -> Result<()> {
        self.page.tally.report.repair(kind, self.layout.policy)
    }
}
