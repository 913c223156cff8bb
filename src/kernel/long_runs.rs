//! Goes through the runs of three or more bytes, which are all that most codecs act on.
//!
//! ```text
//! bytes    a  B  B  B  B  c  D  D  D  e
//! edges    .  .  .  1  .  1  .  .  1  1     the runs are 1..5 and 6..9
//! ```
//!
//! A run's edges are its third byte and the byte after it. Their lanes go into a list, which is read
//! in pairs.

use super::stretch::{Mark, STRETCH, Stretch};
use crate::Result;
use crate::simd::{LANES, Simd};
use core::mem;

/// The edges that fill a batch. Going through many runs in one flat loop costs one mispredicted
/// exit, where a loop over each mask would cost one for each chunk.
const FULL: usize = 128;

/// Calls `visit(start, end)` for the maximal runs of three or more bytes, in order, until it fails. Gives
/// the number of bytes that equal neither neighbour. Unless `row_len` is 0, no run goes past `to_row`
/// plus a multiple of it.
#[inline(always)]
pub(crate) fn for_each_long_run<S: Simd>(
    s: S,
    src: &[u8],
    (row_len, to_row): (usize, usize),
    mut visit: impl FnMut(usize, usize) -> Result<()>,
) -> Result<usize> {
    let (mut stretch, mut edges) = (Stretch::new(row_len, to_row), [0; FULL + LANES]);
    // A run that is still open leaves its first edge at the front, for the next batch.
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
            // A marked chunk adds an edge, so one that is left over lies in this stretch.
            (open_base, edges[0]) = unpaired.first().map_or((None, 0), |&edge| (Some(base), edge));
        }
    }
    Ok(src.len() - stretch.in_runs)
}
