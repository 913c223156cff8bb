//! PackBits, PDF, TGA, PCX, BMP and DICOM against naive models, and on input as real files have it.

mod bmp;
mod dicom;
mod model;
mod packbits;
mod pcx;
mod pdf_rl;
mod pictures;
mod tga;

use crate::common;
