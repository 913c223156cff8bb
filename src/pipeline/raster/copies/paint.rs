//! Paints a tile's pixels from its literals and steps.
//!
//! ```text
//! for each step:
//!     write step.literals pixels from the literals
//!     copy step.len pixels from step.distance pixels back
//! write the literals that are left
//! ```
//!
//! Most runs are short, so each is written as whole blocks of 32 bytes, which go past its end. The next
//! run overwrites the surplus. Near the end of the tile, and where a block would overlap its own source,
//! exact loops take over. This example has blocks of 4 bytes, and paints the literal `a` and then 5
//! pixels from distance 4:
//!
//! ```text
//! p q r a ? ? ?             one block of literals
//! p q r a p q r a p q r a   two blocks, each from 4 back; the next run starts at the third `q`
//! ```

use super::{literals::Vertical, step::Step};
use crate::pipeline::raster::layout::Shape;
use crate::simd::{array, dispatch, keep_loop, prefetch};
use crate::transform::predict::exchange_with_zero;

const BLOCK: usize = 32;
/// How far ahead of its stores a long run asks for the cache lines that they will need.
const AHEAD: usize = 1024;
/// How many bytes past the last literal the painter may read.
pub(super) const SLACK: usize = BLOCK;

/// A tile, and how much of it is painted.
pub(super) struct Canvas<'a> {
    tile: &'a mut [u8],
    shape: Shape,
    /// The bytes that are painted, and those that the section has taken from its literals.
    at: usize,
    taken: usize,
}

impl<'a> Canvas<'a> {
    pub fn new(tile: &'a mut [u8], shape: &Shape) -> Self {
        Self { tile, shape: *shape, at: 0, taken: 0 }
    }

    pub fn pixels_left(&self) -> usize {
        (self.tile.len() - self.at) / self.shape.pixel.len.max(1)
    }

    pub fn column(&self) -> u32 {
        (self.at / self.shape.pixel.len.max(1) % self.shape.width.max(1)) as u32
    }

    pub fn start_section(&mut self) {
        self.taken = 0;
    }

    /// Paints what the steps have left of the section's `len` bytes of literals.
    pub fn end_section(&mut self, literals: &[u8], len: usize, vertical: Vertical) -> Option<()> {
        let rest = literals.get(self.taken..len)?;
        put_literals(self.tile, self.at, rest, self.shape.row_len(), vertical)?;
        self.at += rest.len();
        Some(())
    }

    pub fn paint(&mut self, steps: &[Step], literals: &[u8], vertical: Vertical) -> Option<()> {
        match self.shape.pixel.len {
            1 => dispatch!(|_s| self.paint_as::<1>(steps, literals, vertical)),
            2 => dispatch!(|_s| self.paint_as::<2>(steps, literals, vertical)),
            3 => dispatch!(|_s| self.paint_as::<3>(steps, literals, vertical)),
            4 => dispatch!(|_s| self.paint_as::<4>(steps, literals, vertical)),
            6 => dispatch!(|_s| self.paint_as::<6>(steps, literals, vertical)),
            _ => dispatch!(|_s| self.paint_as::<8>(steps, literals, vertical)),
        }
    }

    /// For pixels of `P` bytes.
    #[inline(always)]
    fn paint_as<const P: usize>(
        &mut self,
        steps: &[Step],
        literals: &[u8],
        vertical: Vertical,
    ) -> Option<()> {
        let (tile, row_len) = (&mut *self.tile, self.shape.row_len());
        let (mut at, mut taken) = (narrow(self.at), narrow(self.taken));
        // In a row shorter than a block, the block above would reach into what is not painted yet.
        let too_long = if vertical != Vertical::None && row_len < BLOCK { 0 } else { BLOCK + 1 };
        for step in steps {
            let len = step.literals as usize * P;
            if len >= too_long || put_block(tile, at, literals, taken, row_len, vertical).is_none()
            {
                put_literals(tile, at, literals.get(taken..taken + len)?, row_len, vertical)?;
            }
            (at, taken) = (narrow(at + len), narrow(taken + len));

            let (len, distance) = (step.len as usize * P, step.distance as usize * P);
            let from = at.checked_sub(distance)?;
            let is_done = match distance {
                _ if distance == P => fill_blocks::<P>(tile, at, len),
                BLOCK.. => copy_blocks(tile, from, at, len),
                _ => None,
            };
            if is_done.is_none() {
                copy_exactly(tile, from, at, len)?;
            }
            at = narrow(at + len);
        }
        (self.at, self.taken) = (at, taken);
        Some(())
    }
}

