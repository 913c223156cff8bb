//! Reorders a picture's pixels, so that a run-length codec can read them in the direction in which
//! the runs are longest.
//!
//! Pixels are moved whole, so a pixel must be a whole number of bytes. The output has no gaps.
//!
//! ```text
//! a b c d e    Rows     abcde fghij
//! f g h i j    Columns  af bg ch di ej
//!              Tiles    abcdfghi ej
//!              ZigZag   a bf gc dh ie j
//! ```
//!
//! ```
//! use rlekit::{Image, scan};
//!
//! let mut scanned = [0; 10];
//! scan::encode(b"abcdefghij", &mut scanned, &Image::new(5, 2), scan::Order::Columns)?;
//! assert_eq!(&scanned, b"afbgchdiej");
//! # Ok::<(), rlekit::Error>(())
//! ```

use crate::pixels::{Canvas, Memory, MemoryMut, Picture};
use crate::{Error, Image, Result};

/// The width and height of a tile, in pixels.
const TILE: usize = 4;
/// Columns are moved this many rows at a time, so that those rows stay in the cache.
const BAND: usize = 16;

/// An order for visiting a picture's pixels, starting at the top left.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Order {
    /// Each row from left to right.
    #[default]
    Rows,
    /// Each column from top to bottom.
    Columns,
    /// Tiles of 4 x 4 pixels in row order, each read row by row. Tiles at the edges may be smaller.
    Tiles,
    /// The diagonals of the whole picture, alternately upwards and downwards, as JPEG reads a
    /// block.
    ZigZag,
}

/// Writes the pixels of `src` in the given order, and returns the number of bytes written.
pub fn encode(src: &[u8], dst: &mut [u8], image: &Image, order: Order) -> Result<usize> {
    encode_picture(&src, dst, image, order)
}

pub(crate) fn encode_picture(
    src: &dyn Memory,
    dst: &mut [u8],
    image: &Image,
    order: Order,
) -> Result<usize> {
    let (grid, picture) = (Grid::new(image)?, Picture::new(src, image.rows()?)?);
    let scanned = dst.get_mut(..grid.scanned_len()).ok_or(Error::DstTooSmall)?;
    grid.walk(
        order,
        #[inline(always)]
        |(x, y), at, len| {
            let row = picture.row_onwards(y).unwrap_or_default();
            scanned[at..][..len].copy_from_slice(&row[x..][..len]);
        },
    );
    Ok(scanned.len())
}

/// Undoes [`encode`], and returns the picture's [`Image::buffer_len`]. Returns [`Error::Truncated`]
/// if `src` has too few pixels, and [`Error::Corrupt`] if it has too many.
pub fn decode(src: &[u8], mut dst: &mut [u8], image: &Image, order: Order) -> Result<usize> {
    decode_picture(src, &mut dst, image, order)
}

pub(crate) fn decode_picture(
    src: &[u8],
    dst: &mut dyn MemoryMut,
    image: &Image,
    order: Order,
) -> Result<usize> {
    let (grid, mut canvas) = (Grid::new(image)?, Canvas::new(dst, image.rows()?)?);
    if src.len() != grid.scanned_len() {
        return Err(if src.len() < grid.scanned_len() { Error::Truncated } else { Error::Corrupt });
    }
    grid.walk(
        order,
        #[inline(always)]
        |(x, y), at, len| {
            let row = canvas.row_onwards(y).unwrap_or_default();
            row[x..][..len].copy_from_slice(&src[at..][..len]);
        },
    );
    Ok(canvas.rows.len)
}

/// The validated size of a picture whose pixels have `pixel` bytes each.
#[derive(Clone, Copy)]
struct Grid {
    width: usize,
    height: usize,
    pixel: usize,
}

impl Grid {
    fn new(image: &Image) -> Result<Self> {
        let rows = image.rows()?;
        if u64::from(image.channels) * u64::from(image.bits) % 8 != 0 {
            return Err(Error::BadArgument);
        }
        let pixel = rows.row_len / image.width;
        Ok(Self { width: image.width, height: rows.height, pixel })
    }

    fn scanned_len(self) -> usize {
        self.width * self.pixel * self.height
    }

    /// Calls `copy((x, y), at, len)` until every pixel is covered. Each call maps `len` bytes at
    /// byte `x` of row `y` to offset `at` in the scanned order.
    #[inline(always)]
    fn walk(self, order: Order, copy: impl FnMut((usize, usize), usize, usize)) {
        // With a constant pixel size, each copy compiles to one or two moves instead of a call.
        match self.pixel {
            _ if self.height == 0 => {}
            1 => Self { pixel: 1, ..self }.walk_sized(order, copy),
            2 => Self { pixel: 2, ..self }.walk_sized(order, copy),
            3 => Self { pixel: 3, ..self }.walk_sized(order, copy),
            4 => Self { pixel: 4, ..self }.walk_sized(order, copy),
            _ => self.walk_sized(order, copy),
        }
    }

    #[inline(always)]
    fn walk_sized(self, order: Order, mut copy: impl FnMut((usize, usize), usize, usize)) {
        let row_len = self.width * self.pixel;
        match order {
            Order::Rows => {
                (0..self.height).for_each(|y| copy(self.place(0, y), y * row_len, row_len))
            }
            Order::Columns => self.columns(copy),
            Order::Tiles => self.tiles(copy),
            Order::ZigZag => self.zigzag(copy),
        }
    }

    #[inline(always)]
    fn columns(self, mut copy: impl FnMut((usize, usize), usize, usize)) {
        for top in (0..self.height).step_by(BAND) {
            for x in 0..self.width {
                for y in top..self.height.min(top + BAND) {
                    copy(self.place(x, y), (x * self.height + y) * self.pixel, self.pixel);
                }
            }
        }
    }

    #[inline(always)]
    fn tiles(self, mut copy: impl FnMut((usize, usize), usize, usize)) {
        let (whole, edge) = (self.width / TILE * TILE, self.width % TILE);
        for y in 0..self.height {
            let top = y / TILE * TILE;
            let tall = TILE.min(self.height - top);
            let at = |x, wide| (top * self.width + x * tall + (y - top) * wide) * self.pixel;
            for x in (0..whole).step_by(TILE) {
                copy(self.place(x, y), at(x, TILE), TILE * self.pixel);
            }
            copy(self.place(whole, y), at(whole, edge), edge * self.pixel);
        }
    }

    #[inline(always)]
    fn zigzag(self, mut copy: impl FnMut((usize, usize), usize, usize)) {
        let mut at = 0;
        for diagonal in 0..self.width + self.height - 1 {
            let (top, bottom) =
                (diagonal.saturating_sub(self.width - 1), diagonal.min(self.height - 1));
            for step in 0..bottom - top + 1 {
                let y = if diagonal % 2 == 1 { top + step } else { bottom - step };
                copy(self.place(diagonal - y, y), at, self.pixel);
                at += self.pixel;
            }
        }
    }

    #[inline(always)]
    fn place(self, x: usize, y: usize) -> (usize, usize) {
        (x * self.pixel, y)
    }
}
