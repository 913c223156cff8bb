//! Mespotine RLE (Meo Mespotine, 2015): run-length coding of only those byte values that gain from
//! it.
//!
//! A stream is a 32-byte *list*, which is a bitmap of those values, followed by the data. It has no
//! length field and no end marker. A byte whose value is not listed is copied. A run of L bytes of
//! a listed value is written as the value and its *counts*: `(L-1)/255` bytes `FF`, and then the
//! byte `(L-1) % 255`. This is the layout that bzip3 uses.
//!
//! The encoder lists a value only if that saves bytes over all the value's runs together. A stream
//! is therefore at most 32 bytes longer than its input.
//!
//! ```
//! let mut packed = [0; 64];
//! let len = rlekit::mespotine::encode(b"AAAABBCCCDB", &mut packed)?;
//! assert_eq!(&packed[32..len], b"A\x03BBC\x02DB");
//! # Ok::<(), rlekit::Error>(())
//! ```
//!
//! | To code | Use |
//! | --- | --- |
//! | a buffer | [`encode()`], [`decode()`] |
//! | a picture, each row separately under one list | [`encode_rows`], [`decode_rows`] |
//! | one row at a time, under a list that you store once | [`Survey`] for the list, [`encode_row`], [`decode_row`] |
//! | a stream that arrives in pieces | [`Encoder`], [`Decoder`] |
//! | through `std::io`, with the feature `std` | `IoWriter`, `IoReader` |
//!
//! # Which code runs
//!
//! Every path produces the same bytes. "Vectors" means SSE4.1, AVX2, AVX-512, NEON or wasm's
//! simd128.
//!
//! | Job | With vectors | Without |
//! | --- | --- | --- |
//! | Choosing the list and encoding, for over 3.5 KiB without gaps | `tokens/`; noise as below | as below |
//! | Choosing the list for up to 2 KiB | `short_list.rs`, or `list.rs` if that gives up | the same |
//! | Choosing the list for any other input | `list.rs` | the same |
//! | Encoding under a known list | `by_runs.rs` | `plain.rs` |
//! | The encoded size, and `raster`'s two streams | `apart.rs` | `plain.rs` |
//! | Decoding | `kernel/unfold`; if `dst` runs out, then the plain loop | the plain loop in `decode.rs` |
//!
//! Input that is a single run of up to 255 bytes, such as a blank row, has a shortcut in both
//! directions. The small build uses only the plain loops, and also chooses the list in `plain.rs`.

mod apart;
mod by_runs;
mod decode;
mod encode;
#[cfg(feature = "std")]
mod io;
mod list;
mod plain;
mod rows;
mod short_list;
mod stream;
mod tokens;

pub(crate) use apart::split;
pub(crate) use decode::{Resumable, find_counts, long_run};
#[cfg(feature = "std")]
pub use io::{IoReader, IoWriter};
pub use list::Survey;
pub(crate) use list::choose_list;
pub use rows::{RowOptions, decode_rows, encode_rows, rows_bound};
#[cfg(feature = "capi")]
pub(crate) use rows::{decode_picture, encode_picture};
pub use stream::{Decoder, Encoder, Progress};
pub(crate) use tokens::{Findings, measure};

use super::copy;
use crate::kernel::runs::run_len;
use crate::{Error, Result, SMALL};

/// The size of a [`List`] in bytes.
pub const LIST_LEN: usize = 32;

/// The set of byte values whose runs get counts. Value v is bit `v & 7` of byte `v >> 3`.
pub type List = [u8; LIST_LEN];

/// The count that stands for 255 more copies and is followed by another count.
pub(crate) const MORE: u8 = 0xFF;

/// The largest size that [`encode()`] can produce from `len` bytes.
pub const fn bound(len: usize) -> Result<usize> {
    match len.checked_add(LIST_LEN) {
        Some(bound) => Ok(bound),
        None => Err(Error::Limit),
    }
}

/// Chooses the best list for `src`, and writes the list and the encoded data. Returns the length.
pub fn encode(src: &[u8], dst: &mut [u8]) -> Result<usize> {
    let (list, body) = dst.split_first_chunk_mut().ok_or(Error::DstTooSmall)?;
    if SMALL || src.len() <= tokens::MIN_LEN {
        // A blank row is common, and for one run the kernels' setup would take most of the time.
        if !SMALL
            && let ([value, ..], 3..=255, Some(run)) = (src, src.len(), body.first_chunk_mut())
            && run_len(src, *value) == src.len()
        {
            (*list, *run) = ([0; _], [*value, src.len() as u8 - 1]);
            list[usize::from(value >> 3)] = 1 << (value & 7);
            return Ok(LIST_LEN + run.len());
        }
        *list = choose_list(src);
        return Ok(LIST_LEN + encode_row(src, body, list)?);
    }
    let len;
    (*list, len) = tokens::encode(&mut encode::Rows::one(src), body)?;
    if len <= body.len() { Ok(LIST_LEN + len) } else { Err(Error::DstTooSmall) }
}

/// Returns the exact length that [`encode()`] would produce, without writing anything.
pub fn encoded_size(src: &[u8]) -> usize {
    LIST_LEN + row_encoded_size(src, &choose_list(src))
}

/// Decodes a whole stream, and returns the decoded length. A stream that is cut between two runs is
/// a valid, shorter stream, so compare the length with the one that you expect.
pub fn decode(src: &[u8], dst: &mut [u8]) -> Result<usize> {
    let (list, body) = src.split_first_chunk().ok_or(Error::Truncated)?;
    decode_row(body, dst, list)
}

/// Returns the exact length that [`decode()`] would produce, without writing anything.
pub fn decoded_size(src: &[u8]) -> Result<usize> {
    let (list, body) = src.split_first_chunk().ok_or(Error::Truncated)?;
    let (size, is_cut) = decode::measure(list, body);
    let size = usize::try_from(size).map_err(|_| Error::Limit)?;
    if is_cut { Err(Error::Truncated) } else { Ok(size) }
}

crate::vec::vec_verbs!(bytes);

/// A buffer size that is enough for [`encode_row`] on `len` bytes, under any list. It is never 0.
pub const fn row_bound(len: usize) -> Result<usize> {
    match len.checked_mul(2) {
        Some(doubled) => Ok(doubled + 1),
        None => Err(Error::Limit),
    }
}

/// Encodes `src` under `list`, without writing the list. Returns the length.
pub fn encode_row(src: &[u8], dst: &mut [u8], list: &List) -> Result<usize> {
    if !SMALL && *list == [0; LIST_LEN] {
        return copy(src, dst);
    }
    encode::whole(list, src, dst)
}

/// Returns the exact length that [`encode_row`] would produce, without writing anything.
pub fn row_encoded_size(src: &[u8], list: &List) -> usize {
    let (values, counts) = split(list, src, &mut [], &mut []);
    values + counts
}

/// Decodes what [`encode_row`] wrote under the same list. Returns the decoded length.
pub fn decode_row(src: &[u8], dst: &mut [u8], list: &List) -> Result<usize> {
    if !SMALL && *list == [0; LIST_LEN] {
        return copy(src, dst);
    }
    decode::whole(list, src, dst)
}

#[inline(always)]
pub(crate) fn is_listed(list: &List, value: u8) -> bool {
    list[usize::from(value >> 3)] >> (value & 7) & 1 == 1
}
