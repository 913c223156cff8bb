//! How a step is coded, and the history from which the encoder and the decoder both predict steps.
//!
//! A step is a *token* byte and a *length code* byte. The token holds the number of literals and
//! the *source*, which selects the copy's distance. Sources 0 to 5 are *known* distances, which
//! need no more bytes. Sources 6 and 7 take a *new* distance from two further streams. Numbers that
//! do not fit in the token or the length code continue in a stream of *extra* bytes.

use crate::pipeline::raster::layout::Pixel;
use core::hint::select_unpredictable;

/// The most steps in a section.
pub(super) const MAX_STEPS: usize = 8192;
/// The most bytes in a section's literals.
const MAX_LITERAL_BYTES: usize = 1 << 16;
/// The most extra bytes that one step can have: two varints.
pub(super) const MAX_EXTRAS: usize = 6;

/// A token is `source << SOURCE_SHIFT | literals`. If there are `MANY_LITERALS` or more literals,
/// the excess is a varint in the extra bytes.
pub(super) const SOURCE_SHIFT: u32 = 5;
pub(super) const MANY_LITERALS: u32 = 31;

/// The first source with a new distance, which is stored in 16 bits. Source `NEW + 1` adds 65,536
/// to the stored value. Lower sources have a [known](History::known) distance.
pub(super) const NEW: usize = 6;
/// The source that reuses the last distance remembered for this column.
pub(super) const COLUMN: usize = 5;
/// Only the distances of this source and higher ones are stored in the history.
const FIRST_REMEMBERED: usize = 2;

/// The first length code of each kind:
///
/// | Codes | The copy's length |
/// | --- | --- |
/// | below `LONG` | the code plus 1 |
/// | from `LONG` | the code gives the high part, and an extra byte gives the low part |
/// | from `ALIGNED` | the copy ends near where this column's last long copy ended |
/// | `ANY` | a varint in the extra bytes |
pub(super) const LONG: u32 = 192;
pub(super) const ALIGNED: u32 = 246;
pub(super) const ANY: u32 = 255;
/// How many pixels an aligned copy's end may differ from the remembered end.
pub(super) const MAX_DRIFT: u32 = 4;
/// A copy's end is remembered only if the copy has at least this many pixels.
pub(super) const MIN_REMEMBERED_LEN: u32 = 16;

/// The most literal pixels in a section of a tile of `pixels`.
pub(super) fn max_literals(pixel: Pixel, pixels: usize) -> usize {
    pixels.min(MAX_LITERAL_BYTES / pixel.len.max(1))
}

/// Some literals followed by a copy. All three fields count pixels.
#[derive(Clone, Copy, Default)]
pub(super) struct Step {
    pub literals: u32,
    pub len: u32,
    pub distance: u32,
}

/// Groups of this many neighbouring columns share one history entry.
const GROUP: u32 = 16;
const GROUPS: usize = 256;

/// Predictions from earlier copies. A glyph or sprite that was copied in one row usually continues
/// in the next row, with the same distance. A run usually ends near where the run above it ended.
pub(super) struct History {
    width: u32,
    /// For each group of columns, the last remembered distance. `ends` likewise holds the column at
    /// which the last long copy ended, which may exceed the width. Each array has a dummy last
    /// entry that receives the values that should not be remembered, which avoids a branch.
    distances: [u32; GROUPS + 1],
    ends: [u32; GROUPS + 1],
    last: u32,
}

impl History {
    pub fn new(width: u32) -> Self {
        Self { width, distances: [1; _], ends: [0; _], last: 1 }
    }

    #[inline(always)]
    pub fn width(&self) -> u32 {
        self.width
    }

    /// Returns the six known distances for a copy that starts in `column`: above, left, above left,
    /// above right, the last remembered distance, and the last one remembered for this column.
    #[inline(always)]
    pub fn known(&self, column: u32) -> [u32; NEW] {
        let width = self.width;
        [width, 1, width + 1, width - 1, self.last, self.distances[group(column)]]
    }

    /// Returns where the last long copy that started in `column`'s group ended.
    #[inline(always)]
    pub fn end(&self, column: u32) -> u32 {
        self.ends[group(column)]
    }

    #[inline(always)]
    pub fn note(&mut self, column: u32, source: usize, step: &Step) {
        let slot = |is_kept, column| select_unpredictable(is_kept, group(column), GROUPS);
        let is_remembered = source >= FIRST_REMEMBERED;
        self.last = select_unpredictable(is_remembered, step.distance, self.last);
        self.distances[slot(is_remembered, column)] = step.distance;
        self.distances[slot(is_remembered, column + GROUP / 2)] = step.distance;
        self.ends[slot(step.len >= MIN_REMEMBERED_LEN, column)] = column + step.len;
    }
}

#[inline(always)]
fn group(column: u32) -> usize {
    (column / GROUP) as usize % GROUPS
}
