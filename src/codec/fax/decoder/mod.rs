//! Takes a page apart into rows, at once or one at a time.
//!
//! This file has the path of a regular row. `boundary` decides what an unclear end of a row means,
//! and `recovery` and `resync` deal with a row that does not decode.

mod boundary;
mod recovery;
mod regular;
mod resync;

#[cfg(x86_levels)]
use super::narrow;
use super::{
    changes::{FIRST, Lines},
    flag::Flag,
    gap::{Ahead, Gap},
    input::{Input, Window},
    options::{Coding, Layout, Options},
    paint::paint,
    read_row::{Attempt, Outcome, Parsed, read_row},
    tally::Tally,
};
use crate::{
    Error, Image, Place, Repairs, Report, Result, Step,
    pixels::Canvas,
    report::Ending,
    simd::dispatch,
    work::{Work, size_for},
};
use core::mem;

/// Decodes a page a row at a time, from input in pieces of any size.
///
/// The rows, the report and any error are those of [`decode`](super::decode), except that a page
/// with too few rows just ends early.
pub struct Decoder<'a> {
    pub(super) layout: Layout,
    height: usize,
    lines: Lines<'a>,
    input: Input<'a>,
    /// The pixels of the last sound row, if damaged ones are to repeat it.
    kept_row: &'a mut [u8],
    page: Page,
}

/// Where decoded rows go.
pub(super) enum Target<'a, 'b> {
    /// Here, and decoding stops after one.
    Row(&'a mut [u8]),
    Page(&'a mut Canvas<'b>),
    Nowhere,
}

impl Target<'_, '_> {
    /// The most rows that the page may have after this call, if it has `rows` before.
    fn most_rows(&self, rows: usize) -> usize {
        match self {
            Self::Row(_) => rows.saturating_add(1),
            Self::Page(canvas) => canvas.rows.height,
            Self::Nowhere => usize::MAX,
        }
    }

    /// Row `y`, and with `onwards` any that follow it without a gap.
    #[inline(always)]
    fn row(&mut self, y: usize, onwards: bool) -> Result<Option<&mut [u8]>> {
        match self {
            Self::Row(row) => Ok(Some(row)),
            Self::Page(canvas) => {
                if onwards { canvas.row_onwards(y) } else { canvas.row(y) }.map(Some)
            }
            Self::Nowhere => Ok(None),
        }
    }
}

/// All that a [`Decoder`] holds beside its options and its workspace. Any bits are valid.
#[derive(Clone, Copy, Default)]
pub(crate) struct Suspended {
    page: Page,
    window: Window,
    swapped: Flag,
    is_narrow: Flag,
}

#[derive(Clone, Copy, Default)]
struct Page {
    tally: Tally,
    /// The bytes up to the end of the last row or EOL.
    used: u64,
    /// The bits that `resync` has read.
    searched: u64,
    /// The rows that came after an EOL, counted as far as the type goes.
    framed_rows: u32,
    gap: Gap,
    /// The last row, whose changes are the reference.
    row: Parsed,
    /// The row after it, if that had to be read to judge the last one.
    next: Parsed,
    has_next: Flag,
    /// Whether the last row waits for that judgement, and has not been delivered.
    is_held: Flag,
    /// Whether the padding has been found after the EOLs, where Go's `ccitt` package has it.
    pads_after_eol: Flag,
    /// Whether the last row is only the part of one that the page's end left.
    is_cut: Flag,
    ending: Ending,
}

impl<'a> Decoder<'a> {
    /// Starts a page. The picture's height may be 0 for unknown, and its stride is not used.
    pub fn new(image: &Image, options: &Options, work: &'a mut [u8]) -> Result<Self> {
        let mut decoder = Self::resume(image, options, work, &Suspended::default())?;
        decoder.lines.start_page(decoder.layout.width)?;
        decoder.page.row.end = FIRST as u32;
        if decoder.layout.repeat_above {
            paint(&[], &decoder.layout, decoder.kept_row);
        }
        Ok(decoder)
    }

    /// Takes bytes from the front of `src` until it can write a row at the start of `dst`.
    ///
    /// `last` says that no input follows `src`. The decoder reads ahead, so it may hold back the
    /// final rows until then, or until EOFB or RTC comes. An error in the input is final: later
    /// calls repeat it.
    pub fn push(&mut self, src: &mut &[u8], last: bool, dst: &mut [u8]) -> Result<Step> {
        let row = dst.get_mut(..self.layout.row_len()).ok_or(Error::DstTooSmall)?;
        self.run(src, last, Target::Row(row))
    }

    /// What has been found so far. Its `src_used` leaves out what was only read ahead, and its
    /// `dst_len` is 0. Its `damaged_streak` tells whether the row just written is damaged.
    pub fn report(&self) -> Report {
        let mut report = self.page.tally.report;
        report.src_used = self.page.used.try_into().unwrap_or(usize::MAX);
        report
    }

