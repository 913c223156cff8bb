//! From pixels to tiles.

use super::choose::{Choice, Chooser};
use super::layout::{Layout, TILE_PREFIX, Tile};
use super::plane::Coder;
use crate::transform::predict::{Predictor, channels};
use crate::work::{Work, size_for};
use crate::{Error, Result};

pub(super) fn work_size(layout: &Layout) -> usize {
    let len = layout.max_plane_len();
    let buffers = size_for::<u8>(layout.planes * len) + size_for::<u8>(len);
    buffers + Chooser::work_size(len) + Coder::work_size(len)
}

/// Writes every band of `src`, which holds all the rows of `layout`, and gives the length.
pub(super) fn bands(
    src: &[u8],
    dst: &mut [u8],
    layout: &Layout,
    fast: bool,
    mut work: Work,
) -> Result<usize> {
    let len = layout.max_plane_len();
    let planes = work.take(layout.planes * len)?;
    let mut encoder = Encoder {
        layout,
        fast,
        residuals: work.take(len)?,
        chooser: Chooser::new(&mut work, len)?,
        coder: Coder::new(&mut work, len)?,
    };
    let mut at = 0;
    for tile in layout.tiles() {
        let (prefix, body) =
            dst[at..].split_at_mut_checked(TILE_PREFIX).ok_or(Error::DstTooSmall)?;
        let len = encoder.tile(planes_of(src, layout, &tile, planes), &tile, body)?;
        prefix.copy_from_slice(&len.to_le_bytes()[..TILE_PREFIX]);
        at += TILE_PREFIX + len;
    }
    Ok(at)
}

/// The planes of a tile, one after another: in `src` itself if it has them so, or else in `room`.
fn planes_of<'a>(src: &'a [u8], layout: &Layout, tile: &Tile, room: &'a mut [u8]) -> &'a [u8] {
    let place = layout.place(tile);
    let pixels = &src[place.span.clone()];
    if layout.planes == 1 && place.is_one_piece() {
        return pixels;
    }
    let planes = &mut room[..layout.planes * tile.plane_len()];
    let rows = pixels.chunks(place.step).map(|row| &row[..place.piece_len]);
    channels::split(rows, layout.planes, planes);
    planes
}

struct Encoder<'a> {
    layout: &'a Layout,
    fast: bool,
    residuals: &'a mut [u8],
    chooser: Chooser<'a>,
    coder: Coder<'a>,
}

impl Encoder<'_> {
    /// Writes the record of each plane, and gives their length.
    fn tile(&mut self, planes: &[u8], tile: &Tile, dst: &mut [u8]) -> Result<usize> {
        let (width, len) = (tile.columns.len(), tile.plane_len());
        let plane_at = |index: usize| &planes[index * len..][..len];
        let mut at = 0;
        for index in 0..self.layout.planes {
            let (mut plane, green) = (plane_at(index), self.layout.green_for(index).map(plane_at));
            let Choice { filter, try_runs } = self.chooser.choose(plane, green, width, self.fast);
            let residuals = &mut self.residuals[..len];
            if let Some(green) = green.filter(|_| filter.minus_green) {
                let difference = &mut self.coder.spare()[..len];
                channels::difference(plane, green, difference);
                filter.predictor.encode(difference, width, residuals);
                plane = residuals;
            } else if filter.predictor != Predictor::None {
                filter.predictor.encode(plane, width, residuals);
                plane = residuals;
            }
            at += self.coder.write(filter, plane, self.fast, try_runs, &mut dst[at..])?;
        }
        Ok(at)
    }
}
