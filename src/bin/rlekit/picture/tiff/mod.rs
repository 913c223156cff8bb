//! Reads and writes TIFF. Fax and PackBits strips go through our codecs.
//!
//! To read a file, `index` finds the pages and `directory` parses a page's tags. From the tags, `form`
//! derives the pixel format and `layout` the places of the strips or tiles. `chunks` decodes those, and
//! `read` turns the samples into a picture.
//!
//! To write a file, `write` encodes a page or `copy` takes one over unchanged, and `output` assembles
//! them.

mod chunks;
mod copy;
mod decompress;
mod directory;
mod fax_profile;
mod form;
mod index;
mod inflate;
mod jpeg;
mod layout;
mod output;
mod read;
mod tags;
mod write;
mod wrong_tags;
mod ycbcr;

pub use copy::Remarks;
pub use index::{Index, Page};
pub use output::Writer;
pub use tags::names;
pub use write::{Coding, takes};
