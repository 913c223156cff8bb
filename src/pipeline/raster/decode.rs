//! From tiles to pixels.

use super::layout::{Layout, TILE_PREFIX, Tile};
use super::plane::Coder;
use crate::transform::predict::channels::{self, MAX_PLANES};
use crate::work::{Work, size_for};
use crate::{Error, Result};
use core::ops::Range;

pub(super) fn work_size(layout: &Layout) -> usize {
    let len = layout.max_plane_len();
    size_for::<u8>(layout.planes * len) + Coder::work_size(len)
}

/// Decodes the rows `wanted` from the bands in `src`. `dst` has room for them.
pub(super) fn bands(
    mut src: &[u8],
    dst: &mut [u8],
    layout: &Layout,
    wanted: Range<usize>,
    mut work: Work,
) -> Result<()> {
    let room = work.take(layout.planes * layout.max_plane_len())?;
    let mut coder = Coder::new(&mut work, layout.max_plane_len())?;
    for tile in layout.tiles().take_while(|tile| tile.rows.start < wanted.end) {
        let records = take_tile(&mut src)?;
        let rows = tile.rows.start.max(wanted.start)..tile.rows.end.min(wanted.end);
        if rows.is_empty() {
            continue;
        }
        let in_dst = rows.start - wanted.start..rows.end - wanted.start;
        let place = layout.place(&Tile { columns: tile.columns.clone(), rows: in_dst });
        let pixels = &mut dst[place.span.clone()];
        let is_direct = layout.planes == 1 && place.is_one_piece() && rows == tile.rows;
        let planes = &mut room[..layout.planes * tile.plane_len()];
        // The tile's length was there in full, so whatever is wrong inside it is damage.
        read_planes(records, if is_direct { pixels } else { planes }, layout, &tile, &mut coder)
            .map_err(|_| Error::Corrupt)?;
        if !is_direct {
            let skipped = (rows.start - tile.rows.start) * tile.columns.len();
            let rows = pixels.chunks_mut(place.step).map(|row| &mut row[..place.piece_len]);
            channels::merge(planes, layout.planes, skipped, rows);
        }
    }
    if wanted.end == layout.height && !src.is_empty() { Err(Error::Corrupt) } else { Ok(()) }
}

/// Takes a tile off the front of `src`, and gives its records.
pub(super) fn take_tile<'a>(src: &mut &'a [u8]) -> Result<&'a [u8]> {
    let prefix = src.split_off(..TILE_PREFIX).ok_or(Error::Truncated)?;
    let len = prefix.iter().rev().fold(0, |len, &byte| len << 8 | usize::from(byte));
    src.split_off(..len).ok_or(Error::Truncated)
}

fn read_planes(
    mut records: &[u8],
    planes: &mut [u8],
    layout: &Layout,
    tile: &Tile,
    coder: &mut Coder,
) -> Result<()> {
    let len = tile.plane_len();
    let mut minus_green = [false; MAX_PLANES];
    for (plane, minus_green) in planes.chunks_exact_mut(len).zip(&mut minus_green) {
        let filter = coder.read(&mut records, plane)?;
        filter.predictor.decode(plane, tile.columns.len());
        *minus_green = filter.minus_green;
    }
    for index in (0..layout.planes).filter(|&index| minus_green[index]) {
        let green = layout.green_for(index).ok_or(Error::Corrupt)?;
        let both = planes.get_disjoint_mut([index, green].map(|i| i * len..(i + 1) * len));
        let [plane, green] = both.map_err(|_| Error::Corrupt)?;
        channels::add(plane, green);
    }
    if records.is_empty() { Ok(()) } else { Err(Error::Corrupt) }
}
