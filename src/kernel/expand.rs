//! Writes literals and runs, for the loops that have to handle one packet at a time.
//!
//! A short literal or run is written with one fixed-size copy or fill, whatever its length. That
//! saves branching on the length, but it reads and writes past the end of the real bytes. Two
//! buffers make this safe. A kernel reads its input through a [`Window`], which is padded with
//! zeros at the end of the input. And [`fill`] sends the last part of the output through a spare
//! buffer with slack. A short row goes through that buffer entirely.

use crate::simd::{LANES, Level, Simd, chunk_at, prefetch, window, window_mut};

/// A chunk of input and the 64 bytes after it, so that a vector can be loaded from any lane.
pub(crate) type Window = [u8; 2 * LANES];

/// The output space that one step needs: up to a chunk of literals, then the first vector of a run.
pub(crate) const STEP: usize = 2 * LANES;
/// Once no more than this many bytes of `dst` are left, output goes through the spare buffer.
pub(crate) const SHORT_OUTPUT: usize = 4 * LANES;

/// The prefetch distance for the output. A store to an uncached line delays the stores after it.
const AHEAD: usize = 16 * LANES;

/// Returns the window at the front of `rest`. If `rest` is too short, it is copied to `spare` and
/// padded with zeros.
#[inline(always)]
pub(crate) fn window_of<'a, S: Simd>(s: S, rest: &'a [u8], spare: &'a mut Window) -> &'a Window {
    if let Some(whole) = rest.first_chunk() {
        return whole;
    }
    s.store_at(s.load_partial(rest), spare, 0);
    // Even an empty slice must point into `rest`, because a masked load from an unmapped address is
    // slow.
    s.store_at(s.load_partial(&rest[rest.len().min(LANES)..]), spare, LANES);
    spare
}

/// Copies `len` bytes from `source[from..]` to `dst`. It may copy more bytes after them.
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

/// The unwritten part of a kernel's output. Each method writes at the front and advances. If the
/// space runs out, it returns `None` and does not advance.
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

    /// Writes `src[..len]`, with its first byte replaced by `first`. It may read more of `src`.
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

    /// Copies whole chunks from the front of `src` for as long as `is_literal` accepts them.
    /// Returns the number of bytes copied.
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

/// Runs `kernel` on `dst`, and then on a spare buffer for the last part of the output. Returns the
/// number of bytes written, and the kernel's state after those bytes.
///
/// `kernel` resumes from the state that it is given, and stops when a [`Room`] method fails. It
/// returns whether it has reached the end of its input.
///
/// If the output does not fit in `dst`, the returned state is from before the end of the input.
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
