//! Codes tiles of 1-bit pixels with the fax coding ITU-T T.6. It compresses scanned pages far
//! better than any method that works on bytes. The bits that pad a row are coded as pixels.

use super::kind::Kind;
use super::layout::{Layout, Shape};
use crate::codec::fax;
use crate::simd::dispatch;
use crate::{Error, Image, Policy, Result};

/// The longest row, in bytes, of a T.6 tile. This keeps the workspace within its documented limit.
const MAX_ROW_LEN: usize = 4096;

pub(super) fn fax_work_size(layout: &Layout) -> usize {
    let width = layout.columns.min(MAX_ROW_LEN);
    let page = page(&Shape { pixel: layout.pixel, width, height: 1 });
    page.and_then(|page| fax::work_size(&page).ok()).unwrap_or(0)
}

/// Whether the colour changes too often for T.6, as in a dithered picture.
pub(super) fn is_grainy(pixels: &[u8]) -> bool {
    let words = pixels.as_chunks().0.iter().map(|&word| u64::from_be_bytes(word));
    let changes: u32 = dispatch!(|_s| words.map(|word| (word ^ word >> 1).count_ones()).sum());
    changes as usize > 2 * pixels.len()
}

/// Writes the tile's kind and its T.6 data to `dst`, and returns the length. Returns `None` if the
/// tile's shape does not allow T.6, or if the result does not fit.
pub(super) fn write_fax(
    pixels: &[u8],
    dst: &mut [u8],
    shape: &Shape,
    work: &mut [u8],
) -> Option<usize> {
    let page = page(shape)?;
    let ones: u32 = dispatch!(|_s| {
        pixels.as_chunks().0.iter().map(|&word| u64::from_ne_bytes(word).count_ones()).sum()
    });
    // T.6's codes for white runs are designed for a page's background, so make the more common bit
    // value white.
    let kind = if ones as usize > 4 * pixels.len() { Kind::FaxOnOnes } else { Kind::FaxOnZeros };
    let (first, rest) = dst.split_first_mut()?;
    *first = kind as u8;
    Some(1 + fax::encode(pixels, rest, &page, &options(kind), work).ok()?)
}

/// Decodes T.6 data from the front of `src` into `dst`.
pub(super) fn read_fax(
    src: &mut &[u8],
    dst: &mut [u8],
    shape: &Shape,
    kind: Kind,
    work: &mut [u8],
) -> Result<()> {
    let report = fax::decode(src, dst, &page(shape).ok_or(Error::Corrupt)?, &options(kind), work)?;
    *src = src.get(report.src_used..).ok_or(Error::Corrupt)?;
    Ok(())
}

/// Describes the tile as a fax page, or returns `None` if its shape does not allow T.6.
fn page(shape: &Shape) -> Option<Image> {
    let may_be_fax = shape.pixel.bits == 1 && shape.width <= MAX_ROW_LEN;
    may_be_fax.then(|| Image::bilevel(8 * shape.width, shape.height))
}

fn options(kind: Kind) -> fax::Options {
    fax::Options {
        end_mark: Some(false),
        white_is_1: kind == Kind::FaxOnOnes,
        policy: Policy::Strict,
        ..fax::Options::new(fax::Coding::G4)
    }
}