    pub(super) fn work_size(width: u32) -> usize {
        Lines::work_size(width) + Input::work_size(width) + size_for::<u8>(width.div_ceil(8) as _)
    }

    /// Goes on in a workspace that is as it was when `state` was taken.
    #[inline(always)]
    pub(crate) fn resume(
        image: &Image,
        options: &Options,
        work: &'a mut [u8],
        state: &Suspended,
    ) -> Result<Self> {
        let layout = Layout::new(image, options)?;
        let mut work = Work::new(work, super::work_size_for(layout.width))?;
        Ok(Self {
            layout,
            height: image.height,
            lines: Lines {
                is_narrow: state.is_narrow,
                ..Lines::take(&mut work, layout.width, state.swapped)?
            },
            input: Input::take(&mut work, layout.width, state.window)?,
            kept_row: work.take(layout.row_len())?,
            page: state.page,
        })
    }

    #[cfg(feature = "capi")]
    #[inline(always)]
    pub(crate) fn suspend(&self) -> Suspended {
        let Lines { swapped, is_narrow, .. } = self.lines;
        Suspended { page: self.page, window: self.input.window, swapped, is_narrow }
    }

    /// Decodes until the page or the input ends, or `target` has its row.
    pub(super) fn run(&mut self, src: &mut &[u8], last: bool, target: Target) -> Result<Step> {
        if let Some(result) = self.page.ending.result() {
            return result;
        }
        let result = self.deliver_rows(src, last, target);
        self.page.ending.after(result)
    }

    fn deliver_rows(&mut self, src: &mut &[u8], last: bool, mut target: Target) -> Result<Step> {
        loop {
            let has_row = self.input.is_worth_trying()
                && (self.deliver_regular_rows(&mut target) > 0
                    || match self.next_careful_row()? {
                        Step::Row => self.deliver_reference(&mut target).map(|()| true)?,
                        Step::End => return Ok(Step::End),
                        Step::NeedsInput => {
                            self.input.starve();
                            false
                        }
                    });
            if has_row {
                if self.layout.repeat_above
                    && let Some(row) =
                        target.row(self.page.tally.report.rows.wrapping_sub(1), false)?
                {
                    self.repeat_or_keep(row);
                }
                if let Target::Row(_) = target {
                    return Ok(Step::Row);
                }
            } else if !src.is_empty() || last {
                let (refilled, at) = (self.input.refill(src, last, &self.layout), self.here());
                refilled.map_err(|error| self.page.tally.report.fail(error, at))?;
            } else if !self.input.find_end_mark(self.page.gap.eols, &self.layout) {
                return Ok(Step::NeedsInput);
            }
        }
    }

    /// Paints the row that the careful reader has just made the reference.
    fn deliver_reference(&mut self, target: &mut Target) -> Result<()> {
        if let Some(row) = target.row(self.page.tally.report.rows.wrapping_sub(1), false)? {
            let ends = self.lines.reference.get(FIRST..self.page.row.end as usize + 1);
            paint(ends.ok_or(Error::BadArgument)?, &self.layout, row);
        }
        Ok(())
    }

    /// Replaces a damaged row by the last sound one, and remembers a sound one.
    fn repeat_or_keep(&mut self, row: &mut [u8]) {
        let pairs = row.iter_mut().zip(&mut *self.kept_row);
        match self.page.tally.is_tainted() {
            true => pairs.for_each(|(pixels, kept)| *pixels = *kept),
            false => pairs.for_each(|(pixels, kept)| *kept = *pixels),
        }
    }

    /// Goes on with the input that is in the buffer.
    fn next_careful_row(&mut self) -> Result<Step> {
        #[cfg(x86_levels)]
        if self.lines.is_narrow.is_on() {
            narrow::Reader::widen(&mut self.lines, self.page.row.end, self.layout.width)
                .ok_or(Error::BadArgument)?;
        }
        loop {
            let step = match self.page.is_held.is_on() {
                true => self.judge_held_row()?,
                false => self.read_next()?,
            };
            if let Some(step) = step {
                return Ok(step);
            }
        }
    }

    /// Crosses a gap and reads a row. Gives `None` if there is nothing to deliver yet.
    #[inline(always)]
    fn read_next(&mut self) -> Result<Option<Step>> {
        if self.page.is_cut.is_on() {
            return self.end_page(Ahead::Row, true).map(Some);
        }
        let Page { gap, tally, used, has_next, .. } = &mut self.page;
        let (has_rows, has_next) = (tally.report.rows > 0, mem::take(has_next).is_on());
        let ahead = match has_next {
            true => Some(Ahead::Row),
            false => gap.cross(&mut self.input, &self.layout, has_rows, used),
        };
        let Some(ahead) = ahead else { return Ok(Some(Step::NeedsInput)) };
        if ahead != Ahead::Row || self.has_all_rows() || self.has_broken_off() {
            return self.end_page(ahead, false).map(Some);
        }
        if !has_rows && self.page.gap.eols == 0 && self.layout.eol {
            let start = self.input.window.position;
            let Some(_) = self.pass_flipped_eol(start)? else {
                return Ok(Some(Step::NeedsInput));
            };
        }
        let mut row = self.page.next;
        if !has_next {
            let Some(attempt) = self.attempt()? else { return Ok(Some(Step::NeedsInput)) };
            if !self.is_whole(&attempt) || self.is_newline(&attempt) {
                return self.recover(attempt);
            }
            row = attempt.row;
        }
        self.enter_row(row)?;
        if row.lacks_last_code.is_on() {
            self.repair(Repairs::FRAMING)?;
        }
        self.leave_row(row, row.stop);
        self.page.is_held = (!self.has_plain_end()).into();
        Ok((!self.page.is_held.is_on()).then_some(Step::Row))
    }

