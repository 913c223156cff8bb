//! Writes groups of 16 input bytes with no branch on the length of a run or of a literal.
//!
//! ```text
//! for each group:
//!     ends = the running sums of its bytes' lengths
//!     for each 32 bytes of its output:
//!         index = for each output byte j, how many ends are at most j
//!         store values[index]
//! ```
//!
//! The ends are sorted, so a binary search finds each index in four steps. A step is one shuffle and
//! one comparison for all 32 bytes.
//!
//! ```text
//! values   x  A  A  y           lengths  1 1 3 1           ends    1 2 5 6
//! j        0  1  2  3  4  5     index    0 1 2 2 2 3       output  x A A A A y
//! ```

use crate::simd::{GROUP, LANES, Level, Simd, array, window};
use core::hint::select_unpredictable;

/// A length or an end that stands for this or more. The search stops at a group that reaches it.
pub(crate) const LONG: u8 = 255;

/// Added to all that is compared, since most CPUs compare only signed bytes.
const BIAS: u8 = 128;

/// The order in which a group's ends are stored: the last, and then a binary tree level by level, so
/// that the children of node i are 2i and 2i + 1.
const TREE: [u8; GROUP] = [15, 7, 3, 11, 1, 5, 9, 13, 0, 2, 4, 6, 8, 10, 12, 14];

/// Byte j is j + 1, with the bias.
static PLACES: Places = {
    let (mut places, mut j) = ([0; 256 + LANES], 0);
    while j < places.len() {
        places[j] = (j as u8).wrapping_add(1 + BIAS);
        j += 1;
    }
    Places(places)
};

#[repr(align(64))]
struct Places([u8; 256 + LANES]);

/// The running sums of a chunk's lengths within each group, up to [`LONG`], as the search wants them.
#[inline(always)]
pub(super) fn ends<S: Simd>(s: S, lengths: S::V) -> S::V {
    let mut sums = lengths;
    for distance in [1, 2, 4, 8] {
        let earlier = array(|lane| (lane as u8).wrapping_sub(distance));
        sums = s.saturating_add(sums, s.shuffle(sums, s.splat_group(&earlier)));
    }
    let biases = array(|lane| if lane == 0 { 0 } else { BIAS });
    s.xor(s.shuffle(sums, s.splat_group(&TREE)), s.splat_group(&biases))
}

/// The bytes that one step of the search writes.
pub(super) const fn step<S: Simd>() -> usize {
    if matches!(S::LEVEL, Level::Avx512) { LANES } else { 32 }
}

/// How far the search has got.
pub(super) struct Search {
    /// Where its group starts in the input.
    pub lane: usize,
    /// Where its group starts in the output.
    pub at: usize,
    /// The bytes of the group's output that are written.
    pub done: usize,
    /// All the bytes of the group's output, or [`LONG`].
    pub total: usize,
}

impl Search {
    /// At the start of the group at `lane`, which has these `ends`.
    #[inline(always)]
    pub fn new(lane: usize, ends: &[u8; GROUP + 1], at: usize) -> Self {
        Self { lane, at, done: 0, total: ends[0].into() }
    }

    /// Writes the next [`step`] bytes of the group to the front of `room`, and moves on. `ends` has the
    /// group's ends, and one of the next group.
    #[inline(always)]
    pub fn step<S: Simd, const N: usize>(
        &mut self,
        s: S,
        [values @ .., _]: &[u8; GROUP + 1],
        [tree @ .., next_total]: &[u8; GROUP + 1],
        room: &mut [u8; N],
    ) {
        let done = self.done % 256;
        let index = search(s, tree, s.load(window(&PLACES.0, done)));
        let bytes = s.bytes(s.shuffle(s.splat_group(values), index));
        room[..step::<S>()].copy_from_slice(&bytes[..step::<S>()]);

        // On to the next bytes of this group, or to the next group. A branch would be mispredicted.
        let is_done = done + step::<S>() >= self.total;
        self.at = select_unpredictable(is_done, self.at + self.total, self.at);
        self.done = select_unpredictable(is_done, 0, done + step::<S>());
        self.total = select_unpredictable(is_done, (*next_total).into(), self.total);
        self.lane = select_unpredictable(is_done, self.lane + GROUP, self.lane);
    }
}

/// For each of the `places`, how many of the ends in `tree` lie below it.
#[inline(always)]
fn search<S: Simd>(s: S, tree: &[u8; GROUP], places: S::V) -> S::V {
    // A comparison that holds gives -1, so subtracting it leads to the right-hand child.
    let mut node = s.sub(s.splat(2), s.greater(places, s.splat(tree[1])));
    // The leaves are the nodes 16 to 31. A shuffle on x86 takes them for 0 to 15 by itself.
    let is_x86 = matches!(S::LEVEL, Level::Sse4 | Level::Avx2 | Level::Avx512);
    for leaves in [0, 0, if is_x86 { 0 } else { GROUP as u8 }] {
        let is_past = s.greater(places, s.shuffle(s.splat_group(tree), node));
        node = s.sub(s.sub(s.add(node, node), s.splat(leaves)), is_past);
    }
    node
}
