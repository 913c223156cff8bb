//! The decoder's fast path. It decodes consecutive rows for as long as each one matches the options
//! exactly, and its bits can be interpreted in only one way.
//!
//! At any other row it stops without consuming that row, and `careful` takes over.

use super::{Decoder, Target};
use crate::{
    codec::fax::{
        changes::FIRST,
        codes::EOL_ZEROS,
        empty_runs::empty_run_len,
        flag::Flag,
        input::peek_padded,
        options::{Coding, Layout},
        read_row::{Parsed, RowReader, WideReader},
        word_reader::{self, WordReader},
    },
    entropy::bits::MAX_BITS,
    simd::dispatch,
};

/// What precedes each row: only padding (which may be empty), or an EOL.
#[derive(Clone, Copy, PartialEq)]
enum Framing {
    Padding,
    Eol,
}

/// The state for decoding a sequence of consecutive regular rows.
struct Stretch<'a> {
    layout: Layout,
    framing: Framing,
    bytes: &'a [u8],
    /// A row must end before this position.
    limit: u32,
    /// The position after the last row.
    position: u32,
    last: Parsed,
    /// If the reference line was a short 1D row, its codes (in the high bits) and their length.
    /// Otherwise zeros. Used to recognise a repeat of that row without decoding it.
    codes_1d: (u64, u32),
    has_seen_fill: bool,
    /// The number of rows in the page so far.
    rows: usize,
    most_rows: usize,
    /// Whether the height is known. Every row will then be written, so painting one row may
    /// overwrite the rows below it.
    knows_height: bool,
}

impl Decoder<'_> {
    /// Delivers all the regular rows that come next, and returns their number.
    pub(super) fn deliver_regular_rows(&mut self, target: &mut Target) -> usize {
        let Some(framing) = self.framing() else { return 0 };
        let rows = self.page.tally.report.rows;
        let height = if self.height == 0 { usize::MAX } else { self.height };
        let mut stretch = Stretch {
            layout: self.layout,
            framing,
            bytes: self.input.padded_bytes(),
            limit: self.input.plain_limit(),
            position: self.input.window.position,
            last: self.page.row,
            codes_1d: (0, 0),
            has_seen_fill: self.page.gap.has_seen_fill.is_on(),
            rows,
            most_rows: height.min(target.most_rows()),
            knows_height: self.height > 0,
        };
        if stretch.next_start().is_none() {
            return 0;
        }
        let (lines, end, width) = (&mut self.lines, self.page.row.end, self.layout.width);
        'read: {
            if width <= word_reader::MAX_WIDTH {
                if let Some(mut reader) = WordReader::new(lines, end, width) {
                    dispatch!(|_s| stretch.run(&mut reader, target));
                    reader.finish(lines);
                }
                break 'read;
            }
            #[cfg(x86_levels)]
            if let Some(s) = super::narrow::for_width(width) {
                let has_swapped = crate::simd::Simd::enter(
                    s,
                    #[inline(always)]
                    || {
                        let mut reader = super::narrow::Reader::new(s, lines, end, width)?;
                        stretch.run(&mut reader, target);
                        Some(reader.has_swapped())
                    },
                );
                if has_swapped == Some(true) {
                    lines.swap();
                }
                break 'read;
            }
            dispatch!(|s| stretch.run(&mut WideReader::new(s, lines, end, width), target));
            break 'read;
        }
        let (count, last) = (stretch.rows - rows, stretch.last);
        if count > 0 {
            self.page.gap.has_seen_fill = stretch.has_seen_fill.into();
            self.account_for(count, last, framing);
        }
        count
    }

    /// Returns the framing to expect before the next row. Returns `None` if the fast path cannot
    /// run, for example because a row is held or damaged.
    fn framing(&self) -> Option<Framing> {
        let (page, layout) = (&self.page, &self.layout);
        let is_open = page.is_held.is_on() | page.has_next.is_on() | page.is_cut.is_on();
        if is_open || page.tally.is_tainted() || !page.gap.is_untouched() {
            return None;
        }
        let is_t4 = matches!(layout.coding, Coding::G3 | Coding::G3TwoD);
        let is_first = page.tally.report.rows == 0;
        if !layout.eol && page.framed_rows == 0 {
            // In T.4, a first row without an EOL may be noise, so leave it to the careful reader.
            return (!(is_t4 && is_first)).then_some(Framing::Padding);
        }
        let is_in_step =
            page.gap.after_framed_row.is_on() || (is_first && self.input.is_at_start());
        let may_be_framed = is_t4 || (layout.eol && page.tally.faults == 0);
        (is_in_step && may_be_framed).then_some(Framing::Eol)
    }

    /// Updates the page's state for `count` regular rows, exactly as the careful reader would have.
    fn account_for(&mut self, count: usize, last: Parsed, framing: Framing) {
        let (page, is_framed) = (&mut self.page, framing == Framing::Eol);
        page.tally.add_sound_rows(count, is_framed);
        if is_framed {
            page.framed_rows =
                page.framed_rows.saturating_add(count.try_into().unwrap_or(u32::MAX));
        }
        page.used = self.input.used_at(last.stop + self.layout.padding(last.stop));
        (page.gap, page.row) = (page.gap.after_row(Flag::from(is_framed)), last);
        self.input.window.position = last.stop;
    }
}

