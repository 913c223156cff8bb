//! Feeds rows to an encoding kernel, and keeps the kernel inside the caller's buffers.
//!
//! Each step of the kernel needs `REACH` bytes of both input and output. Near the end of either
//! buffer, the step works on a spare buffer instead, and only the exact bytes are copied.

use super::Moved;
use crate::{
    Error, Result,
    pixels::Picture,
    simd::{LANES, Simd, dispatch},
};

/// The largest [`Encoder::REACH`], which is that of TGA's 4-byte pixels.
const MAX_REACH: usize = 128 * 4 + 2 * LANES;

/// A kernel that encodes the start of a row.
pub(crate) trait Encoder {
    /// The most bytes that one step may touch, in the input and in the output.
    const REACH: usize;

    /// Writes at least one packet. Both slices are `REACH` bytes long. The row has `left` bytes
    /// left, and any input beyond them must not affect the packets.
    fn step<S: Simd>(s: S, src: &[u8], left: usize, dst: &mut [u8]) -> Moved;
}

/// The output of an encoder whose reach is at most `REACH`.
pub(crate) struct Writer<'a, const REACH: usize = MAX_REACH> {
    to: Destination<'a, REACH>,
    /// Holds a copy of the row's last bytes when fewer than `REACH` bytes of input remain.
    spare: [[u8; REACH]; 2],
}

impl<'a> Writer<'a> {
    #[inline]
    pub fn new(dst: &'a mut [u8]) -> Self {
        Self::with_reach(dst)
    }
}

impl<'a, const REACH: usize> Writer<'a, REACH> {
    /// Creates a writer with smaller spare buffers. When only one row is encoded, zeroing those
    /// buffers is a tenth of the work.
    #[inline]
    pub fn with_reach(dst: &'a mut [u8]) -> Self {
        Self { to: Destination { dst, len: 0, spare: [0; _] }, spare: [[0; _]; 2] }
    }

    /// Returns the number of bytes written so far.
    pub fn len(&self) -> usize {
        self.to.len
    }

    /// Appends `bytes` without encoding them.
    #[inline]
    pub fn put(&mut self, bytes: &[u8]) -> Result<()> {
        self.to.len = put_at(bytes, self.to.dst, self.to.len)?;
        Ok(())
    }

    /// Encodes `src[..len]`. The rest of `src` may be read, but does not affect the output.
    pub fn pack<E: Encoder>(&mut self, src: &[u8], len: usize) -> Result<()> {
        const { assert!(E::REACH <= REACH) };
        let read = if src.len() < E::REACH { 0 } else { self.to.pack::<E>(src, len)? };
        if read < len {
            let tail = src.get(read..len).ok_or(Error::BadArgument)?;
            put_at(tail, self.spare.as_flattened_mut(), 0)?;
            self.to.pack::<E>(self.spare.as_flattened(), tail.len())?;
        }
        Ok(())
    }

    /// Encodes the start of a row of `len` bytes, when `src` holds only part of that row. Stops
    /// when fewer than `E::REACH` bytes of `src` remain, and returns the number of bytes read.
    pub fn pack_front<E: Encoder>(&mut self, src: &[u8], len: usize) -> Result<usize> {
        self.to.pack::<E>(src, len)
    }
}

/// The output side of a [`Writer`]. It is a separate struct so that it can be borrowed mutably
/// while the writer's spare input is being read.
struct Destination<'a, const REACH: usize> {
    dst: &'a mut [u8],
    len: usize,
    /// Receives a step's packets when fewer than `REACH` bytes of `dst` remain.
    spare: [u8; REACH],
}

impl<const REACH: usize> Destination<'_, REACH> {
    /// Encodes `src[..len]`, but stops when fewer than `E::REACH` bytes of `src` remain. Returns
    /// the number of bytes read.
    #[inline(never)]
    fn pack<E: Encoder>(&mut self, src: &[u8], len: usize) -> Result<usize> {
        dispatch!(every_level, |s| {
            let (mut read, mut written) = (0, self.len);
            while read < len
                && let Some(src) = src.get(read..read + E::REACH)
            {
                let (dst, spilled) = match self.dst.get_mut(written..written + E::REACH) {
                    Some(dst) => (dst, false),
                    None => (&mut self.spare[..E::REACH], true),
                };
                let step = E::step(s, src, len - read, dst);
                if spilled {
                    put_at(&self.spare[..step.written.min(REACH)], self.dst, written)?;
                }
                read += step.read;
                written += step.written;
            }
            self.len = written;
            Ok(read)
        })
    }
}

#[inline]
fn put_at(bytes: &[u8], dst: &mut [u8], at: usize) -> Result<usize> {
    let room = dst.get_mut(at..).and_then(|room| room.get_mut(..bytes.len()));
    room.ok_or(Error::DstTooSmall)?.copy_from_slice(bytes);
    Ok(at + bytes.len())
}

/// Encodes each row separately. Unless `row_ends` is empty, it receives each row's end offset.
pub(crate) fn encode_rows<E: Encoder>(
    picture: Picture<'_>,
    dst: &mut [u8],
    row_ends: &mut [usize],
) -> Result<usize> {
    let mut writer = Writer::new(dst);
    for y in 0..picture.rows.height {
        writer.pack::<E>(picture.row_onwards(y)?, picture.rows.row_len)?;
        if let Some(end) = row_ends.get_mut(y) {
            *end = writer.len();
        }
    }
    Ok(writer.len())
}
