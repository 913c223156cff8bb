//! Reads a tile's sections, and decodes the literals and the steps of each for the painter.

use super::step::*;
use super::{
    literals::Vertical,
    paint::{Canvas, SLACK},
};
use crate::entropy::{huffman, varint};
use crate::pipeline::raster::header::Version;
use crate::pipeline::raster::layout::{MAX_TILE_PIXELS, Pixel, Shape};
use crate::pipeline::raster::planes;
use crate::simd::dispatch;
use crate::transform::predict::channels;
use crate::work::{Work, size_for};
use crate::{Error, Result};
use core::{hint::select_unpredictable, iter, num::NonZeroU32};

/// How many steps are decoded before any is painted. The painter's branches then depend on values
/// that are already known, so a mispredicted branch costs little.
const BATCH: usize = 256;
/// No count in a tile is larger.
const MAX_NUMBER: u32 = MAX_TILE_PIXELS as u32;

pub(crate) fn work_size(pixel: Pixel, pixels: usize) -> usize {
    let literals = max_literals(pixel, pixels);
    let streams = size_for::<u8>(Steps::room(pixels));
    2 * size_for::<u8>(literals * pixel.len + SLACK) + planes::Reader::work_size(literals) + streams
}

/// Takes sections off the front of `src` until they have filled `tile`.
pub(crate) fn read(src: &mut &[u8], tile: &mut [u8], shape: &Shape, mut work: Work) -> Result<()> {
    let (pixel, most_literals) = (shape.pixel, max_literals(shape.pixel, shape.pixels()));
    let planes = work.take(most_literals * pixel.len)?;
    let literals = work.take(most_literals * pixel.len + SLACK)?;
    let mut reader = planes::Reader::new(&mut work, most_literals, Version::Two)?;
    let streams = work.take(Steps::room(shape.pixels()))?;
    let mut canvas = Canvas::new(tile, shape);
    let (mut history, mut batch) = (History::new(shape.width as u32), [Step::default(); BATCH]);
    while canvas.pixels_left() > 0 {
        let row = Shape { pixel, width: varint::read(src)?, height: 1 };
        if row.width > most_literals.min(canvas.pixels_left()) {
            return Err(Error::Corrupt);
        }
        let vertical = read_literals(src, &mut reader, &row, planes, literals)?;
        // The painter reads whole blocks, and so past the last literal. It must find written bytes there.
        let literals = literals.get_mut(..row.len() + SLACK).ok_or(Error::Corrupt)?;
        *literals.last_chunk_mut().ok_or(Error::Corrupt)? = [0; SLACK];
        let mut steps = Steps::read(src, streams, canvas.pixels_left())?;
        if row.width == 0 && steps.tokens.is_empty() {
            return Err(Error::Corrupt);
        }
        canvas.start_section();
        while !steps.tokens.is_empty() {
            let batch =
                steps.next(&mut history, canvas.column(), &mut batch).ok_or(Error::Corrupt)?;
            canvas.paint(batch, literals, vertical).ok_or(Error::Corrupt)?;
        }
        canvas.end_section(literals, row.len(), vertical).ok_or(Error::Corrupt)?;
        if !matches!(steps.extras, [_spare]) {
            return Err(Error::Corrupt);
        }
    }
    Ok(())
}

/// Decodes a section's literals, which are coded as one `row` of pixels, to the front of `literals`.
/// Returns how they are predicted from the pixels above.
fn read_literals(
    src: &mut &[u8],
    reader: &mut planes::Reader,
    row: &Shape,
    planes: &mut [u8],
    literals: &mut [u8],
) -> Result<Vertical> {
    if row.width == 0 {
        return Ok(Vertical::None);
    }
    let vertical = src.split_off_first().and_then(|&byte| Vertical::ALL.get(usize::from(byte)));
    let vertical = *vertical.ok_or(Error::Corrupt)?;
    let literals = literals.get_mut(..row.len()).ok_or(Error::Corrupt)?;
    if row.pixel.len == 1 {
        reader.read(src, literals, row)?;
    } else {
        let planes = planes.get_mut(..row.len()).ok_or(Error::Corrupt)?;
        reader.read(src, planes, row)?;
        channels::merge(planes, row.pixel.len, 0, iter::once(literals)).ok_or(Error::Corrupt)?;
    }
    Ok(vertical)
}

/// The unread parts of a section's streams. The last three each end in one spare byte, so that every
/// step can read from them without a branch, whether it needs the byte or not.
struct Steps<'a> {
    tokens: &'a [u8],
    lengths: &'a [u8],
    extras: &'a [u8],
    lows: &'a [u8],
    highs: &'a [u8],
}

impl<'a> Steps<'a> {
    /// The bytes of all the streams, for a tile of `pixels`.
    fn room(pixels: usize) -> usize {
        (4 + MAX_EXTRAS) * pixels.min(MAX_STEPS) + 3
    }

