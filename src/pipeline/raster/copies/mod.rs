//! Pixels as runs of copies from earlier in the tile: the method of Abraham Lempel and Jacob Ziv
//! (1977), with distances and lengths that are foretold by the rows above.
//!
//! A tile is one or more sections. A section is a series of steps, each some literal pixels and then
//! a copy, and it may end in more literals. These rows of 8 pixels take three steps:
//!
//! ```text
//! . . . . . a b .     the literal `.`, then 4 pixels from the left (distance 1)
//! . . . . . a b .     the literals `a b .`, then 9 pixels from above (distance 8)
//! . a b . . . . .     no literals, then 7 pixels from distance 12
//! ```
//!
//! Each field of the steps has its own stream of bytes, so that it gets its own Huffman code and is
//! decoded in bulk. The literals are [planes](super::planes) of one row.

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
