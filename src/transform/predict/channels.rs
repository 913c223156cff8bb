//! Converts between interleaved pixels and planes, with one plane for each byte of a pixel.

use crate::simd::{LANES, dispatch, prefetch};

/// The most bytes in a pixel.
pub(crate) const MAX_PLANES: usize = 8;

/// Splits rows of `count`-byte pixels into `count` equally long planes, stored one after another.
pub(crate) fn split<'a>(rows: impl Iterator<Item = &'a [u8]>, count: usize, planes: &mut [u8]) {
    let split_row = match count {
        1 => split_row::<1>,
        2 => split_row::<2>,
        3 => split_row::<3>,
        4 => split_row::<4>,
        6 => split_row::<6>,
        _ => split_row::<MAX_PLANES>,
    };
    let (plane_len, mut at) = (planes.len() / count, 0);
    for row in rows {
        at += split_row(row, &mut planes[at..], plane_len);
    }
}

/// The reverse of [`split`]. It skips the first `skipped` bytes of interleaved output. Returns
/// `None` if the planes are too short to fill `rows`.
pub(crate) fn merge<'a>(
    planes: &[u8],
    count: usize,
    skipped: usize,
    rows: impl Iterator<Item = &'a mut [u8]>,
) -> Option<()> {
    let merge_row = match count {
        1 => merge_row::<1>,
        2 => merge_row::<2>,
        3 => merge_row::<3>,
        4 => merge_row::<4>,
        6 => merge_row::<6>,
        _ => merge_row::<MAX_PLANES>,
    };
    let (plane_len, mut at) = (planes.len().checked_div(count)?, skipped.checked_div(count)?);
    for row in rows {
        // Prefetch the memory after this row. Otherwise each later store would wait for a cache
        // miss.
        (0..row.len().div_ceil(LANES)).for_each(|line| prefetch(row, row.len() + line * LANES));
        at += merge_row(planes.get(at..)?, plane_len, row)?;
    }
    Some(())
}

/// Writes `plane` minus `base`, byte by byte.
pub(crate) fn difference(plane: &[u8], base: &[u8], dst: &mut [u8]) {
    super::combine(plane, base, dst, u8::wrapping_sub);
}

/// Adds `base` to `plane`, byte by byte.
pub(crate) fn add(plane: &mut [u8], base: &[u8]) {
    dispatch!(|_s| for (byte, &base) in plane.iter_mut().zip(base) {
        *byte = byte.wrapping_add(base);
    });
}

/// Splits one row into the planes, and returns its number of pixels.
fn split_row<const N: usize>(row: &[u8], planes: &mut [u8], plane_len: usize) -> usize {
    let pixels = row.as_chunks::<N>().0;
    dispatch!(|_s| {
        let mut planes = planes.chunks_mut(plane_len);
        let mut planes = [(); N].map(|()| &mut planes.next().unwrap_or_default()[..pixels.len()]);
        for at in 0..pixels.len() {
            // Borrow the pixel. A copy would become one odd-sized integer, which does not
            // vectorise.
            for (plane, &byte) in planes.iter_mut().zip(&pixels[at]) {
                plane[at] = byte;
            }
        }
    });
    pixels.len()
}

/// Fills one row from the planes, and returns its number of pixels.
fn merge_row<const N: usize>(planes: &[u8], plane_len: usize, row: &mut [u8]) -> Option<usize> {
    let pixels = row.as_chunks_mut::<N>().0;
    dispatch!(|_s| {
        let len = pixels.len();
        let mut sources: [&[u8]; N] = [&[]; N];
        for (i, source) in sources.iter_mut().enumerate() {
            *source = planes.get(i * plane_len..)?.get(..len)?;
        }
        for at in 0..len {
            for (byte, source) in pixels[at].iter_mut().zip(sources) {
                *byte = source[at];
            }
        }
        Some(len)
    })
}
