//! mod1 RLE (Michael Maniscalco, 2001): a run is halved, and one bit tells whether its length was even.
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

/// The most bytes that [`encode`] gives for `len` bytes.
pub const fn bound(len: usize) -> Result<usize> {
    super::bound(len)
}

/// Writes `src` as one block, and gives its length.
pub fn encode(src: &[u8], dst: &mut [u8]) -> Result<usize> {
    super::encode::<Mod1>(src, dst)
}

/// Restores one whole block, and gives the length.
pub fn decode(src: &[u8], dst: &mut [u8]) -> Result<usize> {
    super::decode::<Mod1>(src, dst)
}

/// Exactly what [`decode`] would give, without writing it.
pub fn decoded_size(src: &[u8]) -> Result<usize> {
    super::decoded_size::<Mod1>(src)
}

crate::vec::vec_verbs!(bytes);

/// Writes the two streams apart, and gives their lengths: at most `src.len()` for the symbols,
/// and `src.len() / 24 + 1` for the codes.
pub fn split(src: &[u8], symbols: &mut [u8], codes: &mut [u8]) -> Result<(usize, usize)> {
    super::split::<Mod1>(src, symbols, codes)
}

/// Restores what [`split`] wrote, and gives the length. Codes left over are corrupt.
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
