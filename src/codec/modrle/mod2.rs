//! mod2 RLE (Michael Maniscalco, 2001): each run is shortened to about the logarithm of its length,
//! and a code in a second stream holds the low bits of the length.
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

/// The largest size that [`encode`] can produce from `len` bytes.
pub const fn bound(len: usize) -> Result<usize> {
    super::bound(len)
}

/// Encodes `src` as one block that holds both streams. Returns the block's length.
pub fn encode(src: &[u8], dst: &mut [u8]) -> Result<usize> {
    super::encode::<Mod2>(src, dst)
}

/// Decodes one whole block, and returns the decoded length.
pub fn decode(src: &[u8], dst: &mut [u8]) -> Result<usize> {
    super::decode::<Mod2>(src, dst)
}

/// Returns the exact length that [`decode`] would produce, without writing anything. A block of a
/// few bytes can decode to terabytes, so check the result before you allocate that much.
pub fn decoded_size(src: &[u8]) -> Result<usize> {
    super::decoded_size::<Mod2>(src)
}

crate::vec::vec_verbs!(bytes);

/// Encodes `src` into two separate streams, and returns their lengths. The symbols take at most
/// `src.len()` bytes, and the codes at most `src.len() / 20 + 1`.
pub fn split(src: &[u8], symbols: &mut [u8], codes: &mut [u8]) -> Result<(usize, usize)> {
    super::split::<Mod2>(src, symbols, codes)
}

/// Decodes the two streams that [`split`] wrote, and returns the decoded length. Leftover codes are
/// [`Error::Corrupt`].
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
