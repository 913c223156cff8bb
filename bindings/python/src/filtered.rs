//! `mespotine-filtered`: a picture against its own rows, or against an earlier picture.

use crate::buffer::Source;
use crate::call::{self, Object, Shape};
use crate::failure::Failure;
use pyo3::prelude::*;
use rlekit::mespotine_filtered::{self as filtered, Reference};
use rlekit::{Error, Image, Report, Result};

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_function(wrap_pyfunction!(filtered_encode, module)?)?;
    module.add_function(wrap_pyfunction!(filtered_decode, module)?)
}

#[pyfunction]
fn filtered_encode<'py>(
    pixels: &Object<'py>,
    shape: Shape,
    previous: Option<&Object<'py>>,
    out: Option<&Object<'py>>,
) -> PyResult<Object<'py>> {
    let (source, image) = (Source::new(pixels)?, call::image_of(shape));
    let previous = previous.map(Source::new).transpose()?;
    let (src, previous) = (source.bytes(), previous.as_ref().map(Source::bytes));
    let room = filtered::bound(&image).map_err(Failure::from)?;
    call::through_scratch(pixels.py(), src, out, (room, 0), |dst, _| {
        let Some(previous) = previous else { return Ok(filtered::encode(src, dst, &image)?) };
        let (row_len, mut len) = (image.row_len()?, 0);
        for (row, earlier) in src.chunks(row_len).zip(previous.chunks(row_len)) {
            len += filtered::encode_row(row, &mut dst[len..], pixel_len(&image), Some(earlier))?;
        }
        Ok(len)
    })
}

/// With `has_previous`, `pixels` holds the earlier picture.
#[pyfunction]
fn filtered_decode(
    data: &Object<'_>,
    pixels: &Object<'_>,
    shape: Shape,
    has_previous: bool,
) -> PyResult<()> {
    let image = call::image_of(shape);
    call::into_pixels(data, pixels, (false, false), |src, dst, _| {
        match has_previous {
            true => decode_over(src, dst, &image)?,
            false => _ = filtered::decode(src, dst, &image)?,
        }
        Ok(Report::default())
    })
}

fn decode_over(mut src: &[u8], pixels: &mut [u8], image: &Image) -> Result<()> {
    for row in pixels.chunks_mut(image.row_len()?) {
        src = &src[filtered::decode_row(src, row, pixel_len(image), Reference::InPlace)?..];
    }
    if src.is_empty() { Ok(()) } else { Err(Error::Corrupt) }
}

fn pixel_len(image: &Image) -> usize {
    (image.channels * image.bits).div_ceil(8) as usize
}
