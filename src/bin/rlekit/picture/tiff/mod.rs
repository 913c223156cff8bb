//! Reads and writes TIFF. The `tiff` crate does the directories, and fax and PackBits strips go
//! through our codecs.

mod chunks;
mod decompress;
mod directories;
mod read;
mod tags;
mod write;
mod wrong_tags;

pub use directories::pages;
pub use read::read;
pub use write::{Writer, takes};
