//! How a picture is divided into bands and tiles. The format fixes this, identically in both
//! versions.

use crate::{Error, Image, Result, pixels::Picture};
use core::{iter, ops::Range};

/// The target number of pixels in a band: enough to pay for its Huffman tables, and few enough to
/// fit in the cache.
const BAND_PIXELS: usize = 1 << 16;
/// The minimum height of a band. Its first row cannot be predicted from above, so thin bands would
/// compress badly.
const MIN_BAND_ROWS: usize = 32;
/// The most pixels in a tile.
pub(super) const MAX_TILE_PIXELS: usize = 1 << 17;

/// The size in bytes of the little-endian length that precedes each tile.
pub(super) const TILE_PREFIX: usize = 3;

/// A pixel format. In a 1-bit picture, each byte of eight pixels is treated as one pixel.
#[derive(Clone, Copy)]
pub(super) struct Pixel {
    /// The pixel's size in bytes: 1, 2, 3, 4, 6 or 8.
    pub len: usize,
    pub bits: u32,
}

impl Pixel {
    /// If byte `index` of a pixel belongs to red or blue, returns the matching byte of green, which
    /// the encoder may subtract from it.
    pub fn green_for(self, index: usize) -> Option<usize> {
        match (self.bits, self.len, index) {
            (8, 3.., 0 | 2) => Some(1),
            (16, 6.., 0 | 1 | 4 | 5) => Some(2 + index % 2),
            _ => None,
        }
    }

    /// Whether the format is greyscale, with or without alpha.
    pub fn is_grey(self) -> bool {
        self.bits > 1 && self.green_for(0).is_none()
    }

    /// Whether byte `index` is the second of a 16-bit sample.
    pub fn is_second_byte(self, index: usize) -> bool {
        self.bits == 16 && index % 2 == 1
    }
}

/// The pixel format and size of a tile. Its rows have no gaps.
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
    /// Validates all of `image` except its height. Some rows of a picture can then be decoded even
    /// if the whole picture would not fit in memory.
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

    /// Returns an upper bound on the pixels in a tile, for this picture or any range of its rows.
    pub fn max_tile_pixels(&self) -> usize {
        self.columns.saturating_mul(self.height.min(self.band_rows)).min(MAX_TILE_PIXELS)
    }

    /// Returns the number of tiles. The picture's size must fit in a `usize`.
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

    /// Returns the range of bytes that `tile` covers in each of its rows.
    pub fn bytes(&self, tile: &Tile) -> Range<usize> {
        tile.columns.start * self.pixel.len..tile.columns.end * self.pixel.len
    }
}

/// A view of one tile's rows within the encoder's input.
#[derive(Clone)]
pub(super) struct TileRows<'a> {
    pub picture: Picture<'a>,
    pub rows: Range<usize>,
    /// The range of bytes that the tile covers in each row.
    pub bytes: Range<usize>,
}

impl<'a> TileRows<'a> {
    /// Returns row `y` of the tile. The row must exist.
    #[inline(always)]
    pub fn row(&self, y: usize) -> &'a [u8] {
        &self.picture.row_onwards(self.rows.start + y).unwrap_or_default()[self.bytes.clone()]
    }

    pub fn iter(&self) -> impl Iterator<Item = &'a [u8]> {
        (0..self.rows.len()).map(|y| self.row(y))
    }

    /// Returns all the rows as one slice, if they are contiguous in memory.
    pub fn joined(&self) -> Option<&'a [u8]> {
        let onwards = self.picture.row_onwards(self.rows.start).ok()?;
        let is_whole = self.bytes.len() == self.picture.rows.row_len;
        onwards.get(..self.rows.len() * self.bytes.len()).filter(|_| is_whole)
    }
}

fn tile_columns(rows: usize) -> usize {
    (MAX_TILE_PIXELS / rows.max(1)).max(1)
}

/// Splits `0..len` into ranges of length `step`. The last may be shorter.
fn pieces(len: usize, step: usize) -> impl Iterator<Item = Range<usize>> {
    let piece = move |start| (start < len).then(|| start..start + step.min(len - start));
    iter::successors(piece(0), move |before| piece(before.end))
}
