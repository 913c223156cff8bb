//! Codecs that combine transforms, run-length codecs and entropy coders.

pub mod blocksort;
pub mod blocksort_m99;
pub mod raster;
pub(crate) mod sorted_block;
pub mod vertical;
