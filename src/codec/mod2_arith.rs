//! mod2 RLE with arithmetic-coded codes, as in Michael Maniscalco's paper (2001).
//!
//! The symbol stream is that of [`mod2`]. Short runs are likelier than long ones, so codes of up to
//! 8 bits go through an adaptive model; the bits of longer ones cost one bit each. Where that saves
//! nothing, as on a short row, the block is a plain one:
//!
//! ```text
//! 00  a mod2 block
//! 01  symbols_len as a varint  the symbols  the arithmetic-coded codes
//! ```
//!
//! ```
//! let mut block = [0; 32];
//! let len = rlekit::mod2_arith::encode(b"AAABBBBBBCCDDDDDDDDDD", &mut block)?;
//! assert_eq!(&block[..len], b"\x00\x0EAAABBBBCCDDDDD\x24");
//! # Ok::<(), rlekit::Error>(())
//! ```

use super::modrle::{mod2, mod2::Mod2, restore_runs, restored_size, shorten_runs, streams};
use crate::entropy::arithmetic::{Coder, Decoder, EVEN, Encoder, Probability};
use crate::entropy::varint;
use crate::simd::dispatch;
use crate::{Error, Result};

const PLAIN: u8 = 0;
const CODED: u8 = 1;

/// The longest code that is modelled.
const MODELLED_BITS: u32 = 8;
/// A bit moves its probability by `1 / 2^RATE` of the way.
const RATE: u32 = 6;

/// The most bytes that [`encode`] gives for `len` bytes.
pub const fn bound(len: usize) -> Result<usize> {
    match mod2::bound(len) {
        Ok(bound) if bound < usize::MAX => Ok(bound + 1),
        _ => Err(Error::Limit),
    }
}

/// Writes `src` as one block, and gives its length.
pub fn encode(src: &[u8], dst: &mut [u8]) -> Result<usize> {
    let (kind, block) = dst.split_first_mut().ok_or(Error::DstTooSmall)?;
    let len;
    (*kind, len) = match encode_coded(src, block) {
        Ok(len) => (CODED, len),
        Err(_) => (PLAIN, mod2::encode(src, block)?),
    };
    Ok(1 + len)
}

/// Restores one whole block, and gives the length.
pub fn decode(src: &[u8], dst: &mut [u8]) -> Result<usize> {
    let Some((symbols, codes)) = coded_streams(src)? else { return mod2::decode(&src[1..], dst) };
    let (mut model, mut decoder) = (Model::new(), Decoder::new(codes));
    let len = restore_runs::<Mod2>(symbols, dst, |bits| model.read(&mut decoder, bits))?;
    decoder.finish().map(|()| len)
}

/// Exactly what [`decode`] would give, without writing it. A few bytes can claim terabytes.
pub fn decoded_size(src: &[u8]) -> Result<usize> {
    let Some((symbols, codes)) = coded_streams(src)? else { return mod2::decoded_size(&src[1..]) };
    let (mut model, mut decoder) = (Model::new(), Decoder::new(codes));
    let size = restored_size::<Mod2>(symbols, |bits| model.read(&mut decoder, bits))?;
    decoder.finish().map(|()| size)
}

crate::vec::vec_verbs!(bytes);

/// Fails unless the coded form both fits and is shorter than the plain one.
fn encode_coded(src: &[u8], dst: &mut [u8]) -> Result<usize> {
    let mut plain_bits = 0;
    let symbols_len = shorten(src, &mut [], &mut |_, bits| plain_bits += u64::from(bits));
    let header_len = varint::write(symbols_len, dst)?;
    let (symbols, codes) =
        dst[header_len..].split_at_mut_checked(symbols_len).ok_or(Error::DstTooSmall)?;
    let room = codes.len().min((plain_bits.saturating_sub(1) / 8) as usize);

    let (mut model, mut encoder) = (Model::new(), Encoder::new(&mut codes[..room]));
    shorten(src, symbols, &mut |code, bits| _ = model.code(&mut encoder, code, bits));
    Ok(header_len + symbols_len + encoder.finish()?)
}

fn shorten(src: &[u8], symbols: &mut [u8], put: &mut dyn FnMut(u64, u32)) -> usize {
    dispatch!(|s| shorten_runs::<Mod2, _>(s, src, symbols, put))
}

/// The symbols and the codes of a coded block; `None` for a plain one.
fn coded_streams(mut block: &[u8]) -> Result<Option<(&[u8], &[u8])>> {
    match *block.split_off_first().ok_or(Error::Truncated)? {
        PLAIN => Ok(None),
        CODED => streams(block).map(Some),
        _ => Err(Error::Corrupt),
    }
}

/// A probability for each length of code and each prefix. The prefix follows a leading 1, and the
/// length is one more bit above it.
struct Model([Probability; 2 << MODELLED_BITS]);

impl Model {
    fn new() -> Self {
        Self([EVEN; _])
    }

    /// Gives the next code, of fewer than 64 `bits`. An encoder is told it as `code`.
    #[inline(always)]
    fn code(&mut self, coder: &mut impl Coder, code: u64, bits: u32) -> u64 {
        let mut prefix = 1;
        for place in (0..bits).rev() {
            let mut unmodelled = EVEN;
            let one = if bits <= MODELLED_BITS {
                &mut self.0[(1 << bits | prefix as usize) % (2 << MODELLED_BITS)]
            } else {
                &mut unmodelled
            };
            let bit = coder.code(code >> place & 1 == 1, *one);
            *one = if bit { *one + (!*one >> RATE) } else { *one - (*one >> RATE) };
            prefix = prefix << 1 | u64::from(bit);
        }
        prefix ^ 1 << bits
    }

    fn read(&mut self, decoder: &mut Decoder, bits: u32) -> Result<u64> {
        let code = self.code(decoder, 0, bits);
        decoder.check().map(|()| code)
    }
}
