//! The run-length transform (Gerald Tamayo, 2004).
//!
//! The transform turns runs of any value into runs of a single value, the *run byte* R. A
//! dictionary or entropy coder that follows it then has only one kind of run to learn. If p is the
//! previous input byte:
//!
//! - a byte equal to p becomes R,
//! - a byte equal to R becomes p,
//! - any other byte is copied, and so is the first byte of the stream.
//!
//! ```
//! use rlekit::rlt::{State, encode_in_place};
//!
//! let mut data = *b"WWWWaYYYY0";
//! encode_in_place(&mut data, &mut State::new(b'0'));
//! assert_eq!(&data, b"W000aY000Y");
//! ```

use crate::kernel::masks::running_xor;
use crate::simd::{LANES, Level, Simd, dispatch, window};
use crate::{Error, Result};
use core::hint::select_unpredictable;

/// How many bytes the SIMD decoder processes at a time.
const TILE: usize = 64 * LANES;
/// For shorter input, the SIMD decoder's setup costs more than it saves.
const MIN_FOR_VECTORS: usize = 4 * LANES;

/// The state of one stream that is being encoded or decoded. Transforming a stream in pieces with
/// the same state gives the same bytes as a single call. The default state has the run byte 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "capi", derive(bytemuck::AnyBitPattern))]
pub struct State {
    run_byte: u8,
    /// The last untransformed byte.
    previous: u8,
}

impl State {
    /// Returns the state for the start of a stream.
    pub const fn new(run_byte: u8) -> Self {
        // With `previous` equal to the run byte, `exchange` leaves the first byte unchanged.
        Self { run_byte, previous: run_byte }
    }

    /// Swaps the values `run_byte` and `previous`, and keeps any other. This is its own inverse.
    #[inline(always)]
    fn exchange(self, byte: u8) -> u8 {
        let other = if byte == self.run_byte { self.previous } else { byte };
        select_unpredictable(byte == self.previous, self.run_byte, other)
    }
}

/// Writes the transform of `src`, and returns `src.len()`.
pub fn encode(src: &[u8], dst: &mut [u8], state: &mut State) -> Result<usize> {
    let dst = dst.get_mut(..src.len()).ok_or(Error::DstTooSmall)?;
    dispatch!(|s| forward(s, Some(src), dst, state));
    Ok(src.len())
}

/// Replaces `data` by its transform.
pub fn encode_in_place(data: &mut [u8], state: &mut State) {
    dispatch!(|s| forward(s, None, data, state));
}

/// Undoes [`encode`], and returns `src.len()`. Every input is valid.
pub fn decode(src: &[u8], dst: &mut [u8], state: &mut State) -> Result<usize> {
    let dst = dst.get_mut(..src.len()).ok_or(Error::DstTooSmall)?;
    for (src, dst) in src.chunks(4 * TILE).zip(dst.chunks_mut(4 * TILE)) {
        dst.copy_from_slice(src);
        decode_in_place(dst, state);
    }
    Ok(src.len())
}

/// Undoes [`encode_in_place`].
pub fn decode_in_place(data: &mut [u8], state: &mut State) {
    dispatch!(|s| backward(s, data, state));
}

/// Encodes `src` into `dst`. If `src` is `None`, encodes `dst` in place.
#[inline(always)]
fn forward<S: Simd>(s: S, src: Option<&[u8]>, dst: &mut [u8], state: &mut State) {
    let last = src.unwrap_or(dst).last().copied();
    let (run_byte, mut before) = (s.splat(state.run_byte), s.splat(state.previous));
    let (vectors, rest) = dst.as_chunks_mut::<LANES>();
    for (i, vector) in vectors.iter_mut().enumerate() {
        let bytes = s.load(if let Some(src) = src { window(src, i * LANES) } else { vector });
        s.store(exchange(s, bytes, s.shift_in(before, bytes), run_byte), vector);
        before = bytes;
    }
    let bytes = s.load_partial(src.map_or(&*rest, |src| &src[vectors.len() * LANES..]));
    s.store_partial(exchange(s, bytes, s.shift_in(before, bytes), run_byte), rest);
    state.previous = last.unwrap_or(state.previous);
}

/// [`State::exchange`] in each lane.
#[inline(always)]
fn exchange<S: Simd>(s: S, bytes: S::V, previous: S::V, run_byte: S::V) -> S::V {
    s.select_eq(bytes, previous, run_byte, s.select_eq(bytes, run_byte, previous, bytes))
}

