//! Decodes a stream in which some bytes, the *marks*, stand for more copies of the byte before them.
//!
//! Mespotine's marks are its counts. Those of mod1 and mod2 are the third and later symbols of a run.
//! Every other byte is copied once. A [`Format`] finds the marks and says how many copies they give.
//!
//! ```text
//! if the output is a short row:
//!     mark all of it, and search every group                       (short.rs)
//! else, until the input ends:
//!     while marks are rare:
//!         mark a chunk of 64 bytes, and write it streak by streak  (streaks.rs)
//!     while they are frequent:
//!         mark a batch of chunks, and give each byte a length      (batch.rs)
//!         for each group of 16 bytes:
//!             if it gives fewer than 255 bytes: search it          (search.rs)
//!             else: write it streak by streak
//! ```
//!
//! A *streak* is some marks in a row. To *search* a group is to find the source of each of its output
//! bytes by vector, which takes no branch that depends on the data. Without vectors, all input is
//! written streak by streak.

mod batch;
mod search;
mod short;
mod sink;
mod streaks;

use crate::simd::{LANES, Level, Simd, first_lanes};
use core::{mem, ops::Range};
use sink::{Sink, Spare};

/// What the kernel needs to know of a codec. All its methods must be `#[inline(always)]`.
pub(crate) trait Format<S: Simd> {
    /// Whether a mark is the same byte as the one that it repeats.
    const MARKS_HOLD_THE_VALUE: bool;
    /// What it costs to write a streak on its own, in the unit of [`search_cost`].
    const STREAK_COST: usize;
    /// What the stream before a chunk leaves for it. The default is that of the first chunk.
    type State: Copy + Default;
    /// What [`Format::lengths`] needs to know of a chunk.
    type Note: Copy;

    /// Takes two masks from a chunk, for the next two methods. `same` has the lanes that equal the
    /// byte after them.
    fn compare(&self, s: S, bytes: S::V, same: u64) -> [u64; 2];

    /// If a chunk's output is just that chunk, once or twice: how often, and the state after it.
    fn as_a_whole(&self, masks: [u64; 2], state: Self::State) -> Option<(usize, Self::State)>;

    /// The marks among a chunk's `valid` lanes, and the state after it. No stream starts with a mark.
    fn mark(&self, masks: [u64; 2], valid: u64, state: Self::State) -> (u64, Self::State);

    /// The first half of [`Format::lengths`], which works on masks. It gets the next chunk's marks
    /// where those are known.
    fn note(&self, s: S, chunk: &Chunk<Self::State>, next_marks: Option<u64>) -> Self::Note;

    /// The bytes of output that each lane stands for, or 255 if that is less: 1 where there is no mark.
    fn lengths(&self, s: S, note: &Self::Note, bytes: S::V) -> S::V;

    /// The state with which [`Format::copies`] goes on from a chunk's `lane`.
    #[inline(always)]
    fn state_at(&self, chunk: &Chunk<Self::State>, _lane: usize) -> Self::State {
        chunk.state
    }

    /// The copies that the marks in these `lanes` stand for together, or `usize::MAX` if that is less.
    /// Their streak may go on before them and after them. Moves `state` past them.
    fn copies(
        &self,
        chunk: &Chunk<Self::State>,
        bytes: &[u8; LANES],
        lanes: Range<usize>,
        state: &mut Self::State,
    ) -> usize;
}

/// Up to 64 bytes of the input.
#[derive(Clone, Copy)]
pub(crate) struct Chunk<State> {
    /// Where they start.
    pub at: usize,
    pub marks: u64,
    /// The state before them.
    pub state: State,
}

impl<State> Chunk<State> {
    #[inline(always)]
    fn streaks(&self) -> usize {
        (self.marks & !(self.marks << 1)).count_ones() as usize
    }

    /// 1 if `lane % 64` is a mark; otherwise 0.
    #[inline(always)]
    fn mark_at(&self, lane: usize) -> u64 {
        self.marks >> (lane % LANES) & 1
    }
}

/// Where the next chunk starts, and the state there.
type Place<State> = (usize, State);

/// Where the kernel has stopped for lack of room. Another decoder can go on from there.
#[derive(Clone, Copy, Default)]
pub(crate) struct Stop {
    pub read: usize,
    pub written: usize,
    /// 1 if the next byte is a mark; otherwise 0. A `bool` would leave padding, whose copying stalls.
    pub at_mark: u64,
}

/// Decodes `src`, and gives the length and the state at its end. If the result does not fit, it
/// stops somewhere before `dst` is full.
#[inline(always)]
pub(crate) fn unfold<S: Simd, F: Format<S>>(
    s: S,
    format: &F,
    src: &[u8],
    dst: &mut [u8],
) -> Result<(usize, F::State), Stop> {
    if short::suits::<S>(src, dst)
        && let Some(done) = short::decode(s, format, src, dst)
    {
        return Ok(done);
    }
    let mut spare = Spare::new();
    let mut out = Sink::new(dst, &mut spare);
    let result = alternate(s, format, src, &mut out);
    out.finish(s, result)
}

/// Takes turns between the two methods, and gives the state at the end of `src`.
#[inline(always)]
fn alternate<S: Simd, F: Format<S>>(
    s: S,
    format: &F,
    src: &[u8],
    out: &mut Sink<'_>,
) -> Result<F::State, Stop> {
    let mut place = (0, F::State::default());
    while place.0 < src.len() {
        place = streaks::write_chunks(s, format, src, place, out)?;
        if S::LEVEL != Level::Scalar && place.0 < src.len() {
            // The batch has a function of its own, so that other calls need no room for its lists. It
            // gets the sink by value, which can then stay in registers here.
            let (mut lent, result);
            lent = mem::take(out);
            (result, *out) = s.enter(
                #[inline(always)]
                move || (batch::write_batches(s, format, src, place, &mut lent), lent),
            );
            place = result?;
        }
    }
    Ok(place.1)
}

/// Whether the level's registers have only 16 bytes, and are known to make the search half as fast.
const fn is_narrow<S: Simd>() -> bool {
    matches!(S::LEVEL, Level::Sse4 | Level::Simd128)
}

/// What it costs to search so many bytes of input for so many of output.
#[inline(always)]
fn search_cost<S: Simd>(read: usize, written: usize) -> usize {
    (read + written / 4).wrapping_mul(if is_narrow::<S>() { 3 } else { 1 })
}

/// The masks of the chunk at the front of `bytes`, which has a byte more.
#[inline(always)]
fn compare<S: Simd, F: Format<S>, const N: usize>(s: S, format: &F, bytes: &[u8; N]) -> [u64; 2] {
    let chunk = s.load_at(bytes, 0);
    format.compare(s, chunk, s.eq(chunk, s.load_at(bytes, 1)))
}

/// The chunk at the front of `rest`, however short that is, with its masks and its valid lanes.
#[inline(always)]
fn load_any<S: Simd, F: Format<S>>(s: S, format: &F, rest: &[u8]) -> (S::V, [u64; 2], u64) {
    if let Some(whole) = rest.first_chunk::<{ LANES + 1 }>() {
        return (s.load_at(whole, 0), compare(s, format, whole), !0);
    }
    let (bytes, valid) = (s.load_partial(rest), first_lanes(rest.len()));
    let same = (s.eq(bytes, s.shift_in(bytes, bytes)) & valid) >> 1;
    (bytes, format.compare(s, bytes, same), valid)
}
