//! Packs and unpacks segments of whole bytes, a piece of a row at a time.

use super::{
    Damage,
    interleave::{gather, scatter},
    layout::Layout,
};
use crate::kernel::packet::{Encoder, Reader, Unpacking, Writer, end_row, fill_rows};
use crate::{
    Error, Policy, Report, Result,
    codec::packbits::PackBits,
    pixels::{Canvas, Picture},
};

/// The bytes of a segment that are gathered at a time.
const PIECE: usize = 4096;
/// The bytes that the segments of a plane share while they are unpacked.
const SPARE: usize = 6144;

pub(super) fn encode(
    writer: &mut Writer<'_>,
    picture: &Picture<'_>,
    layout: &Layout,
    segment: usize,
) -> Result<()> {
    let Layout { pixel_len, width, .. } = *layout;
    for y in layout.plane(segment / pixel_len) {
        if pixel_len == 1 {
            writer.pack::<PackBits>(picture.row_onwards(y)?, width)?;
            continue;
        }
        let (row, byte) = (picture.row(y)?, layout.byte_in_pixel(segment));
        pack_pieces(writer, width, |x, dst| gather(&row[x * pixel_len..], pixel_len, byte, dst))?;
    }
    Ok(())
}

/// Packs a row of `width` bytes, which `fill(x, bytes)` gives from byte `x` on. Each piece starts
/// where the last whole packet ended, so the packets are those of the row in one piece.
#[inline]
pub(super) fn pack_pieces(
    writer: &mut Writer<'_>,
    width: usize,
    mut fill: impl FnMut(usize, &mut [u8]),
) -> Result<()> {
    const REACH: usize = <PackBits as Encoder>::REACH;
    let (mut spare, mut x) = ([0; PIECE + REACH], 0);
    while width - x > PIECE {
        fill(x, &mut spare[..PIECE]);
        x += writer.pack_front::<PackBits>(&spare[..PIECE], width - x)?;
    }
    fill(x, &mut spare[..width - x]);
    writer.pack::<PackBits>(&spare, width - x)
}

/// Unpacks the segments of each plane side by side, so that each pixel is written once.
pub(super) fn decode(
    readers: &mut [Reader<'_>],
    canvas: &mut Canvas<'_>,
    layout: &Layout,
    policy: Policy,
    report: &mut Report,
) -> Result<Damage> {
    let mut damage = Damage::new(layout.height);
    for (plane, readers) in readers.chunks_mut(layout.pixel_len.max(1)).enumerate() {
        let (rows, first) = (layout.plane(plane), plane * layout.pixel_len);
        if let [reader] = readers {
            let (x, y) = fill_rows::<PackBits>(reader, canvas, rows.clone(), policy, report)?;
            if y < layout.height {
                damage.note(reader, x, y, layout.error_of_short(first), policy, report)?;
                canvas.clear(x, rows.start + y, rows.end)?;
            } else {
                damage.note_whole();
            }
            continue;
        }
        let mut spare = [0; SPARE];
        for (y, in_canvas) in rows.enumerate() {
            let mut short = |reader: &mut Reader<'_>, segment, x| {
                damage.note(reader, x, y, layout.error_of_short(first + segment), policy, report)
            };
            decode_row(readers, canvas.row(in_canvas)?, layout, &mut spare, &mut short)?;
            for reader in &mut *readers {
                end_row(reader, y, layout.height, policy, report)?;
            }
        }
        if readers.iter().any(|reader| !reader.is_abandoned()) {
            damage.note_whole();
        }
    }
    Ok(damage)
}

/// Fills a row from the segments of its plane, and tells `short` of each that ends within it.
fn decode_row(
    readers: &mut [Reader<'_>],
    row: &mut [u8],
    layout: &Layout,
    spare: &mut [u8; SPARE],
    short: &mut impl FnMut(&mut Reader<'_>, usize, usize) -> Result<()>,
) -> Result<()> {
    // A segment's share has room after its bytes for the reader to write ahead.
    let pixel_len = layout.pixel_len.clamp(1, 15);
    let share = SPARE / pixel_len;
    let piece = share - <PackBits as Unpacking>::REACH;
    for (i, pixels) in row.chunks_mut((piece * pixel_len).max(1)).enumerate() {
        let wanted = pixels.len() / pixel_len;
        for (segment, reader) in readers.iter_mut().enumerate() {
            let start = layout.byte_in_pixel(segment) * share;
            let bytes = spare.get_mut(start..start + share).ok_or(Error::BadArgument)?;
            let len = reader.read::<PackBits>(bytes, wanted);
            if len < wanted {
                short(reader, segment, i * piece + len)?;
                bytes.iter_mut().skip(len).for_each(|byte| *byte = 0);
            }
        }
        scatter(spare, share, pixel_len, pixels).ok_or(Error::BadArgument)?;
    }
    Ok(())
}
