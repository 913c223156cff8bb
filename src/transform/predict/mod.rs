//! Row predictors, for a plane of bytes whose rows have no gaps between them.
//!
//! A predictor has up to two steps. The vertical one sets each byte below the first row against
//! the byte above it. The horizontal one then subtracts from each byte the one before it, going on
//! from the end of a row into the next. Under [`Predictor::Gradient`], the rows `1 2 4` and `2 3 5`
//! become `1 2 4`, `1 1 1`, and then `1 1 2`, `253 0 0`.
//!
//! The loops are over plain bytes, in shapes that the compiler turns into vectors at each level.

pub(crate) mod channels;
mod median;
pub(crate) mod rows;

use crate::simd::{dispatch, running_sums::running_sums};

/// The numbers are those of the raster format. A later one takes longer to undo.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Predictor {
    #[default]
    None = 0,
    /// Gerald Tamayo's run-length transform, against the byte above: 0 for a byte that equals it,
    /// and the byte above for a 0. Other bytes keep their values, which suits drawings and palettes.
    SameAsAbove = 1,
    /// Minus the byte above; in the first row, minus the byte before.
    Above = 2,
    /// Minus the byte before.
    Left = 3,
    /// Minus the byte above, then minus the result before.
    Gradient = 4,
    /// Minus the gradient's guess, held between the byte before and the byte above. Version 2 only.
    Median = 5,
}

impl Predictor {
    pub const ALL: [Self; 6] =
        [Self::None, Self::SameAsAbove, Self::Above, Self::Left, Self::Gradient, Self::Median];

    /// Writes the residuals of `plane` to `dst`, which has its length: one or more whole rows.
    pub fn encode(self, plane: &[u8], width: usize, dst: &mut [u8]) {
        let (first_row, rest) = dst.split_at_mut(width);
        first_row.copy_from_slice(&plane[..width]);
        match self {
            Self::Median => median::encode_lower_rows(plane, width, rest),
            _ => self.vertical_step(&plane[width..], plane, rest),
        }
        subtract_left(&mut dst[..self.horizontal_len(width, plane.len())]);
    }

    /// The residuals of one row that is not the first, with nothing to its left.
    pub fn encode_row(self, row: &[u8], above: &[u8], dst: &mut [u8]) {
        self.vertical_step(row, above, dst);
        subtract_left(&mut dst[..self.horizontal_len(0, row.len())]);
    }

    /// Turns residuals back into the plane. `None` is a plane that is not whole rows of `width`.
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

    /// How many of `len` bytes the horizontal step covers.
    fn horizontal_len(self, first_row: usize, len: usize) -> usize {
        match self {
            Self::None | Self::SameAsAbove => 0,
            Self::Above | Self::Median => first_row,
            Self::Left | Self::Gradient => len,
        }
    }
}

/// Exchanges the values 0 and `above`, so it is its own inverse.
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
