//! The frame: a file or stream of independent blocks that says how to decode itself, and is checked.
//!
//! A frame is a 5-byte start, blocks, and an end. Each block has a 28-byte header with its codec,
//! its sizes and the checksum of its data. Each header's own check covers the one before it, so a
//! missing, repeated or reordered block is noticed at once, and the end reveals truncation.
//!
//! [`encode`] and [`decode`] take a whole buffer or picture. The feature `alloc` adds
//! `encode_to_vec` and `decode_to_vec`, and `std` adds an `IoWriter` and a `IoReader` for `std::io`.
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
//! Below those, [`encode_block`] and [`decode_block`] can run on any threads in any order. A
//! [`Writer`] or a [`Reader`] then sees only the headers, in order.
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
mod sequence;
#[cfg(feature = "alloc")]
mod vec;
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

/// The bytes that start a frame: the magic number, then the format version.
pub const START: [u8; 5] = *b"\x89RLK\x01";
/// The bytes of a block's header, and of the end.
pub const HEADER_LEN: usize = 28;
/// The most bytes that one block decodes to: 16 MiB.
pub const MAX_BLOCK_LEN: usize = 1 << 24;
/// The widest picture in a block, in pixels.
pub const MAX_WIDTH: usize = 1 << 20;
