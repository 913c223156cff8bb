//! Pictures in files: one model in memory, and a module for each format.

mod bmp;
mod fax;
mod fields;
mod file;
mod model;
pub mod png;
pub mod pnm;
mod recast;
mod samples;
mod stream;
mod tga;
pub mod tiff;

pub use file::{PictureFile, is_readable};
pub use model::Picture;
