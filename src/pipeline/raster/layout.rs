//! How a picture divides into bands, tiles and planes. All of this is fixed by the format.

use crate::{Error, Image, Result};
use core::ops::Range;

/// The bytes that a band's planes aim for: enough to pay for their tables, and few enough to cache.
const BAND_SAMPLES: usize = 1 << 16;
/// A band's first row has no row above to predict it, so bands are never thinner than this.
const MIN_BAND_ROWS: usize = 32;
/// The most bytes in a plane.
const MAX_PLANE_LEN: usize = 1 << 17;

/// The bytes of the little-endian length before each tile.
pub(super) const TILE_PREFIX: usize = 3;

pub(super) struct Layout {
    /// Pixels in a row; for 1-bit pixels, bytes.
    columns: usize,
    pub height: usize,
    pub stride: usize,
    pub band_rows: usize,
    /// The bytes of a column, each of which goes to its own plane.
    pub planes: usize,
    sample_bytes: usize,
}

/// A rectangle of columns and rows.
pub(super) struct Tile {
    pub columns: Range<usize>,
    pub rows: Range<usize>,
}

impl Tile {
    pub fn plane_len(&self) -> usize {
        self.columns.len() * self.rows.len()
    }
}

impl Layout {
    /// Checks all of `image` but its height, so that rows of a picture too large for memory work.
    pub fn of(image: &Image) -> Result<Self> {
        if !matches!((image.channels, image.bits), (1, 1) | (1..=4, 8 | 16)) {
            return Err(Error::BadArgument);
        }
        let row = Image { height: 1, ..*image }.rows()?;
        let sample_bytes = image.bits.div_ceil(8) as usize;
        let planes = image.channels as usize * sample_bytes;
        let columns = row.row_len / planes;
        let band_rows = (BAND_SAMPLES / columns).max(MIN_BAND_ROWS);
        Ok(Self {
            columns,
            height: image.height,
            stride: row.stride,
            band_rows,
            planes,
            sample_bytes,
        })
    }

    /// No plane of the picture, or of a part of it, is longer.
    pub fn max_plane_len(&self) -> usize {
        self.columns.saturating_mul(self.height.min(self.band_rows)).min(MAX_PLANE_LEN)
    }

    /// The picture's size must fit in a `usize`.
    pub fn tile_count(&self) -> usize {
        let across = |rows| if rows == 0 { 0 } else { self.columns.div_ceil(tile_columns(rows)) };
        self.height / self.band_rows * across(self.band_rows) + across(self.height % self.band_rows)
    }

    /// The tiles, in the order of the stream.
    pub fn tiles(&self) -> impl Iterator<Item = Tile> {
        pieces(self.height, self.band_rows).flat_map(|rows| {
            pieces(self.columns, tile_columns(rows.len()))
                .map(move |columns| Tile { columns, rows: rows.clone() })
        })
    }

    /// Where a tile of one or more rows lies in memory: its span, and how long a piece of it starts
    /// at each step. Rows without gaps are one piece.
    pub fn place(&self, tile: &Tile) -> Place {
        let start = tile.rows.start * self.stride + tile.columns.start * self.planes;
        let row_len = tile.columns.len() * self.planes;
        let len = (tile.rows.len() - 1) * self.stride + row_len;
        let (step, piece_len) =
            if row_len == self.stride { (len, len) } else { (self.stride, row_len) };
        Place { span: start..start + len, step, piece_len }
    }

    /// The plane of green that may be subtracted from plane `index`, if that is one of red or blue.
    pub fn green_for(&self, index: usize) -> Option<usize> {
        let is_colour = self.planes >= 3 * self.sample_bytes;
        let is_red_or_blue = matches!(index / self.sample_bytes, 0 | 2);
        (is_colour && is_red_or_blue).then_some(self.sample_bytes + index % self.sample_bytes)
    }
}

pub(super) struct Place {
    pub span: Range<usize>,
    pub step: usize,
    pub piece_len: usize,
}

impl Place {
    pub fn is_one_piece(&self) -> bool {
        self.piece_len == self.span.len()
    }
}

fn tile_columns(rows: usize) -> usize {
    MAX_PLANE_LEN / rows
}

/// `0..len` in ranges of `step`; the last may be shorter.
fn pieces(len: usize, step: usize) -> impl Iterator<Item = Range<usize>> {
    (0..len).step_by(step).map(move |start| start..start + step.min(len - start))
}
