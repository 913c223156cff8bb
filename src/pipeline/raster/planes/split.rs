//! Splits a plane's residuals into a *quiet* part and a *busy* part, each with its own Huffman
//! code. In a photograph, the sky would be quiet and the grass busy.
//!
//! Quiet residuals are between -8 and 7, and are packed two to a byte. That halves the number of
//! symbols to decode, and lets a residual cost less than one bit.
//!
//! The residuals are divided into segments of 32, and a *map* has one bit for each segment, which
//! is set if it is busy. Any residuals after the last whole segment are busy. If segments had 2
//! residuals, `00 01 | 09 F7 | FF 00 | 05` would have the map 0, 1, 0, the quiet part `98 87`, and
//! the busy part `09 F7 05`.

use crate::entropy::{huffman, sink::Sink};
use crate::pipeline::raster::layout::MAX_TILE_PIXELS;
use crate::pipeline::raster::sample::places;
use crate::simd::{array, dispatch};
use crate::{Error, Result};

const SEGMENT: usize = 32;
const PACKED: usize = SEGMENT / 2;
const MAX_SEGMENTS: usize = MAX_TILE_PIXELS / SEGMENT;
/// Adding this to a quiet residual gives a value from 0 to 15.
const BIAS: u8 = 8;
/// The number of segments in a sample.
const SAMPLE: usize = 64;
/// A plane with fewer segments is too short to pay for a second Huffman table.
const MIN_SEGMENTS: usize = 256;

/// How to split a plane, decided from a sample.
pub(super) struct Plan {
    /// If set, a segment whose [`magnitude`] exceeds this is busy, even if its residuals are all
    /// small.
    most_quiet: Option<u32>,
    /// Whether the quiet part is mostly zeros.
    pub has_runs: bool,
}

impl Plan {
    /// Plans a split, or returns `None` if it would not pay. `is_for_size` trades some speed for a
    /// split that compresses better.
    pub fn for_residuals(residuals: &[u8], is_for_size: bool) -> Option<Self> {
        let segments = Some(residuals.as_chunks().0).filter(|all| all.len() >= MIN_SEGMENTS)?;
        dispatch!(|_s| {
            let (mut total, mut blank, mut quiet, mut zeros) = (0, 0, 0, 0);
            for segment in places(segments.len()).take(SAMPLE).map(|at| &segments[at]) {
                total += magnitude(segment);
                blank += usize::from(magnitude(segment) == 0);
                if is_small(segment) {
                    quiet += 1;
                    zeros += pack(segment)
                        .iter()
                        .map(|&pair| u32::from(pair == 0x11 * BIAS))
                        .sum::<u32>();
                }
            }
            let has_runs = zeros > quiet * PACKED as u32 / 2;
            let most_quiet = (is_for_size && !has_runs).then_some(total / SAMPLE as u32);
            // If the plane is nearly all zeros, or has long runs of zeros, plain runs do better.
            let is_sparse = (total as usize) < SAMPLE * SEGMENT / 8 || blank >= SAMPLE * 3 / 8;
            (quiet as usize >= SAMPLE / 8 && !is_sparse).then_some(Self { most_quiet, has_runs })
        })
    }

    /// Splits `residuals` into `room`, which must be equally long. Returns the map, the quiet part
    /// and the busy part.
    pub fn deal<'a>(&self, residuals: &[u8], room: &'a mut [u8]) -> (Map, &'a [u8], &'a [u8]) {
        let (segments, rest) = residuals.as_chunks::<SEGMENT>();
        let mut map = Map { words: [0; _], segments: segments.len() };
        dispatch!(|_s| for (word, segments) in map.words.iter_mut().zip(segments.chunks(64)) {
            let mut busy = 0;
            for segment in segments.iter().rev() {
                let is_loud = self.most_quiet.is_some_and(|most| magnitude(segment) > most);
                busy = 2 * busy + u64::from(is_loud | !is_small(segment));
            }
            *word = busy;
        });
        let (quiet_len, busy_len) = map.part_lens(residuals.len());
        let (quiet, busy) = room[..quiet_len + busy_len].split_at_mut(quiet_len);
        let (busy_segments, busy_rest) = busy.as_chunks_mut();
        busy_rest.copy_from_slice(rest);
        dispatch!(|_s| {
            map.visit(
                false,
                quiet.as_chunks_mut().0,
                #[inline(always)]
                |at, to| segments.get(at).map(|from| *to = pack(from)),
            );
            map.visit(
                true,
                busy_segments,
                #[inline(always)]
                |at, to| segments.get(at).map(|from| *to = *from),
            );
        });
        (map, quiet, busy)
    }
}

