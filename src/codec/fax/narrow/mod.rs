//! Rows with AVX2, as lists of changes of 16 bits each.
//!
//! A list is [`FIRST`] zeros, the changes in strictly rising order, and then sentinels from the width
//! on. Wider pages and other CPUs use the lists of `changes`, and give the same results.

mod list;
mod paint;
mod read;
mod reader;
mod slots;
mod steps;
mod writer;

pub(super) use {reader::Reader, writer::Writer};

use super::input::rare;
use crate::simd::Avx2;

/// The index of a list's first change. A change to black has an even index.
const FIRST: usize = 8;
/// Shorter rows leave most of each vector empty.
const MIN_WIDTH: u32 = 64;
/// The widest row whose sentinels, and a run past them, fit in 15 bits.
const MAX_WIDTH: u32 = 32_000;

/// The proof that rows of this width can be coded here.
#[inline(always)]
pub(super) fn for_width(width: u32) -> Option<Avx2> {
    Avx2::in_use().filter(|_| (MIN_WIDTH..=MAX_WIDTH).contains(&width))
}
