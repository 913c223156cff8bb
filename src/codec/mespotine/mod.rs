//! Mespotine RLE (Meo Mespotine, 2015): only the byte values whose runs pay for it get counts.
//!
//! A stream is a 32-byte list of those values, then the data, with no length and no end mark.
//! An unlisted value is copied. A run of L copies of a listed value is the value, `(L-1)/255`
//! bytes `FF`, and `(L-1) % 255`. A value is listed when that saves bytes over all its runs, so a
//! stream is at most 32 bytes longer than its input. The layout is the one that bzip3 uses.
//!
//! ```
//! let mut packed = [0; 64];
//! let len = rlekit::mespotine::encode(b"AAAABBCCCDB", &mut packed)?;
//! assert_eq!(&packed[32..len], b"A\x03BBC\x02DB");
//! # Ok::<(), rlekit::Error>(())
//! ```
//!
//! [`encode_rows`] codes each row of a picture apart, under one list. For rows that come one at a
//! time, make the list with a [`Survey`], store it once, and use [`encode_row`].
//! [`Encoder`] and [`Decoder`] take a stream in pieces, and with the feature `std`, `IoWriter` and
//! `IoReader` take it through `std::io`.
//!
//! # Which code runs
//!
//! Every path gives the same bytes. "Vectors" are SSE4.1, AVX2, AVX-512, NEON and wasm's simd128.
//!
//! | Job | With vectors | Without |
//! | --- | --- | --- |
//! | Encoding over 3.5 KiB under the best list, from rows without gaps | `tokens/`, and its noise as below | as below |
//! | Choosing the list for up to 2 KiB | `short_list.rs` | the same |
//! | Choosing it for anything else | `list.rs` | the same |
//! | Encoding under a known list | `by_runs.rs` | `plain.rs` |
//! | Measuring, and `raster`'s two streams | `apart.rs` | `plain.rs` |
//! | Decoding | the kernel `unfold`; then a plain loop, if `dst` is full | that plain loop, in `decode.rs` |
//!
//! A row that is one run of up to 255 bytes takes none of these, in either direction. The small build
//! takes only the plain loops, and chooses the list in `plain.rs` too.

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

/// The bytes of a [`List`].
pub const LIST_LEN: usize = 32;

/// The values that get counts: value v is bit `v & 7` of byte `v >> 3`.
pub type List = [u8; LIST_LEN];

/// The count that stands for 255 more copies and is followed by another count.
pub(crate) const MORE: u8 = 0xFF;

/// The most bytes that [`encode`] gives for `len` bytes.
pub const fn bound(len: usize) -> Result<usize> {
    match len.checked_add(LIST_LEN) {
        Some(bound) => Ok(bound),
        None => Err(Error::Limit),
    }
}

/// Writes the best list for `src` and then `src` under it, and gives the length.
pub fn encode(src: &[u8], dst: &mut [u8]) -> Result<usize> {
    let (list, body) = dst.split_first_chunk_mut().ok_or(Error::DstTooSmall)?;
    if SMALL || src.len() <= tokens::MIN_LEN {
        // A blank row is common, and starting the kernels would take most of its time.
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

/// Exactly what [`encode`] would give, without writing it.
pub fn encoded_size(src: &[u8]) -> usize {
    LIST_LEN + row_encoded_size(src, &choose_list(src))
}

/// Restores a whole stream, and gives the length. A stream cut between two runs is a valid,
/// shorter stream: compare the length with the one that you expect.
pub fn decode(src: &[u8], dst: &mut [u8]) -> Result<usize> {
    let (list, body) = src.split_first_chunk().ok_or(Error::Truncated)?;
    decode_row(body, dst, list)
}

/// Exactly what [`decode`] would give, without writing it.
pub fn decoded_size(src: &[u8]) -> Result<usize> {
    let (list, body) = src.split_first_chunk().ok_or(Error::Truncated)?;
    let (size, is_cut) = decode::measure(list, body);
    let size = usize::try_from(size).map_err(|_| Error::Limit)?;
    if is_cut { Err(Error::Truncated) } else { Ok(size) }
}

crate::vec::vec_verbs!(bytes);

/// Room that is enough for [`encode_row`] on `len` bytes, under any list. Never 0.
pub const fn row_bound(len: usize) -> Result<usize> {
    match len.checked_mul(2) {
        Some(doubled) => Ok(doubled + 1),
        None => Err(Error::Limit),
    }
}

/// Writes `src` under a list that is stored elsewhere, and gives the length.
pub fn encode_row(src: &[u8], dst: &mut [u8], list: &List) -> Result<usize> {
    if !SMALL && *list == [0; LIST_LEN] {
        return copy(src, dst);
    }
    encode::whole(list, src, dst)
}

/// Exactly what [`encode_row`] would give, without writing it.
pub fn row_encoded_size(src: &[u8], list: &List) -> usize {
    let (values, counts) = split(list, src, &mut [], &mut []);
    values + counts
}

/// Restores what [`encode_row`] wrote under the same list, and gives the length.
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
