//! mod2 RLE (Michael Maniscalco, 2001): a run shrinks to its logarithm, and a code holds the low bits.
//!
//! ```
//! let (mut symbols, mut codes) = ([0; 21], [0; 2]);
//! let lens = rlekit::mod2::split(b"AAABBBBBBCCDDDDDDDDDD", &mut symbols, &mut codes)?;
//! assert_eq!(&symbols[..lens.0], b"AAABBBBCCDDDDD");
//! assert_eq!(&codes[..lens.1], [0x24]);
//! # Ok::<(), rlekit::Error>(())
//! ```

use super::Rule;
use crate::{Error, Result};

/// The most bytes that [`encode`] gives for `len` bytes.
pub const fn bound(len: usize) -> Result<usize> {
    super::bound(len)
}

/// Writes `src` as one block, and gives its length.
pub fn encode(src: &[u8], dst: &mut [u8]) -> Result<usize> {
    super::encode::<Mod2>(src, dst)
}

/// Restores one whole block, and gives the length.
pub fn decode(src: &[u8], dst: &mut [u8]) -> Result<usize> {
    super::decode::<Mod2>(src, dst)
}

/// Exactly what [`decode`] would give, without writing it. A few bytes can claim terabytes.
pub fn decoded_size(src: &[u8]) -> Result<usize> {
    super::decoded_size::<Mod2>(src)
}

crate::vec::vec_verbs!(bytes);

/// Writes the two streams apart, and gives their lengths: at most `src.len()` for the symbols,
/// and `src.len() / 20 + 1` for the codes.
pub fn split(src: &[u8], symbols: &mut [u8], codes: &mut [u8]) -> Result<(usize, usize)> {
    super::split::<Mod2>(src, symbols, codes)
}

/// Restores what [`split`] wrote, and gives the length. Codes left over are corrupt.
pub fn join(symbols: &[u8], codes: &[u8], dst: &mut [u8]) -> Result<usize> {
    super::join::<Mod2>(symbols, codes, dst)
}

pub(crate) struct Mod2;

impl Rule for Mod2 {
    const HAS_LONG_CODES: bool = true;

    #[inline(always)]
    fn shorten(len: usize) -> (usize, u64, u32) {
        let bits = ((len - 1) | 1).ilog2();
        (2 + bits as usize, (len - 1) as u64 ^ 1 << bits, bits)
    }

    #[inline(always)]
    fn code_bits(symbols: usize) -> Result<u32> {
        if symbols - 2 < usize::BITS as usize { Ok(symbols as u32 - 2) } else { Err(Error::Limit) }
    }

    #[inline(always)]
    fn restore(symbols: usize, code: u64) -> Result<usize> {
        (1 << (symbols - 2) | code as usize).checked_add(1).ok_or(Error::Limit)
    }
}
