//! Splits a plane's residuals into a quiet part and a busy one, so that the sky and the grass of a
//! photograph each get a code of their own.
//!
//! A map has one bit for each segment of residuals. With segments of 2, the residuals
//! `0 1 | 9 247 | 1 0 | 5` have the map 0, 1, 0, the quiet part `0 1 1 0`, and the busy part
//! `9 247 5`. What is left after the last whole segment is always busy.

use super::super::{layout::MAX_TILE_PIXELS, sample::log};
use crate::simd::dispatch;
use crate::{Error, Result};

const SEGMENT: usize = 32;
const MAX_SEGMENTS: usize = MAX_TILE_PIXELS / SEGMENT;
/// About the bits of a second table and its sizes.
const TABLE_BITS: usize = 800;

/// A bit for each whole segment, lowest first: 1 if it is busy.
pub(super) struct Map {
    bits: [u8; MAX_SEGMENTS / 8],
    segments: usize,
}

impl Map {
    /// The map for `residuals`, if splitting them should clearly pay.
    pub fn for_residuals(residuals: &[u8]) -> Option<Self> {
        let segments = residuals.as_chunks::<SEGMENT>().0;
        let mut map = Self { bits: [0; _], segments: segments.len() };
        let mut sums = [0_u16; MAX_SEGMENTS];
        let sums = sums.get_mut(..segments.len()).filter(|sums| sums.len() >= 64)?;
        let (mut total, mut busy_total, mut busy) = (0, 0, 0);
        dispatch!(|_s| {
            for (sum, segment) in sums.iter_mut().zip(segments) {
                // Written as distances from 128, which one instruction sums.
                let distances = segment.iter().map(|&byte| (i32::from(byte ^ 128) - 128).abs());
                *sum = distances.sum::<i32>() as u16;
                total += usize::from(*sum);
            }
            let most_quiet = (total * 3 / (4 * sums.len())) as u16;
            for (bits, sums) in map.bits.iter_mut().zip(sums.chunks(8)) {
                for (i, &sum) in sums.iter().enumerate() {
                    let is_busy = sum > most_quiet;
                    *bits |= u8::from(is_busy) << i;
                    busy += usize::from(is_busy);
                    busy_total += usize::from(sum) * usize::from(is_busy);
                }
            }
        });
        let parts = bits(total - busy_total, sums.len() - busy) + bits(busy_total, busy);
        let is_dense = total >= residuals.len() / 2;
        (is_dense && parts + 2 * (sums.len() + TABLE_BITS) < bits(total, sums.len())).then_some(map)
    }

    /// Takes the map for `len` residuals off the front of `src`.
    pub fn read(src: &mut &[u8], len: usize) -> Result<Self> {
        let mut map = Self { bits: [0; _], segments: len / SEGMENT };
        let bytes = src.split_off(..map.segments.div_ceil(8)).ok_or(Error::Truncated)?;
        map.bits.iter_mut().zip(bytes).for_each(|(bits, &byte)| *bits = byte);
        let padding = map.bits.get(map.segments / 8).map_or(0, |last| last >> (map.segments % 8));
        if padding == 0 { Ok(map) } else { Err(Error::Corrupt) }
    }

    pub fn bytes(&self) -> &[u8] {
        &self.bits[..self.segments.div_ceil(8)]
    }

    /// The residuals in the quiet part.
    pub fn quiet_len(&self) -> usize {
        let words = self.bits.as_chunks().0.iter().map(|&word| u64::from_ne_bytes(word));
        (self.segments - words.map(u64::count_ones).sum::<u32>() as usize) * SEGMENT
    }

    /// For each segment of the plane, its index when the busy part follows the quiet one.
    #[inline(always)]
    fn indices(&self) -> impl Iterator<Item = usize> {
        let (first_busy, mut busy) = (self.quiet_len() / SEGMENT, 0);
        (0..self.segments).map(move |i| {
            let is_busy = self.bits[i % MAX_SEGMENTS / 8] >> (i % 8) & 1 == 1;
            let index = core::hint::select_unpredictable(is_busy, first_busy + busy, i - busy);
            busy += usize::from(is_busy);
            index
        })
    }
}

/// About the bits of `segments` whose magnitudes sum to `total`, less a constant for each residual.
/// Under Laplace's distribution, a residual costs the logarithm of the mean magnitude.
fn bits(total: usize, segments: usize) -> usize {
    let mean = total / segments.max(1) + SEGMENT / 2;
    segments * SEGMENT * log(mean as u32) as usize / 256
}

/// Fills `parts` from `residuals`, which has its length, and gives the quiet and the busy part.
pub(super) fn deal<'a>(map: &Map, residuals: &[u8], parts: &'a mut [u8]) -> (&'a [u8], &'a [u8]) {
    let ((from, rest), (to, rest_to)) = (residuals.as_chunks::<SEGMENT>(), parts.as_chunks_mut());
    dispatch!(|_s| for (segment, index) in from.iter().zip(map.indices()) {
        to[index] = *segment;
    });
    rest_to.copy_from_slice(rest);
    parts.split_at(map.quiet_len())
}

/// The reverse of [`deal`].
pub(super) fn gather(map: &Map, parts: &[u8], residuals: &mut [u8]) -> Option<()> {
    let ((from, rest), (to, rest_to)) = (parts.as_chunks::<SEGMENT>(), residuals.as_chunks_mut());
    rest_to.iter_mut().zip(rest).for_each(|(to, &from)| *to = from);
    dispatch!(|_s| {
        for (segment, index) in to.iter_mut().zip(map.indices()) {
            *segment = *from.get(index)?;
        }
        Some(())
    })
}
