//! mod1 RLE (Michael Maniscalco, 2001): each run is roughly halved, and one bit in a second stream
//! tells whether its length was even.
//!
//! ```
//! let (mut symbols, mut codes) = ([0; 21], [0; 2]);
//! let lens = rlekit::mod1::split(b"AAABBBBBBCCDDDDDDDDDD", &mut symbols, &mut codes)?;
//! assert_eq!(&symbols[..lens.0], b"AAABBBBCCDDDDDD");
//! assert_eq!(&codes[..lens.1], [0x60]);
//! # Ok::<(), rlekit::Error>(())
//! ```

use super::Rule;
use crate::Result;

/// The largest size that [`encode`] can produce from `len` bytes.
pub const fn bound(len: usize) -> Result<usize> {
    super::bound(len)
}

/// Encodes `src` as one block that holds both streams. Returns the block's length.
pub fn encode(src: &[u8], dst: &mut [u8]) -> Result<usize> {
    super::encode::<Mod1>(src, dst)
}

/// Decodes one whole block, and returns the decoded length.
pub fn decode(src: &[u8], dst: &mut [u8]) -> Result<usize> {
    super::decode::<Mod1>(src, dst)
}

/// Returns the exact length that [`decode`] would produce, without writing anything.
pub fn decoded_size(src: &[u8]) -> Result<usize> {
    super::decoded_size::<Mod1>(src)
}

crate::vec::vec_verbs!(bytes);

/// Encodes `src` into two separate streams, and returns their lengths. The symbols take at most
/// `src.len()` bytes, and the codes at most `src.len() / 24 + 1`.
pub fn split(src: &[u8], symbols: &mut [u8], codes: &mut [u8]) -> Result<(usize, usize)> {
    super::split::<Mod1>(src, symbols, codes)
}

/// Decodes the two streams that [`split`] wrote, and returns the decoded length. Leftover codes are
/// [`Error::Corrupt`](crate::Error::Corrupt).
pub fn join(symbols: &[u8], codes: &[u8], dst: &mut [u8]) -> Result<usize> {
    super::join::<Mod1>(symbols, codes, dst)
}

pub(crate) struct Mod1;

impl Rule for Mod1 {
    const HAS_LONG_CODES: bool = false;

    #[inline(always)]
    fn shorten(len: usize) -> (usize, u64, u32) {
        (2 + (len - 1) / 2, (len - 1) as u64 & 1, 1)
    }

    #[inline(always)]
    fn code_bits(_: usize) -> Result<u32> {
        Ok(1)
    }

    #[inline(always)]
    fn restore(symbols: usize, code: u64) -> Result<usize> {
        Ok(2 * (symbols - 2) + code as usize + 1)
    }
}
