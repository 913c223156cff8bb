//! Decodes a stream with one assumed format and width, and scores how well they explain it.

use super::rows::{OPEN, Rows};
use crate::codec::fax::{codes::EOL_ZEROS, options::Coding};

/// The penalty for a code that no encoder would choose. Decoding with a wrong format produces such
/// codes far more often than once in this many bits, so its score falls.
const ODDITY: i64 = 512;
/// A walk stops when its score has fallen this far below its best.
const PATIENCE: i64 = 4 * ODDITY;

/// The assumptions of a walk, apart from the bit order and the width.
#[derive(Clone, Copy)]
pub(super) struct Format {
    pub coding: Coding,
    pub has_eols: bool,
    /// Each row is padded to a multiple of this many bits.
    pub align_bits: u32,
}

/// Why a walk stopped.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Ending {
    /// It reached RTC or EOFB.
    Mark,
    /// Only zeros are left.
    Input,
    /// The input ends within a row.
    Cut,
    #[default]
    Fault,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Walk {
    /// The best score reached: the number of bits in valid rows, minus the penalties.
    pub score: i64,
    pub rows: u32,
    pub bad_rows: u32,
    pub ending: Ending,
    /// The position after the last valid row.
    pub end: u32,
    /// Whether any row's EOL does not end on a byte boundary.
    pub has_unfilled_eol: bool,
    /// Whether any row's EOL does not start on a byte boundary.
    pub has_unaligned_eol: bool,
    /// The smallest width that holds all the rows. Meaningful only in a walk with the width
    /// [`OPEN`].
    pub least_width: u32,
    above: Extent,
}

/// How far a row's changing elements reach from the left edge, and from the right edge, of the
/// page.
#[derive(Clone, Copy, Default)]
struct Extent {
    left: u32,
    right: u32,
}

/// Walks the stream from the current position. Calls `see` after each row, whether valid or not.
pub(super) fn walk(rows: &mut Rows<'_>, format: Format, see: &mut dyn FnMut(&Rows<'_>)) -> Walk {
    let (mut walk, mut score) = (Walk::default(), 0);
    while score + PATIENCE > walk.score {
        if let Some(ending) = cross_gap(rows, format, &mut walk) {
            return Walk { ending, ..walk };
        }
        let padding = |rows: &Rows<'_>| rows.position.wrapping_neg() % format.align_bits.max(1);
        if format.has_eols {
            rows.position += padding(rows);
        }
        let (start, oddities) = (rows.position, rows.oddities);
        let is_tagged = format.coding == Coding::G3TwoD;
        let is_2d = format.coding == Coding::G4 || (is_tagged && rows.peek() >> 63 == 0);
        rows.position += u32::from(is_tagged);
        let is_whole = rows.read(is_2d).is_some();
        see(rows);
        let padding = if format.has_eols { 0 } else { padding(rows) };
        let zeros = if format.has_eols { EOL_ZEROS } else { padding };
        if is_whole && rows.peek().leading_zeros() >= zeros {
            rows.position += padding;
            let eol = if format.has_eols { EOL_ZEROS + 1 } else { 0 };
            score += i64::from(rows.position - start + eol);
            // A row that ends in black costs one point, because white margins are more likely.
            score -=
                ODDITY * i64::from(rows.oddities - oddities) + 1 - rows.ends().len() as i64 % 2;
            (walk.score, walk.rows) = (walk.score.max(score), walk.rows + 1);
            walk.end = rows.position;
            walk.note_changes(rows);
        } else if rows.position + EOL_ZEROS > rows.end() {
            return Walk { ending: Ending::Cut, ..walk };
        } else if format.has_eols {
            (rows.position, walk.bad_rows) = (start, walk.bad_rows + 1);
        } else {
            break;
        }
    }
    walk
}

/// Moves to the start of the next row. If the page ends instead, returns how it ends.
fn cross_gap(rows: &mut Rows<'_>, format: Format, walk: &mut Walk) -> Option<Ending> {
    while format.has_eols && !rows.is_break() {
        rows.position += rows.peek().leading_zeros() + 1;
    }
    let mut eols = 0;
    loop {
        let is_tag = eols > 0 && format.coding == Coding::G3TwoD && !rows.is_break();
        if (rows.peek() << u32::from(is_tag)).leading_zeros() < EOL_ZEROS {
            return None;
        }
        rows.position += u32::from(is_tag);
        while rows.peek() >> 32 == 0 && rows.position < rows.end() {
            rows.position += 32;
        }
        rows.position += rows.peek().leading_zeros() + 1;
        if rows.position > rows.end() {
            return Some(Ending::Input);
        }
        eols += 1;
        if eols == 1 && !rows.is_break() {
            walk.has_unfilled_eol |= !rows.position.is_multiple_of(8);
            walk.has_unaligned_eol |= rows.position % 8 != (EOL_ZEROS + 1) % 8;
        }
        if walk.rows > 0 && eols == if format.coding == Coding::G4 { 2 } else { 6 } {
            return Some(Ending::Mark);
        }
    }
}

impl Walk {
    fn note_changes(&mut self, rows: &Rows<'_>) {
        let mut extent = Extent::default();
        for &end in rows.ends() {
            match end < OPEN / 2 {
                true => extent.left = extent.left.max(end),
                false => extent.right = extent.right.max(OPEN.saturating_sub(end)),
            }
        }
        // The left and right extents must not meet, in this row or in its reference line.
        let needed = extent.left.max(self.above.left) + extent.right.max(self.above.right) + 1;
        (self.least_width, self.above) = (self.least_width.max(needed), extent);
    }
}
