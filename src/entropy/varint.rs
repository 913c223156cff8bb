//! Varints (unsigned LEB128), for the sizes in headers. Each byte holds 7 bits, lowest first, and
//! the top bit is set in every byte except the last. Only the shortest form of a number is valid.

use crate::{Error, Result};

/// Returns the encoded length of `value` in bytes.
pub(crate) const fn len(value: usize) -> usize {
    (value | 1).ilog2() as usize / 7 + 1
}

/// Returns the bytes that encode `value`.
pub(crate) fn bytes(value: usize) -> impl Iterator<Item = u8> {
    (0..len(value)).map(move |i| {
        let rest = value >> (7 * i);
        rest as u8 & 0x7F | u8::from(rest > 0x7F) << 7
    })
}

/// Writes `value` to the start of `dst`, and returns the number of bytes written.
pub(crate) fn write(value: usize, dst: &mut [u8]) -> Result<usize> {
    let dst = dst.get_mut(..len(value)).ok_or(Error::DstTooSmall)?;
    dst.iter_mut().zip(bytes(value)).for_each(|(slot, byte)| *slot = byte);
    Ok(dst.len())
}

/// Reads a varint from the front of `src`. Returns `Limit` if it does not fit in a `usize`.
pub(crate) fn read(src: &mut &[u8]) -> Result<usize> {
    let (mut value, mut fits) = (0_usize, true);
    for shift in (0..10).map(|i| 7 * i) {
        let byte = *src.split_off_first().ok_or(Error::Truncated)?;
        let digit = usize::from(byte & 0x7F);
        value |= digit.unbounded_shl(shift);
        fits &= value.unbounded_shr(shift) == digit;
        match byte {
            0 if shift > 0 => break,
            0..0x80 => return if fits { Ok(value) } else { Err(Error::Limit) },
            _ => {}
        }
    }
    Err(Error::Corrupt)
}
