//! A quick look at a tile, which spares a photograph the search for copies. None of this is part of
//! the format.

use super::layout::Shape;
use super::sample::places;

/// The places that are compared with their neighbours, and the bytes at each.
const PROBES: usize = 64;
const PROBE_LEN: usize = 16;
/// The pixels in a line that are searched for repeats.
const STRETCH: usize = 512;

/// The rows of a tile, where they lie in the picture.
#[derive(Clone, Copy)]
pub(super) struct Rows<'a> {
    span: &'a [u8],
    stride: usize,
    shape: Shape,
}

impl<'a> Rows<'a> {
    pub fn new(span: &'a [u8], stride: usize, shape: &Shape) -> Self {
        Self { span, stride, shape: *shape }
    }

    /// Whether enough of the tile is flat, or repeats.
    pub fn suit_copies(&self) -> bool {
        if self.shape.row_len() < self.shape.pixel.len + PROBE_LEN {
            return true;
        }
        self.flat_probes() >= PROBES / 4 || self.repeats(|x, y| self.probe(x, y))
    }

    /// Whether the differences between rows repeat, as those of a computed gradient do.
    pub fn differences_repeat(&self) -> bool {
        self.repeats(|x, y| self.probe(x, y).wrapping_sub(self.probe(x, y.saturating_sub(1))))
    }

    /// The probes that equal the pixels above them or to their left.
    fn flat_probes(&self) -> usize {
        let columns = self.columns() - 1;
        let is_flat = |(i, x): (usize, usize)| {
            let y = i * self.shape.height / PROBES;
            let here = self.probe(x + 1, y);
            (here == self.probe(x, y)) | (y > 0 && here == self.probe(x + 1, y - 1))
        };
        places(columns).take(PROBES).enumerate().filter(|&probe| is_flat(probe)).count()
    }

    /// Whether a stretch from the middle of the tile often has the same `key` twice.
    fn repeats(&self, key: impl Fn(usize, usize) -> u128) -> bool {
        let (mut seen, mut repeats, mut count) = ([0_u16; 1024], 0, 0);
        let columns = self.columns();
        for y in self.shape.height / 2..self.shape.height {
            for x in 0..columns.min(STRETCH - count) {
                let key = key(x, y);
                let hash = ((key >> 64) as u64).rotate_left(5) ^ key as u64;
                let hash = hash.wrapping_mul(0x9E37_79B9_7F4A_7C15);
                let (slot, tag) = (&mut seen[(hash >> 54) as usize], (hash >> 38) as u16);
                repeats += usize::from(*slot == tag);
                *slot = tag;
            }
            count = (count + columns).min(STRETCH);
        }
        repeats > count / 3
    }

    /// The columns at which a probe fits.
    fn columns(&self) -> usize {
        (self.shape.row_len() - PROBE_LEN) / self.shape.pixel.len + 1
    }

    fn probe(&self, x: usize, y: usize) -> u128 {
        let at = y * self.stride + x * self.shape.pixel.len;
        u128::from_le_bytes(*crate::simd::window(self.span, at))
    }
}
