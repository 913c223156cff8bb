//! One file or folder for each format.

pub mod baseline;
pub mod bmp;
pub mod dicom;
pub mod fax;
pub mod mespotine;
pub mod mespotine_bits;
pub mod mespotine_filtered;
pub mod mespotine_singles;
pub mod mod2_arith;
pub(crate) mod modrle;
pub mod packbits;
pub mod pcx;
pub mod pdf_rl;
pub mod row_decoder;
pub mod tga;

use crate::{Error, Result};

/// Copies `src` to the start of `dst`, and returns its length.
pub(crate) fn copy(src: &[u8], dst: &mut [u8]) -> Result<usize> {
    dst.get_mut(..src.len()).ok_or(Error::DstTooSmall)?.copy_from_slice(src);
    Ok(src.len())
}

/// Writes `len` copies of `value` to the start of `dst`, and returns `len`.
#[inline(always)]
pub(crate) fn repeat(value: u8, len: usize, dst: &mut [u8]) -> Result<usize> {
    dst.get_mut(..len).ok_or(Error::DstTooSmall)?.fill(value);
    Ok(len)
}
