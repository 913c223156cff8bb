//! Writes and reads the counts of binary RLE, either with Huffman codes or with fixed widths.
//!
//! Each encoder returns the number of bytes that it wrote. Each decoder fills `bits`, and returns
//! the number of bytes that it read.

use crate::entropy::bits::{BitReader, BitWriter};
use crate::entropy::{huffman, varint};
use crate::kernel::bitruns::{RunWriter, for_each_count, put_counts};
use crate::simd::{Simd, dispatch};
use crate::work::{Work, size_for};
use crate::{Error, Result};

/// The largest count under Huffman codes.
const MAX_COUNT: u64 = 255;
/// The most pairs that the format allows in a block. A pair is a count of zeros and a count of
/// ones.
const MAX_PAIRS: usize = 1 << 16;
/// How many pairs the encoder puts in a block. A block must be long enough to pay for its two
/// Huffman tables. It should also be short, because the run lengths differ widely between planes.
const PAIRS: usize = 1 << 13;

pub(super) const WORK_SIZE: usize = size_for::<u8>(2 * MAX_PAIRS);

pub(super) fn encode_huffman(bits: &[u8], dst: &mut [u8], work: &mut [u8]) -> Result<usize> {
    let block = Work::new(work, WORK_SIZE)?.take(2 * PAIRS)?;
    dispatch!(|s| write_blocks(s, bits, block, dst))
}

#[inline(always)]
fn write_blocks<S: Simd>(s: S, bits: &[u8], block: &mut [u8], dst: &mut [u8]) -> Result<usize> {
    let (block, mut at, mut held) = (&mut block[..2 * PAIRS], 0, 0);
    for_each_count(
        s,
        bits,
        0..8 * bits.len() as u64,
        MAX_COUNT,
        #[inline(always)]
        |count| {
            block[slot(held)] = count as u8;
            held = (held + 1) % (2 * PAIRS);
            if held == 0 {
                at += write_block(block, PAIRS, &mut dst[at..])?;
            }
            Ok(())
        },
    )?;
    if held > 0 {
        // If the last pair has only its count of zeros, complete it with a count of 0 ones.
        block[slot(held)] = 0;
        at += write_block(block, held.div_ceil(2), &mut dst[at..])?;
    }
    Ok(at)
}

/// Returns the position of count number `index` in a block. Counts of zeros go in the first half,
/// and counts of ones in the second.
#[inline(always)]
const fn slot(index: usize) -> usize {
    index % 2 * PAIRS + index / 2
}

#[cold]
#[inline(never)]
fn write_block(block: &[u8], pairs: usize, dst: &mut [u8]) -> Result<usize> {
    let mut at = varint::write(pairs, dst)?;
    for counts in block.chunks(PAIRS) {
        at += huffman::encode(&counts[..pairs], &mut dst[at..], huffman::FAST_BITS)?;
    }
    Ok(at)
}

pub(super) fn decode_huffman(src: &[u8], bits: &mut [u8], work: &mut [u8]) -> Result<usize> {
    let block = Work::new(work, WORK_SIZE)?.take(2 * MAX_PAIRS)?;
    let (mut rest, total) = (src, 8 * bits.len() as u64);
    dispatch!(|_s| {
        let mut out = RunWriter::new(bits);
        while out.len() < total {
            let (zeros, ones) = read_block(&mut rest, block)?;
            for (&zeros, &ones) in zeros.iter().zip(ones) {
                out.push(false, zeros.into());
                out.push(true, ones.into());
            }
        }
        if out.len() == total { out.finish() } else { Err(Error::Corrupt) }
    })?;
    Ok(src.len() - rest.len())
}

/// Reads a block from the front of `src`, and returns its counts of zeros and its counts of ones.
#[inline(never)]
fn read_block<'a>(src: &mut &[u8], block: &'a mut [u8]) -> Result<(&'a [u8], &'a [u8])> {
    let pairs = match varint::read(src) {
        Ok(pairs @ 1..=MAX_PAIRS) => pairs,
        Err(Error::Truncated) => return Err(Error::Truncated),
        _ => return Err(Error::Corrupt),
    };
    let (zeros, ones) = block[..2 * pairs].split_at_mut(pairs);
    for counts in [&mut *zeros, &mut *ones] {
        *src = &src[huffman::decode(src, counts)?..];
    }
    // Reject pairs of two zero counts. They add no output, so a short stream could use them to keep
    // the decoder busy for a very long time.
    let least =
        zeros.iter().zip(&*ones).fold(u8::MAX, |least, (zeros, ones)| least.min(zeros | ones));
    if least > 0 { Ok((zeros, ones)) } else { Err(Error::Corrupt) }
}

pub(super) fn encode_fixed(bits: &[u8], dst: &mut [u8], count_bits: [u8; 8]) -> Result<usize> {
    let (plane_len, room) = (bits.len() as u64, dst.len());
    dispatch!(|s| {
        let mut out = BitWriter::new(dst);
        for (plane, width) in (0..).zip(count_bits.into_iter().rev()) {
            put_counts(s, bits, plane * plane_len..(plane + 1) * plane_len, width, &mut out)?;
            // Stop once the output has overflowed. The length of one plane's counts fits in a
            // 32-bit `usize`, but the length of all eight might not.
            if out.len() > room {
                break;
            }
        }
        out.finish()
    })
}

pub(super) fn decode_fixed(src: &[u8], bits: &mut [u8], count_bits: [u8; 8]) -> Result<usize> {
    let plane_len = bits.len() as u64;
    dispatch!(|_s| {
        let (mut input, mut out) = (BitReader::new(src), RunWriter::new(bits));
        for width in count_bits.into_iter().rev() {
            let (end, mut bit) = (out.len() + plane_len, false);
            while out.len() < end && !input.overran() {
                out.push(bit, input.read(width.into()));
                bit = !bit;
            }
            if out.len() != end {
                return Err(if input.overran() { Error::Truncated } else { Error::Corrupt });
            }
        }
        input.finish()?;
        out.finish().and(Ok(src.len()))
    })
}
