//! Encodes and decodes the segments of pictures whose samples are whole bytes. Long rows are
//! processed in pieces that fit in a buffer on the stack.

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

/// How many bytes of a segment the encoder gathers at a time.
const PIECE: usize = 4096;
/// The size of the decoder's buffer, which is divided among the segments of a plane.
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

/// Encodes a row of `width` bytes in pieces. `fill(x, bytes)` supplies the row's bytes from `x`
/// onwards. Each piece starts where the previous packet ended, so the output is the same as if the
/// row were encoded all at once.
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

/// Decodes all the segments of a plane together, so that each pixel is written only once.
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

/// Decodes one row from the segments of its plane. Calls `short(reader, segment, x)` for each
/// segment whose data runs out at pixel `x` of the row.
fn decode_row(
    readers: &mut [Reader<'_>],
    row: &mut [u8],
    layout: &Layout,
    spare: &mut [u8; SPARE],
    short: &mut impl FnMut(&mut Reader<'_>, usize, usize) -> Result<()>,
) -> Result<()> {
    // Each segment's share of `spare` has `REACH` extra bytes, into which the reader may write
    // ahead.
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
