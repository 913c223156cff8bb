//! Codes a tile as copies of earlier pixels. This is the method of Abraham Lempel and Jacob Ziv
//! (1977), with distances and lengths that are predicted from the rows above.
//!
//! A tile consists of one or more *sections*, and a section is a series of *steps*. Each step
//! writes some literal pixels, and then copies pixels from a given distance back. A section may end
//! with more literals. For example, these rows of 8 pixels take three steps:
//!
//! ```text
//! . . . . . a b .     the literal `.`, then 4 pixels from the left (distance 1)
//! . . . . . a b .     the literals `a b .`, then 9 pixels from above (distance 8)
//! . a b . . . . .     no literals, then 7 pixels from distance 12
//! ```
//!
//! Each field of a step goes into a separate stream of bytes. Every stream therefore gets its own
//! Huffman code, and can be decoded in bulk. A section's literals are coded together, as the
//! [planes](super::planes) of a picture with one row.

mod draft;
mod literals;
mod paint;
mod places;
mod read;
mod search;
mod step;
mod write;

pub(super) use read::{read, work_size as read_work_size};
pub(super) use write::{work_size as write_work_size, write};