/// A bit for each whole segment, lowest first: 1 if it is busy.
pub(super) struct Map {
    words: [u64; MAX_SEGMENTS / 64],
    segments: usize,
}

impl Map {
    /// Reads the map for `len` residuals from the front of `src`.
    pub fn read(src: &mut &[u8], len: usize) -> Result<Self> {
        let (mut map, mut bytes) =
            (Self { words: [0; _], segments: len / SEGMENT }, [0; MAX_SEGMENTS / 8]);
        let room = bytes.get_mut(..map.segments.div_ceil(8)).ok_or(Error::Corrupt)?;
        huffman::read(src, room)?;
        map.words = array(|i| u64::from_le_bytes(bytes.as_chunks().0[i]));
        let padding =
            map.words.get(map.segments / 64).map_or(0, |last| last >> (map.segments % 64));
        if padding == 0 { Ok(map) } else { Err(Error::Corrupt) }
    }

    pub fn write(&self, sink: &mut Sink) {
        let bytes = self.words.map(u64::to_le_bytes);
        huffman::write_plain(&bytes.as_flattened()[..self.segments.div_ceil(8)], sink);
    }

    /// Returns the lengths in bytes of the quiet part and the busy part, for `len` residuals.
    pub fn part_lens(&self, len: usize) -> (usize, usize) {
        let quiet =
            self.segments - self.words.iter().map(|word| word.count_ones()).sum::<u32>() as usize;
        (quiet * PACKED, len - quiet * SEGMENT)
    }

    /// Fills `residuals` from the two parts.
    pub fn gather(&self, quiet: &[u8], busy: &[u8], residuals: &mut [u8]) -> Option<()> {
        let ((segments, rest), (busy, busy_rest)) =
            (residuals.as_chunks_mut(), busy.as_chunks::<SEGMENT>());
        rest.iter_mut().zip(busy_rest).for_each(|(to, &from)| *to = from);
        dispatch!(|_s| {
            self.visit(
                false,
                quiet.as_chunks().0,
                #[inline(always)]
                |at, from| segments.get_mut(at).map(|to| *to = unpack(from)),
            )?;
            self.visit(
                true,
                busy,
                #[inline(always)]
                |at, from| segments.get_mut(at).map(|to| *to = *from),
            )
        })
    }

    /// Pairs each of `items` with the index of the next busy segment, or of the next quiet one, and
    /// calls `visit` with both.
    #[inline(always)]
    fn visit<I: IntoIterator>(
        &self,
        is_busy: bool,
        items: I,
        mut visit: impl FnMut(usize, I::Item) -> Option<()>,
    ) -> Option<()> {
        let (mut words, mut left, mut end) = (self.words.iter(), 0, 0);
        for item in items {
            while left == 0 {
                (left, end) = (words.next()? ^ if is_busy { 0 } else { !0 }, end + 64);
            }
            visit(end - 64 + left.trailing_zeros() as usize, item)?;
            left &= left - 1;
        }
        Some(())
    }
}

#[inline(always)]
fn is_small(segment: &[u8; SEGMENT]) -> bool {
    segment.iter().fold(true, |all, &byte| all & (byte.wrapping_add(BIAS) < 16))
}

/// Returns the sum of the residuals' absolute values.
#[inline(always)]
fn magnitude(segment: &[u8; SEGMENT]) -> u32 {
    segment.iter().map(|&byte| u32::from((byte as i8).unsigned_abs())).sum()
}

#[inline(always)]
fn pack(segment: &[u8; SEGMENT]) -> [u8; PACKED] {
    let biased: [u8; SEGMENT] = array(|i| segment[i].wrapping_add(BIAS));
    array(|i| {
        let pair = u16::from_le_bytes(biased.as_chunks().0[i]);
        (pair | pair >> 4) as u8
    })
}

#[inline(always)]
fn unpack(pairs: &[u8; PACKED]) -> [u8; SEGMENT] {
    let spread: [_; PACKED] = array(|i| {
        let pair = u16::from(pairs[i]);
        ((pair | pair << 4) & 0x0F0F).to_le_bytes()
    });
    array(|i| spread.as_flattened()[i].wrapping_sub(BIAS))
}
