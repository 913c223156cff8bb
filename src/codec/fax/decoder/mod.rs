//! Takes a page apart into rows, at once or one at a time.
//!
//! Two readers share the work. `regular` is fast, and hands any row that it doubts to `careful`. The
//! small build has only the second.

mod boundary;
mod careful;
mod noise;
mod opening;
mod recovery;
mod regular;
mod resync;

#[cfg(x86_levels)]
use super::narrow;
use super::{
    changes::{FIRST, Lines, Memory},
    flag::Flag,
    gap::Gap,
    input::{Input, Window},
    options::{Layout, Options},
    paint::{paint, paint_list},
    read_row::Parsed,
    tally::Tally,
};
use crate::{
    Error, Image, Report, Result, SMALL, Step,
    pixels::Canvas,
    report::Ending,
    work::{Work, size_for},
};
use careful::{Decision, Halt, Turn};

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
    /// Room for `count` rows, from the page's row `first` on. Decoding stops after the first rows
    /// that come.
    Rows {
        room: &'a mut [u8],
        row_len: usize,
        first: usize,
        count: usize,
    },
    Page(&'a mut Canvas<'b>),
    Nowhere,
}

impl Target<'_, '_> {
    /// Says which of the page's rows comes next.
    fn start_at(&mut self, y: usize) {
        if let Self::Rows { first, .. } = self {
            *first = y;
        }
    }

    /// The most rows that the page may have after this call.
    fn most_rows(&self) -> usize {
        match self {
            Self::Rows { first, count, .. } => first.saturating_add(*count),
            Self::Page(canvas) => canvas.rows.height,
            Self::Nowhere => usize::MAX,
        }
    }

    /// Row `y`, and with `onwards` any that follow it without a gap.
    #[inline(always)]
    fn row(&mut self, y: usize, onwards: bool) -> Result<Option<&mut [u8]>> {
        match self {
            Self::Rows { room, row_len, first, .. } => {
                let start = y.wrapping_sub(*first).wrapping_mul(*row_len);
                let end = if onwards { room.len() } else { start.wrapping_add(*row_len) };
                room.get_mut(start..end).map(Some).ok_or(Error::BadArgument)
            }
            Self::Page(canvas) => {
                if onwards { canvas.row_onwards(y) } else { canvas.row(y) }.map(Some)
            }
            Self::Nowhere => Ok(None),
        }
    }
}

/// All that a [`Decoder`] holds beside its options and its workspace.
#[derive(Clone, Copy, Default)]
#[cfg_attr(feature = "capi", derive(bytemuck::AnyBitPattern))]
pub(crate) struct Suspended {
    page: Page,
    window: Window,
    swapped: Flag,
    is_narrow: Flag,
    has_ample_memory: Flag,
}

