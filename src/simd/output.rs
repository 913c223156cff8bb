//! A byte writer for the inner loops of run-length codecs.
//!
//! A short copy or fill is one fixed-size move, whatever its length, so it writes past its own
//! end while the buffer has room. At the buffer's end the writer drops what does not fit and
//! goes on counting: an encoder's loop needs no error path, and `finish` tells afterwards.

use super::{LANES, Level, Simd, chunk_at, keep_loop, rarely};
use crate::{Error, Result};

pub(crate) struct Output<'a> {
    dst: &'a mut [u8],
    /// Bytes written, or that would have been.
    len: usize,
    /// Below this, `WIDE` bytes fit. One comparison with it is all that a short step checks.
    wide_below: usize,
}

/// The most that a short step touches: a short copy, then a short fill.
const WIDE: usize = 32 + LANES;

/// The bytes that a short copy moves; a short fill moves twice as many.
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

    /// Bytes written, or that would have been.
    #[inline(always)]
    pub fn len(&self) -> usize {
        self.len
    }

    /// The length, if all of it fitted.
    #[inline(always)]
    pub fn finish(&self) -> Result<usize> {
        if self.len <= self.dst.len() { Ok(self.len) } else { Err(Error::DstTooSmall) }
    }

    /// The room that is left, to write into before [`advance`](Self::advance).
    #[inline(always)]
    pub fn rest(&mut self) -> &mut [u8] {
        self.dst.get_mut(self.len..).unwrap_or_default()
    }

    #[inline(always)]
    pub fn advance(&mut self, len: usize) {
        self.len += len;
    }

    /// Appends `byte` if `wanted`, without a branch on that.
    #[inline(always)]
    pub fn push_if(&mut self, wanted: bool, byte: u8) {
        if let Some(slot) = self.dst.get_mut(self.len) {
            *slot = byte;
        }
        self.len += usize::from(wanted);
    }

    /// Appends `src[from..from + len]`. If those are not there, [`finish`](Self::finish) fails.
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

    /// [`copy`](Self::copy) for pieces that are often longer than its short step.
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
            // Always four vectors: the exit of a loop would be mispredicted.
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
        // SAFETY: `len < wide_below` means that `len + WIDE < dst.len()`.
        (self.len < self.wide_below)
            .then(|| unsafe { &mut *self.dst.as_mut_ptr().add(self.len).cast() })
    }
}

/// Fills `dst` from `src[from..]`, if that is long enough.
#[inline(always)]
fn copy_from(src: &[u8], from: usize, dst: &mut [u8]) -> Option<()> {
    src.get(from..)?.get(..dst.len()).map(|bytes| dst.copy_from_slice(bytes))
}

/// The bytes that a short copy reads at `from`, if they are there.
#[inline(always)]
fn short_source<S: Simd>(src: &[u8], from: usize) -> Option<&[u8]> {
    // SAFETY: the condition means that `from + step < src.len()`.
    (from < src.len().saturating_sub(step::<S>()))
        .then(|| unsafe { src.get_unchecked(from..from + step::<S>()) })
}
