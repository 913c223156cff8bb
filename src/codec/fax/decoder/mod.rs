//! Decodes a page, either all at once or one row at a time.
//!
//! Two readers share the work. `regular` is the fast path, and handles rows that match the options
//! exactly. It leaves every other row to `careful`. The small build has only `careful`.
//!
//! The decoder's modules use these terms:
//!
//! | Term | Meaning |
//! | --- | --- |
//! | position | an offset in bits into the input buffer |
//! | gap | what lies between two rows: padding, fill bits, EOLs, RTC or EOFB |
//! | break | 11 or more zeros, which can only be fill bits, an EOL or the end of the input |
//! | whole row | a row whose runs add up to exactly the width |
//! | confirmed row | a whole row that is followed by a break |
//! | framed row | a row that is preceded by an EOL |
//! | held row | a row that is decoded, but not delivered until the bits after it are understood |
//! | fault | a place where the decoder lost synchronisation with the codes |
//! | settled | far enough from the end of the buffered input that more input cannot change a decision |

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

/// Decodes a page one row at a time, from input in pieces of any size.
///
/// The rows, the report and any error are the same as from [`decode`](super::decode), except that a
/// page with too few rows ends early instead of being filled with white.
pub struct Decoder<'a> {
    pub(super) layout: Layout,
    height: usize,
    lines: Lines<'a>,
    input: Input<'a>,
    /// The pixels of the last undamaged row. Used only with the `repeat_above` option.
    kept_row: &'a mut [u8],
    page: Page,
}

/// Where decoded rows go.
pub(super) enum Target<'a, 'b> {
    /// A buffer for `count` rows, which starts with row `first` of the page. Decoding returns as
    /// soon as it has written one or more rows.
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
    /// Makes the buffer of `Rows` start with row `y` of the page.
    fn start_at(&mut self, y: usize) {
        if let Self::Rows { first, .. } = self {
            *first = y;
        }
    }

    /// The number of rows that the page can reach before the target is full.
    fn most_rows(&self) -> usize {
        match self {
            Self::Rows { first, count, .. } => first.saturating_add(*count),
            Self::Page(canvas) => canvas.rows.height,
            Self::Nowhere => usize::MAX,
        }
    }

    /// Returns the memory for row `y`, or `None` if the pixels are not wanted. With `onwards`, the
    /// slice also covers any rows that follow contiguously.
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

/// The state of a [`Decoder`] between calls, apart from its options and its workspace.
#[derive(Clone, Copy, Default)]
#[cfg_attr(feature = "capi", derive(bytemuck::AnyBitPattern))]
pub(crate) struct Suspended {
    page: Page,
    window: Window,
    swapped: Flag,
    is_narrow: Flag,
    has_ample_memory: Flag,
}

/// The decoder's progress through the page.
#[derive(Clone, Copy, Default)]
#[cfg_attr(feature = "capi", derive(bytemuck::AnyBitPattern))]
struct Page {
    tally: Tally,
    /// The number of input bytes up to the end of the last row or EOL.
    used: u64,
    /// The total number of bits that `resync` has read.
    searched: u64,
    /// The number of rows that were preceded by an EOL. The count saturates.
    framed_rows: u32,
    gap: Gap,
    /// The last row that was read, which is now the reference line.
    row: Parsed,
    /// The following row, if it had to be read to decide on `row`. Valid only if `has_next` is on.
    next: Parsed,
    has_next: Flag,
    /// Whether `row` is held: it is not delivered until the bits after it are understood.
    is_held: Flag,
    /// Whether this stream has been found to put its padding after each EOL, as Go's `ccitt`
    /// package does.
    pads_after_eol: Flag,
    /// Whether the page ended in the middle of `row`.
    is_cut: Flag,
    ending: Ending,
}

impl<'a> Decoder<'a> {
    /// Starts a page. The picture's height may be 0 if it is unknown. Its stride is not used.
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

    /// Consumes bytes from the front of `src` until it can write a row to the start of `dst`.
    ///
    /// Set `last` if no input follows `src`. The decoder reads ahead, so it may hold back the final
    /// rows until it sees `last`, EOFB or RTC. After an error in the input, every later call
    /// returns the same error.
    pub fn push(&mut self, src: &mut &[u8], last: bool, dst: &mut [u8]) -> Result<Step> {
        self.push_rows(src, last, dst, 1)
    }

    /// Like [`push`](Self::push), but writes as many consecutive regular rows as fit in `dst`.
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

    /// Returns the report for the page so far. Its `src_used` does not count bytes that were only
    /// read ahead, and its `dst_len` is 0. Its `damaged_streak` is above 0 if the row just written
    /// is damaged.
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

    /// Rebuilds a decoder from `state`. The workspace must be unchanged since `state` was saved.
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

    /// Decodes until the page ends, the input runs out, or a [`Target::Rows`] has received a row.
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

    /// Delivers the regular rows that come next. If there are none, it runs the careful reader
    /// once.
    #[inline(always)]
    fn deliver_some(&mut self, target: &mut Target) -> Decision<Turn> {
        target.start_at(self.page.tally.report.rows);
        let is_regular = !SMALL && self.deliver_regular_rows(target) > 0;
        if !is_regular && let turn @ (Turn::NoRowYet | Turn::End) = self.take_careful_turn()? {
            return Ok(turn);
        }
        // Take the row number from the count, because a held row was counted in an earlier turn.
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

    /// Replaces a damaged row with `kept_row`, or saves an undamaged row there.
    fn repeat_or_keep(&mut self, row: &mut [u8]) {
        let pairs = row.iter_mut().zip(&mut *self.kept_row);
        match self.page.tally.is_tainted() {
            true => pairs.for_each(|(pixels, kept)| *pixels = *kept),
            false => pairs.for_each(|(pixels, kept)| *kept = *pixels),
        }
    }
}
