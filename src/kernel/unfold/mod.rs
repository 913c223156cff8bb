//! The decoding kernel that Mespotine, mod1 and mod2 share.
//!
//! In all three formats, some input bytes stand for more copies of the byte before them. This
//! module calls such a byte a *mark*. Every other byte is a literal, and is copied once. In
//! Mespotine the marks are the counts. In mod1 and mod2 they are the third and later symbols of a
//! run. Each codec implements [`Format`], which finds the marks and says how many copies each
//! stands for.
//!
//! ```text
//! if the output is a short row:
//!     find all the marks, and search every group                        (short.rs)
//! else, until the input ends:
//!     while marks are rare:
//!         find the marks of one chunk, and write it streak by streak    (streaks.rs)
//!     while marks are frequent:
//!         find the marks of a batch of chunks, and each byte's length   (batch.rs)
//!         for each group:
//!             if it decodes to fewer than 255 bytes: search it          (search.rs)
//!             else: write it streak by streak
//! ```
//!
//! | Term | Meaning |
//! | --- | --- |
//! | chunk | 64 bytes of input, which is one vector |
//! | group | 16 bytes of input, which is as far as a shuffle instruction reaches |
//! | streak | a sequence of consecutive marks |
//! | length of a byte | the number of output bytes that it decodes to |
//! | value of a byte | the byte that it writes: a literal itself, or the byte that a mark repeats |
//! | to search a group | to find, by a vectorised binary search, the input byte behind each output byte |
//!
//! There are two methods because their costs differ. Writing streak by streak costs a loop
//! iteration for each streak, and the CPU often mispredicts the loop's exit. The search avoids
//! those branches, but costs the same however few marks there are. The kernel estimates both costs
//! as it goes, and switches to the cheaper method. On a CPU without vectors it never searches.

mod batch;
mod search;
mod short;
mod sink;
mod streaks;

use crate::simd::{LANES, Level, Simd, first_lanes};
use core::{mem, ops::Range};
use sink::{Sink, Spare};

/// Describes a codec's stream to the kernel. All methods must be `#[inline(always)]`.
pub(crate) trait Format<S: Simd> {
    /// True if a mark equals the byte that it repeats, as in mod1 and mod2. A Mespotine count does
    /// not, so the kernel has to fetch the value from before the mark.
    const MARKS_HOLD_THE_VALUE: bool;
    /// The estimated cost of writing one streak without the search, in the unit of [`search_cost`].
    const STREAK_COST: usize;
    /// The state that carries over from one chunk to the next. A stream starts with the default.
    type State: Copy + Default;
    /// What [`Format::note`] works out about a chunk for [`Format::lengths`].
    type Note: Copy;

    /// Computes two masks of the format's choice from a chunk. The kernel passes them on to
    /// [`Format::as_a_whole`] and [`Format::mark`]. `same` has the lanes that equal the next byte.
    fn compare(&self, s: S, bytes: S::V, same: u64) -> [u64; 2];

    /// Detects a chunk that decodes to one or two copies of itself. Returns the number of copies
    /// and the state after the chunk, or `None` for any other chunk.
    fn as_a_whole(&self, masks: [u64; 2], state: Self::State) -> Option<(usize, Self::State)>;

    /// Returns the marks among the chunk's `valid` lanes, and the state after the chunk. The first
    /// byte of a stream must never be a mark.
    fn mark(&self, masks: [u64; 2], valid: u64, state: Self::State) -> (u64, Self::State);

    /// Does the scalar part of [`Format::lengths`]. It is a separate method so that a batch can run
    /// each part in a loop of its own. `next_marks` has the next chunk's marks, if they are known.
    fn note(&self, s: S, chunk: &Chunk<Self::State>, next_marks: Option<u64>) -> Self::Note;

    /// Returns the number of output bytes for each lane, capped at 255. A literal has length 1.
    fn lengths(&self, s: S, note: &Self::Note, bytes: S::V) -> S::V;

    /// Returns the state that [`Format::copies`] needs to start at `lane` of the chunk.
    #[inline(always)]
    fn state_at(&self, chunk: &Chunk<Self::State>, _lane: usize) -> Self::State {
        chunk.state
    }

    /// Returns the total number of copies that the marks in `lanes` stand for, or `usize::MAX` if
    /// there are too many for any buffer. Advances `state` past these marks. `lanes` may be only a
    /// part of a streak.
    fn copies(
        &self,
        chunk: &Chunk<Self::State>,
        bytes: &[u8; LANES],
        lanes: Range<usize>,
        state: &mut Self::State,
    ) -> usize;
}

/// The marks of up to 64 bytes of input.
#[derive(Clone, Copy)]
pub(crate) struct Chunk<State> {
    /// The offset of the chunk in the input.
    pub at: usize,
    pub marks: u64,
    /// The state at the start of the chunk.
    pub state: State,
}

impl<State> Chunk<State> {
    /// The number of streaks in the chunk.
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

/// The input offset of the next chunk, and the state at that offset.
type Place<State> = (usize, State);

/// The position at which the kernel ran out of output space. Another decoder can resume there.
#[derive(Clone, Copy, Default)]
pub(crate) struct Stop {
    pub read: usize,
    pub written: usize,
    /// 1 if the next input byte is a mark; otherwise 0. A `bool` would leave padding in the struct,
    /// and copying the struct would then stall the CPU.
    pub at_mark: u64,
}

/// Decodes `src` into `dst`. Returns the decoded length and the final state. If the output does not
/// fit, the error says how far the kernel got, which may be well before the end of `dst`.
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

/// Alternates between writing streaks and writing batches. Returns the state at the end of `src`.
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
            // The batch code runs in a separate function, so that a call that never gets here needs
            // no stack space for the batch's arrays. The sink is passed by value: taking its
            // address would force it out of registers in this loop.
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

/// True for the levels with 16-byte registers on which the search is known to be half as fast.
const fn is_narrow<S: Simd>() -> bool {
    matches!(S::LEVEL, Level::Sse4 | Level::Simd128)
}

/// Estimates the cost of searching `read` bytes of input that decode to `written` bytes.
#[inline(always)]
fn search_cost<S: Simd>(read: usize, written: usize) -> usize {
    (read + written / 4).wrapping_mul(if is_narrow::<S>() { 3 } else { 1 })
}

/// Calls [`Format::compare`] on the first 64 of `bytes`, which must hold at least 65.
#[inline(always)]
fn compare<S: Simd, F: Format<S>, const N: usize>(s: S, format: &F, bytes: &[u8; N]) -> [u64; 2] {
    let chunk = s.load_at(bytes, 0);
    format.compare(s, chunk, s.eq(chunk, s.load_at(bytes, 1)))
}

/// Loads the chunk at the front of `rest`, which may be shorter than 64 bytes. Returns the bytes,
/// the masks from [`Format::compare`], and the mask of the lanes that hold input.
#[inline(always)]
fn load_any<S: Simd, F: Format<S>>(s: S, format: &F, rest: &[u8]) -> (S::V, [u64; 2], u64) {
    if let Some(whole) = rest.first_chunk::<{ LANES + 1 }>() {
        return (s.load_at(whole, 0), compare(s, format, whole), !0);
    }
    let (bytes, valid) = (s.load_partial(rest), first_lanes(rest.len()));
    let same = (s.eq(bytes, s.shift_in(bytes, bytes)) & valid) >> 1;
    (bytes, format.compare(s, bytes, same), valid)
}
