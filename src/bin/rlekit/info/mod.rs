//! `rlekit info`: what a frame or a TIFF holds, after decoding and checking all of it.

mod frame;
mod tiff;

use crate::format::{Format, HEAD_LEN};
use crate::{failure::Result, source::Source};
use std::path::Path;

pub fn describe(path: &Path, threads: usize) -> Result<()> {
    let mut source = Source::open(path)?;
    match Format::of_bytes(&source.head(HEAD_LEN)?) {
        Some(Format::Tiff) => tiff::describe(source),
        _ => frame::describe(source, threads),
    }
}
