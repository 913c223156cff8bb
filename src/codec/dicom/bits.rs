//! Frames with one bit per pixel. They have a single segment, which comes in two forms.
//!
//! The standard expands each pixel to a byte. Many writers instead encode the bytes of the
//! uncompressed frame, which we call the *packed* form. It has eight pixels in each byte, lowest
//! bit first, and no padding between rows. The decoder tells the forms apart by the segment's
//! decoded length.

use super::{Damage, segments::pack_pieces};
use crate::kernel::packet::{Reader, Writer, end_row};
use crate::{
    Error, Policy, Repairs, Report, Result,
    codec::packbits::PackBits,
    pixels::{Canvas, Picture},
};

/// How many pixels are decoded at a time. A multiple of 8, so that a piece fills whole bytes.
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
        // In the packed form a byte can span two rows, so only the end of the last row is checked.
        if !is_packed || y + 1 == height {
            end_row(reader, y, height, policy, report)?;
        }
    }
    Ok(damage)
}

/// Whether the segment of a picture with `pixels` pixels is in the packed form.
fn is_packed(segment: &[u8], pixels: usize) -> bool {
    let (mut reader, mut spare) = (Reader::new(segment), [0; PIECE]);
    let (mut len, mut all_bits) = (0_usize, 0);
    while len < pixels
        && let count @ 1.. = reader.read::<PackBits>(&mut spare, PIECE.min(pixels - len))
    {
        len += count;
        all_bits = spare.iter().take(count).fold(all_bits, |bits, byte| bits | byte);
    }
    // The packed form may be padded to an even length. Any other length means that the segment is
    // truncated or that its last packet is too long. In that case a value above 1 shows that the
    // bytes are packed.
    let packed_len = pixels.div_ceil(8);
    len < pixels && (len == packed_len || len == packed_len + packed_len % 2 || all_bits > 1)
}

/// The unread pixels of the current packed byte, lowest bit first.
#[derive(Default)]
struct Packed {
    bits: u8,
    count: usize,
}

impl Packed {
    /// Unpacks one pixel into each byte of `pixels`, and returns how many it unpacked.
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
