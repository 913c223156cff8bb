//! Collects the steps and literals of one section while the search is finding them.

use super::step::*;
use crate::Result;
use crate::entropy::huffman::{self, Tuning};
use crate::entropy::{sink::Sink, varint};
use crate::pipeline::raster::layout::{Pixel, Shape};
use crate::work::{Work, size_for};
use core::hint::select_unpredictable;

/// Up to this many bytes of literals are moved with one fixed-size copy.
const SHORT: usize = 32;

/// The step streams are short, so a Huffman table must save more than it does for a plane to be
/// worth the time it takes to build.
const TUNING: Tuning = Tuning { min_saving: 24, ..Tuning::QUICK };

pub(super) struct Draft<'a> {
    pub history: History,
    tokens: &'a mut [u8],
    lengths: &'a mut [u8],
    steps: usize,
    /// The low and high bytes of each new distance.
    lows: &'a mut [u8],
    highs: &'a mut [u8],
    new_distances: usize,
    extras: &'a mut [u8],
    extras_len: usize,
    /// The bytes of the literals, and the byte above each of them in the tile.
    pub literals: &'a mut [u8],
    pub above: &'a mut [u8],
    pub literals_len: usize,
}

impl<'a> Draft<'a> {
    pub fn work_size(pixel: Pixel, pixels: usize) -> usize {
        let (steps, literals) = Self::capacities(pixel, pixels);
        4 * size_for::<u8>(steps)
            + size_for::<u8>(MAX_EXTRAS * steps)
            + 2 * size_for::<u8>(literals)
    }

    pub fn new(work: &mut Work<'a>, shape: &Shape) -> Result<Self> {
        let (steps, literals) = Self::capacities(shape.pixel, shape.pixels());
        Ok(Self {
            history: History::new(shape.width as u32),
            tokens: work.take(steps)?,
            lengths: work.take(steps)?,
            steps: 0,
            lows: work.take(steps)?,
            highs: work.take(steps)?,
            new_distances: 0,
            extras: work.take(MAX_EXTRAS * steps)?,
            extras_len: 0,
            literals: work.take(literals)?,
            above: work.take(literals)?,
            literals_len: 0,
        })
    }

    fn capacities(pixel: Pixel, pixels: usize) -> (usize, usize) {
        // In a dithered picture the byte frequencies change with the local tone. Short sections
        // give the literals a new Huffman code more often.
        let most = if pixel.bits == 1 { pixels.min(8192) } else { pixels };
        (pixels.min(MAX_STEPS), max_literals(pixel, most) * pixel.len + SHORT)
    }

    #[inline(always)]
    pub fn has_room_for_step(&self) -> bool {
        self.steps < self.tokens.len()
    }

    /// Returns how many more bytes of literals fit.
    #[inline(always)]
    pub fn room_for_literals(&self) -> usize {
        self.literals.len() - SHORT - self.literals_len
    }

    /// Appends the `len` bytes at `tile[at..]` to the literals.
    #[inline(always)]
    pub fn push_literals(&mut self, tile: &[u8], row_len: usize, at: usize, len: usize) {
        let to = self.literals_len;
        self.literals_len += len;
        if len <= SHORT && at >= row_len && at + SHORT <= tile.len() {
            self.literals[to..to + SHORT].copy_from_slice(&tile[at..at + SHORT]);
            self.above[to..to + SHORT].copy_from_slice(&tile[at - row_len..][..SHORT]);
        } else {
            self.literals[to..to + len].copy_from_slice(&tile[at..at + len]);
            let in_first_row = row_len.saturating_sub(at).min(len);
            let (zeros, above) = self.above[to..to + len].split_at_mut(in_first_row);
            zeros.fill(0);
            above.copy_from_slice(&tile[at.saturating_sub(row_len)..][..above.len()]);
        }
    }

    /// Appends a step whose copy starts in `column`. The search may have used another column's
    /// history, so a `source` of `COLUMN` or more is worked out again here.
    #[inline(always)]
    pub fn push_step(&mut self, column: u32, source: usize, step: &Step) {
        let is_columns = self.history.known(column)[COLUMN] == step.distance;
        let other = select_unpredictable(is_columns, COLUMN, NEW + (step.distance >> 16) as usize);
        let source = select_unpredictable(source < COLUMN, source, other);
        self.lows[self.new_distances] = step.distance as u8;
        self.highs[self.new_distances] = (step.distance >> 8) as u8;
        self.new_distances += usize::from(source >= NEW);
        if step.literals >= MANY_LITERALS {
            self.push_varint(step.literals - MANY_LITERALS);
        }
        self.tokens[self.steps] =
            (source << SOURCE_SHIFT) as u8 | step.literals.min(MANY_LITERALS) as u8;
        self.lengths[self.steps] = self.length_code(column, step.len) as u8;
        self.steps += 1;
        self.history.note(column, source, step);
    }

    /// Returns the length code for a copy, and appends any extra bytes that the code needs.
    #[inline(always)]
    fn length_code(&mut self, column: u32, len: u32) -> u32 {
        let drift = (column + len + MAX_DRIFT).wrapping_sub(self.history.end(column));
        let is_aligned = (drift <= 2 * MAX_DRIFT) & (len >= MIN_REMEMBERED_LEN);
        let (is_long, beyond) = (len > LONG, len.wrapping_sub(LONG + 1));
        let code = select_unpredictable(is_long, LONG + (beyond >> 8), len - 1);
        if code >= ALIGNED && !is_aligned {
            self.push_varint(len);
            return ANY;
        }
        self.extras[self.extras_len] = beyond as u8;
        self.extras_len += usize::from(is_long & !is_aligned);
        select_unpredictable(is_aligned, ALIGNED.wrapping_add(drift), code)
    }

    fn push_varint(&mut self, value: u32) {
        for byte in varint::bytes(value as usize) {
            self.extras[self.extras_len] = byte;
            self.extras_len += 1;
        }
    }

    /// Writes the streams of the steps, and empties them.
    pub fn write_steps(&mut self, sink: &mut Sink) -> Result<()> {
        sink.varint(self.steps);
        sink.varint(self.extras_len);
        let streams = [
            &self.tokens[..self.steps],
            &self.lengths[..self.steps],
            &self.extras[..self.extras_len],
            &self.lows[..self.new_distances],
            &self.highs[..self.new_distances],
        ];
        for stream in streams.into_iter().filter(|stream| !stream.is_empty()) {
            huffman::write(stream, sink, &TUNING)?;
        }
        (self.steps, self.extras_len, self.new_distances) = (0, 0, 0);
        Ok(())
    }
}
