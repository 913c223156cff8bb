//! Encodes a tile's pixels as sections of literals and steps.

use super::literals::{Vertical, choose_filter};
use super::{draft::Draft, places::Places, search::Search, step::max_literals};
use crate::Result;
use crate::entropy::sink::Sink;
use crate::pipeline::raster::header::Version;
use crate::pipeline::raster::layout::{Pixel, Shape};
use crate::pipeline::raster::planes::{self, Style};
use crate::transform::predict::channels;
use crate::work::Work;
use core::{iter, mem};

pub(crate) fn work_size(pixel: Pixel, pixels: usize) -> usize {
    let planes = planes::Writer::work_size(pixel, max_literals(pixel, pixels));
    Places::WORK_SIZE + Draft::work_size(pixel, pixels) + planes
}

/// Encodes `tile`. Returns the number of bytes written for the steps, which excludes the literals.
pub(crate) fn write<'a>(
    tile: &'a [u8],
    shape: &Shape,
    mut work: Work<'a>,
    sink: &mut Sink,
) -> Result<usize> {
    let (pixel, style) = (shape.pixel, Style { fast: false, version: Version::Two });
    let mut search = Search::new(&mut work, tile, shape)?;
    let mut draft = Draft::new(&mut work, shape)?;
    let mut writer =
        planes::Writer::new(&mut work, pixel, max_literals(pixel, shape.pixels()), style)?;
    let mut step_bytes = 0;
    while !search.is_done() {
        search.fill(&mut draft);
        let len = mem::take(&mut draft.literals_len);
        let row = Shape { pixel, width: len / pixel.len, height: 1 };
        sink.varint(row.width);
        if len > 0 {
            let (literals, above) = (&mut draft.literals[..len], &mut draft.above[..len]);
            let vertical = Vertical::choose(literals, above, pixel);
            sink.push(vertical as u8);
            vertical.apply(literals, above);
            channels::split(iter::once(&*literals), pixel.len, above);
            writer.write(
                above,
                &row,
                |plane, green| choose_filter(plane, green, vertical),
                sink,
            )?;
        }
        let start = sink.len();
        draft.write_steps(sink)?;
        step_bytes += sink.len() - start;
    }
    Ok(step_bytes)
}
