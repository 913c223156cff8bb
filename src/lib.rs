//! Run-length codecs that never allocate and are safe to use on untrusted input.
//!
//! Each codec is a module, and the modules use the same function names:
//!
//! | Function | Purpose |
//! | --- | --- |
//! | `bound` | returns an output size that is always enough for `encode` |
//! | `work_size` | returns the size of the workspace, if the codec needs one |
//! | `encode`, `decode` | read `src` and write the result to `dst` |
//! | `decoded_size` | returns the size of the decoded data, if the stream determines it |
//!
//! Arguments always come in the same order: `src`, `dst`, the [`Image`] that describes the pixels,
//! the options, and the workspace. A workspace is scratch memory that the caller provides. It may
//! have any alignment and any contents.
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
//! A call succeeds whenever its result fits in `dst`, and no input makes it panic. A call may
//! overwrite the bytes of `dst` beyond the length that it returns. A decoder that takes an
//! [`Image`], however, writes only to that image's rows.
//!
//! # Features
//!
//! The default feature builds the command-line tool, so depend on the library with
//! `default-features = false`.
//!
//! - `alloc` adds `encode_to_vec` and `decode_to_vec` to the codecs for bytes and pictures. They
//!   return [`Error::Limit`] if an allocation fails.
//! - `std` adds `Read` and `Write` adapters to [`frame`] and [`mespotine`].
//! - `small` is for firmware: plain loops and small tables take the place of the fast kernels. It
//!   slows down every user of the crate in a build, so only the final program should turn it on.
//!
//! Only what `alloc` and `std` add allocates memory.

#![no_std]
#![deny(unsafe_code)]
// The unit tests are built without `table` and the modules that use it. Otherwise every codec would
// be compiled a second time.
#![cfg_attr(test, allow(dead_code, unused_imports))]

#[cfg(feature = "alloc")]
extern crate alloc;
#[cfg(any(test, feature = "std"))]
extern crate std;

/// Whether this is the small build. Most fast paths fall back on a plain loop. In the small build
/// that loop does all the work, and the compiler removes the fast path.
const SMALL: bool = cfg!(feature = "small");

// A module imports only from the modules that are listed above it.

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

    /// The size of the blocks into which [`frame::encode`](crate::frame::encode) splits its input.
    pub const FRAME_BLOCK_LEN: usize = crate::frame::BLOCK_LEN;
}

#[cfg(doctest)]
#[doc = include_str!("../docs/embedding.md")]
struct Manual;
