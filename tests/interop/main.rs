//! Tests against public data and other programs: `make interop`, with the data in `RLEKIT_DATA`.

#[path = "../common/mod.rs"]
mod common;

mod bytes;
mod codec;
mod convert;
mod fax;
mod guess;
mod packets;
mod python;
mod raster;
mod salvage;
mod scans;
mod sorting;
mod tiff;
mod twins;
mod versions;
mod vertical;
