//! Decodes a stream's tiles, and copies their pixels into the caller's picture.

use super::layout::{Layout, Shape, TILE_PREFIX};
use super::{bilevel, copies, header::Version, kind::Kind, planes};
use crate::transform::predict::{channels, rows};
use crate::work::{Work, size_for};
use crate::{Error, Result, pixels::Canvas};
use core::{iter, ops::Range};

pub(super) fn work_size(layout: &Layout) -> usize {
    let (pixel, pixels) = (layout.pixel, layout.max_tile_pixels());
    let kinds = planes::Reader::work_size(pixels).max(copies::read_work_size(pixel, pixels));
    size_for::<u8>(pixels * pixel.len) + kinds.max(bilevel::fax_work_size(layout))
}

/// Decodes the rows `wanted` from the bands in `src`. `canvas` holds exactly those rows.
pub(super) fn bands(
    mut src: &[u8],
    canvas: &mut Canvas<'_>,
    layout: &Layout,
    version: Version,
    wanted: Range<usize>,
    mut work: Work,
) -> Result<()> {
    let room = work.take(layout.max_tile_pixels() * layout.pixel.len)?;
    for tile in layout.tiles().take_while(|tile| tile.rows.start < wanted.end) {
        let body = take_tile(&mut src)?;
        let rows = tile.rows.start.max(wanted.start)..tile.rows.end.min(wanted.end);
        if rows.is_empty() {
            continue;
        }
        let (shape, coded) = (layout.shape(&tile), Coded::new(body, version)?);
        let (top, row_len) = (rows.start - wanted.start, shape.row_len());
        let is_whole_width = row_len == canvas.rows.row_len;
        let joined = canvas.joined().filter(|_| is_whole_width);
        let joined =
            joined.and_then(|all| all.get_mut(top * row_len..(top + rows.len()) * row_len));
        // A tile of planes must be interleaved afterwards. The other kinds decode to whole pixels,
        // which are treated as a single plane.
        let planes = if coded.kind == Kind::Planes { shape.pixel.len } else { 1 };
        let room = room.get_mut(..shape.len()).ok_or(Error::WorkTooSmall)?;
        let merge = |room: &[u8], y: usize, pixels: &mut [u8]| {
            let skipped = (y - tile.rows.start) * row_len;
            channels::merge(room, planes, skipped, iter::once(pixels)).ok_or(Error::Corrupt)
        };
        match joined {
            Some(all) if planes == 1 && rows == tile.rows => {
                coded.decode(all, &shape, work.rest())?
            }
            Some(all) => {
                coded.decode(room, &shape, work.rest())?;
                merge(room, rows.start, all)?;
            }
            None => {
                coded.decode(room, &shape, work.rest())?;
                for y in rows {
                    let row = canvas.row(y - wanted.start)?;
                    merge(room, y, row.get_mut(layout.bytes(&tile)).ok_or(Error::DstTooSmall)?)?;
                }
            }
        }
    }
    if wanted.end == layout.height && !src.is_empty() { Err(Error::Corrupt) } else { Ok(()) }
}

/// Checks that `src` holds exactly as many tiles as `layout` has. Returns the longest tile and its
/// shape.
pub(super) fn longest_tile<'a>(
    mut src: &'a [u8],
    layout: &Layout,
) -> Result<Option<(&'a [u8], Shape)>> {
    let mut longest: Option<(&[u8], _)> = None;
    for tile in layout.tiles() {
        let body = take_tile(&mut src)?;
        if longest.is_none_or(|(longest, _)| body.len() > longest.len()) {
            longest = Some((body, layout.shape(&tile)));
        }
    }
    if src.is_empty() { Ok(longest) } else { Err(Error::Corrupt) }
}

/// Whether the tiles in `src` match `layout`: their number is right, and the longest one decodes.
/// Returns `None` if `work` is too small to check that.
pub(super) fn fits(src: &[u8], layout: &Layout, version: Version, work: &mut [u8]) -> Option<bool> {
    let Ok(longest) = longest_tile(src, layout) else { return Some(false) };
    let Some((body, shape)) = longest else { return Some(true) };
    let mut work = Work::new(work, work_size(layout)).ok()?;
    let room = work.take(shape.len()).ok()?;
    Some(
        Coded::new(body, version).and_then(|coded| coded.decode(room, &shape, work.rest())).is_ok(),
    )
}

/// Removes one tile from the front of `src`, and returns it without its length prefix.
fn take_tile<'a>(src: &mut &'a [u8]) -> Result<&'a [u8]> {
    let (&[low, middle, high], rest) =
        src.split_first_chunk::<TILE_PREFIX>().ok_or(Error::Truncated)?;
    let body;
    let len = u32::from_le_bytes([low, middle, high, 0]) as usize;
    (body, *src) = rest.split_at_checked(len).ok_or(Error::Truncated)?;
    Ok(body)
}

/// A tile whose kind has been read.
struct Coded<'a> {
    kind: Kind,
    version: Version,
    rest: &'a [u8],
}

impl<'a> Coded<'a> {
    fn new(mut body: &'a [u8], version: Version) -> Result<Self> {
        Ok(Self { kind: Kind::read(&mut body, version)?, version, rest: body })
    }

    /// Fills `dst` with planes or with interleaved pixels, depending on the tile's kind.
    fn decode(mut self, dst: &mut [u8], shape: &Shape, work: &mut [u8]) -> Result<()> {
        // The tile was present in full, so any error inside it is corruption and not truncation.
        match self.read(dst, shape, Work::new(work, 0)?) {
            Ok(()) if self.rest.is_empty() => Ok(()),
            _ => Err(Error::Corrupt),
        }
    }

    fn read(&mut self, dst: &mut [u8], shape: &Shape, mut work: Work) -> Result<()> {
        let src = &mut self.rest;
        match self.kind {
            Kind::Planes => {
                planes::Reader::new(&mut work, shape.pixels(), self.version)?.read(src, dst, shape)
            }
            Kind::Copies => copies::read(src, dst, shape, work),
            Kind::CopiesOfDifferences => {
                copies::read(src, dst, shape, work)?;
                rows::add_above(dst, shape.row_len()).ok_or(Error::Corrupt)
            }
            Kind::FaxOnZeros | Kind::FaxOnOnes => {
                bilevel::read_fax(src, dst, shape, self.kind, work.rest())
            }
        }
    }
}
