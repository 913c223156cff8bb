//! Block sorting with an arithmetic coder: the [BWT](crate::bwt), then [mod2](crate::mod2) or
//! [mod1](crate::mod1) RLE, then an adaptive model of the symbols that are left.
//!
//! Michael Maniscalco's paper on mod2 RLE (2001) proposes this and leaves it untried. It gives
//! smaller blocks than [`blocksort_m99`](crate::blocksort_m99), and is slower. Input that it cannot
//! shrink is stored. `docs/formats/blocksort.md` has the layout.
//!
//! ```
//! use rlekit::blocksort;
//!
//! let text = b"how much wood would a woodchuck chuck? ".repeat(50);
//! let mut work = vec![0; blocksort::work_size(text.len())?];
//! let mut block = vec![0; blocksort::bound(text.len())?];
//! let options = blocksort::Options::default();
//! let len = blocksort::encode(&text, &mut block, &options, &mut work)?;
//! assert!(len < text.len() / 10);
//!
//! let mut restored = vec![0; blocksort::decoded_size(&block[..len])?];
//! blocksort::decode(&block[..len], &mut restored, &mut work)?;
//! assert_eq!(restored, text);
//! # Ok::<(), rlekit::Error>(())
//! ```

use super::sorted_block::{self, SymbolCoder};
use crate::{Result, entropy::arithmetic::symbols};

pub use super::sorted_block::{Options, Runs};

/// The longest input, 256 MiB. More is [`Error::Limit`](crate::Error::Limit).
pub const MAX_LEN: usize = sorted_block::MAX_LEN;

const CODER: SymbolCoder =
    SymbolCoder { work_size: symbols::WORK_SIZE, encode: symbols::encode, decode: symbols::decode };

/// The most bytes that [`encode`] gives for `len` bytes: at most 6 more.
pub const fn bound(len: usize) -> Result<usize> {
    sorted_block::bound(len)
}

/// The workspace to encode `len` bytes, or to decode that many: at most `7 * len` plus 160 KiB.
pub fn work_size(len: usize) -> Result<usize> {
    CODER.work_size(len)
}

/// Writes `src` as one block, and gives its length.
pub fn encode(src: &[u8], dst: &mut [u8], options: &Options, work: &mut [u8]) -> Result<usize> {
    CODER.encode(src, dst, options, work)
}

/// Restores one whole block, and gives the length.
pub fn decode(src: &[u8], dst: &mut [u8], work: &mut [u8]) -> Result<usize> {
    CODER.decode(src, dst, work)
}

/// The size that the block's header states. A few bytes can claim up to [`MAX_LEN`].
pub fn decoded_size(src: &[u8]) -> Result<usize> {
    sorted_block::decoded_size(src)
}

crate::vec::vec_verbs!(sorted);