impl Stretch<'_> {
    /// Reads and paints rows until one is not regular, or the target is full.
    ///
    /// Painting lags behind reading: a row and its repeats are painted only after the next
    /// different row has been read. By then the row's changing elements have left the CPU's store
    /// buffer. A vector load of them any earlier would stall, because it cannot be forwarded from
    /// several small stores.
    #[inline(always)]
    fn run(&mut self, reader: &mut impl RowReader, target: &mut Target) {
        let mut painted = self.rows;
        loop {
            let mut next = None;
            while let Some((start, is_2d)) = self.next_codes() {
                match self.repeat(reader, start, is_2d) {
                    Some(row) if self.has_plain_end(&row) => self.advance(row),
                    _ => {
                        next = reader.read(self.bytes, start, is_2d).map(|row| (start, row));
                        break;
                    }
                }
            }
            self.paint(reader, target, painted);
            painted = self.rows;
            let Some((start, row)) = next else { return };
            if !self.has_plain_end(&row) || reader.accept(&row).is_none() {
                return;
            }
            let len = row.stop.wrapping_sub(start);
            let is_short_1d = !row.is_2d.is_on() && len <= MAX_BITS;
            self.codes_1d = if is_short_1d { (self.peek(start), len) } else { (0, 0) };
            self.advance(row);
        }
    }

    #[inline(always)]
    fn advance(&mut self, row: Parsed) {
        self.has_seen_fill |=
            self.framing == Framing::Eol && self.layout.is_filled(self.zeros(self.position));
        (self.position, self.last, self.rows) = (row.stop, row, self.rows + 1);
    }

    /// Returns the row at `start` if its codes show, without decoding, that it equals the reference
    /// line.
    #[inline(always)]
    fn repeat(&self, reader: &impl RowReader, start: u32, is_2d: bool) -> Option<Parsed> {
        let (codes, mut len) = self.codes_1d;
        if is_2d {
            // A repeated row has one V(0) code for each run, and V(0) is a single 1 bit.
            len = self.last.end.wrapping_sub(FIRST as u32 - 1);
            let mut done = 0;
            while done < len {
                let ones = self.peek(start.wrapping_add(done)).leading_ones();
                (ones >= (len - done).min(MAX_BITS)).then_some(())?;
                done += MAX_BITS;
            }
            reader.has_no_empty_runs().then_some(())?;
        } else if (self.peek(start) ^ codes).leading_zeros() < len {
            return None;
        }
        (len > 0).then(|| Parsed::whole(start + len, self.last.end, is_2d, false))
    }

    /// Paints the reference line into the rows `first..self.rows`.
    #[inline(always)]
    fn paint(&self, reader: &mut impl RowReader, target: &mut Target, first: usize) {
        if self.last.end as usize == FIRST
            && self.layout.white == 0
            && self.rows > first + 1
            && let Ok(Some(onwards)) = target.row(first, true)
            && let Some(blank) = onwards.get_mut(..(self.rows - first) * self.layout.row_len())
        {
            return blank.fill(0);
        }
        for y in first..self.rows {
            let Ok(Some(pixels)) = target.row(y, self.knows_height) else { return };
            reader.paint(&self.layout, pixels);
        }
    }

    /// Returns the position of the next row's codes, after any tag bit, and whether the row is 2D.
    #[inline(always)]
    fn next_codes(&self) -> Option<(u32, bool)> {
        let start = self.next_start()?;
        Some(match self.layout.coding {
            Coding::G3TwoD => (start + 1, self.peek(start) >> 63 == 0),
            coding => (start, coding == Coding::G4),
        })
    }

    /// Returns the position of the next row. Returns `None` if no more rows are wanted, or if the
    /// gap before the row is not regular.
    #[inline(always)]
    fn next_start(&self) -> Option<u32> {
        let (at, layout) = (self.position, &self.layout);
        (self.rows < self.most_rows && at < self.limit).then_some(())?;
        if self.framing == Framing::Padding {
            let padding = layout.padding(at);
            return (padding == 0 || self.zeros(at) < EOL_ZEROS).then_some(at + padding);
        }
        let start = at + Some(self.zeros(at)).filter(|n| (EOL_ZEROS..MAX_BITS).contains(n))? + 1;
        let is_filled = !(layout.eol && layout.fill_bits) || start.is_multiple_of(8);
        let padding = layout.padding(start);
        let may_be_padded = padding > 0 && self.zeros(start) >= padding;
        (is_filled && !may_be_padded).then_some(start)
    }

    /// Whether `row` ends before the limit, and the bits after it can be interpreted in only one
    /// way.
    #[inline(always)]
    fn has_plain_end(&self, row: &Parsed) -> bool {
        if row.stop >= self.limit || self.layout.is_bare_g4() {
            return row.stop < self.limit;
        }
        let zeros = self.zeros(row.stop);
        zeros >= EOL_ZEROS + self.layout.padding(row.stop)
            || (self.framing == Framing::Padding
                && zeros < EOL_ZEROS
                && (self.layout.coding == Coding::G4
                    || empty_run_len(self.bytes, row, row.stop, 0) == 0))
    }

    #[inline(always)]
    fn peek(&self, position: u32) -> u64 {
        peek_padded(self.bytes, position)
    }

    #[inline(always)]
    fn zeros(&self, position: u32) -> u32 {
        self.peek(position).leading_zeros().min(MAX_BITS)
    }
}
