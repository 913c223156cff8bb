//! A quick look at a tile, which spares a photograph the search for copies. None of this is part of
//! the format.

use super::layout::Shape;
use super::sample::places;
use crate::simd::window;
use core::mem;

/// The places that are compared with their neighbours.
const PROBES: usize = 128;
/// The bytes that a probe loads.
const PROBE_LEN: usize = 8;
/// The places in a row that are searched for repeats.
const STRETCH: usize = 512;

/// The rows of a tile, where they lie in the picture.
#[derive(Clone, Copy)]
pub(super) struct Survey<'a> {
    span: &'a [u8],
    stride: usize,
    shape: Shape,
}

impl<'a> Survey<'a> {
    pub fn new(span: &'a [u8], stride: usize, shape: &Shape) -> Self {
        Self { span, stride, shape: *shape }
    }

    /// Whether the tile is large enough to be judged by a sample.
    pub fn can_tell(&self) -> bool {
        self.shape.row_len() >= 4 * PROBE_LEN && self.shape.pixels() >= 4 * STRETCH
    }

    /// Whether enough of the tile is the same as its neighbours.
    pub fn is_flat(&self) -> bool {
        self.flat_probes() >= PROBES * FLAT / 8
    }

    /// Whether patterns come again along a row. One colour is no pattern.
    pub fn has_repeats(&self) -> bool {
        let mut last = 0;
        let key = |x, y| Some(self.probe(x, y)).filter(|&key| key != mem::replace(&mut last, key));
        self.repeats(key) > STRETCH / REP
    }

    /// Whether nearly all the differences between rows repeat, as those of a computed gradient do.
    pub fn is_gradient(&self) -> bool {
        let key = |x, y| {
            Some(self.probe(x, y).wrapping_sub(self.probe(x, y - 1))).filter(|&key| key != 0)
        };
        self.shape.height > 1 && self.repeats(key) > STRETCH / 2
    }

    /// The probes that equal the pixels above them or to their left.
    fn flat_probes(&self) -> usize {
        let is_flat = |&(i, x): &(usize, usize)| {
            let y = i * self.shape.height / PROBES;
            let here = self.probe(x + 1, y);
            (here == self.probe(x, y)) | (y > 0 && here == self.probe(x + 1, y - 1))
        };
        places(self.columns() - 1).take(PROBES).enumerate().filter(is_flat).count()
    }

    /// How many places in a stretch from the middle of the tile have the `key` of an earlier one.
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

    /// The columns at which a probe fits.
    fn columns(&self) -> usize {
        (self.shape.row_len() - PROBE_LEN) / self.shape.pixel.len + 1
    }

    fn probe(&self, x: usize, y: usize) -> u64 {
        u64::from_le_bytes(*window(self.span, y * self.stride + x * self.shape.pixel.len))
    }
}
const FLAT: usize = 3;
const REP: usize = 4;
