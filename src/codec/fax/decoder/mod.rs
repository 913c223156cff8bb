//! Takes a page apart into rows, at once or one at a time.

mod recovery;

use super::{
    changes::{FIRST, Lines},
    gap::{Ahead, Gap},
    input::Input,
    options::{Coding, Layout, Options},
    paint::paint,
    read_row::{Attempt, Outcome, read_row},
    tally::Tally,
};
use crate::{
    Error, Image, Repairs, Report, Result,
    simd::{Simd, dispatch},
    work::Work,
};

/// What a call of [`Decoder::push`] came to.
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
    pub(super) page: Page,
    /// The index after the last change of the row that was just decoded.
    row_end: usize,
}

/// Where decoded rows go.
pub(super) enum Target<'a> {
    /// Here, and decoding stops after one.
    Row(&'a mut [u8]),
    /// Into a buffer with this stride.
    Page(&'a mut [u8], usize),
    Nowhere,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Page {
    pub gap: Gap,
    pub tally: Tally,
    /// The bytes up to the end of the last row or EOL.
    pub used: u64,
    /// Whether any row has come after an EOL.
    pub has_eols: bool,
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
        Ok(decoder)
    }

    /// Takes bytes from the front of `src` until it can write a row at the start of `dst`.
    ///
    /// `last` says that no input follows `src`. The decoder reads ahead, so it may hold back the
    /// final rows until then. An error in the input is final: later calls repeat it.
    pub fn push(&mut self, src: &mut &[u8], last: bool, dst: &mut [u8]) -> Result<Step> {
        let row = dst.get_mut(..self.layout.row_len()).ok_or(Error::DstTooSmall)?;
        self.run(src, last, Target::Row(row))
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
        Lines::work_size(width) + Input::work_size(width)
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
            page: Page::default(),
            row_end: FIRST,
        })
    }

    /// Decodes until the page or the input ends, or `target` has its row.
    pub(super) fn run(&mut self, src: &mut &[u8], last: bool, target: Target<'_>) -> Result<Step> {
        if let Some(result) = self.page.result {
            return result.map(|()| Step::End);
        }
        dispatch!(|s| self.deliver_rows(s, src, last, target))
            .inspect_err(|&error| self.page.result = Some(Err(error)))
    }

    #[inline(always)]
    fn deliver_rows<S: Simd>(
        &mut self,
        s: S,
        src: &mut &[u8],
        last: bool,
        mut target: Target<'_>,
    ) -> Result<Step> {
        loop {
            let step = self.advance(s, src, last)?;
            let row = match &mut target {
                _ if step != Step::Row => return Ok(step),
                Target::Nowhere => continue,
                Target::Row(row) => row,
                Target::Page(rest, stride) => {
                    let row = rest.split_off_mut(..rest.len().min(*stride));
                    row.and_then(|row| row.get_mut(..self.layout.row_len()))
                        .ok_or(Error::DstTooSmall)?
                }
            };
            paint(&self.lines.reference[FIRST..=self.row_end], &self.layout, row);
            if let Target::Row(_) = target {
                return Ok(step);
            }
        }
    }

    /// Decodes the next row as far as its list of changes.
    #[inline(always)]
    fn advance<S: Simd>(&mut self, s: S, src: &mut &[u8], last: bool) -> Result<Step> {
        if self.repeat_white_row() {
            return Ok(Step::Row);
        }
        loop {
            if self.input.is_worth_trying() {
                match self.next_row(s)? {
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

    /// Takes a short cut for the commonest row of T.6: a single 1, for white below white.
    #[inline(always)]
    fn repeat_white_row(&mut self) -> bool {
        let (at, Page { gap, tally, used, .. }) = (self.input.window.position, &mut self.page);
        let repeats = self.lines.reference[FIRST] == self.layout.width
            && self.layout.is_bare_g4()
            && (gap.eols == 0 && !gap.after_framed_row)
            && ![0, self.height, usize::MAX].contains(&tally.report.rows)
            && self.input.is_one(at);
        if repeats {
            tally.report.rows += 1;
            self.input.window.position += 1;
            *used = self.input.used_at(at + 1);
            self.row_end = FIRST;
        }
        repeats
    }

    /// Goes on with the input that is in the buffer.
    #[inline(always)]
    fn next_row<S: Simd>(&mut self, s: S) -> Result<Step> {
        loop {
            let Page { gap, tally, used, .. } = &mut self.page;
            let has_rows = tally.report.rows > 0;
            let Some(ahead) = gap.cross(&mut self.input, &self.layout, has_rows, used) else {
                return Ok(Step::NeedsInput);
            };
            if ahead != Ahead::Row || (has_rows && tally.report.rows == self.height) {
                return self.end_page(ahead, false);
            }
            let Some(start) = self.row_start(s)? else { return Ok(Step::NeedsInput) };
            let Some(attempt) = self.attempt_at(s, start) else { return Ok(Step::NeedsInput) };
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

    /// Where the next row starts, or `None` if that needs more input.
    #[inline(always)]
    fn row_start<S: Simd>(&mut self, s: S) -> Result<Option<u32>> {
        let start = self.input.window.position;
        let padding = if self.page.gap.eols > 0 { self.layout.padding(start) } else { 0 };
        if padding == 0 || self.input.zeros(start) < padding {
            return Ok(Some(start));
        }
        self.choose_start(s, [start, start + padding])
    }

    /// Reads the row at `start`, or gives `None` if that needs more input.
    #[inline(always)]
    fn attempt_at<S: Simd>(&mut self, s: S, start: u32) -> Option<Attempt> {
        let (start, is_2d) = match self.layout.coding {
            Coding::G3TwoD => (start + 1, !self.input.is_one(start)),
            coding => (start, coding == Coding::G4),
        };
        let attempt =
            read_row(s, self.input.bytes(), start, is_2d, &mut self.lines, self.layout.width);
        self.input.is_settled(attempt.stop).then_some(attempt)
    }

    /// Accounts for the gap before a row that is going to be delivered.
    #[inline(always)]
    fn enter_row(&mut self) -> Result<()> {
        if self.page.gap.eols > 0 {
            self.page.has_eols = true;
            self.page.tally.confirm();
        }
        let is_regular = self.page.gap.is_regular(self.input.window.position, &self.layout);
        if is_regular { Ok(()) } else { self.repair(Repairs::FRAMING) }
    }

    /// The search for the end of a `lost` row begins at its start: its codes may overlap the EOL.
    #[inline(always)]
    fn leave_row(&mut self, attempt: Attempt, lost: bool) -> Step {
        self.page.used = self.input.used_at(attempt.stop + self.layout.padding(attempt.stop));
        if !lost {
            self.input.window.position = attempt.stop;
        }
        self.page.gap = Gap { after_framed_row: self.page.gap.eols > 0, lost, ..Gap::default() };
        self.lines.swap();
        self.row_end = attempt.end;
        Step::Row
    }

    /// Ends the page at the gap that was just read. `is_cut` says that part of a row follows it.
    fn end_page(&mut self, ahead: Ahead, is_cut: bool) -> Result<Step> {
        if ahead != Ahead::Row || self.page.gap.eols > 0 {
            self.page.tally.confirm();
        }
        self.page.tally.verdict(is_cut)?;
        if is_cut || self.page.tally.report.rows < self.height {
            self.repair(Repairs::SHORT)?;
        }
        if self.layout.end_mark && ahead != Ahead::EndMark {
            self.repair(Repairs::MISSING_END)?;
        }
        self.page.result = Some(Ok(()));
        Ok(Step::End)
    }

    fn repair(&mut self, kind: Repairs) -> Result<()> {
        self.page.tally.report.repair(kind, self.layout.policy)
    }
}
