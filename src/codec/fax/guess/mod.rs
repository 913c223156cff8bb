//! Detects the format of a fax stream from its bytes alone.
//!
//! A *walk* decodes the start of the stream with an assumed format and width, and scores the
//! result. For each bit order and each format:
//!
//! 1. A first walk, with an unlimited width, collects the positions at which a row could end.
//! 2. Each of those positions is tried as the width in another walk.
//!
//! The combination that explains the most bits wins.

mod rows;
mod walk;

use super::{Align, Coding, MAX_WIDTH, Options};
use crate::{
    Error, Result,
    work::{Work, size_for},
};
use rows::{OPEN, Rows};
use walk::{Ending, Format, Walk, walk};

/// The number of bytes at the start of a stream that are examined.
const SAMPLE_LEN: usize = 128 << 10;
/// The maximum number of changing elements in a row.
const LIST_LEN: usize = 16 << 10;
/// The maximum number of widths that are tried for one format.
const WIDTHS_LEN: usize = 4 << 10;
/// No more widths are tried for a format once its walks have read this many bits in total.
const ALLOWANCE: u32 = 8 * 8 * SAMPLE_LEN as u32;
/// A score that random bits do not reach.
const CONVINCING: i64 = 2048;

/// The size in bytes of the workspace for [`guess`].
pub const GUESS_WORK_SIZE: usize = 2 * size_for::<u32>(LIST_LEN) + size_for::<u32>(WIDTHS_LEN);

/// How reliable a [`Guess`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Confidence {
    /// The stream decodes without errors, but is so short that another format may fit too.
    Low = 1,
    /// Many rows decode without errors, but the stream is damaged or truncated.
    Medium,
    /// Many rows decode, and there is no error in the part that was examined.
    High,
}

/// The result of [`guess`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Guess {
    /// The options to decode the stream with. The stream does not tell whether white should be 0 or
    /// 1, so `white_is_1` is never set.
    pub options: Options,
    /// The width of the page in pixels.
    pub width: usize,
    /// Whether `width` is only a lower limit. A T.6 stream reveals its width only if a row ends in
    /// horizontal mode. If no row does, a greater width decodes to the same picture with a margin.
    pub is_least_width: bool,
    /// How reliable the guess is.
    pub confidence: Confidence,
}

/// Detects the coding, bit order, alignment and width of a stream from its first 128 KiB.
///
/// `work` must have [`GUESS_WORK_SIZE`] bytes. Returns [`Error::Corrupt`] if no format is
/// recognised: the input is not fax data, or is too short to tell.
pub fn guess(src: &[u8], work: &mut [u8]) -> Result<Guess> {
    let mut work = Work::new(work, GUESS_WORK_SIZE)?;
    let sample = &src[..src.len().min(SAMPLE_LEN)];
    if is_text(sample) {
        return Err(Error::Corrupt);
    }
    let mut rows = Rows::new(sample, work.take(LIST_LEN)?, work.take(LIST_LEN)?);
    let room = work.take(WIDTHS_LEN)?;
    let mut best: Option<Reading> = None;
    for lsb_first in [false, true] {
        rows.lsb_first = lsb_first;
        for &(coding, has_eols, align_bits) in &FORMATS {
            let format = Format { coding, has_eols, align_bits };
            let mut allowance = ALLOWANCE;
            for &width in widths(&mut rows, format, room) {
                rows.restart(width);
                let walk = walk(&mut rows, format, &mut |_| {});
                let reading = Reading { format, lsb_first, width, walk };
                if best.is_none_or(|best| reading.rank() > best.rank()) {
                    best = Some(reading);
                }
                let Some(left) = allowance.checked_sub(rows.position) else { break };
                allowance = left;
            }
        }
    }
    best.and_then(|best| best.guess(sample, sample.len() < src.len())).ok_or(Error::Corrupt)
}

/// The formats to try: the coding, whether rows have EOLs, and the alignment in bits. If two
/// explain a stream equally well, the earlier one wins.
///
/// Padding before an EOL looks the same as fill bits, and needs no entry of its own. The entries
/// with both EOLs and alignment therefore stand for padding after the EOL.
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

/// Whether the sample looks like ASCII or UTF-8 text. Repetitive text can decode as valid rows, but
/// real fax data almost always contains control characters.
fn is_text(sample: &[u8]) -> bool {
    let is_printed = |byte: &u8| matches!(byte, b'\t'..=b'\r' | b' '..=0xF4);
    let follows_rules = |pair: &[u8]| match *pair {
        [0..=0x7F, next] => !(0x80..0xC0).contains(&next),
        [0xC0..=0xFF, next] => (0x80..0xC0).contains(&next),
        _ => true,
    };
    sample.iter().all(is_printed) && sample.windows(2).all(follows_rules)
}

/// Whether enough bytes differ from the four bytes before them. Repetitive data, such as the
/// background of an uncompressed picture, can decode as valid rows by chance.
fn is_varied(bytes: &[u8]) -> bool {
    let is_new = |five: &&[u8]| five.split_last().is_some_and(|(last, rest)| !rest.contains(last));
    8 * bytes.windows(5).filter(is_new).count() >= CONVINCING as usize
}

/// Returns the candidate widths for `format`, which it stores in `room`.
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
            // The width of a 1D row is the sum of its runs at the point where they meet the EOL.
            if let Some(&end) = rows.ends().last().filter(|_| rows.is_1d && rows.is_break())
                && rows_left > 0
            {
                rows_left -= 1;
                add(end);
            }
            return;
        }
        // No changing element lies beyond the width. So a position can be the width only if it is
        // further right than every earlier one.
        for &end in ends {
            if end > reach {
                reach = end;
                add(end);
            }
        }
    });
    // A T.6 page may be slightly wider than its rightmost changing element, without any run that
    // shows it.
    if format.coding == Coding::G4 {
        (reach + 1..=open.least_width.min(reach + 8)).for_each(add);
    }
    room.get(..len).unwrap_or_default()
}

/// One combination of format, bit order and width, with the result of its walk.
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
        // These bonuses break ties when a nearly blank page decodes under many formats.
        let is_usual_width = self.width != OPEN && self.width.is_multiple_of(8);
        let bonus = 64 * i64::from(ending == Ending::Mark) + 16 * i64::from(is_usual_width);
        // Almost any bits decode as one long 1D row. Only further rows test the width, so reward
        // them.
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
        // Report a missing EOFB only if the stream ends cleanly after a row. A truncated stream may
        // well have had one.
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
        // A short stream needs an end mark or EOLs, which random bits lack. Without those, it needs
        // many rows.
        let is_marked = ending == Ending::Mark || (self.format.has_eols && rows >= 2);
        let has_many =
            rows >= 12 && score >= if self.format.coding == Coding::G4 { 768 } else { 128 };
        (is_sound && score > 0 && (is_marked || has_many)).then_some(Confidence::Low)
    }
}
