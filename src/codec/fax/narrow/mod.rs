//! The AVX2 row reader and writer. They are "narrow" because their lists store each changing
//! element in 16 bits, so that a vector holds 16 of them.
//!
//! A list holds [`FIRST`] zeros, then the changing elements in strictly increasing order, then
//! sentinels that are at least the width. Strictly increasing means that a list cannot hold an
//! empty run. Other widths and other CPUs use the wide (32-bit) lists of `changes`, and give the
//! same results.
//!
//! | Direction | Module | Job |
//! | --- | --- | --- |
//! | decode | `reader` | implements `RowReader`, and converts between narrow and wide lists |
//! | | `read`, `steps` | turn codes into a list |
//! | | `paint` | turns a list into pixels |
//! | encode | `list` | turns pixels into a list |
//! | | `writer` | implements `RowWriter`, and turns a list into code words |
//! | | `slots` | packs the code words into the output |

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

/// The index of the first changing element in a list. A change to black has an even index.
const FIRST: usize = 8;
/// Narrower rows would leave most of each vector empty.
const MIN_WIDTH: u32 = 64;
/// The widest row. Its sentinels, and a run that extends past them, must fit in 15 bits.
const MAX_WIDTH: u32 = 32_000;

/// Returns the AVX2 token if this module can handle rows of this width on this CPU.
#[inline(always)]
pub(super) fn for_width(width: u32) -> Option<Avx2> {
    Avx2::in_use().filter(|_| (MIN_WIDTH..=MAX_WIDTH).contains(&width))
}