#[inline(always)]
fn backward<S: Simd>(s: S, data: &mut [u8], state: &mut State) {
    // Without SIMD, decoding one byte at a time is faster.
    let bytewise = S::LEVEL == Level::Scalar || data.len() < MIN_FOR_VECTORS;
    let wide = if bytewise { 0 } else { data.len() / LANES * LANES };
    let (vectors, rest) = data.split_at_mut(wide);
    if wide > 0 {
        let mut latest = [0; LANES + TILE];
        for tile in vectors.chunks_mut(TILE) {
            backward_tile(s, tile, &mut latest[..LANES + tile.len()], state);
        }
    }
    let mut local = *state;
    for byte in rest {
        *byte = local.exchange(*byte);
        local.previous = *byte;
    }
    *state = local;
}

/// Decodes whole vectors, although each output byte depends on the previous one.
///
/// Call any input byte other than the run byte a *mark*. Every output byte is either the latest
/// mark or the run byte. A mark that differs from the previous mark decodes to itself. Each time
/// the same mark comes again, the output switches between that mark and the run byte. So:
///
/// 1. `spread_marks` finds the latest mark for every position.
/// 2. `odd_since` finds the positions where that mark has come again an odd number of times.
/// 3. Those positions get the run byte, and the others get their mark.
#[inline(always)]
fn backward_tile<S: Simd>(s: S, tile: &mut [u8], latest: &mut [u8], state: &mut State) {
    let run_byte = s.splat(state.run_byte);
    s.store_at(run_byte, latest, 0);
    latest[LANES..].copy_from_slice(tile);
    spread_marks(s, latest, run_byte);

    let (State { run_byte: unmarked, previous: mut mark }, mut switched) = (*state, 0);
    for (vector, latest) in tile.as_chunks_mut().0.iter_mut().zip(latest[LANES..].as_chunks().0) {
        let (bytes, near, far) = (s.load(vector), s.load(latest), s.splat(mark));
        let marks = s.select_eq(near, run_byte, far, near);
        let is_mark = !s.eq(bytes, run_byte);
        let repeats = is_mark & s.eq(bytes, s.shift_in(far, marks));
        switched = odd_since(repeats, is_mark & !repeats, switched >> 63);
        s.store(s.select(switched, run_byte, marks), vector);
        let last = latest[LANES - 1];
        mark = select_unpredictable(last == unmarked, mark, last);
    }
    state.previous = if switched >> 63 == 1 { state.run_byte } else { mark };
}

/// Replaces each run byte by the latest mark, if there is one within the previous 63 bytes. The
/// first vector is only read.
#[inline(always)]
fn spread_marks<S: Simd>(s: S, bytes: &mut [u8], run_byte: S::V) {
    spread_by::<S, 1>(s, bytes, run_byte);
    spread_by::<S, 4>(s, bytes, run_byte);
    spread_by::<S, 16>(s, bytes, run_byte);
}

/// Replaces each run byte by the nearest mark that is one, two or three `STEP`s before it.
#[inline(always)]
fn spread_by<S: Simd, const STEP: usize>(s: S, bytes: &mut [u8], run_byte: S::V) {
    let vectors = bytes.as_chunks_mut::<LANES>().0;
    // Go backwards, so that no load has to wait for the previous iteration's store.
    for end in (1..vectors.len()).rev() {
        let pair = vectors[end - 1..=end].as_flattened_mut();
        let mut own = s.load_at(pair, LANES);
        for steps in 1..4 {
            own = s.select_eq(own, run_byte, s.load_at(pair, LANES - steps * STEP), own);
        }
        s.store_at(own, pair, LANES);
    }
}

/// Returns the lanes that have seen an odd number of `events`, including their own, since the
/// latest of `resets`. `carry` (0 or 1) is the result for the lane before the first.
///
/// ```text
/// events   1 . 1 1 . . 1 .
/// resets   . . . . . 1 . .
/// result   1 1 . 1 1 . 1 1
/// ```
#[inline(always)]
fn odd_since(events: u64, resets: u64, carry: u64) -> u64 {
    let odd = running_xor(events);
    // Find the parity at each reset, and use an addition's carry to spread it up to the next reset.
    // XORing it out restarts the count there.
    let (at_resets, between) = (odd & resets, !resets);
    let spread = between & !between.wrapping_add(at_resets << 1 | carry);
    odd ^ (at_resets | spread)
}
