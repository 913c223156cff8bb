//! A byte writer for the inner loops of run-length codecs.
//!
//! A short copy or fill is one fixed-size move, whatever its length, so it writes past its own
//! end while the buffer has room. At the buffer's end the writer drops what does not fit and
//! goes on counting: the loops need no error path, and `finish` tells afterwards.

use crate::simd::{LANES, Level, Simd};
use crate::{Error, Result};

pub(crate) struct Output<'a> {
    dst: &'a mut [u8],
    /// Bytes written, or that would have been.
    len: usize,
}

/// The bytes that a short copy or fill moves.
const fn step<S: Simd>() -> usize {
    match S::LEVEL {
        Level::Avx2 | Level::Avx512 => 32,
        Level::Scalar | Level::Neon => 16,
    }
}

impl<'a> Output<'a> {
    /// The writer may clobber all of `dst`.
    #[inline(always)]
    pub fn new(dst: &'a mut [u8]) -> Self {
        Self { dst, len: 0 }
    }

    /// Bytes written, or that would have been.
    #[inline(always)]
    pub fn len(&self) -> usize {
        self.len
    }

    /// The length, if all of it fitted. A decoder asks often enough that the count cannot wrap.
    #[inline(always)]
    pub fn finish(&self) -> Result<usize> {
        if self.len <= self.dst.len() { Ok(self.len) } else { Err(Error::DstTooSmall) }
    }

    /// Appends `byte` if `wanted`, without a branch on that.
    #[inline(always)]
    pub fn push_if(&mut self, wanted: bool, byte: u8) {
        if let Some(slot) = self.dst.get_mut(self.len) {
            *slot = byte;
        }
        self.len += usize::from(wanted);
    }

    /// Appends `src[from..from + len]`.
    #[inline(always)]
    pub fn copy<S: Simd>(&mut self, s: S, src: &[u8], from: usize, len: usize) {
        if len <= step::<S>()
            && let Some(bytes) = src.get(from..from.wrapping_add(step::<S>()))
            && let Some(room) = self.room(step::<S>())
        {
            room.copy_from_slice(bytes);
        } else if let Some(bytes) = src.get(from..from + whole_vectors(len))
            && let Some(room) = self.room(whole_vectors(len))
        {
            for (room, bytes) in room.as_chunks_mut().0.iter_mut().zip(bytes.as_chunks().0) {
                s.store(s.load(bytes), room);
                keep_loop();
            }
        } else {
            copy_near_end(&src[from..from + len], self.dst, self.len);
        }
        self.len += len;
    }

    /// Appends `len` copies of `byte`; `len` is at most `isize::MAX`.
    #[inline(always)]
    pub fn fill<S: Simd>(&mut self, s: S, byte: u8, len: usize) {
        if len <= step::<S>()
            && let Some(room) = self.room(step::<S>())
        {
            room.fill(byte);
        } else if let Some(room) = self.room(len.next_multiple_of(4 * LANES)) {
            // Four vectors at a time: fewer turns of the loop, so fewer mispredicted exits.
            for room in room.as_chunks_mut::<{ 4 * LANES }>().0 {
                room.as_chunks_mut().0.iter_mut().for_each(
                    #[inline(always)]
                    |room| s.store(s.splat(byte), room),
                );
                keep_loop();
            }
        } else {
            fill_near_end(byte, len, self.dst, self.len);
        }
        self.len += len;
    }

    /// Appends the lanes of `mask`.
    #[inline(always)]
    pub fn compress<S: Simd>(&mut self, s: S, v: S::V, mask: u64) {
        match self.room(LANES).and_then(<[u8]>::first_chunk_mut) {
            Some(room) => self.len += s.compress(v, mask, room),
            None => {
                let (dst, at) = (&mut *self.dst, self.len);
                self.len += mask.count_ones() as usize;
                s.enter(
                    #[inline(always)]
                    move || {
                        let mut spare = [0; LANES];
                        let len = s.compress(v, mask, &mut spare);
                        copy_near_end(&spare[..len], dst, at);
                    },
                );
            }
        }
    }

    #[inline(always)]
    fn room(&mut self, len: usize) -> Option<&mut [u8]> {
        self.dst.get_mut(self.len..self.len.wrapping_add(len))
    }
}

#[inline(always)]
fn whole_vectors(len: usize) -> usize {
    len.next_multiple_of(LANES)
}

/// Stops the optimiser from turning a short loop of moves into a call of `memcpy` or `memset`.
#[inline(always)]
fn keep_loop() {
    core::hint::black_box(());
}

#[cold]
#[inline(never)]
fn copy_near_end(bytes: &[u8], dst: &mut [u8], at: usize) {
    if let Some(room) = dst.get_mut(at..at.wrapping_add(bytes.len())) {
        room.copy_from_slice(bytes);
    }
}

#[cold]
#[inline(never)]
fn fill_near_end(byte: u8, len: usize, dst: &mut [u8], at: usize) {
    if let Some(room) = dst.get_mut(at..at.wrapping_add(len)) {
        room.fill(byte);
    }
}
