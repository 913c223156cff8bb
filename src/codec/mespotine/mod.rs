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

mod batches;
mod by_runs;
mod decode;
mod encode;
#[cfg(feature = "std")]
mod io;
mod list;
mod rows;
mod short_list;
mod stream;

pub(crate) use decode::long_run;
pub(crate) use encode::split;
#[cfg(feature = "std")]
pub use io::{IoReader, IoWriter};
pub use list::Survey;
pub(crate) use list::{choose_list, values_with_runs};
pub use rows::{RowOptions, decode_rows, encode_rows, rows_bound};
#[cfg(feature = "capi")]
pub(crate) use rows::{decode_picture, encode_picture};
pub use stream::{Decoder, Encoder, Progress};

use super::copy;
use crate::{Error, Result};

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
    *list = choose_list(src);
    Ok(LIST_LEN + encode_row(src, body, list)?)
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
    if *list == [0; LIST_LEN] {
        return copy(src, dst);
    }
    encode::whole(list, src, dst)
}

/// Exactly what [`encode_row`] would give, without writing it.
pub fn row_encoded_size(src: &[u8], list: &List) -> usize {
    encode::size(list, src)
}

/// Restores what [`encode_row`] wrote under the same list, and gives the length.
pub fn decode_row(src: &[u8], dst: &mut [u8], list: &List) -> Result<usize> {
    if *list == [0; LIST_LEN] {
        return copy(src, dst);
    }
    match decode::whole_runs(list, src, dst) {
        (read, len) if read == src.len() => Ok(len),
        (read, len) => {
            Err(cause_of_stop(src.get(read..).unwrap_or_default(), dst.len() - len, list))
        }
    }
}

/// Why `rest`, which starts at a value, did not decode into `room` bytes.
#[cold]
fn cause_of_stop(rest: &[u8], room: usize, list: &List) -> Error {
    match decode::measure(list, rest) {
        (size, true) if size <= room as u64 => Error::Truncated,
        _ => Error::DstTooSmall,
    }
}

#[inline(always)]
pub(crate) fn is_listed(list: &List, value: u8) -> bool {
    list[usize::from(value >> 3)] >> (value & 7) & 1 == 1
}
