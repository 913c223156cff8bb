//! Predictors for a plane of bytes whose rows have no gaps. A predictor replaces each byte by a
//! *residual*, which is usually near 0 if the byte resembles its neighbours.
//!
//! A predictor has up to two steps. The vertical step combines each byte below the first row with
//! the byte above it. The horizontal step then subtracts the previous byte, continuing from the end
//! of one row into the next. For example, with [`Predictor::Gradient`]:
//!
//! ```text
//! plane    after the vertical step    after the horizontal step
//! 1 2 4    1 2 4                      1   1 2
//! 2 3 5    1 1 1                      253 0 0
//! ```
//!
//! Most loops here work on plain bytes, and are written so that the compiler vectorises them.

pub(crate) mod channels;
mod median;
pub(crate) mod rows;

use crate::simd::{dispatch, running_sums::running_sums};

/// A predictor. The numbers are stored in raster streams. Higher numbers are slower to decode.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Predictor {
    #[default]
    None = 0,
    /// Gerald Tamayo's run-length transform, applied vertically. A byte that equals the one above
    /// becomes 0, and a 0 becomes the byte above. Other bytes keep their values, which suits
    /// drawings and palette images.
    SameAsAbove = 1,
    /// Subtracts the byte above. In the first row, subtracts the previous byte.
    Above = 2,
    /// Subtracts the previous byte.
    Left = 3,
    /// Subtracts the byte above, and then the previous byte's result.
    Gradient = 4,
    /// Subtracts the gradient's prediction, clamped between the left byte and the byte above. Only
    /// version 2 of raster has it.
    Median = 5,
}

impl Predictor {
    pub const ALL: [Self; 6] =
        [Self::None, Self::SameAsAbove, Self::Above, Self::Left, Self::Gradient, Self::Median];

    /// Writes the residuals of `plane`, which is one or more whole rows, to the equally long `dst`.
    pub fn encode(self, plane: &[u8], width: usize, dst: &mut [u8]) {
        let (first_row, rest) = dst.split_at_mut(width);
        first_row.copy_from_slice(&plane[..width]);
        match self {
            Self::Median => median::encode_lower_rows(plane, width, rest),
            _ => self.vertical_step(&plane[width..], plane, rest),
        }
        subtract_left(&mut dst[..self.horizontal_len(width, plane.len())]);
    }

    /// Writes the residuals of a single row, given the row above it. Bytes to its left count as 0.
    pub fn encode_row(self, row: &[u8], above: &[u8], dst: &mut [u8]) {
        self.vertical_step(row, above, dst);
        subtract_left(&mut dst[..self.horizontal_len(0, row.len())]);
    }

    /// Restores a plane from its residuals, in place. May return `None` if the plane is not whole
    /// rows of `width` bytes.
    pub fn decode(self, plane: &mut [u8], width: usize) -> Option<()> {
        let horizontal = self.horizontal_len(width, plane.len());
        dispatch!(|s| {
            running_sums(s, plane.get_mut(..horizontal)?);
            match self {
                Self::None | Self::Left => Some(()),
                Self::SameAsAbove => rows::restore(plane, width, exchange_with_zero),
                Self::Above | Self::Gradient => rows::restore(plane, width, u8::wrapping_add),
                Self::Median => median::decode_lower_rows(plane, width),
            }
        })
    }

    fn vertical_step(self, bytes: &[u8], above: &[u8], dst: &mut [u8]) {
        match self {
            Self::None | Self::Left => dst.copy_from_slice(bytes),
            Self::SameAsAbove => combine(bytes, above, dst, exchange_with_zero),
            Self::Above | Self::Gradient => combine(bytes, above, dst, u8::wrapping_sub),
            Self::Median => median::encode_row(bytes, above, dst),
        }
    }

    /// Returns how many bytes at the start of a plane of `len` bytes the horizontal step covers.
    fn horizontal_len(self, first_row: usize, len: usize) -> usize {
        match self {
            Self::None | Self::SameAsAbove => 0,
            Self::Above | Self::Median => first_row,
            Self::Left | Self::Gradient => len,
        }
    }
}

/// Swaps the values 0 and `above`, and keeps any other. This is its own inverse.
#[inline(always)]
pub(crate) fn exchange_with_zero(byte: u8, above: u8) -> u8 {
    if (byte == above) | (byte == 0) { byte ^ above } else { byte }
}

fn combine(bytes: &[u8], above: &[u8], dst: &mut [u8], step: impl Fn(u8, u8) -> u8) {
    dispatch!(|_s| for ((residual, &byte), &above) in dst.iter_mut().zip(bytes).zip(above) {
        *residual = step(byte, above);
    });
}

fn subtract_left(bytes: &mut [u8]) {
    dispatch!(|s| {
        let mut before = s.splat(0);
        let (vectors, rest) = bytes.as_chunks_mut();
        for vector in vectors {
            let v = s.load(vector);
            s.store(s.sub(v, s.shift_in(before, v)), vector);
            before = v;
        }
        let v = s.load_partial(rest);
        s.store_partial(s.sub(v, s.shift_in(before, v)), rest);
    });
}
