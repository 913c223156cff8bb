//! Chooses a kind for one tile, and encodes the tile. These heuristics are not part of the format.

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
    /// A buffer for the tile's bytes, used when they must be rearranged or made contiguous.
    pub room: &'a mut [u8],
    pub work: &'a mut [u8],
}

impl TileEncoder<'_> {
    /// Returns the size of `work`. Only one kind is tried at a time, so the kinds share it.
    pub fn work_size(layout: &Layout) -> usize {
        let (pixel, pixels) = (layout.pixel, layout.max_tile_pixels());
        let planes = Chooser::work_size(pixels) + planes::Writer::work_size(pixel, pixels);
        let fax = size_for::<u8>(pixels) + bilevel::fax_work_size(layout);
        planes.max(fax).max(copies::write_work_size(pixel, pixels))
    }

    /// Encodes the tile in the kind that a sample suggests. Other kinds are tried only in the cases
    /// where the sample may be misleading, and the shortest result is kept.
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
            // Trying planes after a poor result also keeps the output within `bound`. Only planes
            // guarantee that.
            let is_poor = len > if is_small { raw / 4 } else { raw / 2 };
            // In a tile with few distinct values, short runs cost less as residuals than as copies.
            let has_few_values = len > raw / 32 && step_bytes > len * 4 / 5;
            // A greyscale tile with much smooth shading is probably a photograph, perhaps enlarged.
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
        // If there is even a little dithering, planes can beat T.6.
        if len == 0 || len > raw / 64 {
            self.keep_shorter(sink, start, Self::write_planes)?;
        }
        if is_poor || !survey.can_tell() || survey.has_repeats() {
            self.keep_shorter(sink, start, |this, sink| this.write_copies(sink).map(drop))?;
        }
        Ok(())
    }

    /// Encodes the tile again with `write`, and keeps the shorter result. The earlier result is in
    /// `sink` from `start` on. If there is none, the new one is kept.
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

    /// Encodes the tile as copies. Returns the size of the steps, which excludes the literals.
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

    /// Encodes the tile with T.6. Writes nothing if that is impossible or would expand the tile.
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

/// Returns the tile's bytes split into `count` planes. They are borrowed from the picture if it
/// already has that layout, and otherwise copied to `room`.
fn arrange<'a>(rows: &TileRows<'a>, count: usize, room: &'a mut [u8]) -> &'a [u8] {
    match rows.joined() {
        Some(all) if count == 1 => return all,
        Some(all) => channels::split(iter::once(all), count, room),
        None => channels::split(rows.iter(), count, room),
    }
    room
}
