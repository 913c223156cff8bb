//! Bit-level Mespotine RLE (Meo Mespotine, 2015), for bilevel pictures.
//!
//! The input is a string of bits, high bit of each byte first. The output is packed low bit first:
//!
//! - The stream starts with the *list*: one bit for the value 0, and one for the value 1. If the
//!   bit is set, that value is *listed*, and its runs are written with counts.
//! - A bit of an unlisted value is copied.
//! - A run of L bits of a listed value is written as that bit, followed by 7-bit fields that add up
//!   to L - 1. There are `(L-1) / 127` fields that hold 127, and then one that holds `(L-1) % 127`.
//! - The last byte is padded with zeros. The stream does not store the number of bits.
//!
//! A value is listed only if that saves bits, so the output is at most 2 bits longer than the
//! input.
//!
//! For example, 160 zero bits become the list 1, 0, then the bit 0, then the fields 127 and 32:
//!
//! ```
//! let mut stream = [0; 3];
//! rlekit::mespotine_bits::encode(&[0; 20], &mut stream, 160)?;
//! assert_eq!(stream, [0xF9, 0x83, 0x00]);
//! # Ok::<(), rlekit::Error>(())
//! ```

mod fields;

use crate::kernel::bitruns::{RunWriter, Tally, for_each_run, word_of};
use crate::simd::{Simd, dispatch};
use crate::{Error, Result};
use fields::{MAX_BITS, Reader, Writer, ones};

const LIST_BITS: u64 = 2;
const FIELD_BITS: u64 = 7;
/// The value of a *full* field, which is always followed by another field.
const FULL: u64 = 127;

/// Whether each bit value, 0 and 1, is listed.
type List = [bool; 2];
const NONE_LISTED: List = [false; 2];

/// Returns an output size in bytes that is always enough to [`encode`] `bits` bits.
pub fn bound(bits: u64) -> Result<usize> {
    bytes_for(bits.checked_add(LIST_BITS).ok_or(Error::Limit)?)
}

/// Encodes the first `bits` bits of `src`, and returns the number of bytes written. Any further
/// bits are ignored. Returns [`Error::BadArgument`] if `src` has too few bits.
pub fn encode(src: &[u8], dst: &mut [u8], bits: u64) -> Result<usize> {
    let src = bytes_for(bits).ok().and_then(|len| src.get(..len)).ok_or(Error::BadArgument)?;
    dispatch!(|s| {
        let list = best_list(s, src, bits)?;
        let mut out = Writer::new(dst);
        out.put(u64::from(list[0]) | u64::from(list[1]) << 1, LIST_BITS);
        if list == NONE_LISTED {
            put_plain(src, bits, &mut out);
        } else {
            put_runs(s, src, bits, list, &mut out)?;
        }
        out.finish()
    })
}

/// Decodes `bits` bits, pads them with zeros to a whole byte, and returns the number of bytes
/// written. Returns [`Error::Truncated`] if the stream holds fewer bits, and [`Error::Corrupt`] if
/// it holds more.
pub fn decode(src: &[u8], dst: &mut [u8], bits: u64) -> Result<usize> {
    let dst = dst.get_mut(..bytes_for(bits)?).ok_or(Error::DstTooSmall)?;
    dispatch!(|_s| {
        let mut input = Reader::new(src);
        match take_list(&mut input)? {
            NONE_LISTED => take_plain(&mut input, bits, dst)?,
            list => take_runs(&mut input, bits, list, dst)?,
        }
        if input.at_end()? { Ok(dst.len()) } else { Err(Error::Corrupt) }
    })
}

/// Returns the decoded size in bytes, assuming that whole bytes were encoded. Pass 8 times this
/// size as the `bits` of [`decode`].
///
/// The exact number of bits cannot be recovered, because the padding looks like up to 7 unlisted
/// zeros. Returns [`Error::Truncated`] if the stream cannot hold a whole number of bytes.
pub fn decoded_size(src: &[u8]) -> Result<usize> {
    let mut input = Reader::new(src);
    let list = take_list(&mut input)?;
    let mut bits = 0_u64;
    while !bits.is_multiple_of(8) || !input.at_end()? {
        // Take single bits near the end, so that the loop can stop at the last whole byte.
        let most = input.left()?.saturating_sub(8).max(1);
        bits += take_run(&mut input, list, most).1;
    }
    bytes_for(bits)
}

fn bytes_for(bits: u64) -> Result<usize> {
    usize::try_from(bits.div_ceil(8)).map_err(|_| Error::Limit)
}

