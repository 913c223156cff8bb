//! The frame: a container for files and streams, which records its codecs and detects damage.
//!
//! A frame consists of a 5-byte start marker, any number of independent blocks, and an end marker. Each
//! block has a 28-byte header with its codec, its sizes and a checksum of its data. Each header also
//! has a *link*: a hash of that header and of the previous link. A missing, repeated or reordered block
//! therefore breaks the chain of links, and a truncated frame lacks its end marker.
//!
//! [`encode`] and [`decode`] take a whole buffer or picture. The feature `alloc` adds
//! `encode_to_vec` and `decode_to_vec`, and `std` adds an `IoWriter` and an `IoReader` for `std::io`.
//!
//! ```
//! use rlekit::frame::{self, Options};
//!
//! let (data, mut file, mut back) = ([7; 1000], [0; 200], [0; 1000]);
//! let len = frame::encode(&data, &mut file, None, &Options::default(), &mut [])?;
//! assert_eq!(frame::decode(&file[..len], &mut back, None, &mut [])?, 1000);
//! assert_eq!(back, data);
//! # Ok::<(), rlekit::Error>(())
//! ```
//!
//! To use your own threads, call [`encode_block`] and [`decode_block`], which can run in any order.
//! Only the headers must pass through a [`Writer`] or a [`Reader`] in the frame's order.
//!
//! ```
//! use rlekit::frame::{self, MAX_BLOCK_LEN, Options, Reader, START, Writer};
//!
//! let (data, mut block, mut writer) = ([7; 1000], [0; 200], Writer::new());
//! let len = frame::encode_block(&data, &mut block, None, &Options::default(), &mut [])?;
//! writer.link(&mut block[..len])?;
//! let file = [&START, &block[..len], &writer.finish()].concat();
//!
//! let (mut rest, mut back) = (&file[START.len()..], [0; 1000]);
//! let mut reader = Reader::new(&file, MAX_BLOCK_LEN)?;
//! while let Some(block) = reader.next_block(rest)? {
//!     frame::decode_block(rest, &mut back, &mut [])?;
//!     rest = &rest[block.len..];
//! }
//! assert_eq!(back, data);
//! # Ok::<(), rlekit::Error>(())
//! ```

mod block;
mod header;
#[cfg(feature = "std")]
mod io;
#[cfg(feature = "threads")]
mod schedule;
mod sequence;
#[cfg(feature = "alloc")]
mod vec;
mod walk;
mod whole;

pub use crate::table::Codec;
pub use block::{Options, block_bound, decode_block, encode_block, work_size};
pub use header::Block;
#[cfg(feature = "std")]
pub use io::{IoReader, IoWriter};
pub use sequence::{Reader, Writer};
#[cfg(feature = "alloc")]
pub use vec::{decode_to_vec, encode_to_vec};
#[cfg(feature = "internals")]
pub(crate) use whole::BLOCK_LEN;
pub use whole::{Info, bound, decode, decoded_size, encode, encode_work_size, info};
#[cfg(feature = "capi")]
pub(crate) use whole::{decode_picture, encode_picture};

/// What this project's tool and Python package need. Not part of the stable API.
#[cfg(feature = "threads")]
#[doc(hidden)]
pub mod internals {
    pub use super::schedule::run_in_order;
    pub use super::walk::{Step, Walk, blocks};
}

/// The bytes that start a frame: the magic number, then the format version.
pub const START: [u8; 5] = *b"\x89RLK\x01";
/// The length of a block's header, and of the end marker.
pub const HEADER_LEN: usize = 28;
/// The most bytes that one block decodes to: 16 MiB.
pub const MAX_BLOCK_LEN: usize = 1 << 24;
/// The widest picture in a block, in pixels.
pub const MAX_WIDTH: usize = 1 << 20;
