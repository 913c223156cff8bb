//! Finds the format of a stream from its bytes alone.
//!
//! For each format, a first walk with the width left open notes the places where a row could end. Each
//! of those is then tried as the width. The reading that explains the most bits wins.

mod rows;
mod walk;

use super::{Align, Coding, MAX_WIDTH, Options};
use crate::{
    Error, Result,
    work::{Work, size_for},
};
use rows::{OPEN, Rows};
use walk::{Ending, Format, Walk, walk};

/// The bytes at the start of a stream that are looked at.
const SAMPLE_LEN: usize = 128 << 10;
/// The most changes in a row.
const LIST_LEN: usize = 16 << 10;
/// The most widths that are tried for one format.
const WIDTHS_LEN: usize = 4 << 10;
/// The bits that they may read between them.
const ALLOWANCE: u32 = 8 * 8 * SAMPLE_LEN as u32;
/// Random bits do not get this score.
const CONVINCING: i64 = 2048;

/// The workspace for [`guess`].
pub const GUESS_WORK_SIZE: usize = 2 * size_for::<u32>(LIST_LEN) + size_for::<u32>(WIDTHS_LEN);

/// How sure a [`Guess`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Confidence {
    /// All is sound, but there is so little that another reading may be too.
    Low = 1,
    /// Many rows are sound, but the stream is damaged or cut.
    Medium,
    /// Many rows are sound, and so is all that was looked at.
    High,
}

/// What [`guess`] finds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Guess {
    /// What to decode with. The bytes say nothing of the polarity.
    pub options: Options,
    /// In pixels.
    pub width: usize,
    /// Whether the page may be wider. T.6 gives the width only where a row ends in horizontal mode;
    /// without such a row, any greater width adds a margin to the same picture.
    pub is_least_width: bool,
    /// How sure all this is.
    pub confidence: Confidence,
}

/// Finds the coding, bit order, alignment and width of a stream from its first 128 KiB.
///
/// What is no fax, such as text or noise, is [`Error::Corrupt`]. `work` has [`GUESS_WORK_SIZE`] bytes.
pub fn guess(src: &[u8], work: &mut [u8]) -> Result<Guess> {
    let mut work = Work::new(work, GUESS_WORK_SIZE)?;
    let sample = &src[..src.len().min(SAMPLE_LEN)];
    if is_text(sample) {
        return Err(Error::Corrupt);
    }
    let mut rows = Rows::new(sample, work.take(LIST_LEN)?, work.take(LIST_LEN)?);
    let room = work.take(WIDTHS_LEN)?;
    let mut best: Option<Reading> = None;
    let is_sampled = sample.len() < src.len();
    for with_eols in [true, false] {
        for lsb_first in [false, true] {
            rows.lsb_first = lsb_first;
            for &(coding, has_eols, align_bits) in FORMATS.iter().filter(|f| f.1 == with_eols) {
                let format = Format { coding, has_eols, align_bits };
                try_widths(&mut rows, format, room, &mut best);
            }
        }
        // A format without EOLs earns nothing for their bits, so it cannot beat a sound reading that has
        // them. It is also far slower to try, since nothing in it marks where a row ends.
        if best.and_then(|best| best.confidence(sample, is_sampled)) == Some(Confidence::High) {
            break;
        }
    }
    best.and_then(|best| best.guess(sample, is_sampled)).ok_or(Error::Corrupt)
}

/// Reads the stream in `format` at each likely width, and keeps the reading if it beats `best`.
fn try_widths(rows: &mut Rows<'_>, format: Format, room: &mut [u32], best: &mut Option<Reading>) {
    let mut allowance = ALLOWANCE;
    for &width in widths(rows, format, room) {
        rows.restart(width);
        let walk = walk(rows, format, &mut |_| {});
        let reading = Reading { format, lsb_first: rows.lsb_first, width, walk };
        if best.is_none_or(|best| reading.rank() > best.rank()) {
            *best = Some(reading);
        }
        let Some(left) = allowance.checked_sub(rows.position) else { break };
        allowance = left;
    }
}

/// Coding, EOLs and alignment. Of two that explain a stream equally well, the first is taken.
/// Padding before an EOL passes for fill, so the formats with both have their padding after it.
const FORMATS: [(Coding, bool, u32); 14] = [
    (Coding::G3, true, 1),
    (Coding::G3TwoD, true, 1),
    (Coding::G3, true, 8),
    (Coding::G3TwoD, true, 8),
    (Coding::Mh, false, 8),
    (Coding::Mh, false, 16),
    (Coding::G4, false, 1),
    (Coding::G4, false, 8),
    (Coding::G4, false, 16),
    (Coding::G4, true, 1),
    (Coding::G3, false, 1),
    (Coding::G3TwoD, false, 1),
    (Coding::G3TwoD, false, 8),
    (Coding::G3TwoD, false, 16),
];

/// Text that repeats itself can be sound rows. A fax is as good as never without control characters.
fn is_text(sample: &[u8]) -> bool {
    let is_printed = |byte: &u8| matches!(byte, b'\t'..=b'\r' | b' '..=0xF4);
    let follows_rules = |pair: &[u8]| match *pair {
        [0..=0x7F, next] => !(0x80..0xC0).contains(&next),
        [0xC0..=0xFF, next] => (0x80..0xC0).contains(&next),
        _ => true,
    };
    sample.iter().all(is_printed) && sample.windows(2).all(follows_rules)
}

