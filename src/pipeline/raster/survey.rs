//! Samples a tile to guess what it shows, so that the encoder need not search a photograph for
//! copies. These heuristics are not part of the format.
//!
//! A *probe* is the 8 bytes that start at one pixel. A probe is *flat* if it equals the probe above
//! it or to its left. Otherwise it is *smooth* if it is close to both.

use super::layout::{Shape, TileRows};
use super::sample::places;
use crate::simd::window;
use core::mem;

/// How many probes are compared with their neighbours.
const PROBES: usize = 128;
/// The bytes that a probe loads.
const PROBE_LEN: usize = 8;
/// How many consecutive probes are searched for repeats.
const STRETCH: usize = 512;

/// A tile to be sampled.
#[derive(Clone, Copy)]
pub(super) struct Survey<'a> {
    rows: &'a TileRows<'a>,
    shape: Shape,
}

impl<'a> Survey<'a> {
    pub fn new(rows: &'a TileRows<'a>, shape: &Shape) -> Self {
        Self { rows, shape: *shape }
    }

    /// Whether the tile is large enough to be judged by a sample.
    pub fn can_tell(&self) -> bool {
        self.shape.row_len() >= 4 * PROBE_LEN && self.shape.pixels() >= 4 * STRETCH
    }

    /// Whether the tile looks like a drawing or a repeating pattern, and not like a photograph.
    pub fn suits_copies(&self) -> bool {
        let (flat, smooth) = self.flat_and_smooth_probes();
        // Smooth parts of a photograph contain short matches by chance, which save nothing. So each
        // smooth probe raises the thresholds.
        flat >= PROBES * 3 / 16 + smooth || self.pixel_repeats() > STRETCH / 8 + smooth * 3 / 2
    }

    /// Whether much of the tile is smooth.
    pub fn is_shaded(&self) -> bool {
        self.flat_and_smooth_probes().1 >= PROBES / 8
    }

    /// Whether patterns repeat along a row.
    pub fn has_repeats(&self) -> bool {
        self.pixel_repeats() > STRETCH / 4
    }

    /// Whether nearly all the differences between rows repeat, as those of a computed gradient do.
    pub fn is_gradient(&self) -> bool {
        let mut keys = 0;
        let repeats = self.repeats(|x, y| {
            let key = self.probe(x, y).wrapping_sub(self.probe(x, y.saturating_sub(1)));
            keys += usize::from(key != 0);
            (key != 0).then_some(key)
        });
        repeats > (STRETCH / 4).max(keys * 7 / 8)
    }

    /// Counts the flat probes and the smooth probes.
    fn flat_and_smooth_probes(&self) -> (usize, usize) {
        let (mut flat, mut smooth) = (0, 0);
        for (i, x) in places(self.columns() - 1).take(PROBES).enumerate() {
            let y = i * self.shape.height / PROBES;
            let (here, left) = (self.probe(x + 1, y), self.probe(x, y));
            let above = if y > 0 { self.probe(x + 1, y - 1) } else { left };
            let is_flat = (here == left) | (here == above);
            flat += usize::from(is_flat);
            smooth += usize::from(!is_flat & are_close(here, left) & are_close(here, above));
        }
        (flat, smooth)
    }

    /// Counts the probes that repeat an earlier one. Equal consecutive probes are left out, because
    /// an area of one colour says nothing about the rest of the tile.
    fn pixel_repeats(&self) -> usize {
        let mut last = 0;
        self.repeats(|x, y| {
            Some(self.probe(x, y)).filter(|&key| key != mem::replace(&mut last, key))
        })
    }

    /// Visits `STRETCH` consecutive positions from the tile's middle row on, and counts those whose
    /// `key` has been seen before.
    fn repeats(&self, mut key: impl FnMut(usize, usize) -> Option<u64>) -> usize {
        let (mut seen, mut repeats, mut left) = ([0_u16; 1024], 0, STRETCH);
        for y in (self.shape.height / 2..self.shape.height).take(STRETCH.div_ceil(self.columns())) {
            let columns = self.columns().min(left);
            for key in (0..columns).filter_map(|x| key(x, y)) {
                let hash = key.wrapping_mul(0x9E37_79B9_7F4A_7C15);
                let tag = (hash >> 38) as u16;
                repeats += usize::from(mem::replace(&mut seen[(hash >> 54) as usize], tag) == tag);
            }
            left -= columns;
        }
        repeats
    }

    /// Returns the number of columns at which a whole probe fits in the row.
    fn columns(&self) -> usize {
        (self.shape.row_len() - PROBE_LEN) / self.shape.pixel.len + 1
    }

    fn probe(&self, x: usize, y: usize) -> u64 {
        u64::from_le_bytes(*window(self.rows.row(y), x * self.shape.pixel.len))
    }
}

/// Whether each byte of `a` is within about 4 of the same byte of `b`.
fn are_close(a: u64, b: u64) -> bool {
    const ONES: u64 = u64::MAX / 0xFF;
    a.wrapping_sub(b).wrapping_add(4 * ONES) & (0xF8 * ONES) == 0
}
