//! Writes literals and runs by fixed-size moves, whatever their lengths: the inner step of the loops
//! that must go packet by packet.
//!
//! Such moves reach past the bytes that they mean, in the input and in the output. So a kernel sees
//! its input through a [`Window`], which is padded at the end, and the last part of its output goes
//! through a small spare buffer. On a short row that is all of it, and no step has to be exact.

use crate::simd::{LANES, Level, Simd, chunk_at, prefetch, window, window_mut};

/// A chunk of the input, and as much after it as a move from within the chunk can reach.
pub(crate) type Window = [u8; 2 * LANES];

/// The room that a step needs: a literal of up to a chunk, then a vector of its run.
pub(crate) const STEP: usize = 2 * LANES;
/// Output with no more room than this goes through the spare buffer.
pub(crate) const SHORT_OUTPUT: usize = 4 * LANES;

/// How far ahead the output is fetched: a store to a line that is not cached holds up those after it.
const AHEAD: usize = 16 * LANES;

/// The window at the front of `rest`, with zeros after its end; those go into `spare`.
#[inline(always)]
pub(crate) fn window_of<'a, S: Simd>(s: S, rest: &'a [u8], spare: &'a mut Window) -> &'a Window {
    if let Some(whole) = rest.first_chunk() {
        return whole;
    }
    s.store_at(s.load_partial(rest), spare, 0);
    // An empty slice must point into `rest` too: a masked load from an address that is not mapped is slow.
    s.store_at(s.load_partial(&rest[rest.len().min(LANES)..]), spare, LANES);
    spare
}

/// Copies `len` bytes from lane `from` on, and any number after them.
#[inline(always)]
pub(crate) fn copy_lanes<S: Simd>(
    s: S,
    source: &Window,
    from: usize,
    len: usize,
    dst: &mut [u8; LANES],
) {
    match S::LEVEL {
        Level::Avx512 => s.store(s.load_at(source, from), dst),
        Level::Avx2 if len <= 32 => *window_mut::<32>(dst, 0) = *window(source, from),
        _ if S::LEVEL != Level::Avx2 && len <= 16 => {
            *window_mut::<16>(dst, 0) = *window(source, from)
        }
        _ => s.store(s.load_at(source, from), dst),
    }
}

/// The room that is left for a kernel's output. A step that gives `None` has not moved on.
pub(crate) struct Room<'a>(&'a mut [u8]);

impl<'a> Room<'a> {
    #[inline(always)]
    pub fn new(dst: &'a mut [u8]) -> Self {
        Self(dst)
    }

    #[inline(always)]
    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// Writes `window[from..to]`, for `from <= to <= 64`.
    #[inline(always)]
    pub fn literal<S: Simd>(
        &mut self,
        s: S,
        window: &Window,
        from: usize,
        to: usize,
    ) -> Option<()> {
        s.store(s.load_at(window, from.min(LANES)), self.0.first_chunk_mut()?);
        self.0.split_off_mut(..to.saturating_sub(from).min(LANES)).map(drop)
    }

    /// Writes `window[from..lane]`, and then `len` copies of `window[lane]`, for `from <= lane < 64`.
    #[inline(always)]
    pub fn run<S: Simd>(
        &mut self,
        s: S,
        source: &Window,
        (from, lane): (usize, usize),
        len: usize,
    ) -> Option<()> {
        let (from, before, value) =
            (from % LANES, lane.wrapping_sub(from) % LANES, source[lane % LANES]);
        prefetch(self.0, AHEAD);
        let room = self.0.first_chunk_mut::<STEP>()?;
        copy_lanes(s, source, from, before, window_mut(room, 0));
        if len <= LANES {
            s.store_at(s.splat(value), room, before);
            return self.0.split_off_mut(..before + len).map(drop);
        }
        let run = self.0.get_mut(before..)?.get_mut(..len)?;
        s.fill_within_bounds(value, run);
        self.0.split_off_mut(..before + len).map(drop)
    }

    /// Writes `len` copies of `value`.
    #[inline(always)]
    pub fn repeat<S: Simd>(&mut self, s: S, value: u8, len: usize) -> Option<()> {
        match self.0.first_chunk_mut() {
            Some(room) if len <= 32 => *room = [value; 32],
            _ => s.fill_within_bounds(value, self.0.get_mut(..len)?),
        }
        self.0.split_off_mut(..len).map(drop)
    }

    /// Writes `src[..len]`, with `first` in place of its first byte. The rest of `src` may be read.
    #[inline(always)]
    pub fn copy_with_first<S: Simd>(
        &mut self,
        s: S,
        first: u8,
        src: &[u8],
        len: usize,
    ) -> Option<()> {
        match (src.first_chunk::<32>(), self.0.first_chunk_mut()) {
            (Some(bytes), Some(room)) if len <= 32 => *room = *bytes,
            _ => s.copy_within_bounds(src.get(..len)?, self.0.get_mut(..len)?),
        }
        *self.0.split_off_mut(..len)?.first_mut()? = first;
        Some(())
    }

    /// Copies whole chunks from the front of `src` for as long as `is_literal` holds, and counts the
    /// bytes.
    #[inline(always)]
    pub fn chunks<S: Simd>(
        &mut self,
        s: S,
        src: &[u8],
        is_literal: impl Fn(&[u8; LANES + 2]) -> bool,
    ) -> usize {
        let mut len = 0;
        while let Some(chunk) = chunk_at(src, len)
            && self.0.len() >= LANES
            && is_literal(chunk)
            && let Some(room) = self.0.split_off_mut(..LANES)
        {
            s.store_at(s.load_at(chunk, 0), room, 0);
            len += LANES;
        }
        len
    }
}

/// Runs `kernel` on `dst`, and then on a spare buffer for the room that is left, and gives the bytes
/// written with the kernel's state after them. The kernel goes on from the state that it is given,
/// stops where a step fails, and gives whether it has reached the end of its input.
///
/// If the result is larger than `dst`, the state is one from which the rest did not fit.
#[inline(always)]
pub(crate) fn fill<S: Simd, State: Copy>(
    s: S,
    dst: &mut [u8],
    mut state: State,
    mut kernel: impl FnMut(&mut State, &mut Room<'_>) -> bool,
) -> (usize, State) {
    let (mut spare, mut written) = ([0; SHORT_OUTPUT + STEP], 0);
    loop {
        let rest = dst.get_mut(written..).unwrap_or_default();
        let (left, mut next) = (rest.len(), state);
        let is_short = left <= SHORT_OUTPUT;
        let mut room = Room(if is_short { &mut spare[..left + STEP] } else { &mut *rest });
        let before = room.0.len();
        let is_done = kernel(&mut next, &mut room);
        let len = before - room.0.len();
        if is_short {
            let Some(exact) = rest.get_mut(..len) else { return (written, state) };
            s.copy_within_bounds(&spare, exact);
        }
        (written, state) = (written + len, next);
        if is_done || is_short || left - len > SHORT_OUTPUT {
            return (written, state);
        }
    }
}
