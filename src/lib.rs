//! Run-length codecs that never allocate and can be handed a stranger's file.
//!
//! Each codec is a module with the same verbs: `bound` for the most that encoding can give,
//! `work_size` if it needs a workspace, `encode`, `decode`, and `decoded_size` where the stream
//! tells. Arguments come in one order: `src`, `dst`, the [`Image`], options, the workspace.
//!
//! ```
//! use rlekit::mespotine;
//!
//! let (row, mut packed, mut restored) = ([0; 1728], [0; 1760], [1; 1728]);
//! let len = mespotine::encode(&row, &mut packed)?;
//! assert_eq!(mespotine::decode(&packed[..len], &mut restored)?, row.len());
//! assert_eq!(restored, row);
//! # Ok::<(), rlekit::Error>(())
//! ```
//!
//! A call succeeds whenever its result fits, and no input makes it panic. It may overwrite `dst`
//! past the length that it gives, but a decoder writes only the rows of an [`Image`]. A workspace may
//! have any alignment and contents.
//!
//! Turn off the default feature, which builds the tool. The feature `alloc` adds `encode_to_vec` and
//! `decode_to_vec` to the codecs of bytes and pictures, and `std` adds adapters for `Read` and `Write` to [`frame`] and
//! [`mespotine`]. Memory that cannot be had is then [`Error::Limit`].

#![no_std]
#![deny(unsafe_code)]
// The unit tests leave out the table and what uses it, which would have every codec compiled a second time.
#![cfg_attr(test, allow(dead_code, unused_imports))]

#[cfg(feature = "alloc")]
extern crate alloc;
#[cfg(any(test, feature = "std"))]
extern crate std;

/// Whether this is the small build. Where a fast path has a plain loop behind it, that loop then does
/// all the work, and the compiler drops the rest.
const SMALL: bool = cfg!(feature = "small");

// A module imports only from those above it.

mod error;
mod image;
#[cfg(feature = "std")]
mod io;
mod pixels;
mod report;
mod setters;
mod vec;
mod work;

#[allow(unsafe_code)]
mod simd;

mod entropy;

mod kernel;

mod transform;

mod codec;

mod pipeline;

#[cfg(not(test))]
mod table;

#[cfg(not(test))]
pub mod frame;

#[cfg(all(feature = "capi", not(test)))]
#[allow(unsafe_code)]
#[doc(hidden)]
pub mod ffi;

pub use codec::modrle::{mod1, mod2};
pub use codec::{
    baseline, bmp, dicom, fax, mespotine, mespotine_bits, mespotine_filtered, mespotine_singles,
    mod2_arith, packbits, pcx, pdf_rl, row_decoder, tga,
};
pub use error::{Error, Result};
pub use image::Image;
pub use pipeline::{blocksort, blocksort_m99, raster, vertical};
pub use report::{Place, Policy, Repairs, Report, Step};
pub use transform::{bwt, bwts, planes, remap, rlt, scan};

/// What this project's tool, tests and benchmarks need. Not part of the stable API.
#[cfg(all(feature = "internals", not(test)))]
#[doc(hidden)]
pub mod internals {
    pub use crate::simd::Level;
    pub use crate::table::{Entry, Input, Params, TABLE};

    /// Where [`frame::encode`](crate::frame::encode) cuts its data into blocks.
    pub const FRAME_BLOCK_LEN: usize = crate::frame::BLOCK_LEN;
}

#[cfg(doctest)]
#[doc = include_str!("../docs/embedding.md")]
struct Manual;
