//! The frame: a file or stream of independent blocks that says how to decode itself, and is checked.
//!
//! A frame is a 5-byte start, blocks, and an end. Each block has a 28-byte header with its codec,
//! its sizes and the checksum of its data. Each header's own check covers the one before it, so a
//! missing, repeated or reordered block is noticed at once, and the end reveals truncation.
//!
//! [`encode_block`] and [`decode_block`] do the work, and can run on any threads in any order. A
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
mod sequence;

pub use crate::table::Codec;
pub use block::{Options, block_bound, decode_block, encode_block, work_size};
pub use header::Block;
pub use sequence::{Reader, Writer};

/// The bytes that start a frame: the magic number, then the format version.
pub const START: [u8; 5] = *b"\x89RLK\x01";
/// The bytes of a block's header, and of the end.
pub const HEADER_LEN: usize = 28;
/// The most bytes that one block decodes to: 16 MiB.
pub const MAX_BLOCK_LEN: usize = 1 << 24;
/// The widest picture in a block, in pixels.
pub const MAX_WIDTH: usize = 1 << 20;
