//! One file or folder for each format.

pub mod baseline;
pub(crate) mod bitruns;
pub mod bmp;
pub mod dicom;
pub mod fax;
pub mod mespotine;
pub mod mespotine_bits;
pub mod mod2_arith;
pub(crate) mod modrle;
pub mod packbits;
pub(crate) mod packet;
pub mod pcx;
pub mod pdf_rl;
pub(crate) mod runs;
pub mod tga;
