//! Codes pixels as planes. There is one plane for each byte of a pixel, and each has its own
//! predictor.
//!
//! A tile of a photograph is coded this way, and so are the literals in a tile of copies. What
//! remains of a plane after prediction is called its *residuals*. For example:
//!
//! ```text
//! RGB pixels                    10 20 30   12 22 31
//! planes                        10 12      20 22      30 31
//! red and blue minus green      246 246    20 22      10 9
//! red minus its left neighbour  246 0
//! ```

mod choose;
mod join;
mod record;
mod runs;
mod split;
mod style;

pub(super) use choose::Chooser;
pub(super) use record::{Choice, Filter, OVERHEAD};
pub(super) use style::Style;

use super::header::Version;
use super::layout::{Pixel, Shape};
use crate::entropy::sink::Sink;
use crate::transform::predict::Predictor;
use crate::transform::predict::channels::{self, MAX_PLANES};
use crate::work::{Work, size_for};
use crate::{Error, Result};
use record::{RecordReader, RecordWriter, TWIN};

pub(super) struct Writer<'a> {
    style: Style,
    residuals: &'a mut [u8],
    records: RecordWriter<'a>,
}

impl<'a> Writer<'a> {
    pub fn work_size(pixel: Pixel, pixels: usize) -> usize {
        size_for::<u8>(pixels) + RecordWriter::work_size(pixel, pixels)
    }

    pub fn new(work: &mut Work<'a>, pixel: Pixel, pixels: usize, style: Style) -> Result<Self> {
        let records = RecordWriter::new(work, pixel, pixels, style)?;
        Ok(Self { style, residuals: work.take(pixels)?, records })
    }

    /// Writes one record for each plane. `choose` picks a plane's filter, given the plane and the
    /// green plane that may be subtracted from it.
    pub fn write(
        &mut self,
        planes: &[u8],
        shape: &Shape,
        mut choose: impl FnMut(&[u8], Option<&[u8]>) -> Choice,
        sink: &mut Sink,
    ) -> Result<()> {
        let (pixel, len) = (shape.pixel, shape.pixels());
        let plane_at = |index: usize| &planes[index * len..][..len];
        let is_twin = |index| pixel.is_second_byte(index) && plane_at(index) == plane_at(index - 1);
        for index in 0..pixel.len {
            let green = pixel.green_for(index);
            if self.style.version == Version::Two && is_twin(index) && green.is_none_or(is_twin) {
                sink.push(TWIN);
                continue;
            }
            let (mut plane, green) = (plane_at(index), green.map(plane_at));
            let choice = choose(plane, green);
            let (filter, residuals) = (choice.filter, &mut self.residuals[..len]);
            if let Some(green) = green.filter(|_| filter.minus_green) {
                let difference = &mut self.records.spare()[..len];
                channels::difference(plane, green, difference);
                filter.predictor.encode(difference, shape.width, residuals);
                plane = residuals;
            } else if filter.predictor != Predictor::None {
                filter.predictor.encode(plane, shape.width, residuals);
                plane = residuals;
            }
            self.records.write(choice, plane, sink)?;
        }
        Ok(())
    }
}

pub(super) struct Reader<'a> {
    version: Version,
    records: RecordReader<'a>,
}

impl<'a> Reader<'a> {
    pub fn work_size(pixels: usize) -> usize {
        RecordReader::work_size(pixels)
    }

    pub fn new(work: &mut Work<'a>, pixels: usize, version: Version) -> Result<Self> {
        Ok(Self { version, records: RecordReader::new(work, pixels, version)? })
    }

    /// Reads one record for each plane from the front of `src`, and decodes them into `planes`.
    pub fn read(&mut self, src: &mut &[u8], planes: &mut [u8], shape: &Shape) -> Result<()> {
        let (pixel, len) = (shape.pixel, shape.pixels());
        let (mut minus_green, mut filter) = ([false; MAX_PLANES], Filter::default());
        for (index, minus_green) in (0..pixel.len).zip(&mut minus_green) {
            let may_be_twin = self.version == Version::Two && pixel.is_second_byte(index);
            if may_be_twin && let [TWIN, rest @ ..] = *src {
                *src = rest;
                let [plane, twin] = two_planes(planes, len, [index, index - 1])?;
                plane.iter_mut().zip(twin).for_each(|(byte, twin)| *byte = *twin);
            } else {
                let plane = planes.get_mut(index * len..(index + 1) * len).ok_or(Error::Corrupt)?;
                filter = self.records.read(src, plane)?;
                filter.predictor.decode(plane, shape.width).ok_or(Error::Corrupt)?;
            }
            *minus_green = filter.minus_green;
        }
        for (index, _) in minus_green.iter().enumerate().filter(|&(_, &minus_green)| minus_green) {
            let green = pixel.green_for(index).ok_or(Error::Corrupt)?;
            let [plane, green] = two_planes(planes, len, [index, green])?;
            channels::add(plane, green);
        }
        Ok(())
    }
}

fn two_planes(planes: &mut [u8], len: usize, [a, b]: [usize; 2]) -> Result<[&mut [u8]; 2]> {
    let ranges = [a * len..(a + 1) * len, b * len..(b + 1) * len];
    planes.get_disjoint_mut(ranges).map_err(|_| Error::Corrupt)
}
