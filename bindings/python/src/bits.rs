//! Spreads packed rows to NumPy's bools. NumPy's own way takes nearly as long as decoding a fax.

use crate::buffer::{Source, Target};
use crate::call::{self, Object};
use crate::failure::Failure;
use pyo3::prelude::*;
use rlekit::Error;

/// Pixels are cleared this many at a time. A long `memset` need not read the memory that it
/// overwrites, as single stores must, and it leaves the band in the cache.
const BAND_LEN: usize = 32 << 10;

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
    let height = (BAND_LEN / width).max(1);
    call::run(rows.py(), src.len(), || {
        for (rows, band) in src.chunks(height * row_len).zip(dst.chunks_mut(height * width)) {
            band.fill(0);
            for (row, pixels) in rows.chunks_exact(row_len).zip(band.chunks_exact_mut(width)) {
                unpack_row(row, pixels);
            }
        }
    });
    Ok(())
}

/// The pixels must be zeros, as most of a page then stays.
fn unpack_row(row: &[u8], pixels: &mut [u8]) {
    let (stretches, rest) = pixels.as_chunks_mut::<64>();
    for (stretch, bytes) in stretches.iter_mut().zip(row.as_chunks::<8>().0) {
        if *bytes != [0; 8] {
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
