//! The encoder and decoder that PackBits, PDF, TGA, PCX, BMP and DICOM share.
//!
//! These formats split a row into *packets*. A *run* is a count and one value to repeat. A
//! *literal* is a count and that many values to copy. One value is called a *unit*, and has 1 to 4
//! bytes. A format describes its packets by implementing [`Packing`] and [`Unpacking`].
//!
//! | Module | Job |
//! | --- | --- |
//! | `finder` | the encoding kernel, which splits a row into packets |
//! | `burst` | the decoding kernel |
//! | `tail` | decodes packets near the end of a buffer |
//! | `writer`, `reader` | call the kernels, and handle the ends of buffers |
//! | `picture` | decodes all the rows of a picture, and reports repairs |
//!
//! The kernels load and store whole 64-byte vectors, so they touch more bytes than a packet has.
//! The most that one step can touch is the kernel's *reach*. [`Writer`] and [`Reader`] make sure
//! that these extra bytes always lie inside a buffer that the kernel may use.

mod burst;
mod finder;
mod picture;
mod reader;
mod tail;
mod unpacking;
mod writer;

pub(crate) use finder::{Packing, copy_wide};
pub(crate) use picture::{decode_rows, end_early, end_row, fill_rows};
pub(crate) use reader::{Open, Reader};
pub(crate) use unpacking::{Header, Row, Unpacking, repeat};
pub(crate) use writer::{Encoder, Writer, encode_rows};

use crate::{Error, Result, simd::LANES};

/// The numbers of bytes that one call of a kernel consumed and produced.
#[derive(Clone, Copy)]
pub(crate) struct Moved {
    pub read: usize,
    pub written: usize,
}

/// Returns `count * each + extra`, the bound for `count` rows of at most `each` bytes. The result
/// is at least 1, because the C API uses a bound of 0 to signal an error.
pub(crate) fn total_bound(count: usize, each: usize, extra: usize) -> Result<usize> {
    let total = count.checked_mul(each).and_then(|bytes| bytes.checked_add(extra));
    Ok(total.ok_or(Error::Limit)?.max(1))
}

/// Returns how many bytes of a vector are filled by whole units: 63 for 3-byte units.
const fn span(unit: usize) -> usize {
    LANES / unit * unit
}

/// Returns a mask of the lanes in which a unit starts.
const fn unit_starts(unit: usize) -> u64 {
    let (mut mask, mut lane) = (0, 0);
    while lane < LANES {
        mask |= 1 << lane;
        lane += unit;
    }
    mask
}