    fn read(src: &mut &[u8], mut room: &'a mut [u8], pixels_left: usize) -> Result<Self> {
        let (steps, extras) = (varint::read(src)?, varint::read(src)?);
        if steps > pixels_left.min(MAX_STEPS) || extras > MAX_EXTRAS * steps {
            return Err(Error::Corrupt);
        }
        let mut stream = |len: usize, spare: usize| {
            let stream = room.split_off_mut(..len + spare).ok_or(Error::Corrupt)?;
            let (symbols, spare) = stream.split_at_mut_checked(len).ok_or(Error::Corrupt)?;
            spare.fill(0);
            if len > 0 {
                huffman::read(src, symbols)?;
            }
            Ok(&*stream)
        };
        let (tokens, lengths, extras) = (stream(steps, 0)?, stream(steps, 0)?, stream(extras, 1)?);
        let is_new = |&token: &u8| u16::from(usize::from(token >> SOURCE_SHIFT) >= NEW);
        let new = usize::from(dispatch!(|_s| tokens.iter().map(is_new).sum::<u16>()));
        Ok(Self { tokens, lengths, extras, lows: stream(new, 1)?, highs: stream(new, 1)? })
    }

    /// Decodes the next batch of steps. The first of them starts in `column`.
    fn next<'b>(
        &mut self,
        history: &mut History,
        column: u32,
        batch: &'b mut [Step; BATCH],
    ) -> Option<&'b [Step]> {
        let len = self.tokens.len().min(BATCH);
        let (tokens, lengths) = (self.tokens.split_off(..len)?, self.lengths.split_off(..len)?);
        let batch = batch.get_mut(..len)?;
        let (extras, lows, highs) = (self.extras, self.lows, self.highs.get(..self.lows.len())?);
        let (extra, new) = dispatch!(|_s| {
            let (mut column, mut extra, mut new) = (column, 0, 0);
            let width = NonZeroU32::new(history.width())?;
            let mut distances = [0; 8];
            distances[..NEW].copy_from_slice(&history.known(column));
            for ((slot, &token), &code) in batch.iter_mut().zip(tokens).zip(lengths) {
                let mut literals = u32::from(token) & MANY_LITERALS;
                if literals == MANY_LITERALS {
                    literals += take_varint(extras, &mut extra)?;
                }
                column += literals;
                if column >= width.get() {
                    column = remainder(column, width);
                }

                let end = end_of_copy(code.into(), column, history, extras, &mut extra)?;
                let len = end.wrapping_sub(column);
                if len.wrapping_sub(1) >= MAX_NUMBER {
                    return None;
                }

                let source = usize::from(token >> SOURCE_SHIFT);
                let distance = u32::from(*lows.get(new)?) | u32::from(*highs.get(new)?) << 8;
                new += usize::from(source >= NEW);
                let [.., last, columns] = history.known(column);
                distances[COLUMN - 1..].copy_from_slice(&[
                    last,
                    columns,
                    distance,
                    distance | 1 << 16,
                ]);

                let step = Step { literals, len, distance: distances[source] };
                history.note(column, source, &step);
                *slot = step;
                column = end.min(end.wrapping_sub(width.get()));
            }
            Some((extra, new))
        })?;
        (self.extras, self.lows, self.highs) =
            (extras.get(extra..)?, lows.get(new..)?, highs.get(new..)?);
        Some(batch)
    }
}

/// The column at which a copy ends, if it starts at `column` and has this length `code`. The result
/// passes the width if the copy goes on into later rows.
#[inline(always)]
fn end_of_copy(
    code: u32,
    column: u32,
    history: &History,
    extras: &[u8],
    extra: &mut usize,
) -> Option<u32> {
    if code == ANY {
        return Some(column + take_varint(extras, extra)?);
    }
    let is_long = (LONG..ALIGNED).contains(&code);
    let long = (code.wrapping_sub(LONG) << 8 | u32::from(*extras.get(*extra)?)).wrapping_add(LONG);
    *extra += usize::from(is_long);
    let len = select_unpredictable(is_long, long, code).wrapping_add(1);
    let aligned = history.end(column).wrapping_add(code.wrapping_sub(ALIGNED + MAX_DRIFT));
    Some(select_unpredictable(code >= ALIGNED, aligned, column + len))
}

/// Kept off the main path, since a step seldom needs it.
#[cold]
#[inline(always)]
fn remainder(column: u32, width: NonZeroU32) -> u32 {
    column % width
}

#[inline(always)]
fn take_varint(extras: &[u8], at: &mut usize) -> Option<u32> {
    let mut rest = extras.get(*at..)?;
    let number = varint::read(&mut rest).ok().filter(|&number| number <= MAX_NUMBER as usize)?;
    *at = extras.len() - rest.len();
    Some(number as u32)
}
