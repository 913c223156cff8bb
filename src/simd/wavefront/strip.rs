//! Restores a strip of up to 16 rows from left to right, one block of diagonals at a time.

use super::lanes::{self, Vector};
use crate::simd::array;

/// The number of rows in a block, and also the number of diagonals.
pub(super) const SIDE: usize = 16;

type Block = [Vector; SIDE];

/// Builds an array by evaluating the expression for each `i` below [`SIDE`]. The compiler would not
/// unroll a loop, and would then keep the vectors in memory instead of registers.
macro_rules! unrolled {
    (|$i:ident| $item:expr) => { unrolled!($i, $item, 0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15) };
    ($i:ident, $item:expr, $($n:literal)*) => { [$({ let $i: usize = $n; $item }),*] };
}

/// Restores the `rows` rows after the first of `plane`, which must have at least `rows + 1` rows.
#[inline(always)]
pub(super) fn restore(plane: &mut [u8], width: usize, rows: usize) -> Option<()> {
    let zeros = lanes::load([0; SIDE]);
    let mut front = Front { left: zeros, above_left: zeros };
    let mut column = 0;
    while column < width + rows - 1 {
        let top = lanes::load(*plane.get(column..)?.first_chunk()?);
        // Row `i` of the block starts at column `column - i`.
        let start = |i: usize| width + column + i * (width - 1);
        if rows == SIDE && column >= SIDE && column + SIDE <= width {
            let span = plane.get_mut(start(0)..start(SIDE - 1) + SIDE)?;
            let first = span.as_mut_ptr();
            // SAFETY: `span` runs from the start of the block's first row to 16 bytes past the
            // start of its last, so it contains every access. The offsets cannot overflow, because
            // `restore_rows` passes 16 for `rows` only if `plane` has 17 rows.
            unsafe {
                let row = |i: usize| first.add(i * (width - 1)).cast::<Vector>();
                let block = front.advance(top, unrolled!(|i| row(i).read_unaligned()));
                unrolled!(|i| row(i).write_unaligned(block[i]));
            }
        } else {
            // A block at an edge. Lanes outside their row read as 0, and keep their old bytes.
            let inside = |i: usize| {
                let (first, end) = (i.saturating_sub(column), (width + i).saturating_sub(column));
                lanes::select(first_lanes(first), zeros, first_lanes(end))
            };
            let mut block = [zeros; SIDE];
            for (i, row) in block.iter_mut().enumerate().take(rows) {
                *row = lanes::select(inside(i), load(plane, start(i)), zeros);
            }
            for (i, &row) in front.advance(top, block).iter().enumerate().take(rows) {
                let row = lanes::select(inside(i), row, load(plane, start(i)));
                store(plane, start(i), row);
            }
        }
        column += SIDE;
    }
    Some(())
}

/// The state that carries over to the next block: the last diagonal, and the bytes above it.
struct Front {
    left: Vector,
    above_left: Vector,
}

impl Front {
    /// Restores a block from its residuals. `top` holds the bytes above the block's first row.
    #[inline(always)]
    fn advance(&mut self, mut top: Vector, residuals: Block) -> Block {
        let diagonals = transpose(residuals);
        transpose(unrolled!(|i| {
            let above = lanes::move_down(self.left, &mut top);
            self.left = lanes::add_median(diagonals[i], self.left, above, self.above_left);
            self.above_left = above;
            self.left
        }))
    }
}

/// Transposes a 16 x 16 matrix of bytes by interleaving its two halves four times.
#[inline(always)]
fn transpose(rows: Block) -> Block {
    #[inline(always)]
    fn shuffle(rows: Block) -> Block {
        unrolled!(|i| lanes::zip(rows[i / 2], rows[i / 2 + SIDE / 2])[i % 2])
    }
    shuffle(shuffle(shuffle(shuffle(rows))))
}

/// All ones in the first `count` lanes.
#[inline(always)]
fn first_lanes(count: usize) -> Vector {
    static MASKS: [[u8; SIDE]; 2] = [[0xFF; SIDE], [0; SIDE]];
    load(MASKS.as_flattened(), SIDE - count.min(SIDE))
}

/// Loads 16 bytes at `at`. Bytes past the end read as 0.
#[inline(always)]
fn load(bytes: &[u8], at: usize) -> Vector {
    let rest = bytes.get(at..).unwrap_or_default();
    match rest.first_chunk() {
        Some(whole) => lanes::load(*whole),
        None => lanes::load(padded(rest)),
    }
}

#[cold]
fn padded(bytes: &[u8]) -> [u8; SIDE] {
    array(|lane| bytes.get(lane).copied().unwrap_or(0))
}

/// Stores 16 bytes at `at`. Bytes past the end are dropped.
#[inline(always)]
fn store(bytes: &mut [u8], at: usize, vector: Vector) {
    let rest = bytes.get_mut(at..).unwrap_or_default();
    match rest.first_chunk_mut() {
        Some(whole) => *whole = lanes::store(vector),
        None => rest.iter_mut().zip(lanes::store(vector)).for_each(|(slot, byte)| *slot = byte),
    }
}
