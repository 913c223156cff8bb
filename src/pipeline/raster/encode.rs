//! From pixels to tiles, and the choice of each tile's kind.

use super::layout::{Layout, Place, Shape, TILE_PREFIX};
use super::planes::{self, Chooser, Style};
use super::{Options, bilevel, copies, kind::Kind, survey::Survey};
use crate::Result;
use crate::entropy::sink::Sink;
use crate::transform::predict::{channels, rows};
use crate::work::{Work, size_for};

pub(super) fn work_size(layout: &Layout) -> usize {
    let (pixel, pixels) = (layout.pixel, layout.max_tile_pixels());
    let planes = Chooser::work_size(pixels) + planes::Writer::work_size(pixel, pixels);
    let fax = size_for::<u8>(pixels) + bilevel::fax_work_size(layout);
    size_for::<u8>(pixels * pixel.len) + planes.max(fax).max(copies::write_work_size(pixel, pixels))
}

/// Writes every band of `src`, which holds all the rows of `layout`, and gives the length.
pub(super) fn bands(
    src: &[u8],
    dst: &mut [u8],
    layout: &Layout,
    options: &Options,
    mut work: Work,
) -> Result<usize> {
    let room = work.take(layout.max_tile_pixels() * layout.pixel.len)?;
    let style = Style { fast: options.fast, version: options.version() };
    let mut sink = Sink::new(dst);
    for tile in layout.tiles() {
        let (shape, place) = (layout.shape(&tile), layout.place(&tile));
        let (span, room) = (&src[place.span.clone()], &mut room[..shape.len()]);
        let mut encoder = TileEncoder { span, place, shape, style, room, work: work.rest() };
        let start = sink.len();
        sink.extend(&[0; TILE_PREFIX]);
        if options.fast || options.version_1 {
            encoder.write_planes(&mut sink)?;
        } else {
            encoder.write_best(&mut sink)?;
        }
        let len = sink.len() - start - TILE_PREFIX;
        sink.overwrite(start, &len.to_le_bytes()[..TILE_PREFIX]);
        sink.finish()?;
    }
    sink.finish()
}

struct TileEncoder<'a> {
    span: &'a [u8],
    place: Place,
    shape: Shape,
    style: Style,
    /// For the tile's bytes, when `span` does not have them as they are needed.
    room: &'a mut [u8],
    work: &'a mut [u8],
}

impl TileEncoder<'_> {
    /// Writes the kind that looks best, and tries others only where that look may mislead.
    fn write_best(&mut self, sink: &mut Sink) -> Result<()> {
        if self.shape.pixel.bits == 1 {
            return self.write_best_bilevel(sink);
        }
        let (start, raw) = (sink.len(), self.shape.len());
        let survey = Survey::new(self.span, self.place.stride(&self.shape), &self.shape);
        let is_small = !survey.can_tell();
        if is_small || survey.suits_copies() {
            self.write_copies(sink)?;
            // This also keeps the bound, which only planes promise.
            if sink.len() - start > if is_small { raw / 4 } else { raw / 2 } {
                self.keep_shorter(sink, start, Self::write_planes)?;
            }
        } else {
            self.write_planes(sink)?;
        }
        if !is_small && (raw / 64..raw / 4).contains(&(sink.len() - start)) && survey.is_gradient()
        {
            self.keep_shorter(sink, start, Self::write_copies_of_differences)?;
        }
        Ok(())
    }

    /// T.6 suits scans, copies suit rendered text and halftones, and planes suit error diffusion.
    fn write_best_bilevel(&mut self, sink: &mut Sink) -> Result<()> {
        let (start, raw) = (sink.len(), self.shape.len());
        let is_grainy = bilevel::is_grainy(arrange(self.span, &self.place, 1, self.room));
        if !is_grainy {
            self.write_fax(sink)?;
        }
        let len = sink.len() - start;
        let survey = Survey::new(self.span, self.place.stride(&self.shape), &self.shape);
        let is_poor = len == 0 || len > raw / 6;
        if is_poor {
            self.keep_shorter(sink, start, Self::write_planes)?;
        }
        if is_poor || !survey.can_tell() || survey.has_repeats() {
            self.keep_shorter(sink, start, Self::write_copies)?;
        }
        Ok(())
    }

    /// Replaces what `sink` holds from `start` on by what `write` gives, if that is shorter.
    fn keep_shorter(
        &mut self,
        sink: &mut Sink,
        start: usize,
        write: fn(&mut Self, &mut Sink) -> Result<()>,
    ) -> Result<()> {
        let end = sink.len();
        write(self, sink)?;
        if end > start && sink.len() - end >= end - start {
            sink.truncate(end);
        } else if sink.finish().is_ok() {
            sink.remove(start..end);
        } else {
            sink.truncate(start);
            write(self, sink)?;
        }
        Ok(())
    }

    fn write_planes(&mut self, sink: &mut Sink) -> Result<()> {
        let (shape, mut work) = (self.shape, Work::new(self.work, 0)?);
        let planes = arrange(self.span, &self.place, shape.pixel.len, self.room);
        let mut chooser = Chooser::new(&mut work, shape.pixels())?;
        let choose =
            |plane: &[u8], green: Option<&[u8]>| chooser.choose(plane, green, &shape, self.style);
        planes::Writer::new(&mut work, shape.pixel, shape.pixels(), self.style)?
            .write(planes, &shape, choose, sink)
    }

    fn write_copies(&mut self, sink: &mut Sink) -> Result<()> {
        sink.push(Kind::Copies as u8);
        let pixels = arrange(self.span, &self.place, 1, self.room);
        copies::write(pixels, &self.shape, Work::new(self.work, 0)?, sink)
    }

    fn write_copies_of_differences(&mut self, sink: &mut Sink) -> Result<()> {
        sink.push(Kind::CopiesOfDifferences as u8);
        let stride = self.place.stride(&self.shape);
        rows::subtract_above(self.span, stride, self.shape.row_len(), self.room);
        copies::write(self.room, &self.shape, Work::new(self.work, 0)?, sink)
    }

    /// Writes nothing if T.6 does not shrink the tile.
    fn write_fax(&mut self, sink: &mut Sink) -> Result<()> {
        let pixels = arrange(self.span, &self.place, 1, self.room);
        let mut work = Work::new(self.work, 0)?;
        let coded = work.take(pixels.len())?;
        if let Some(len) = bilevel::write_fax(pixels, coded, &self.shape, work.rest()) {
            sink.extend(&coded[..len]);
        }
        Ok(())
    }
}

/// A tile's bytes, dealt out to `count` planes: in `span` itself if it has them so, or else in `room`.
fn arrange<'a>(span: &'a [u8], place: &Place, count: usize, room: &'a mut [u8]) -> &'a [u8] {
    if count == 1 && place.is_one_piece() {
        return span;
    }
    channels::split(place.pieces(span), count, room);
    room
}
