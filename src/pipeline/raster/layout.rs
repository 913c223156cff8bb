//! How a picture divides into bands and tiles. All of this is fixed by the format, in both versions.

use crate::{Error, Image, Result, pixels::Picture};
use core::{iter, ops::Range};

/// The pixels that a band aims for: enough to pay for their tables, and few enough to cache.
const BAND_PIXELS: usize = 1 << 16;
/// A band's first row has no row above to predict it, so bands are never thinner than this.
const MIN_BAND_ROWS: usize = 32;
/// The most pixels in a tile.
pub(super) const MAX_TILE_PIXELS: usize = 1 << 17;

/// The bytes of the little-endian length before each tile.
pub(super) const TILE_PREFIX: usize = 3;

/// The kind of pixel. Eight 1-bit pixels count as one pixel of one byte.
#[derive(Clone, Copy)]
pub(super) struct Pixel {
    /// Its bytes: 1, 2, 3, 4, 6 or 8.
    pub len: usize,
    pub bits: u32,
}

impl Pixel {
    /// The byte of green that may be subtracted from byte `index`, if that is one of red or blue.
    pub fn green_for(self, index: usize) -> Option<usize> {
        match (self.bits, self.len, index) {
            (8, 3.., 0 | 2) => Some(1),
            (16, 6.., 0 | 1 | 4 | 5) => Some(2 + index % 2),
            _ => None,
        }
    }

    /// Whether it is shades of grey, with or without alpha.
    pub fn is_grey(self) -> bool {
        self.bits > 1 && self.green_for(0).is_none()
    }

    /// Whether byte `index` is the second of a 16-bit sample.
    pub fn is_second_byte(self, index: usize) -> bool {
        self.bits == 16 && index % 2 == 1
    }
}

/// The pixels of a tile, without gaps.
#[derive(Clone, Copy)]
pub(super) struct Shape {
    pub pixel: Pixel,
    pub width: usize,
    pub height: usize,
}

impl Shape {
    pub fn pixels(&self) -> usize {
        self.width * self.height
    }

    pub fn row_len(&self) -> usize {
        self.width * self.pixel.len
    }

    pub fn len(&self) -> usize {
        self.pixels() * self.pixel.len
    }
}

/// A rectangle of the picture.
pub(super) struct Tile {
    pub columns: Range<usize>,
    pub rows: Range<usize>,
}

pub(super) struct Layout {
    pub pixel: Pixel,
    /// Pixels in a row.
    pub columns: usize,
    pub height: usize,
    pub band_rows: usize,
}

impl Layout {
    /// Checks all of `image` but its height, so that rows of a picture too large for memory work.
    pub fn of(image: &Image) -> Result<Self> {
        if !matches!((image.channels, image.bits), (1, 1) | (1..=4, 8 | 16)) {
            return Err(Error::BadArgument);
        }
        let row = Image { height: 1, ..*image }.rows()?;
        let len = (image.channels * image.bits.div_ceil(8)) as usize;
        let columns = if image.bits == 1 { row.row_len } else { image.width };
        Ok(Self {
            pixel: Pixel { len, bits: image.bits },
            columns,
            height: image.height,
            band_rows: (BAND_PIXELS / columns.max(1)).max(MIN_BAND_ROWS),
        })
    }

    /// No tile of the picture, or of a part of it, has more pixels.
    pub fn max_tile_pixels(&self) -> usize {
        self.columns.saturating_mul(self.height.min(self.band_rows)).min(MAX_TILE_PIXELS)
    }

    /// The picture's size must fit in a `usize`.
    pub fn tile_count(&self) -> usize {
        let across = |rows| if rows == 0 { 0 } else { self.columns.div_ceil(tile_columns(rows)) };
        let band_rows = self.band_rows.max(1);
        self.height / band_rows * across(band_rows) + across(self.height % band_rows)
    }

    /// The tiles, in the order of the stream.
    pub fn tiles(&self) -> impl Iterator<Item = Tile> {
        pieces(self.height, self.band_rows).flat_map(|rows| {
            pieces(self.columns, tile_columns(rows.len()))
                .map(move |columns| Tile { columns, rows: rows.clone() })
        })
    }

    pub fn shape(&self, tile: &Tile) -> Shape {
        Shape { pixel: self.pixel, width: tile.columns.len(), height: tile.rows.len() }
    }

    /// The bytes of each row that a tile covers.
    pub fn bytes(&self, tile: &Tile) -> Range<usize> {
        tile.columns.start * self.pixel.len..tile.columns.end * self.pixel.len
    }
}

/// The rows of a tile, where they lie in an encoder's picture.
#[derive(Clone)]
pub(super) struct TileRows<'a> {
    pub picture: Picture<'a>,
    pub rows: Range<usize>,
    /// What the tile covers of each of them.
    pub bytes: Range<usize>,
}

impl<'a> TileRows<'a> {
    /// Row `y` of the tile, which must be there.
    #[inline(always)]
    pub fn row(&self, y: usize) -> &'a [u8] {
        &self.picture.row_onwards(self.rows.start + y).unwrap_or_default()[self.bytes.clone()]
    }

    pub fn iter(&self) -> impl Iterator<Item = &'a [u8]> {
        (0..self.rows.len()).map(|y| self.row(y))
    }

    /// All the rows as one slice, if each follows the one before.
    pub fn joined(&self) -> Option<&'a [u8]> {
        let onwards = self.picture.row_onwards(self.rows.start).ok()?;
        let is_whole = self.bytes.len() == self.picture.rows.row_len;
        onwards.get(..self.rows.len() * self.bytes.len()).filter(|_| is_whole)
    }
}

fn tile_columns(rows: usize) -> usize {
    (MAX_TILE_PIXELS / rows.max(1)).max(1)
}

/// `0..len` in ranges of `step`; the last may be shorter.
fn pieces(len: usize, step: usize) -> impl Iterator<Item = Range<usize>> {
    let piece = move |start| (start < len).then(|| start..start + step.min(len - start));
    iter::successors(piece(0), move |before| piece(before.end))
}
