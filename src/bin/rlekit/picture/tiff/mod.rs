//! Reads and writes TIFF. Fax and PackBits strips go through our codecs.
//!
//! `index` finds the pages, `directory` parses the tags of one, `form` and `layout` say what they
//! describe, and `chunks` and `read` decode it. `output` builds a file, from pages that `write` codes
//! or that `copy` takes as they are.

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