    #[inline(always)]
    fn has_all_rows(&self) -> bool {
        self.height > 0 && self.page.tally.report.rows >= self.height
    }

    #[inline(always)]
    fn is_whole(&self, attempt: &Attempt) -> bool {
        attempt.outcome == Outcome::Whole && attempt.row.stop <= self.input.end()
    }

    /// Reads the row after the gap, or gives `None` if that needs more input.
    #[inline(always)]
    fn attempt(&mut self) -> Result<Option<Attempt>> {
        let mut start = self.input.window.position;
        let padding = if self.page.gap.eols > 0 { self.layout.padding(start) } else { 0 };
        if padding > 0 && self.input.zeros(start) >= padding {
            let Some(better) = self.better_start([start, start + padding])? else {
                return Ok(None);
            };
            start = better;
        }
        Ok(self.attempt_at(start))
    }

    /// Reads the row at `start`, or gives `None` if that needs more input.
    #[inline(always)]
    fn attempt_at(&mut self, start: u32) -> Option<Attempt> {
        let (start, is_2d) = match self.layout.coding {
            Coding::G3TwoD => (start + 1, !self.input.is_one(start)),
            coding => (start, coding == Coding::G4),
        };
        let (bytes, width) = (self.input.bytes(), self.layout.width);
        let attempt = dispatch!(|s| read_row(s, bytes, start, is_2d, &mut self.lines, width));
        self.input.is_settled(attempt.row.stop).then_some(attempt)
    }

    /// Counts a row that is going to be delivered, and accounts for the gap before it.
    #[inline(always)]
    fn enter_row(&mut self, row: Parsed) -> Result<()> {
        if self.page.gap.eols > 0 {
            self.page.framed_rows = self.page.framed_rows.saturating_add(1);
            self.page.tally.confirm();
        }
        if !self.page.gap.is_regular(self.input.window.position, &self.layout) {
            self.repair(Repairs::FRAMING)?;
        }
        // T.6 has no 1D rows, but a blank one ends the spread of damage just as well.
        let is_fresh_start = self.layout.coding == Coding::G4 && row.end as usize == FIRST;
        let (leans, at) = (row.is_2d.is_on() && !is_fresh_start, self.here());
        if row.has_pixels.is_on() {
            self.page.tally.has_pixels = Flag::ON;
        }
        self.page.tally.add_row(leans, self.layout.policy, at)
    }

    /// Makes `row` the reference, and starts the next gap at `position`.
    #[inline(always)]
    fn leave_row(&mut self, row: Parsed, position: u32) {
        self.page.used = self.input.used_at(row.stop + self.layout.padding(row.stop));
        self.input.window.position = position;
        self.input.note_row(row.stop);
        self.page.gap = Gap::after_row((self.page.gap.eols > 0).into());
        self.page.row = row;
        self.lines.swap();
    }

    /// Ends the page at the gap that was just read. `is_cut` says that part of a row follows it.
    fn end_page(&mut self, ahead: Ahead, is_cut: bool) -> Result<Step> {
        if ahead != Ahead::Row || self.page.gap.eols > 0 {
            self.page.tally.confirm();
        }
        let at = self.here();
        self.page.tally.verdict(is_cut, self.layout.policy, at)?;
        if is_cut || at.row < self.height {
            self.page.tally.report.note_damage(at);
            self.repair(Repairs::SHORT)?;
        }
        if self.layout.end_mark && ahead != Ahead::EndMark {
            self.repair(Repairs::MISSING_END)?;
        }
        Ok(Step::End)
    }

    #[inline(never)]
    fn repair(&mut self, kind: Repairs) -> Result<()> {
        let at = self.here();
        self.page.tally.report.repair(kind, self.layout.policy, at)
    }

    /// The next row, and the byte that holds the next bit.
    #[inline(always)]
    fn here(&self) -> Place {
        Place { row: self.page.tally.report.rows, offset: self.offset(self.input.window.position) }
    }

    /// The byte of the stream that holds the bit at `position`.
    #[inline(always)]
    fn offset(&self, position: u32) -> usize {
        self.input.used_at(position & !7).try_into().unwrap_or(usize::MAX)
    }
}
