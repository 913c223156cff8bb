//! A byte writer for the inner loops of run-length codecs.
//!
//! A short copy or fill always moves a fixed number of bytes, whatever its length. It therefore
//! writes past the end of its own bytes, as long as the buffer has space for that.
//!
//! When the buffer is full, the writer drops further bytes but goes on counting them. An encoder's
//! loop then needs no error path, because [`Output::finish`] reports the overflow afterwards. Only
//! the fills return an error at once.

use super::{LANES, Level, Simd, chunk_at, keep_loop, rarely};
use crate::{Error, Result};

pub(crate) struct Output<'a> {
    dst: &'a mut [u8],
    /// The number of bytes appended, including those that did not fit.
    len: usize,
    /// While `len` is below this, `WIDE` more bytes fit. A short copy or fill makes only this one
    /// check of the output.
    wide_below: usize,
}

/// The most bytes that a short copy followed by a short fill can touch.
const WIDE: usize = 32 + LANES;

/// The number of bytes that a short copy moves. Without vectors, a short fill writes twice as many.
const fn step<S: Simd>() -> usize {
    match S::LEVEL {
        Level::Avx2 | Level::Avx512 => 32,
        _ => 16,
    }
}

impl<'a> Output<'a> {
    /// The writer may clobber all of `dst`.
    #[inline(always)]
    pub fn new(dst: &'a mut [u8]) -> Self {
        Self { wide_below: dst.len().saturating_sub(WIDE), dst, len: 0 }
    }

    /// The number of bytes appended, including those that did not fit.
    #[inline(always)]
    pub fn len(&self) -> usize {
        self.len
    }

    /// Returns the length, or [`Error::DstTooSmall`] if any bytes did not fit.
    #[inline(always)]
    pub fn finish(&self) -> Result<usize> {
        if self.len <= self.dst.len() { Ok(self.len) } else { Err(Error::DstTooSmall) }
    }

    /// The unwritten part of the buffer. After writing to it, call [`advance`](Self::advance).
    #[inline(always)]
    pub fn rest(&mut self) -> &mut [u8] {
        self.dst.get_mut(self.len..).unwrap_or_default()
    }

    #[inline(always)]
    pub fn advance(&mut self, len: usize) {
        self.len += len;
    }

    /// Appends `byte` if `wanted`, without branching on `wanted`.
    #[inline(always)]
    pub fn push_if(&mut self, wanted: bool, byte: u8) {
        if let Some(slot) = self.dst.get_mut(self.len) {
            *slot = byte;
        }
        self.len += usize::from(wanted);
    }

    /// Appends `src[from..from + len]`. If that range is out of bounds, [`finish`](Self::finish)
    /// fails.
    #[inline(always)]
    pub fn copy<S: Simd>(&mut self, s: S, src: &[u8], from: usize, len: usize) {
        let whole = len.next_multiple_of(LANES);
        if len <= step::<S>()
            && let Some(bytes) = short_source::<S>(src, from)
            && let Some(room) = self.wide_room()
        {
            room[..step::<S>()].copy_from_slice(bytes);
        } else if let Some(bytes) = src.get(from..from + whole)
            && let Some(room) = self.room(whole)
        {
            for (room, bytes) in room.as_chunks_mut().0.iter_mut().zip(bytes.as_chunks().0) {
                s.store(s.load(bytes), room);
                keep_loop();
            }
        } else if let Some(room) = self.room(len)
            && rarely(move || copy_from(src, from, room)).is_none()
        {
            self.len = self.dst.len();
        }
        self.len += len;
    }

    /// [`copy`](Self::copy) for pieces that are often longer than [`step`]. It moves 64 bytes at
    /// once.
    #[inline(always)]
    pub fn long_copy<S: Simd>(&mut self, s: S, src: &[u8], from: usize, len: usize) {
        let (Some(room), Some(bytes), ..=LANES) = (self.wide_room(), chunk_at(src, from), len)
        else {
            return self.copy(s, src, from, len);
        };
        s.store_at(s.load(bytes), room, 0);
        self.len += len;
    }

    /// Appends `len` copies of `byte`.
    #[inline(always)]
    pub fn fill<S: Simd>(&mut self, s: S, byte: u8, len: usize) -> Result<()> {
        if S::LEVEL == Level::Scalar
            && len <= 2 * step::<S>()
            && let Some(room) = self.wide_room()
        {
            room[..2 * step::<S>()].fill(byte);
        } else if len <= 4 * LANES
            && let Some(room) = self.room(4 * LANES)
        {
            // Always store four vectors. A loop with a variable exit would be mispredicted.
            for room in room.as_chunks_mut().0 {
                s.store(s.splat(byte), room);
                keep_loop();
            }
        } else {
            s.fill_within_bounds(byte, self.room(len).ok_or(Error::DstTooSmall)?);
        }
        self.len += len;
        Ok(())
    }

    /// [`fill`](Self::fill) for runs that are mostly short.
    #[inline(always)]
    pub fn short_fill<S: Simd>(&mut self, s: S, byte: u8, len: usize) -> Result<()> {
        let (Some(room), ..=32) = (self.wide_room(), len) else { return self.fill(s, byte, len) };
        room[..32].fill(byte);
        self.len += len;
        Ok(())
    }

    /// Appends all of `v`.
    #[inline(always)]
    pub fn vector<S: Simd>(&mut self, s: S, v: S::V) {
        if let Some(room) = self.rest().first_chunk_mut() {
            s.store(v, room);
        }
        self.len += LANES;
    }

    /// Appends the lanes of `mask`.
    #[inline(always)]
    pub fn compress<S: Simd>(&mut self, s: S, v: S::V, mask: u64) {
        let len = mask.count_ones() as usize;
        if let Some(room) = self.wide_room() {
            s.compress(v, mask, room.first_chunk_mut().unwrap());
        } else if let Some(room) = self.room(len) {
            s.compress_exactly(v, mask, room);
        }
        self.len += len;
    }

    #[inline(always)]
    fn room(&mut self, len: usize) -> Option<&mut [u8]> {
        self.dst.get_mut(self.len..)?.get_mut(..len)
    }

    #[inline(always)]
    fn wide_room(&mut self) -> Option<&mut [u8; WIDE]> {
        // SAFETY: `new` sets `wide_below` so that `len < wide_below` implies
        // `len + WIDE < dst.len()`. Neither `dst` nor `wide_below` changes afterwards.
        (self.len < self.wide_below)
            .then(|| unsafe { &mut *self.dst.as_mut_ptr().add(self.len).cast() })
    }
}

/// Fills `dst` from `src[from..]`, if that is long enough.
#[inline(always)]
fn copy_from(src: &[u8], from: usize, dst: &mut [u8]) -> Option<()> {
    src.get(from..)?.get(..dst.len()).map(|bytes| dst.copy_from_slice(bytes))
}

/// The bytes that a short copy reads at `from`, or `None` if that is too near the end of `src`.
#[inline(always)]
fn short_source<S: Simd>(src: &[u8], from: usize) -> Option<&[u8]> {
    // SAFETY: the condition means that `from + step < src.len()`.
    (from < src.len().saturating_sub(step::<S>()))
        .then(|| unsafe { src.get_unchecked(from..from + step::<S>()) })
}
