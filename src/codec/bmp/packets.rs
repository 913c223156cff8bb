//! The runs and literals of RLE8, RLE4 and RLE24.

use super::{DELTA, ESCAPE};
use crate::{
    Error, Result,
    kernel::packet::{Header, Packing, Unpacking, Writer, copy_wide, repeat},
    simd::{LANES, Simd, chunk_at, dispatch, window, window_mut},
};
use core::hint::select_unpredictable;

const MAX_LEN: usize = 255;
/// Room for the pixels of two packets, rounded up to whole vectors.
const REACH: usize = 512;

pub(crate) struct Rle8;

impl Packing for Rle8 {
    const MAX: usize = 254;
    const MIN_RUN: usize = 4;

    #[inline(always)]
    fn write<S: Simd>(_: S, src: &[u8], count: usize, is_run: bool, dst: &mut [u8]) -> usize {
        // A literal must have at least 3 pixels, so 1 or 2 pixels are written as runs of length 1.
        let as_runs = is_run | (count < 3);
        let first = select_unpredictable(is_run, count as u8, 1);
        copy_wide(src, select_unpredictable(is_run, 0, count), &mut dst[2..]);
        dst[2 + count] = 0;
        let runs = u32::from_le_bytes([first, src[0], 1, src[1]]);
        let literal = u32::from_le_bytes([ESCAPE, count as u8, src[0], src[1]]);
        *window_mut(dst, 0) = select_unpredictable(as_runs, runs, literal).to_le_bytes();
        select_unpredictable(is_run | (count == 1), 2, literal_size(count))
    }
}

impl Unpacking for Rle8 {
    const MAX_LEN: usize = MAX_LEN;
    const REACH: usize = REACH;
    const RUN_BITS: u8 = !ESCAPE;

    #[inline(always)]
    fn other_size(bytes: [u8; 2]) -> Option<usize> {
        mark(bytes)
    }

    #[inline(always)]
    fn header([first, second]: [u8; 2]) -> Header {
        header(first, second, second.into())
    }

    #[inline(always)]
    fn literal<S: Simd>(s: S, packet: &[u8], at: usize) -> Option<S::V> {
        Some(s.load(chunk_at(packet, 2 + at)?))
    }
}

/// OS/2's coding of 3-byte pixels. It can be decoded, but not encoded.
pub(crate) struct Rle24;

impl Unpacking for Rle24 {
    const UNIT: usize = 3;
    const MAX_LEN: usize = 3 * MAX_LEN;
    const RUN_BITS: u8 = !ESCAPE;

    #[inline(always)]
    fn other_size(bytes: [u8; 2]) -> Option<usize> {
        mark(bytes)
    }

    #[inline(always)]
    fn header([first, second]: [u8; 2]) -> Header {
        let pixels = header(first, second, 3 * usize::from(second));
        let size = select_unpredictable(pixels.is_run, Self::RUN_SIZE, pixels.size);
        Header { len: 3 * pixels.len, size, ..pixels }
    }

    #[inline(always)]
    fn run<S: Simd>(s: S, packet: &[u8]) -> Option<S::V> {
        Some(repeat::<3, S>(s, *chunk_at(packet, 1)?))
    }

    #[inline(always)]
    fn literal<S: Simd>(s: S, packet: &[u8], at: usize) -> Option<S::V> {
        Rle8::literal(s, packet, at)
    }
}

/// RLE4. The encoder's unit is a pair of pixels, so two alternating colours form a run. This also
/// gives every literal an even length, which matters because some readers mishandle odd lengths.
pub(crate) struct Rle4;

impl Rle4 {
    /// Appends the packets of the row `src[..width]`.
    pub fn pack(writer: &mut Writer<'_>, src: &[u8], width: usize) -> Result<()> {
        if dispatch!(|_s| src[..width].iter().fold(0, |bits, index| bits | index)) > 15 {
            return Err(Error::BadArgument);
        }
        writer.pack::<Self>(src, width & !1)?;
        if width % 2 == 1 { writer.put(&[1, src[width - 1] << 4]) } else { Ok(()) }
    }
}

