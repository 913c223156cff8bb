//! The installed libtiff as a peer, loaded at run time and working in memory.

mod api;
mod codec;
mod handle;
mod library;
mod pages;

#[allow(unused_imports)]
pub use {
    codec::Codec,
    library::Library,
    pages::{Page, pages},
};

// Values of the Compression tag.
pub const CCITT_RLE: u16 = 2;
pub const CCITT_T4: u16 = 3;
pub const CCITT_T6: u16 = 4;
pub const PACKBITS: u16 = 32773;

// Bits of the T4Options tag.
pub const T4_2D: u32 = 1;
pub const T4_FILL_BITS: u32 = 4;

mod tag {
    pub const WIDTH: u32 = 256;
    pub const LENGTH: u32 = 257;
    pub const BITS_PER_SAMPLE: u32 = 258;
    pub const COMPRESSION: u32 = 259;
    pub const PHOTOMETRIC: u32 = 262;
    pub const FILL_ORDER: u32 = 266;
    pub const SAMPLES_PER_PIXEL: u32 = 277;
    pub const ROWS_PER_STRIP: u32 = 278;
    pub const PLANAR_CONFIGURATION: u32 = 284;
    pub const T4_OPTIONS: u32 = 292;
    pub const TILE_WIDTH: u32 = 322;
    pub const TILE_LENGTH: u32 = 323;
}