/// Bytes that repeat, such as the background of an uncompressed picture, give sound rows by chance.
fn is_varied(bytes: &[u8]) -> bool {
    let is_new = |five: &&[u8]| five.split_last().is_some_and(|(last, rest)| !rest.contains(last));
    8 * bytes.windows(5).filter(is_new).count() >= CONVINCING as usize
}

/// The widths that are worth a try.
fn widths<'a>(rows: &mut Rows<'_>, format: Format, room: &'a mut [u32]) -> &'a [u32] {
    let (mut len, mut reach) = (0, 0);
    let mut add = |width: u32| {
        let is_new = !format.has_eols || room.iter().take(len).all(|&known| known != width);
        if let Some(slot) = room.get_mut(len).filter(|_| is_new && width > 0) {
            (*slot, len) = (width, len + 1);
        }
    };
    if format.coding == Coding::G4 {
        add(OPEN);
    }
    rows.restart(OPEN);
    let mut rows_left = 64_u32;
    let open = walk(rows, format, &mut |rows| {
        let ends = rows.ends().iter().filter(|&&end| end as usize <= MAX_WIDTH);
        if format.has_eols && format.coding != Coding::G4 {
            // A 1D row shows its width by where its runs meet the EOL.
            if let Some(&end) = rows.ends().last().filter(|_| rows.is_1d && rows.is_break())
                && rows_left > 0
            {
                rows_left -= 1;
                add(end);
            }
            return;
        }
        // No change lies beyond the width, so that is a place which none has got to before.
        for &end in ends {
            if end > reach {
                reach = end;
                add(end);
            }
        }
    });
    // A T.6 page may end just past its last change, with no run that says so.
    if format.coding == Coding::G4 {
        (reach + 1..=open.least_width.min(reach + 8)).for_each(add);
    }
    room.get(..len).unwrap_or_default()
}

#[derive(Clone, Copy)]
struct Reading {
    format: Format,
    lsb_first: bool,
    width: u32,
    walk: Walk,
}

impl Reading {
    fn rank(&self) -> (i64, bool) {
        let Walk { score, rows, ending, .. } = self.walk;
        // These tip the scales where a nearly blank page is sound under many readings.
        let is_usual_width = self.width != OPEN && self.width.is_multiple_of(8);
        let bonus = 64 * i64::from(ending == Ending::Mark) + 16 * i64::from(is_usual_width);
        // Nearly any bits are one long 1D row. It is the rows after the first that test a width.
        (score + bonus + 16 * i64::from(rows.min(16)), ending != Ending::Fault)
    }

    fn guess(&self, sample: &[u8], is_sampled: bool) -> Option<Guess> {
        let Self { format: Format { coding, has_eols, align_bits }, walk, .. } = *self;
        let is_least_width = self.width == OPEN;
        let width = if is_least_width { walk.least_width } else { self.width } as usize;
        let mut options = Options::new(coding).with_lsb_first(self.lsb_first);
        if has_eols != matches!(coding, Coding::G3 | Coding::G3TwoD) {
            options.eol = Some(has_eols);
        }
        // A cut T.6 stream lacks a mark that it should have.
        match (coding, walk.ending) {
            (Coding::G4, Ending::Input) if !is_sampled => options.end_mark = Some(false),
            (Coding::Mh | Coding::G3 | Coding::G3TwoD, Ending::Mark) => {
                options.end_mark = Some(true)
            }
            _ => {}
        }
        let has_pattern = has_eols && walk.rows >= 8;
        options.fill_bits = has_pattern && !walk.has_unfilled_eol;
        options.align = match align_bits {
            16 => Align::Word,
            8 if coding != Coding::Mh => Align::Byte,
            _ if has_pattern && !walk.has_unaligned_eol => Align::Byte,
            _ => Align::None,
        };
        let confidence = self.confidence(sample, is_sampled)?;
        (width <= MAX_WIDTH).then_some(Guess { options, width, is_least_width, confidence })
    }

    fn confidence(&self, sample: &[u8], is_sampled: bool) -> Option<Confidence> {
        let Walk { score, rows, bad_rows, ending, .. } = self.walk;
        let is_over =
            matches!(ending, Ending::Mark | Ending::Input) || (ending == Ending::Cut && is_sampled);
        let is_sound = is_over && bad_rows == 0;
        if score >= CONVINCING && rows >= 16 && rows > bad_rows / 4 {
            if is_sound {
                return Some(Confidence::High);
            }
            let read = sample.get(..self.walk.end as usize / 8)?;
            return (self.format.has_eols || is_varied(read)).then_some(Confidence::Medium);
        }
        // The marks of a short stream are what random bits lack. Failing those, it takes many rows.
        let is_marked = ending == Ending::Mark || (self.format.has_eols && rows >= 2);
        let has_many =
            rows >= 12 && score >= if self.format.coding == Coding::G4 { 768 } else { 128 };
        (is_sound && score > 0 && (is_marked || has_many)).then_some(Confidence::Low)
    }
}
