//! mod2 RLE with arithmetic coding of the run codes, as in Michael Maniscalco's paper (2001).
//!
//! [`mod2`] splits its output into symbols, which are the input with its runs shortened, and codes,
//! which restore the runs' exact lengths. This codec keeps the symbols and compresses the codes.
//! Short runs are more likely than long ones, so codes of up to 8 bits go through an adaptive
//! model. Each bit of a longer code still costs one bit.
//!
//! If that saves nothing, as with a short row or the example below, the encoder writes a plain mod2
//! block. The first byte tells the two forms apart:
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

/// The length in bits of the longest code that goes through the model.
const MODELLED_BITS: u32 = 8;
/// After each bit, its probability moves `1 / 2^RATE` of the way towards that bit.
const RATE: u32 = 6;

/// Returns an output size that is always enough to [`encode`] `len` bytes.
pub const fn bound(len: usize) -> Result<usize> {
    match mod2::bound(len) {
        Ok(bound) if bound < usize::MAX => Ok(bound + 1),
        _ => Err(Error::Limit),
    }
}

/// Encodes `src` as one block, and returns the number of bytes written.
pub fn encode(src: &[u8], dst: &mut [u8]) -> Result<usize> {
    let (kind, block) = dst.split_first_mut().ok_or(Error::DstTooSmall)?;
    let len;
    (*kind, len) = match encode_coded(src, block) {
        Ok(len) => (CODED, len),
        Err(_) => (PLAIN, mod2::encode(src, block)?),
    };
    Ok(1 + len)
}

/// Decodes one whole block, and returns the number of bytes written.
pub fn decode(src: &[u8], dst: &mut [u8]) -> Result<usize> {
    let Some((symbols, codes)) = coded_streams(src)? else { return mod2::decode(&src[1..], dst) };
    let (mut model, mut decoder) = (Model::new(), Decoder::new(codes));
    let len = restore_runs::<Mod2>(symbols, dst, |bits| model.read(&mut decoder, bits))?;
    decoder.finish().map(|()| len)
}

/// Returns the number of bytes that [`decode`] would write. A few bytes of input can decode to
/// terabytes, so check the result before you allocate.
pub fn decoded_size(src: &[u8]) -> Result<usize> {
    let Some((symbols, codes)) = coded_streams(src)? else { return mod2::decoded_size(&src[1..]) };
    let (mut model, mut decoder) = (Model::new(), Decoder::new(codes));
    let size = restored_size::<Mod2>(symbols, |bits| model.read(&mut decoder, bits))?;
    decoder.finish().map(|()| size)
}

crate::vec::vec_verbs!(bytes);

/// Writes the arithmetic-coded form. Fails if it does not fit, or is no shorter than the plain
/// form.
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

/// Splits an arithmetic-coded block into its symbols and its codes. Returns `None` for a plain
/// block.
fn coded_streams(mut block: &[u8]) -> Result<Option<(&[u8], &[u8])>> {
    match *block.split_off_first().ok_or(Error::Truncated)? {
        PLAIN => Ok(None),
        CODED => streams(block).map(Some),
        _ => Err(Error::Corrupt),
    }
}

/// The probability that the next bit is 1, for each code length and each prefix of the code. The
/// index is `1 << length | prefix`, where the prefix has an extra leading 1.
struct Model([Probability; 2 << MODELLED_BITS]);

impl Model {
    fn new() -> Self {
        Self([EVEN; _])
    }

    /// Encodes or decodes one code of `bits` bits (fewer than 64), and returns it. A decoder
    /// ignores the argument `code`.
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
