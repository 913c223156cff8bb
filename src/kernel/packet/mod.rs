//! What PackBits and its relatives share. Each cuts a row into packets: a run is a count and one
//! value, and a literal is a count and that many values. A format says how a packet is spelled.
//!
//! The kernels move whole vectors, so they reach past the bytes that they mean to read and write.
//! [`Writer`] and [`Reader`] let them do so only where that is allowed.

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

/// What one call of a kernel did.
#[derive(Clone, Copy)]
pub(crate) struct Moved {
    pub read: usize,
    pub written: usize,
}

/// The bound of `count` rows of at most `each` bytes, and `extra` more. Never 0, which to C is
/// an error.
pub(crate) fn total_bound(count: usize, each: usize, extra: usize) -> Result<usize> {
    let total = count.checked_mul(each).and_then(|bytes| bytes.checked_add(extra));
    Ok(total.ok_or(Error::Limit)?.max(1))
}

/// The bytes of the whole units in a vector.
const fn span(unit: usize) -> usize {
    LANES / unit * unit
}

/// The mask of the first lane of each unit.
const fn unit_starts(unit: usize) -> u64 {
    let (mut mask, mut lane) = (0, 0);
    while lane < LANES {
        mask |= 1 << lane;
        lane += unit;
    }
    mask
}
