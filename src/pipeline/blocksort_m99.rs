//! The block-sorting compressor of Michael Maniscalco's paper on mod2 RLE (2001). It applies the
//! [BWT](crate::bwt), shortens the runs with [mod2](crate::mod2) or [mod1](crate::mod1) RLE, and
//! codes the remaining symbols with his M99 coder.
//!
//! It is faster than [`blocksort`](crate::blocksort), but compresses less. Input that does not
//! shrink is stored uncompressed. `docs/formats/blocksort.md` specifies the format.
//!
//! ```
//! use rlekit::blocksort_m99;
//!
//! let text = b"how much wood would a woodchuck chuck? ".repeat(50);
//! let mut work = vec![0; blocksort_m99::work_size(text.len())?];
//! let mut block = vec![0; blocksort_m99::bound(text.len())?];
//! let options = blocksort_m99::Options::default();
//! let len = blocksort_m99::encode(&text, &mut block, &options, &mut work)?;
//! assert!(len < text.len() / 10);
//!
//! let mut restored = vec![0; blocksort_m99::decoded_size(&block[..len])?];
//! blocksort_m99::decode(&block[..len], &mut restored, &mut work)?;
//! assert_eq!(restored, text);
//! # Ok::<(), rlekit::Error>(())
//! ```

use super::sorted_block::{self, SymbolCoder};
use crate::{Result, entropy::m99};

pub use super::sorted_block::{Options, Runs};

/// The longest input, 256 MiB. Longer input fails with [`Error::Limit`](crate::Error::Limit).
pub const MAX_LEN: usize = sorted_block::MAX_LEN;

const CODER: SymbolCoder =
    SymbolCoder { work_size: m99::WORK_SIZE, encode: m99::encode, decode: m99::decode };

/// Returns an output size that is always enough to [`encode`] `len` bytes: at most `len + 6`.
pub const fn bound(len: usize) -> Result<usize> {
    sorted_block::bound(len)
}

/// Returns the workspace size for encoding `len` bytes, or for decoding to `len` bytes. It is at
/// most `7 * len` plus 160 KiB.
pub fn work_size(len: usize) -> Result<usize> {
    CODER.work_size(len)
}

/// Encodes `src` as one block, and returns the number of bytes written.
pub fn encode(src: &[u8], dst: &mut [u8], options: &Options, work: &mut [u8]) -> Result<usize> {
    CODER.encode(src, dst, options, work)
}

/// Decodes one whole block, and returns the number of bytes written.
pub fn decode(src: &[u8], dst: &mut [u8], work: &mut [u8]) -> Result<usize> {
    CODER.decode(src, dst, work)
}

/// Returns the decoded size from the block's header. Even a very short block can claim up to
/// [`MAX_LEN`] bytes.
pub fn decoded_size(src: &[u8]) -> Result<usize> {
    sorted_block::decoded_size(src)
}

crate::vec::vec_verbs!(sorted);
