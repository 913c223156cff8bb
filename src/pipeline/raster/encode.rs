//! Splits a picture into tiles, and writes each one with its length prefix.

use super::layout::{Layout, TILE_PREFIX, TileRows};
use super::planes::Style;
use super::{Options, tile::TileEncoder};
use crate::entropy::sink::Sink;
use crate::work::{Work, size_for};
use crate::{Result, pixels::Picture};

pub(super) fn work_size(layout: &Layout) -> usize {
    size_for::<u8>(layout.max_tile_pixels() * layout.pixel.len) + TileEncoder::work_size(layout)
}

/// Encodes every band of `picture`, and returns the number of bytes written. `picture` must hold
/// all the rows of `layout`.
pub(super) fn bands(
    picture: Picture<'_>,
    dst: &mut [u8],
    layout: &Layout,
    options: &Options,
    mut work: Work,
) -> Result<usize> {
    let room = work.take(layout.max_tile_pixels() * layout.pixel.len)?;
    let style = Style { fast: options.fast, version: options.version() };
    let mut sink = Sink::new(dst);
    for tile in layout.tiles() {
        let (shape, bytes) = (layout.shape(&tile), layout.bytes(&tile));
        let (rows, room) = (TileRows { picture, rows: tile.rows, bytes }, &mut room[..shape.len()]);
        let mut encoder = TileEncoder { rows: &rows, shape, style, room, work: work.rest() };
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
