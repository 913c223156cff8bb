//! Reads the gap between two rows: padding, fill bits, EOLs, and RTC or EOFB.

use super::{
    codes::{EOL, EOL_ZEROS},
    flag::Flag,
    input::Input,
    options::{Coding, Layout},
};
use crate::entropy::bits::MAX_BITS;

/// What comes after a gap.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Ahead {
    Row,
    /// The gap held a complete RTC or EOFB.
    EndMark,
    /// The input ends.
    Nothing,
}

/// What has been read so far of the gap before the next row.
#[derive(Clone, Copy, Default)]
#[cfg_attr(feature = "capi", derive(bytemuck::AnyBitPattern))]
pub(super) struct Gap {
    pub eols: u32,
    /// Whether the previous row was preceded by an EOL.
    pub after_framed_row: Flag,
    /// Whether the previous row was so short that it could be noise.
    pub after_slight_row: Flag,
    /// Whether the position is inside a damaged row, so that the decoder must skip to the next
    /// break.
    pub lost: Flag,
    /// Whether padding to 16 bits was skipped, although the options call for padding to 8.
    pub word_padded: Flag,
    /// Whether this gap or any earlier one had fill bits before an EOL.
    pub has_seen_fill: Flag,
}

impl Gap {
    pub fn after_row(&self, after_framed_row: Flag) -> Self {
        Self { after_framed_row, has_seen_fill: self.has_seen_fill, ..Self::default() }
    }

    /// Whether nothing has been found in this gap yet.
    pub fn is_untouched(&self) -> bool {
        self.eols == 0 && !self.lost.is_on() && !self.word_padded.is_on()
    }

    /// Moves the position to the end of the gap, and returns what follows. After each EOL, it sets
    /// `used` to the number of bytes consumed. Returns `None` if it needs more input. The next call
    /// then continues from the same place.
    pub fn cross(
        &mut self,
        input: &mut Input<'_>,
        layout: &Layout,
        has_rows: bool,
        used: &mut u64,
    ) -> Option<Ahead> {
        if self.lost.is_on() {
            input.window.position = input.next_break(input.window.position, u32::MAX);
        }
        while self.may_decide(input, layout, input.window.position) {
            let at = input.window.position + self.lead_in(input, layout);
            self.may_decide(input, layout, at).then_some(())?;
            input.window.position = at;
            if !input.is_break(at) || self.is_padded_row(input, layout) {
                return Some(Ahead::Row);
            }
            let zeros = input.zeros(at);
            if at + zeros >= input.end() {
                return Some(Ahead::Nothing);
            }
            if zeros == MAX_BITS {
                // Skip only half of the zeros, so that enough remain for an EOL, even after
                // padding.
                input.window.position += MAX_BITS / 2;
                continue;
            }
            input.window.position += zeros + 1;
            if layout.is_filled(zeros) && self.eols == 0 && !self.lost.is_on() {
                self.has_seen_fill = Flag::ON;
            }
            (self.eols, self.lost) = (self.eols.saturating_add(1), Flag::OFF);
            // A T.4 page may open with any number of EOLs.
            let may_end = has_rows || layout.coding == Coding::G4;
            let ends = may_end && self.eols >= layout.end_mark_eols();
            input.window.position += u32::from(ends && layout.coding == Coding::G3TwoD);
            *used = input.used_at(input.window.position);
            if ends {
                return Some(Ahead::EndMark);
            }
        }
        None
    }

    /// Whether enough input has arrived to tell what is at `position`. The last EOL of an RTC or
    /// EOFB needs no look-ahead.
    fn may_decide(&self, input: &Input<'_>, layout: &Layout, position: u32) -> bool {
        input.is_settled(position)
            || (self.eols == layout.end_mark_eols() - 1 && input.is_before_mark_end(position))
    }

    /// Returns the number of bits to skip before the next row or EOL. They are the padding after a
    /// row, or the tag bit between two EOLs.
    fn lead_in(&mut self, input: &Input<'_>, layout: &Layout) -> u32 {
        let at = input.window.position;
        if self.eols > 0 {
            let is_tagged = layout.coding == Coding::G3TwoD && !input.is_break(at);
            return u32::from(is_tagged && input.is_break(at + 1));
        }
        let padding = layout.padding(at);
        // Padding followed by a row that starts with zeros can look like an EOL without padding. It
        // can look like two EOLs only if the padding is to 16 bits.
        let is_eol = || match self.after_framed_row.is_on() {
            true => input.is_break(at),
            false => layout.align_bits == 8 && is_double_eol(input, at),
        };
        if self.lost.is_on() || (padding > 0 && is_eol()) {
            return 0;
        }
        if self.is_word_padding(input, layout, at) {
            self.word_padded = Flag::ON;
            return padding + 8;
        }
        padding
    }

    /// Whether the row that ends at `row_end` is padded to 16 bits. No row starts with a zero byte.
    /// In Modified Huffman without EOLs, a zero byte at an odd offset must therefore be padding.
    pub fn is_word_padding(&self, input: &Input<'_>, layout: &Layout, row_end: u32) -> bool {
        let at = row_end + layout.padding(row_end);
        layout.coding == Coding::Mh
            && (at % 16 == 8) & (input.zeros(at) >= 8)
            && !self.after_framed_row.is_on()
            && !is_double_eol(input, at)
    }

    /// Whether what looks like a second EOL is really padding after the first EOL, followed by the
    /// start of a row.
    fn is_padded_row(&self, input: &Input<'_>, layout: &Layout) -> bool {
        let at = input.window.position;
        self.eols == 1
            && layout.coding != Coding::G4
            && !input.is_break(at + layout.padding(at))
            && !is_double_break(input, at)
    }

    /// Whether the gap before the row at `row_start` matches the options.
    pub fn is_regular(&self, row_start: u32, layout: &Layout) -> bool {
        match self.eols {
            0 => !layout.eol && !self.word_padded.is_on(),
            1 if layout.eol => !layout.fill_bits || row_start.is_multiple_of(8),
            // PDF allows EOLs in T.4 whatever EndOfLine says.
            1 => matches!(layout.coding, Coding::G3 | Coding::G3TwoD),
            _ => false,
        }
    }
}

pub(super) fn is_double_eol(input: &Input<'_>, at: u32) -> bool {
    input.has(at, EOL) && input.has(at + u32::from(EOL.len), EOL)
}

/// Whether the break at `at` is followed by another break, with or without a tag bit between them.
pub(super) fn is_double_break(input: &Input<'_>, at: u32) -> bool {
    let zeros = input.zeros(at);
    zeros == MAX_BITS || input.is_break(at + zeros + 1) || input.is_break(at + zeros + 2)
}

/// Finds the break that stopped a row at `stop`, if there is one. It can start before `stop`,
/// because the row's last code may have consumed some of its zeros.
pub(super) fn break_around(input: &Input<'_>, stop: u32) -> Option<u32> {
    let earliest = stop.saturating_sub(EOL_ZEROS).max(input.window.position);
    (earliest..=stop).find(|&at| input.is_break(at))
}
