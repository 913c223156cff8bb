//! Mespotine RLE with counts for single bytes: the last proposal in Meo Mespotine's paper (2015).
//!
//! In plain Mespotine, each listed byte that is not part of a run costs a count of 0. Here one
//! count can cover that byte and the next few, which are then copied as literals. The paper gives
//! no layout, so this one is rlekit's own: a byte S, Mespotine's list of 32 bytes, and the data. An
//! unlisted value is copied, and a listed value is followed by a count c:
//!
//! | c | Meaning |
//! | --- | --- |
//! | below S | a run of c + 1 bytes |
//! | S to 254 | the value once, then the c - S + 1 literal bytes that follow the count |
//! | 255 | plain Mespotine counts follow, and the run is S bytes longer than they say |
//!
//! With S = 255 the format is plain Mespotine. The encoder writes the shorter of two candidates: S
//! = 255, or S = 128 with every value listed that has a run of three or more. The data of the
//! second is never longer than PackBits.
//!
//! ```
//! let (data, mut packed) = (b"AAAAAAAABABABABABABAAAAAAAA", [0; 64]);
//! let len = rlekit::mespotine_singles::encode(data, &mut packed)?;
//! assert_eq!(&packed[33..len], b"A\x07BA\x88BABABABABA\x07");
//! # Ok::<(), rlekit::Error>(())
//! ```

use super::mespotine::{self, Findings, LIST_LEN, List, MORE, is_listed, long_run};
use crate::kernel::expand::{self, Room, window_of};
use crate::kernel::long_runs::for_each_long_run;
use crate::simd::{LANES, Output, Simd, dispatch, first_lanes};
use crate::{Error, Result};

const HEADER_LEN: usize = 1 + LIST_LEN;
/// The S that the encoder writes when it uses counts for single bytes.
const SPLIT: u8 = 128;
/// The most single bytes that one count can cover, including the listed value before it.
const MAX_SINGLES: usize = (MORE - SPLIT) as usize + 1;

/// The largest size that [`encode`] can produce from `len` bytes.
pub const fn bound(len: usize) -> Result<usize> {
    match len.checked_add(HEADER_LEN) {
        Some(bound) => Ok(bound),
        None => Err(Error::Limit),
    }
}

/// Encodes `src`, and returns the length.
pub fn encode(src: &[u8], dst: &mut [u8]) -> Result<usize> {
    let (split, stream) = dst.split_first_mut().ok_or(Error::DstTooSmall)?;
    let (list, body) = stream.split_first_chunk_mut().ok_or(Error::DstTooSmall)?;
    let Findings { with_runs, list: plain_list, len: plain_len } = mespotine::measure(src, body)?;
    (*split, *list) = (SPLIT, with_runs);
    let mut len = encode_with_singles(list, src, body);
    if plain_len <= len {
        (*split, *list) = (MORE, plain_list);
        len = mespotine::encode_row(src, body, list)?;
    }
    if len <= body.len() { Ok(HEADER_LEN + len) } else { Err(Error::DstTooSmall) }
}

/// Decodes a whole stream, and returns the decoded length. A stream that is cut between two runs is
/// a valid, shorter stream, so compare the length with the one that you expect.
pub fn decode(src: &[u8], dst: &mut [u8]) -> Result<usize> {
    let (split, list, body) = parts(src)?;
    if split == MORE {
        return mespotine::decode_row(body, dst, list);
    }
    let (len, read) = dispatch!(every_level, |s| expand::fill(
        s,
        dst,
        0,
        #[inline(always)]
        |read, room| expand(s, (split, list), body, read, room).is_some(),
    ));
    if read == body.len() { Ok(len) } else { decoded_size(src).and(Err(Error::DstTooSmall)) }
}

/// Returns the exact length that [`decode`] would produce, without writing anything.
pub fn decoded_size(src: &[u8]) -> Result<usize> {
    let (split, list, mut rest) = parts(src)?;
    let mut size = 0_usize;
    while let Some(&value) = rest.split_off_first() {
        let (len, counts) = match is_listed(list, value) {
            true => Count::read(split, rest).ok_or(Error::Truncated)?.sizes(),
            false => (1, 0),
        };
        rest = rest.get(counts..).ok_or(Error::Truncated)?;
        size = size.checked_add(len).ok_or(Error::Limit)?;
    }
    Ok(size)
}

crate::vec::vec_verbs!(bytes);

/// Splits a stream into S, the list and the data.
fn parts(src: &[u8]) -> Result<(u8, &List, &[u8])> {
    let ([split, list @ ..], body) =
        src.split_first_chunk::<HEADER_LEN>().ok_or(Error::Truncated)?;
    Ok((*split, list, body))
}