impl Packing for Rle4 {
    const UNIT: usize = 2;
    const MAX: usize = 126;
    const MIN_RUN: usize = 4;

    #[inline(always)]
    fn write<S: Simd>(_: S, src: &[u8], count: usize, is_run: bool, dst: &mut [u8]) -> usize {
        let (as_run, pixels) = (is_run | (count == 1), 2 * count as u8);
        let run = u16::from_le_bytes([pixels, src[0] << 4 | src[1]]);
        let literal = u16::from_le_bytes([ESCAPE, pixels]);
        *window_mut(dst, 0) = select_unpredictable(as_run, run, literal).to_le_bytes();
        let mut at = 0;
        loop {
            *window_mut(dst, 2 + at) = join_nibbles(window(src, 2 * at));
            at += LANES / 2;
            if at >= select_unpredictable(as_run, 0, count) {
                break;
            }
        }
        dst[2 + count] = 0;
        select_unpredictable(as_run, 2, literal_size(count))
    }
}

impl Unpacking for Rle4 {
    const NIBBLES: bool = true;
    const MAX_LEN: usize = MAX_LEN;
    const REACH: usize = REACH;
    const RUN_BITS: u8 = !ESCAPE;

    #[inline(always)]
    fn other_size(bytes: [u8; 2]) -> Option<usize> {
        mark(bytes)
    }

    #[inline(always)]
    fn header([first, second]: [u8; 2]) -> Header {
        header(first, second, usize::from(second).div_ceil(2))
    }

    #[inline(always)]
    fn run<S: Simd>(s: S, packet: &[u8]) -> Option<S::V> {
        let pair = *packet.get(1)?;
        Some(repeat(s, [pair >> 4, pair & 15]))
    }

    #[inline(always)]
    fn literal<S: Simd>(s: S, packet: &[u8], at: usize) -> Option<S::V> {
        Some(s.load(&split_nibbles(chunk_at(packet, 2 + at / 2)?)))
    }
}

/// Splits each byte into its high nibble and its low nibble. The loop is written so that the
/// compiler turns it into vector shuffles.
#[inline(always)]
fn split_nibbles(bytes: &[u8; LANES / 2]) -> [u8; LANES] {
    let mut nibbles = [0; LANES];
    for (pair, &byte) in nibbles.as_chunks_mut().0.iter_mut().zip(bytes) {
        *pair = ((u16::from(byte) >> 4 | u16::from(byte) << 8) & 0x0F0F).to_le_bytes();
    }
    nibbles
}

/// The reverse of [`split_nibbles`].
#[inline(always)]
fn join_nibbles(nibbles: &[u8; LANES]) -> [u8; LANES / 2] {
    let mut bytes = [0; LANES / 2];
    for (byte, &pair) in bytes.iter_mut().zip(nibbles.as_chunks().0) {
        let pair = u16::from_le_bytes(pair);
        *byte = (pair << 4 | pair >> 8) as u8;
    }
    bytes
}

#[inline(always)]
fn literal_size(index_bytes: usize) -> usize {
    (2 + index_bytes + 1) & !1
}

#[inline(always)]
fn mark(bytes: [u8; 2]) -> Option<usize> {
    (u16::from_be_bytes(bytes) <= u16::from_be_bytes([ESCAPE, DELTA])).then_some(0)
}

/// Parses a packet's first two bytes. `index_bytes` is the size of the pixels if it is a literal.
#[inline(always)]
fn header(first: u8, second: u8, index_bytes: usize) -> Header {
    let is_run = first != ESCAPE;
    Header {
        len: select_unpredictable(is_run, first, second).into(),
        is_run,
        values: 2 - usize::from(is_run),
        size: select_unpredictable(is_run, 2, literal_size(index_bytes)),
    }
}