/// Paints a block of literals, unless an end of the tile is too near.
#[inline(always)]
fn put_block(
    tile: &mut [u8],
    at: usize,
    literals: &[u8],
    taken: usize,
    row_len: usize,
    vertical: Vertical,
) -> Option<()> {
    let mut bytes = *block(literals, taken)?;
    if vertical != Vertical::None {
        let above = *block(tile, narrow(at.checked_sub(row_len)?))?;
        bytes = match vertical {
            Vertical::SameAsAbove => array(|i| exchange_with_zero(bytes[i], above[i])),
            _ => array(|i| bytes[i].wrapping_add(above[i])),
        };
    }
    *block_mut(tile, at)? = bytes;
    Some(())
}

/// Paints exactly `literals`.
#[inline(never)]
fn put_literals(
    tile: &mut [u8],
    mut at: usize,
    mut literals: &[u8],
    row_len: usize,
    vertical: Vertical,
) -> Option<()> {
    dispatch!(|_s| {
        while !literals.is_empty() {
            // A piece has nothing above it, or all of that painted.
            let len = literals.len().min(if at < row_len { row_len - at } else { row_len });
            let (painted, rest) = tile.split_at_mut_checked(at)?;
            let pairs = rest.get_mut(..len)?.iter_mut().zip(literals.split_off(..len)?);
            let above = at.checked_sub(row_len).and_then(|above| painted.get(above..));
            match (vertical, above) {
                (Vertical::None, _) | (_, None) => pairs.for_each(|(to, &x)| *to = x),
                (Vertical::SameAsAbove, Some(above)) => {
                    pairs
                        .zip(above)
                        .for_each(|((to, &x), &above)| *to = exchange_with_zero(x, above));
                }
                (Vertical::MinusAbove, Some(above)) => {
                    pairs.zip(above).for_each(|((to, &x), &above)| *to = x.wrapping_add(above));
                }
            }
            at += len;
        }
        Some(())
    })
}

/// Repeats the pixel before `at`, unless the end of the tile is too near.
#[inline(always)]
fn fill_blocks<const P: usize>(tile: &mut [u8], at: usize, len: usize) -> Option<()> {
    let pixel: [u8; P] = *tile.get(at - P..)?.first_chunk()?;
    let pattern: [u8; BLOCK] = array(|i| pixel[i % P]);
    let step = BLOCK / P * P;
    let mut room = tile.get_mut(at..at + len + 4 * BLOCK)?;
    while room.len() > 4 * BLOCK {
        prefetch(room, AHEAD);
        prefetch(room, AHEAD + 2 * BLOCK);
        for i in 0..4 {
            *block_mut(room, i * step)? = pattern;
        }
        room = room.get_mut(4 * step..)?;
        keep_loop();
    }
    Some(())
}

/// Copies from a block or more before `at`, unless the end of the tile is too near.
#[inline(always)]
fn copy_blocks(tile: &mut [u8], from: usize, at: usize, len: usize) -> Option<()> {
    // The second round starts where stores no longer straddle two cache lines.
    let mut step = 3 * BLOCK - (tile.as_ptr().addr() + at) % BLOCK;
    let mut done = 0;
    loop {
        let window = tile.get_mut(from + done..at + done + 3 * BLOCK)?;
        let to = window.len().checked_sub(3 * BLOCK)?;
        prefetch(window, to + AHEAD);
        prefetch(window, to + AHEAD + 2 * BLOCK);
        for i in [0, BLOCK, 2 * BLOCK] {
            *block_mut(window, to + i)? = *block(window, i)?;
        }
        (done, step) = (done + step, 3 * BLOCK);
        if done >= len {
            return Some(());
        }
    }
}

/// Copies with the result of a byte-by-byte loop. If the source overlaps the copy, each round doubles
/// the repeated pattern.
#[inline(never)]
fn copy_exactly(tile: &mut [u8], from: usize, mut at: usize, len: usize) -> Option<()> {
    let end = at + len;
    while at < end {
        let (painted, rest) = tile.get_mut(..end)?.split_at_mut_checked(at)?;
        let source = painted.get(from..).filter(|source| !source.is_empty())?;
        at += source.len();
        rest.iter_mut().zip(source).for_each(|(to, &byte)| *to = byte);
    }
    Some(())
}

/// Returns `place` unchanged, since a tile is far smaller than 4 GiB. The cast tells the compiler that
/// no sum of places overflows, so it drops those checks.
#[inline(always)]
fn narrow(place: usize) -> usize {
    place as u32 as usize
}

#[inline(always)]
fn block(bytes: &[u8], at: usize) -> Option<&[u8; BLOCK]> {
    bytes.get(at..at.wrapping_add(BLOCK))?.first_chunk()
}

#[inline(always)]
fn block_mut(bytes: &mut [u8], at: usize) -> Option<&mut [u8; BLOCK]> {
    bytes.get_mut(at..at.wrapping_add(BLOCK))?.first_chunk_mut()
}
