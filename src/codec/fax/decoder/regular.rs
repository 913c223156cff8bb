//! The fast reader. It takes rows for as long as each is just as the options say, and has only one
//! reading. At any doubt it stops before the row, with nothing changed, and `careful` takes over.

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

/// What comes before each row.
#[derive(Clone, Copy, PartialEq)]
enum Framing {
    Padding,
    Eol,
}

/// Regular rows in a row.
struct Stretch<'a> {
    layout: Layout,
    framing: Framing,
    bytes: &'a [u8],
    /// A row must end before this bit.
    limit: u32,
    /// The end of the last row.
    position: u32,
    last: Parsed,
    /// The codes of a short 1D row that the reference came from, at the top, and their length; or 0.
    codes_1d: (u64, u32),
    has_seen_fill: bool,
    /// The page's rows so far.
    rows: usize,
    most_rows: usize,
    /// If so, all rows are going to be written, and one may spill into the next.
    knows_height: bool,
}

impl Decoder<'_> {
    /// Delivers as many regular rows as follow, and counts them.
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

    /// The framing of the rows so far, if nothing about them is left open.
    fn framing(&self) -> Option<Framing> {
        let (page, layout) = (&self.page, &self.layout);
        let is_open = page.is_held.is_on() | page.has_next.is_on() | page.is_cut.is_on();
        if is_open || page.tally.is_tainted() || !page.gap.is_untouched() {
            return None;
        }
        let is_t4 = matches!(layout.coding, Coding::G3 | Coding::G3TwoD);
        let is_first = page.tally.report.rows == 0;
        if !layout.eol && page.framed_rows == 0 {
            // A first row of T.4 without an EOL may be noise.
            return (!(is_t4 && is_first)).then_some(Framing::Padding);
        }
        let is_in_step =
            page.gap.after_framed_row.is_on() || (is_first && self.input.is_at_start());
        let may_be_framed = is_t4 || (layout.eol && page.tally.faults == 0);
        (is_in_step && may_be_framed).then_some(Framing::Eol)
    }

    /// Leaves the page as the careful reader would have.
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
    /// A row and its repeats are painted after the next other row is read. By then its changes are
    /// past the CPU's queue of stores, from which a vector cannot load them.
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

    /// The row at `start`, if its codes show that it is the reference over again.
    #[inline(always)]
    fn repeat(&self, reader: &impl RowReader, start: u32, is_2d: bool) -> Option<Parsed> {
        let (codes, mut len) = self.codes_1d;
        if is_2d {
            // The code for "no offset" is a single 1.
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

    /// Paints the reference into the rows from `first` on.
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

    /// Where the next row's codes start, and whether they are 2D.
    #[inline(always)]
    fn next_codes(&self) -> Option<(u32, bool)> {
        let start = self.next_start()?;
        Some(match self.layout.coding {
            Coding::G3TwoD => (start + 1, self.peek(start) >> 63 == 0),
            coding => (start, coding == Coding::G4),
        })
    }

    /// Where the next row starts, if one is wanted and the gap before it is as it should be.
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

    /// Whether `row` ends within the limit, and the bits after it have only one reading.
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
