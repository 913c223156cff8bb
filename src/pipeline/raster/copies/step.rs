//! The codes of a step, and what the encoder and the decoder both remember of earlier steps.

use crate::pipeline::raster::layout::Pixel;
use core::hint::select_unpredictable;

/// The most steps in a section.
pub(super) const MAX_STEPS: usize = 8192;
/// The most bytes in a section's literals.
const MAX_LITERAL_BYTES: usize = 1 << 16;
/// The most extra bytes of one step: two varints.
pub(super) const MAX_EXTRAS: usize = 6;

/// A token is `source << SOURCE_SHIFT | literals`. This many literals or more take a varint too.
pub(super) const SOURCE_SHIFT: u32 = 5;
pub(super) const MANY_LITERALS: u32 = 31;

/// The sources below this have a [known](History::known) distance. This one takes 16 bits, and the
/// next adds 65,536 to them.
pub(super) const NEW: usize = 6;
/// The source that takes the last distance in its column.
pub(super) const COLUMN: usize = 5;
/// From this source on, a distance is remembered.
const FIRST_REMEMBERED: usize = 2;

/// The first length code of each kind. Those below `LONG` are the length less one.
pub(super) const LONG: u32 = 192;
pub(super) const ALIGNED: u32 = 246;
pub(super) const ANY: u32 = 255;
/// How far an aligned copy may end from the column's last end.
pub(super) const MAX_DRIFT: u32 = 4;
/// A shorter copy leaves its column's end as it is.
pub(super) const MIN_REMEMBERED_LEN: u32 = 16;

/// The most literal pixels in a section of a tile of `pixels`.
pub(super) fn max_literals(pixel: Pixel, pixels: usize) -> usize {
    pixels.min(MAX_LITERAL_BYTES / pixel.len.max(1))
}

/// Some literals and then a copy, all in pixels.
#[derive(Clone, Copy, Default)]
pub(super) struct Step {
    pub literals: u32,
    pub len: u32,
    pub distance: u32,
}

/// Neighbouring columns share their history, in groups of this many.
const GROUP: u32 = 16;
const GROUPS: usize = 256;

/// What earlier copies foretell. A glyph or a sprite that was copied in one row goes on in the
/// next, from the same distance, and a run ends near where the run above it did.
pub(super) struct History {
    width: u32,
    /// By group of columns: the last remembered distance, and the column at which the last long
    /// copy ended, counted on past the width. The last of each takes what is not to be remembered,
    /// which spares a branch.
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

    /// The distance of each known source, for a copy that starts in `column`: above, left, above
    /// left, above right, the last, and the column's last.
    #[inline(always)]
    pub fn known(&self, column: u32) -> [u32; NEW] {
        let width = self.width;
        [width, 1, width + 1, width - 1, self.last, self.distances[group(column)]]
    }

    /// Where the last long copy from about `column` ended.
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
