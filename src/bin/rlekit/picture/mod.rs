//! Pictures in files: one model in memory, and a module for each format.

mod bmp;
pub mod fax;
mod fields;
mod file;
mod limits;
mod model;
mod pages;
pub mod png;
mod png_chunks;
pub mod pnm;
mod recast;
mod samples;
mod stream;
mod tga;
pub mod tiff;

pub use file::{PictureFile, is_readable};
pub use model::{Labels, Picture, Resolution};
pub use pages::{Pages, check_regular};
