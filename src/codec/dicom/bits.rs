//! Frames of one bit a pixel, which have one segment in either of two forms.
//!
//! The standard pads each pixel to a byte. Many writers instead code the bytes of the uncompressed
//! frame: eight pixels in each, the first in the lowest bit, with no padding between rows. The
//! length of the segment's output tells which it is.

use super::{Damage, segments::pack_pieces};
use crate::kernel::packet::{Reader, Writer, end_row};
use crate::{
    Error, Policy, Repairs, Report, Result,
    codec::packbits::PackBits,
    pixels::{Canvas, Picture},
};

/// The pixels decoded at a time: whole bytes of a row.
const PIECE: usize = 1024;

pub(super) fn encode(writer: &mut Writer<'_>, picture: &Picture<'_>, width: usize) -> Result<()> {
    for y in 0..picture.rows.height {
        let row = picture.row(y)?;
        pack_pieces(writer, width, |first, bytes| {
            for (x, byte) in (first..).zip(bytes) {
                *byte = row[x / 8] >> (7 - x % 8) & 1;
            }
        })?;
    }
    Ok(())
}

pub(super) fn decode(
    reader: &mut Reader<'_>,
    canvas: &mut Canvas<'_>,
    width: usize,
    policy: Policy,
    report: &mut Report,
) -> Result<Damage> {
    let height = canvas.rows.height;
    let is_packed = is_packed(reader.rest, width.saturating_mul(height));
    if is_packed {
        report.repair(Repairs::FRAMING, policy, reader.place(0))?;
    }
    let (mut damage, mut packed) = (Damage::new(height), Packed::default());
    for y in 0..height {
        let mut x = 0;
        for bytes in canvas.row(y)?.chunks_mut(PIECE / 8) {
            let mut pixels = [0; PIECE];
            let wanted = &mut pixels[..(width - x).min(PIECE)];
            let len = match is_packed {
                true => packed.read(reader, wanted),
                false => reader.read::<PackBits>(wanted, wanted.len()),
            };
            if len < wanted.len() {
                damage.note(reader, x + len, y, Error::Truncated, policy, report)?;
                wanted.iter_mut().skip(len).for_each(|pixel| *pixel = 0);
            }
            x += wanted.len();
            for (byte, eight) in bytes.iter_mut().zip(pixels.as_chunks::<8>().0) {
                *byte = eight.iter().fold(0, |bits, &pixel| bits << 1 | u8::from(pixel != 0));
            }
        }
        // Packed bytes straddle rows, so only the end of the last row means anything to them.
        if !is_packed || y + 1 == height {
            end_row(reader, y, height, policy, report)?;
        }
    }
    Ok(damage)
}

/// Whether a segment holds eight of its `pixels` in each byte.
fn is_packed(segment: &[u8], pixels: usize) -> bool {
    let (mut reader, mut spare) = (Reader::new(segment), [0; PIECE]);
    let (mut len, mut all_bits) = (0_usize, 0);
    while len < pixels
        && let count @ 1.. = reader.read::<PackBits>(&mut spare, PIECE.min(pixels - len))
    {
        len += count;
        all_bits = spare.iter().take(count).fold(all_bits, |bits, byte| bits | byte);
    }
    // Packed bytes may be padded to an even number. A segment of any other length is cut, or has a
    // last packet that is too long, and then only its values can tell.
    let packed_len = pixels.div_ceil(8);
    len < pixels && (len == packed_len || len == packed_len + packed_len % 2 || all_bits > 1)
}

/// The pixels that are left of a packed byte, lowest first.
#[derive(Default)]
struct Packed {
    bits: u8,
    count: usize,
}

impl Packed {
    /// Gives a byte for each pixel, and counts them.
    fn read(&mut self, reader: &mut Reader<'_>, pixels: &mut [u8]) -> usize {
        let mut spare = [0; PIECE / 8];
        let wanted = pixels.len().saturating_sub(self.count).div_ceil(8);
        let len = reader.read::<PackBits>(&mut spare, wanted);
        let mut bytes = spare.iter().take(len);
        for (x, pixel) in pixels.iter_mut().enumerate() {
            if self.count == 0 {
                let Some(&bits) = bytes.next() else { return x };
                *self = Self { bits, count: 8 };
            }
            *pixel = self.bits & 1;
            *self = Self { bits: self.bits >> 1, count: self.count - 1 };
        }
        pixels.len()
    }
}
