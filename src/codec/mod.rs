//! One file or folder for each format.

pub mod baseline;
pub(crate) mod bitruns;
pub mod bmp;
pub mod dicom;
mod expand;
pub mod fax;
pub mod mespotine;
pub mod mespotine_bits;
pub mod mespotine_singles;
pub mod mod2_arith;
pub(crate) mod modrle;
pub mod packbits;
pub(crate) mod packet;
pub mod pcx;
pub mod pdf_rl;
pub mod row_decoder;
pub(crate) mod runs;
mod stretch;
pub mod tga;

use crate::{Error, Result};

/// Copies `src` to the front of `dst`, and gives its length.
pub(crate) fn copy(src: &[u8], dst: &mut [u8]) -> Result<usize> {
    dst.get_mut(..src.len()).ok_or(Error::DstTooSmall)?.copy_from_slice(src);
    Ok(src.len())
}
