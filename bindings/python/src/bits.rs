//! Spreads packed rows to NumPy's bools. NumPy's own way takes nearly as long as decoding a fax.

use crate::buffer::{Source, Target};
use crate::call::{self, Object};
use crate::failure::Failure;
use pyo3::prelude::*;
use rlekit::Error;

/// A page of bools is larger than the cache, so its memory is asked for this many bytes ahead.
const LOOK_AHEAD: usize = 4096;

/// The eight pixels of each byte, high bit first.
static PIXELS: [[u8; 8]; 256] = {
    let (mut table, mut index) = ([[0; 8]; 256], 0);
    while index < 256 * 8 {
        let (byte, x) = (index / 8, index % 8);
        table[byte][x] = (byte >> (7 - x)) as u8 & 1;
        index += 1;
    }
    table
};

#[pyfunction]
pub fn unpack_bits(rows: &Object<'_>, pixels: &Object<'_>, width: usize) -> PyResult<()> {
    let source = Source::new(rows)?;
    let (src, row_len) = (source.bytes(), width.div_ceil(8));
    let mut target = Target::new(pixels, src)?;
    let dst = target.bytes();
    if width == 0 || src.len() / row_len != dst.len() / width {
        return Err(Failure::from(Error::BadArgument).into());
    }
    call::run(rows.py(), src.len(), || unpack(src, dst, width));
    Ok(())
}

/// Writes a byte of 0 or 1 for each pixel of the rows in `src`. `width` is above 0.
pub fn unpack(src: &[u8], dst: &mut [u8], width: usize) {
    for (row, pixels) in src.chunks_exact(width.div_ceil(8)).zip(dst.chunks_exact_mut(width)) {
        unpack_row(row, pixels);
    }
}

pub fn unpack_row(row: &[u8], pixels: &mut [u8]) {
    let (stretches, rest) = pixels.as_chunks_mut::<64>();
    for (stretch, bytes) in stretches.iter_mut().zip(row.as_chunks::<8>().0) {
        prefetch(stretch.as_ptr().wrapping_add(LOOK_AHEAD));
        // Most of a page is blank.
        if *bytes == [0; 8] {
            *stretch = [0; 64];
        } else {
            stretch.copy_from_slice(bytes.map(|byte| PIXELS[usize::from(byte)]).as_flattened());
        }
    }
    let (eights, last) = rest.as_chunks_mut::<8>();
    for (eight, &byte) in eights.iter_mut().zip(&row[stretches.len() * 8..]) {
        *eight = PIXELS[usize::from(byte)];
    }
    if let Some(&byte) = row.last() {
        last.copy_from_slice(&PIXELS[usize::from(byte)][..last.len()]);
    }
}

#[cfg(target_arch = "x86_64")]
#[allow(unsafe_code)]
fn prefetch(address: *const u8) {
    use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
    // SAFETY: every x86-64 CPU has SSE, and a prefetch of any address is only a hint.
    unsafe { _mm_prefetch::<_MM_HINT_T0>(address.cast()) }
}

#[cfg(not(target_arch = "x86_64"))]
fn prefetch(_: *const u8) {}