/// What follows a listed value.
enum Count<'a> {
    /// The run's length, and the number of count bytes.
    Run(usize, usize),
    /// The literal bytes that follow the count.
    Singles(&'a [u8]),
}

impl<'a> Count<'a> {
    /// Reads the count at the front of `src`. Returns `None` if `src` is truncated.
    #[inline(always)]
    fn read(split: u8, src: &'a [u8]) -> Option<Self> {
        let (&count, rest) = src.split_first()?;
        if count < split {
            Some(Self::Run(usize::from(count) + 1, 1))
        } else if count < MORE {
            rest.get(..=usize::from(count - split)).map(Self::Singles)
        } else {
            long_run(rest).map(|(len, size)| Self::Run(len.saturating_add(split.into()), size + 1))
        }
    }

    /// Returns the decoded length, including the value, and the number of input bytes after the
    /// value.
    #[inline(always)]
    fn sizes(&self) -> (usize, usize) {
        match *self {
            Self::Run(len, size) => (len, size),
            Self::Singles(bytes) => (1 + bytes.len(), 1 + bytes.len()),
        }
    }
}

/// Decodes from `src[*read..]`, and advances `read`. Returns `None` if `room` runs out or the input
/// is truncated.
#[inline(always)]
fn expand<S: Simd>(
    s: S,
    (split, list): (u8, &List),
    src: &[u8],
    read: &mut usize,
    room: &mut Room<'_>,
) -> Option<()> {
    let (set, mut spare) = (s.set(list), [0; _]);
    while let Some(rest @ &[value, ref after @ ..]) = src.get(*read..) {
        if !is_listed(list, value) {
            let window = window_of(s, rest, &mut spare);
            let ends = s.member(&set, s.load_at(window, 0)) | !first_lanes(rest.len());
            let len = ends.trailing_zeros() as usize;
            room.literal(s, window, 0, len)?;
            *read += len;
            continue;
        }
        let count = Count::read(split, after)?;
        let (len, size) = count.sizes();
        match count {
            Count::Run(..) => room.repeat(s, value, len)?,
            // Copy the count and the literals together, and then overwrite the count with the
            // value.
            Count::Singles(_) => room.copy_with_first(s, value, after, len)?,
        }
        *read += 1 + size;
    }
    Some(())
}

/// Encodes with S = [`SPLIT`]. Returns the full length, even if it does not fit.
fn encode_with_singles(list: &List, src: &[u8], dst: &mut [u8]) -> usize {
    dispatch!(every_level, |s| {
        let (mut out, mut from) = (Output::new(dst), 0);
        let _ = for_each_long_run(
            s,
            src,
            (0, 0),
            #[inline(always)]
            |start, end| {
                write_between_runs(s, list, src, from..start, &mut out);
                write_run(*src.get(start).ok_or(Error::BadArgument)?, end - start, &mut out);
                from = end;
                Ok(())
            },
        );
        write_between_runs(s, list, src, from..src.len(), &mut out);
        out.len()
    })
}

#[inline(always)]
fn write_run(value: u8, len: usize, out: &mut Output<'_>) {
    out.push_if(true, value);
    let (mut count, mut step) = (len - 1, usize::from(SPLIT));
    while count >= step {
        out.push_if(true, MORE);
        (count, step) = (count - step, MORE.into());
    }
    out.push_if(true, count as u8);
}

/// Encodes `src[at..end]`, which contains no run of three or more.
#[inline(always)]
fn write_between_runs<S: Simd>(
    s: S,
    list: &List,
    src: &[u8],
    core::ops::Range { start: mut at, end }: core::ops::Range<usize>,
    out: &mut Output<'_>,
) {
    while let Some([value, after @ ..]) = src.get(at..end) {
        if !is_listed(list, *value) {
            let listed = s.member(&s.set(list), s.load_partial(src.get(at..).unwrap_or_default()));
            let len = (listed.trailing_zeros() as usize).min(end - at).min(LANES);
            out.copy(s, src, at, len);
            at += len;
        } else if after.first().is_none_or(|next| next == value) {
            write_run(*value, 1 + after.len().min(1), out);
            at += 1 + after.len().min(1);
        } else {
            let more = after.len().min(MAX_SINGLES - 1);
            out.push_if(true, *value);
            out.push_if(true, SPLIT + (more - 1) as u8);
            out.copy(s, src, at + 1, more);
            at += 1 + more;
        }
    }
}
