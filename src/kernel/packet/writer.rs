//! Feeds rows to an encoding kernel, and keeps it inside the caller's buffers.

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
    /// How many bytes a step may touch, of the input and of the output.
    const REACH: usize;

    /// Writes at least one packet. Both slices are `REACH` long, and the row has `left` more bytes;
    /// whatever follows those has no effect on the packets.
    fn step<S: Simd>(s: S, src: &[u8], left: usize, dst: &mut [u8]) -> Moved;
}

/// The output of encoders that reach no further than `REACH`.
pub(crate) struct Writer<'a, const REACH: usize = MAX_REACH> {
    to: Destination<'a, REACH>,
    /// Takes the last bytes of a row when the end of the input is within reach.
    spare: [[u8; REACH]; 2],
}

impl<'a> Writer<'a> {
    #[inline]
    pub fn new(dst: &'a mut [u8]) -> Self {
        Self::with_reach(dst)
    }
}

impl<'a, const REACH: usize> Writer<'a, REACH> {
    /// For a single row, where clearing the spare buffers is a tenth of the work.
    #[inline]
    pub fn with_reach(dst: &'a mut [u8]) -> Self {
        Self { to: Destination { dst, len: 0, spare: [0; _] }, spare: [[0; _]; 2] }
    }

    /// The bytes written so far.
    pub fn len(&self) -> usize {
        self.to.len
    }

    /// Appends bytes as they are.
    #[inline]
    pub fn put(&mut self, bytes: &[u8]) -> Result<()> {
        self.to.len = put_at(bytes, self.to.dst, self.to.len)?;
        Ok(())
    }

    /// Appends the packets of `src[..len]`. The rest of `src` may be read, and has no effect.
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

    /// Appends the packets of a row of `len` bytes for as long as the end of `src`, which is only its
    /// front, is out of reach. Gives the bytes read.
    pub fn pack_front<E: Encoder>(&mut self, src: &[u8], len: usize) -> Result<usize> {
        self.to.pack::<E>(src, len)
    }
}

/// The part of a [`Writer`] that is written while its spare input is read.
struct Destination<'a, const REACH: usize> {
    dst: &'a mut [u8],
    len: usize,
    /// Takes a step's packets when the end of `dst` is within reach.
    spare: [u8; REACH],
}

impl<const REACH: usize> Destination<'_, REACH> {
    /// Packs `src[..len]` until the end of `src` is within reach, and gives the bytes read.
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

/// Packs each row apart. `row_ends`, unless it is empty, gets the offset at which each row ends.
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
