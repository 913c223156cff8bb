//! Writes one tile, in the kind that suits it. The choice is no part of the format.

use super::layout::{Layout, Shape, TileRows};
use super::planes::{self, Chooser, Style};
use super::{bilevel, copies, kind::Kind, survey::Survey};
use crate::Result;
use crate::entropy::sink::Sink;
use crate::transform::predict::{channels, rows};
use crate::work::{Work, size_for};
use core::iter;

pub(super) struct TileEncoder<'a> {
    pub rows: &'a TileRows<'a>,
    pub shape: Shape,
    pub style: Style,
    /// For the tile's bytes, when the picture does not have them as they are needed.
    pub room: &'a mut [u8],
    pub work: &'a mut [u8],
}

impl TileEncoder<'_> {
    /// The size of `work`, which the kinds take turns to use.
    pub fn work_size(layout: &Layout) -> usize {
        let (pixel, pixels) = (layout.pixel, layout.max_tile_pixels());
        let planes = Chooser::work_size(pixels) + planes::Writer::work_size(pixel, pixels);
        let fax = size_for::<u8>(pixels) + bilevel::fax_work_size(layout);
        planes.max(fax).max(copies::write_work_size(pixel, pixels))
    }

    /// Writes the kind that looks best, and tries others only where that look may mislead.
    pub fn write_best(&mut self, sink: &mut Sink) -> Result<()> {
        if self.shape.pixel.bits == 1 {
            return self.write_best_bilevel(sink);
        }
        let (start, raw) = (sink.len(), self.shape.len());
        let survey = Survey::new(self.rows, &self.shape);
        let is_small = !survey.can_tell();
        if is_small || survey.suits_copies() {
            let step_bytes = self.write_copies(sink)?;
            let (len, is_one_plane) = (sink.len() - start, self.shape.pixel.len == 1);
            // This also keeps the bound, which only planes promise.
            let is_poor = len > if is_small { raw / 4 } else { raw / 2 };
            // With only a few values, short runs cost less as residuals than as steps.
            let has_few_values = len > raw / 32 && step_bytes > len * 4 / 5;
            // Grey that is half shading is still a photograph, perhaps an enlarged one.
            let is_shaded = || len > raw / 8 && !is_small && survey.is_shaded();
            if is_poor || (is_one_plane && (has_few_values || is_shaded())) {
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
        let is_grainy = bilevel::is_grainy(arrange(self.rows, 1, self.room));
        if !is_grainy {
            self.write_fax(sink)?;
        }
        let len = sink.len() - start;
        let survey = Survey::new(self.rows, &self.shape);
        let is_poor = len == 0 || len > raw / 6;
        // Even a little dithering costs T.6 more than it costs planes.
        if len == 0 || len > raw / 64 {
            self.keep_shorter(sink, start, Self::write_planes)?;
        }
        if is_poor || !survey.can_tell() || survey.has_repeats() {
            self.keep_shorter(sink, start, |this, sink| this.write_copies(sink).map(drop))?;
        }
        Ok(())
    }

    /// Replaces what `sink` holds from `start` on by what `write` gives, if that is shorter or
    /// `sink` holds nothing there.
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

    pub fn write_planes(&mut self, sink: &mut Sink) -> Result<()> {
        let (shape, mut work) = (self.shape, Work::new(self.work, 0)?);
        let planes = arrange(self.rows, shape.pixel.len, self.room);
        let mut chooser = Chooser::new(&mut work, shape.pixels())?;
        let choose =
            |plane: &[u8], green: Option<&[u8]>| chooser.choose(plane, green, &shape, self.style);
        planes::Writer::new(&mut work, shape.pixel, shape.pixels(), self.style)?
            .write(planes, &shape, choose, sink)
    }

    /// Gives the bytes that the steps took.
    fn write_copies(&mut self, sink: &mut Sink) -> Result<usize> {
        sink.push(Kind::Copies as u8);
        let pixels = arrange(self.rows, 1, self.room);
        copies::write(pixels, &self.shape, Work::new(self.work, 0)?, sink)
    }

    fn write_copies_of_differences(&mut self, sink: &mut Sink) -> Result<()> {
        sink.push(Kind::CopiesOfDifferences as u8);
        rows::subtract_above(self.rows.iter(), self.room);
        copies::write(self.room, &self.shape, Work::new(self.work, 0)?, sink).map(drop)
    }

    /// Writes nothing if T.6 does not shrink the tile.
    fn write_fax(&mut self, sink: &mut Sink) -> Result<()> {
        let pixels = arrange(self.rows, 1, self.room);
        let mut work = Work::new(self.work, 0)?;
        let coded = work.take(pixels.len())?;
        if let Some(len) = bilevel::write_fax(pixels, coded, &self.shape, work.rest()) {
            sink.extend(&coded[..len]);
        }
        Ok(())
    }
}

/// A tile's bytes, dealt out to `count` planes: in the picture itself if it has them so, or else in `room`.
fn arrange<'a>(rows: &TileRows<'a>, count: usize, room: &'a mut [u8]) -> &'a [u8] {
    match rows.joined() {
        Some(all) if count == 1 => return all,
        Some(all) => channels::split(iter::once(all), count, room),
        None => channels::split(rows.iter(), count, room),
    }
    room
}
