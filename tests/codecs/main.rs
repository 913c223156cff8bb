//! The library from Rust. These tests need no other program, so they also run on other CPUs.

#[path = "../common/mod.rs"]
mod common;

mod allocating;
mod baseline;
mod blocksort;
mod bwt;
mod coders;
mod contract;
mod fax;
mod frame;
mod frame_whole;
mod irregular;
mod mespotine;
mod mespotine_bits;
mod mespotine_filtered;
mod mespotine_rows;
mod mespotine_singles;
mod mod2_arith;
mod modrle;
mod packets;
mod raster;
mod stored;
mod transforms;
mod vertical;
