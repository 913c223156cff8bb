//! Decodes groups of 16 input bytes without branching on the length of a run or a literal.
//!
//! ```text
//! for each group:
//!     ends = the running sums of its bytes' lengths
//!     for each 32 bytes of its output:
//!         index = for each output byte j, how many ends are at most j
//!         store values[index]
//! ```
//!
//! The *end* of an input byte is the offset, within the group's output, just past the bytes that it
//! decodes to. Output byte j comes from the first input byte whose end is above j. The index of
//! that input byte is the number of ends that are at most j:
//!
//! ```text
//! values   x  A  A  y           lengths  1 1 3 1           ends    1 2 5 6
//! j        0  1  2  3  4  5     index    0 1 2 2 2 3       output  x A A A A y
//! ```
//!
//! The ends are sorted, so a binary search finds an index in four comparisons. Each lane of a
//! vector runs its own search, for one output byte. A shuffle fetches the end that each lane
//! compares with next, and a last shuffle fetches the values. AVX-512 writes 64 bytes at a time in
//! this way, and the other levels 32.

use crate::simd::{GROUP, LANES, Level, Simd, array, window};
use core::hint::select_unpredictable;

/// Lengths and ends saturate at this value. A group whose last end is `LONG` cannot be searched.
pub(crate) const LONG: u8 = 255;

/// Added to both sides of each comparison, because most CPUs can compare bytes only as signed.
const BIAS: u8 = 128;

/// The order in which a group's ends are stored. Entry 0 is the last end, which is the group's
/// total length. Entries 1 to 15 are a binary search tree, in which node i has the children 2i and
/// 2i + 1.
const TREE: [u8; GROUP] = [15, 7, 3, 11, 1, 5, 9, 13, 0, 2, 4, 6, 8, 10, 12, 14];

/// Byte j holds `j + 1 + BIAS`. An end is at most j exactly if it is less than j + 1.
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

/// Turns a chunk's lengths into ends: the running sums within each group, saturating at [`LONG`].
/// Each group's ends are returned in [`TREE`] order, and all but the total have [`BIAS`] added.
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

/// The number of bytes that one [`Search::step`] writes.
pub(super) const fn step<S: Simd>() -> usize {
    if matches!(S::LEVEL, Level::Avx512) { LANES } else { 32 }
}

/// The position of the search in the input and the output.
pub(super) struct Search {
    /// The input offset of the current group.
    pub lane: usize,
    /// The output offset of the next step.
    pub at: usize,
    /// How many of the group's output bytes are already written.
    pub done: usize,
    /// How many of them are not, or [`LONG`] if the group cannot be searched.
    pub left: usize,
}

impl Search {
    /// Starts at the group with input offset `lane`, output offset `at`, and these `ends`.
    #[inline(always)]
    pub fn new(lane: usize, ends: &[u8; GROUP + 1], at: usize) -> Self {
        Self { lane, at, done: 0, left: ends[0].into() }
    }

    /// Writes the group's next [`step`] output bytes to the front of `room`, and advances. Bytes
    /// past the group's end are garbage, which the next group overwrites.
    ///
    /// The two arrays are the group's values and ends. The 17th end is the next group's total
    /// length.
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

        // Move to the next group if this one is finished. These are conditional moves, because a
        // branch would often be mispredicted.
        let is_done = self.left <= step::<S>();
        self.at += select_unpredictable(is_done, self.left, step::<S>());
        self.done = select_unpredictable(is_done, 0, done + step::<S>());
        self.left = select_unpredictable(
            is_done,
            (*next_total).into(),
            self.left.wrapping_sub(step::<S>()),
        );
        self.lane = select_unpredictable(is_done, self.lane + GROUP, self.lane);
    }
}

/// Returns, for each lane, how many of the ends in `tree` are less than that lane of `places`.
#[inline(always)]
fn search<S: Simd>(s: S, tree: &[u8; GROUP], places: S::V) -> S::V {
    // A true comparison yields -1. Subtracting it from 2i therefore selects the right child,
    // 2i + 1.
    let mut node = s.sub(s.splat(2), s.greater(places, s.splat(tree[1])));
    // The search ends at one of the nodes 16 to 31, and the index is that node minus 16. x86 can
    // skip the subtraction, because its shuffle ignores bit 4 of an index.
    let is_x86 = matches!(S::LEVEL, Level::Sse4 | Level::Avx2 | Level::Avx512);
    for leaves in [0, 0, if is_x86 { 0 } else { GROUP as u8 }] {
        let is_past = s.greater(places, s.shuffle(s.splat_group(tree), node));
        node = s.sub(s.sub(s.add(node, node), s.splat(leaves)), is_past);
    }
    node
}
