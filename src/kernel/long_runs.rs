//! Finds the runs of three or more bytes. Most codecs leave shorter runs alone.
//!
//! ```text
//! for each stretch of 4 KiB:
//!     compute the masks of its edges                 (stretch.rs)
//!     append the positions of the edges to a list
//!     for each two edges in the list:  visit their run
//! ```
//!
//! A run has two *edges*: its third byte, and the byte just after the run.
//!
//! ```text
//! bytes    a  B  B  B  B  c  D  D  D  e
//! edges    .  .  .  1  .  1  .  .  1  1     the runs are 1..5 and 6..9
//! ```

use super::stretch::{Mark, STRETCH, Stretch};
use crate::Result;
use crate::simd::{LANES, Simd};
use core::mem;

/// The list is processed once it has this many edges. One flat loop over many runs has one
/// mispredicted exit, whereas a loop over each mask would have one for each chunk.
const FULL: usize = 128;

/// Calls `visit(start, end)` for each maximal run of three or more bytes, in order, and stops at
/// the first error. Returns the number of single bytes, which equal neither neighbour.
///
/// If `row_len` is not 0, rows start at `to_row` and every `row_len` bytes after it, and no run
/// crosses into the next row.
#[inline(always)]
pub(crate) fn for_each_long_run<S: Simd>(
    s: S,
    src: &[u8],
    (row_len, to_row): (usize, usize),
    mut visit: impl FnMut(usize, usize) -> Result<()>,
) -> Result<usize> {
    let (mut stretch, mut edges) = (Stretch::new(row_len, to_row), [0; FULL + LANES]);
    // If a batch ends inside a run, that run's first edge stays in `edges[0]` for the next batch.
    // `open_base` is then the offset of the stretch to which that edge is relative.
    let mut open_base = None;
    for base in (0..src.len() + 1).step_by(STRETCH) {
        let mut marked = stretch.scan(s, src, base, Mark::Edges);
        while !marked.is_empty() {
            let mut len = usize::from(open_base.is_some());
            while len < FULL
                && let Some(i) = marked.next()
            {
                let room = edges[len..].first_chunk_mut().unwrap();
                len += s.positions(stretch.masks[i], (i * LANES) as u16, room);
            }
            let (runs, unpaired) = edges[..len].as_chunks();
            let mut start_base = open_base.unwrap_or(base);
            for &[third, end] in runs {
                let start = mem::replace(&mut start_base, base) + usize::from(third) - 2;
                visit(start, base + usize::from(end))?;
            }
            // Each batch adds at least one edge, so an unpaired edge belongs to this stretch.
            (open_base, edges[0]) = unpaired.first().map_or((None, 0), |&edge| (Some(base), edge));
        }
    }
    Ok(src.len() - stretch.in_runs)
}
