//! Bit planes, the "vertical reading" of vertical RLE (Sven Fiergolla and Petra Wolf, 2021).
//!
//! The output is the top bit of every byte, then the second bit of every byte, and so on, packed
//! high bit first. There is no padding between planes: for n bytes of input, plane p starts at bit
//! `p * n`.
//!
//! ```
//! let mut planes = [0; 6];
//! rlekit::planes::encode(&[2, 0, 3, 0, 0, 1], &mut planes)?;
//! assert_eq!(planes, [0, 0, 0, 0, 0b0000_1010, 0b00_001001]);
//! # Ok::<(), rlekit::Error>(())
//! ```

use crate::simd::bitplanes::{Planes, join, split};
use crate::simd::{LANES, Simd, array, dispatch};
use crate::{Error, Result};

/// How many bytes are transposed at a time. Each plane of this tile is then copied in one piece.
/// Writing all eight planes at once would make them evict each other from the cache when they are a
/// power of two apart.
const TILE: usize = 32 * LANES;

/// One plane of a tile, with extra room for shifting it by up to a byte.
type Row = [u8; TILE / 8 + 16];

/// Writes the bit planes of `src`, and returns `src.len()`.
pub fn encode(src: &[u8], dst: &mut [u8]) -> Result<usize> {
    let dst = dst.get_mut(..src.len()).ok_or(Error::DstTooSmall)?;
    dst.fill(0);
    dispatch!(|s| {
        let mut rows = [[0; size_of::<Row>()]; 8];
        for (i, tile) in src.chunks(TILE).enumerate() {
            split_tile(s, tile, &mut rows);
            for (plane, row) in rows.iter().enumerate() {
                Span::new(src.len(), plane, i * TILE, tile.len()).write(row, dst);
            }
        }
    });
    Ok(src.len())
}

/// Undoes [`encode`], and returns `src.len()`. Every input is valid.
pub fn decode(src: &[u8], dst: &mut [u8]) -> Result<usize> {
    let dst = dst.get_mut(..src.len()).ok_or(Error::DstTooSmall)?;
    dispatch!(|s| {
        let mut rows = [[0; size_of::<Row>()]; 8];
        for (i, tile) in dst.chunks_mut(TILE).enumerate() {
            for (plane, row) in rows.iter_mut().enumerate() {
                Span::new(src.len(), plane, i * TILE, tile.len()).read(src, row);
            }
            join_tile(s, &rows, tile);
        }
    });
    Ok(src.len())
}

#[inline(always)]
fn split_tile<S: Simd>(s: S, tile: &[u8], rows: &mut [Row; 8]) {
    let (vectors, rest) = tile.as_chunks();
    for (i, vector) in vectors.iter().enumerate() {
        set_column(rows, i, split(s, vector));
    }
    if !rest.is_empty() {
        let mut padded = [0; LANES];
        s.store(s.load_partial(rest), &mut padded);
        set_column(rows, vectors.len(), split(s, &padded));
    }
}

#[inline(always)]
fn join_tile<S: Simd>(s: S, rows: &[Row; 8], tile: &mut [u8]) {
    let (vectors, rest) = tile.as_chunks_mut();
    for (i, vector) in vectors.iter_mut().enumerate() {
        *vector = join(s, column(rows, i));
    }
    if !rest.is_empty() {
        s.store_partial(s.load(&join(s, column(rows, vectors.len()))), rest);
    }
}

#[inline(always)]
fn column(rows: &[Row; 8], i: usize) -> Planes {
    array(|plane| u64::from_be_bytes(rows[plane].as_chunks().0[i]))
}

#[inline(always)]
fn set_column(rows: &mut [Row; 8], i: usize, planes: Planes) {
    for (row, plane) in rows.iter_mut().zip(planes) {
        row.as_chunks_mut().0[i] = plane.to_be_bytes();
    }
}

/// The position of a [`Row`]'s bits within the packed planes. They occupy the bytes `first..=last`,
/// except for the high `before` bits of the first byte and the low `after` bits of the last.
struct Span {
    first: usize,
    last: usize,
    before: u32,
    after: u32,
}

impl Span {
    /// Locates `bits` bits (at least one) at bit `offset` of `plane`, for an input of `len` bytes.
    #[inline(always)]
    fn new(len: usize, plane: usize, offset: usize, bits: usize) -> Self {
        // Keep the bytes and the bits apart, because `plane * len` could overflow.
        let (bytes, start) = (plane * (len / 8), plane * (len % 8) + offset);
        let end = start + bits - 1;
        let (before, after) = (start as u32 % 8, 7 - end as u32 % 8);
        Self { first: bytes + start / 8, last: bytes + end / 8, before, after }
    }

    /// Copies `row` into the span, whose bits must still be zero.
    #[inline(always)]
    fn write(&self, row: &Row, planes: &mut [u8]) {
        let neighbours = planes[self.last];
        planes[self.first] |= row[0] >> self.before;
        shift_left(row, 8 - self.before, &mut planes[self.first + 1..=self.last]);
        planes[self.last] = planes[self.last] & 0xFF << self.after | neighbours;
    }

    /// Copies the span into `row`. The rest of `row` is left unspecified.
    #[inline(always)]
    fn read(&self, planes: &[u8], row: &mut Row) {
        let len = self.last - self.first;
        shift_left(&planes[self.first..=self.last], self.before, &mut row[..len]);
        row[len] = planes[self.last] << self.before;
    }
}

/// Fills `dst` from `src`, skipping the first `bits` bits (0 to 8). `src` must be longer than
/// `dst`.
#[inline(always)]
fn shift_left(src: &[u8], bits: u32, dst: &mut [u8]) {
    for ((slot, &high), &low) in dst.iter_mut().zip(src).zip(&src[1..]) {
        *slot = (u16::from_be_bytes([high, low]) << (bits % 16) >> 8) as u8;
    }
}