/// Lists each value whose runs take fewer bits with counts than without.
#[inline(always)]
fn best_list<S: Simd>(s: S, src: &[u8], bits: u64) -> Result<List> {
    let tallies = Tally::of(src, bits);
    let list_given = |full_fields: [u64; 2]| {
        [0, 1].map(|value| {
            let Tally { bits, runs } = tallies[value];
            bits > (1 + FIELD_BITS) * runs + FIELD_BITS * full_fields[value]
        })
    };
    // Counting the full fields takes another pass. Skip it if the list is the same for the fewest
    // and for the most full fields possible.
    let at_best = list_given([0; 2]);
    if at_best == list_given(tallies.map(|tally| (tally.bits - tally.runs) / FULL)) {
        return Ok(at_best);
    }
    let mut full_fields = [0; 2];
    for_each_run(
        s,
        src,
        0..bits,
        #[inline(always)]
        |bit, len| {
            if len > FULL {
                full_fields[usize::from(bit)] += (len - 1) / FULL;
            }
            Ok(())
        },
    )?;
    Ok(list_given(full_fields))
}

#[inline(always)]
fn put_plain(src: &[u8], bits: u64, out: &mut Writer) {
    for at in (0..bits).step_by(MAX_BITS as usize) {
        let len = MAX_BITS.min(bits - at);
        out.put(word_of(&src[(at / 8) as usize..]).reverse_bits() & ones(len), len);
    }
}

#[inline(always)]
fn put_runs<S: Simd>(s: S, src: &[u8], bits: u64, list: List, out: &mut Writer) -> Result<()> {
    for_each_run(
        s,
        src,
        0..bits,
        #[inline(always)]
        |bit, len| {
            if !list[usize::from(bit)] || len == 0 {
                out.repeat(bit, len);
            } else if len <= FULL {
                out.put(u64::from(bit) | (len - 1) << 1, 1 + FIELD_BITS);
            } else {
                out.put(bit.into(), 1);
                out.repeat(true, (len - 1) / FULL * FIELD_BITS);
                out.put((len - 1) % FULL, FIELD_BITS);
            }
            Ok(())
        },
    )
}

#[inline(always)]
fn take_list(input: &mut Reader) -> Result<List> {
    let list = [input.peek() & 1 != 0, input.peek() & 2 != 0];
    input.skip(LIST_BITS);
    input.left().and(Ok(list))
}

#[inline(always)]
fn take_plain(input: &mut Reader, mut bits: u64, dst: &mut [u8]) -> Result<()> {
    if input.left()? < bits {
        return Err(Error::Truncated);
    }
    let mut take = || {
        let len = MAX_BITS.min(bits);
        let word = (input.peek() & ones(len)).reverse_bits();
        input.skip(len);
        bits -= len;
        word.to_be_bytes()
    };
    let (steps, rest) = dst.as_chunks_mut::<{ MAX_BITS as usize / 8 }>();
    for step in steps {
        step.copy_from_slice(&take()[..MAX_BITS as usize / 8]);
    }
    rest.copy_from_slice(&take()[..rest.len()]);
    Ok(())
}

#[inline(always)]
fn take_runs(input: &mut Reader, bits: u64, list: List, dst: &mut [u8]) -> Result<()> {
    let mut out = RunWriter::new(dst);
    while out.len() < bits {
        let (bit, len) = take_run(input, list, bits - out.len());
        input.left()?;
        out.push(bit, len);
    }
    if out.len() == bits { out.finish().map(drop) } else { Err(Error::Corrupt) }
}

/// Reads a listed run, or 1 to `most` equal bits of an unlisted value. Returns the bit and the
/// length.
#[inline(always)]
fn take_run(input: &mut Reader, list: List, most: u64) -> (bool, u64) {
    let word = input.peek();
    let bit = word & 1 == 1;
    if list != [true; 2] && !list[usize::from(bit)] {
        let equal = (word ^ u64::from(bit).wrapping_neg() | 1 << MAX_BITS).trailing_zeros();
        let len = most.min(equal.into());
        input.skip(len);
        return (bit, len);
    }
    input.skip(1 + FIELD_BITS);
    let field = word >> 1 & FULL;
    (bit, 1 + field + if field == FULL { take_more_fields(input) } else { 0 })
}

/// Adds up fields, up to and including the first that is not full. A full field is all ones, so
/// counting a word's trailing ones reads several full fields at once.
#[inline(always)]
fn take_more_fields(input: &mut Reader) -> u64 {
    let mut sum = 0;
    loop {
        let word = input.peek();
        let full = u64::from((word & ones(MAX_BITS - FIELD_BITS)).trailing_ones()) / FIELD_BITS;
        let field = word >> (full * FIELD_BITS) & FULL;
        input.skip((full + 1) * FIELD_BITS);
        sum += full * FULL + field;
        if field < FULL {
            return sum;
        }
    }
}