#[derive(Clone, Copy, Default)]
#[cfg_attr(feature = "capi", derive(bytemuck::AnyBitPattern))]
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
        let ample = Self::work_size(super::checked_width(image)?, Memory::Ample);
        let start =
            Suspended { has_ample_memory: (work.len() >= ample).into(), ..Suspended::default() };
        let mut decoder = Self::resume(image, options, work, &start)?;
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
        self.push_rows(src, last, dst, 1)
    }

    /// As [`push`](Self::push), but regular rows after the first come too, as far as `dst` has room.
    #[cfg(feature = "capi")]
    pub(crate) fn push_many(
        &mut self,
        src: &mut &[u8],
        last: bool,
        dst: &mut [u8],
    ) -> Result<Step> {
        let count = dst.len() / self.layout.row_len().max(1);
        self.push_rows(src, last, dst, count.max(1))
    }

    fn push_rows(
        &mut self,
        src: &mut &[u8],
        last: bool,
        dst: &mut [u8],
        count: usize,
    ) -> Result<Step> {
        let row_len = self.layout.row_len();
        let room = dst.get_mut(..count * row_len).ok_or(Error::DstTooSmall)?;
        self.run(src, last, Target::Rows { room, row_len, first: 0, count })
    }

    /// What has been found so far. Its `src_used` leaves out what was only read ahead, and its
    /// `dst_len` is 0. Its `damaged_streak` tells whether the row just written is damaged.
    pub fn report(&self) -> Report {
        let mut report = self.page.tally.report;
        report.src_used = self.page.used.try_into().unwrap_or(usize::MAX);
        report
    }

    pub(super) fn work_size(width: u32, memory: Memory) -> usize {
        Lines::work_size(width, memory)
            + Input::work_size(width, memory)
            + size_for::<u8>(width.div_ceil(8) as _)
    }

    /// Goes on in a workspace that is as it was when `state` was taken.
    #[cfg_attr(not(feature = "small"), inline(always))]
    pub(crate) fn resume(
        image: &Image,
        options: &Options,
        work: &'a mut [u8],
        state: &Suspended,
    ) -> Result<Self> {
        let layout = Layout::new(image, options)?;
        let mut work = Work::new(work, super::work_size_for(layout.width))?;
        let memory = if state.has_ample_memory.is_on() { Memory::Ample } else { Memory::LEAST };
        Ok(Self {
            layout,
            height: image.height,
            lines: Lines {
                is_narrow: state.is_narrow,
                ..Lines::take(&mut work, layout.width, memory, state.swapped)?
            },
            input: Input::take(&mut work, layout.width, memory, state.window)?,
            kept_row: work.take(layout.row_len())?,
            page: state.page,
        })
    }

    #[cfg(feature = "capi")]
    #[inline(always)]
    pub(crate) fn suspend(&self) -> Suspended {
        let Lines { swapped, is_narrow, packing, .. } = self.lines;
        let has_ample_memory = (packing == super::packing::Packing::WHOLE).into();
        Suspended {
            page: self.page,
            window: self.input.window,
            swapped,
            is_narrow,
            has_ample_memory,
        }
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
            while self.input.is_worth_trying() {
                match self.deliver_some(&mut target) {
                    Ok(Turn::Row) if matches!(target, Target::Rows { .. }) => return Ok(Step::Row),
                    Ok(Turn::Row | Turn::NoRowYet) => {}
                    Ok(Turn::End) => return Ok(Step::End),
                    Err(Halt::Failed(error)) => return Err(error),
                    Err(Halt::NeedsInput) => {
                        self.input.starve();
                        break;
                    }
                }
            }
            if !src.is_empty() || last {
                let (refilled, at) = (self.input.refill(src, last, &self.layout), self.here());
                refilled.map_err(|error| self.page.tally.report.fail(error, at))?;
            } else if !self.input.find_end_mark(self.page.gap.eols, &self.layout) {
                return Ok(Step::NeedsInput);
            }
        }
    }

    /// Delivers the regular rows that come next, or else lets the careful reader take a turn.
    #[inline(always)]
    fn deliver_some(&mut self, target: &mut Target) -> Decision<Turn> {
        target.start_at(self.page.tally.report.rows);
        let is_regular = !SMALL && self.deliver_regular_rows(target) > 0;
        if !is_regular && let turn @ (Turn::NoRowYet | Turn::End) = self.take_careful_turn()? {
            return Ok(turn);
        }
        // A row that was held back has been counted in an earlier turn.
        let last = self.page.tally.report.rows.wrapping_sub(1);
        if !is_regular {
            target.start_at(last);
        }
        if let Some(row) = target.row(last, false)? {
            if !is_regular {
                paint_list(&self.lines, self.page.row.end as usize, &self.layout, row)
                    .ok_or(Error::BadArgument)?;
            }
            if self.layout.repeat_above {
                self.repeat_or_keep(row);
            }
        }
        Ok(Turn::Row)
    }

    /// Replaces a damaged row by the last sound one, and remembers a sound one.
    fn repeat_or_keep(&mut self, row: &mut [u8]) {
        let pairs = row.iter_mut().zip(&mut *self.kept_row);
        match self.page.tally.is_tainted() {
            true => pairs.for_each(|(pixels, kept)| *pixels = *kept),
            false => pairs.for_each(|(pixels, kept)| *kept = *pixels),
        }
    }
}
