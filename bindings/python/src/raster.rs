//! The raster codec, with groups of bands shared out among threads.

use crate::buffer::{Source, Target};
use crate::call::{self, Object, Shape};
use crate::failure::{Failure, Result};
use crate::parallel;
use pyo3::prelude::*;
use rlekit::{Error, Image, raster};

/// Bands differ in cost, so a thread that ends early should find more to do.
const PARTS_PER_THREAD: usize = 4;

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_function(wrap_pyfunction!(raster_encode, module)?)?;
    module.add_function(wrap_pyfunction!(raster_info, module)?)?;
    module.add_function(wrap_pyfunction!(raster_decode, module)?)
}

#[pyfunction]
fn raster_encode<'py>(
    pixels: &Object<'py>,
    shape: Shape,
    big_endian: bool,
    fast: bool,
    threads: usize,
    out: Option<&Object<'py>>,
) -> PyResult<Object<'py>> {
    let (source, image) = (Source::new(pixels)?, call::image_of(shape));
    let mut options = raster::Options::default();
    (options.big_endian, options.fast) = (big_endian, fast);
    let (src, parts) = (source.bytes(), Parts::new(&image, threads)?);
    parts.check_len(src.len())?;
    let slot_len = raster::bound(&parts.image(parts.len)).map_err(Failure::from)?;
    let room = raster::MAX_HEADER_LEN + slot_len * src.len().div_ceil(parts.len);

    call::through_scratch(pixels.py(), src, out, (room, parts.work_len), |dst, work| {
        if src.len() <= parts.len {
            return Ok(raster::encode(src, dst, &image, &options, work)?);
        }
        let header_len = raster::encode_header(dst, &image, &options)?;
        let encode = |rows: &[u8], slot: &mut [u8], work: &mut [u8]| {
            raster::encode_bands(rows, slot, &parts.image(rows.len()), &options, work)
        };
        let (rows, bands) = (src.chunks(parts.len), &mut dst[header_len..]);
        let lens = parallel::encode(rows, bands, slot_len, threads, parts.work_len, encode)?;
        Ok(header_len + lens.iter().sum::<usize>())
    })
}

/// The shape and the byte order of a stream that has all its tiles.
#[pyfunction]
fn raster_info(data: &Object<'_>) -> PyResult<(Shape, bool)> {
    let source = Source::new(data)?;
    let info = raster::decoded_size(source.bytes()).and_then(|_| raster::info(source.bytes()));
    Ok(info.map(|info| (call::shape_of(&info.image), info.big_endian)).map_err(Failure::from)?)
}

#[pyfunction]
fn raster_decode(
    data: &Object<'_>,
    pixels: &Object<'_>,
    shape: Shape,
    threads: usize,
) -> PyResult<()> {
    let (source, image) = (Source::new(data)?, call::image_of(shape));
    let (src, parts) = (source.bytes(), Parts::new(&image, threads)?);
    let mut target = Target::new(pixels, src)?;
    let dst = target.bytes();
    parts.check_len(dst.len())?;
    call::run(data.py(), dst.len(), || {
        let groups = dst.chunks_mut(parts.len).enumerate().map(Ok);
        let decode = |(index, rows): (usize, &mut [u8]), work: &mut [u8]| {
            let top = index * parts.len / parts.row_len;
            raster::decode_range(src, rows, &image, top..top + rows.len() / parts.row_len, work)
        };
        parallel::each(groups, threads, parts.work_len, decode, drop)
    })?;
    Ok(())
}

/// How a picture is cut for threads: into parts of whole bands.
struct Parts {
    whole: Image,
    row_len: usize,
    /// The bytes of each part but the last.
    len: usize,
    work_len: usize,
}

impl Parts {
    fn new(image: &Image, threads: usize) -> Result<Self> {
        let (band_rows, row_len) = (raster::band_rows(image)?, image.row_len()?);
        let count = if threads > 1 { threads.saturating_mul(PARTS_PER_THREAD) } else { 1 };
        let rows = image.height.div_ceil(band_rows).div_ceil(count).saturating_mul(band_rows);
        let len = rows.min(image.height).max(1).checked_mul(row_len).ok_or(Error::Limit)?;
        Ok(Self { whole: *image, row_len, len, work_len: raster::work_size(image)? })
    }

    fn check_len(&self, len: usize) -> Result<()> {
        if len == self.whole.buffer_len()? { Ok(()) } else { Err(Error::BadArgument.into()) }
    }

    /// The shape of a part of `len` bytes.
    fn image(&self, len: usize) -> Image {
        let mut image = self.whole;
        image.height = len / self.row_len;
        image
    }
}
