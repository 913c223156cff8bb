//! Packs and unpacks segments, a piece of a row at a time.

use super::layout::Layout;
use crate::{
    Error, Policy, Report, Result,
    codec::{
        packbits::PackBits,
        packet::{Encoder, Reader, Unpacking, Writer},
    },
    simd::packets::{gather, scatter},
};

/// The pixels packed at a time: a whole number of the longest packets, so a row's bound holds.
const PIECE: usize = 4096;
/// The bytes that the segments of a plane share while they are unpacked.
const SPARE: usize = 6144;

pub(super) fn encode(
    writer: &mut Writer<'_>,
    src: &[u8],
    layout: &Layout,
    segment: usize,
) -> Result<()> {
    let Layout { rows, pixel_len, .. } = *layout;
    let plane = &src[layout.plane(segment / pixel_len)];
    if pixel_len == 1 {
        return writer.pack_rows::<PackBits>(plane, rows);
    }
    let mut spare = [0; PIECE + <PackBits as Encoder>::REACH];
    for pixels in rows.of(plane)?.flat_map(|row| row.chunks(PIECE * pixel_len)) {
        let len = pixels.len() / pixel_len;
        gather(pixels, pixel_len, layout.byte_in_pixel(segment), &mut spare[..len]);
        writer.pack::<PackBits>(&spare, len)?;
    }
    Ok(())
}

/// Unpacks the segments of each plane side by side, so that each pixel is written once.
pub(super) fn decode(
    readers: &mut [Reader<'_>],
    dst: &mut [u8],
    layout: &Layout,
    report: &mut Report,
    policy: Policy,
) -> Result<()> {
    for (plane, readers) in readers.chunks_mut(layout.pixel_len).enumerate() {
        let (dst, first) = (&mut dst[layout.plane(plane)], plane * layout.pixel_len);
        if let [reader] = readers {
            reader
                .fill_rows::<PackBits>(dst, layout.rows, report, policy)
                .map_err(in_segment(first, layout))?;
            continue;
        }
        let mut spare = [0; SPARE];
        for (y, row) in layout.rows.of_mut(dst)?.enumerate() {
            decode_row(readers, first, row, layout, &mut spare)?;
            for reader in &mut *readers {
                reader.end_row::<PackBits>(y + 1 == layout.rows.height, report, policy)?;
            }
        }
    }
    Ok(())
}

/// Fills a row from the segments numbered `first` and up.
fn decode_row(
    readers: &mut [Reader<'_>],
    first: usize,
    row: &mut [u8],
    layout: &Layout,
    spare: &mut [u8; SPARE],
) -> Result<()> {
    // A segment's share has room after its bytes for the reader to write ahead.
    let share = SPARE / layout.pixel_len;
    let piece = share - <PackBits as Unpacking>::REACH;
    for pixels in row.chunks_mut(piece * layout.pixel_len) {
        let len = pixels.len() / layout.pixel_len;
        for (segment, reader) in (first..).zip(&mut *readers) {
            let bytes = &mut spare[layout.byte_in_pixel(segment) * share..][..share];
            reader.fill::<PackBits>(bytes, len).map_err(in_segment(segment, layout))?;
        }
        scatter(spare, share, layout.pixel_len, pixels);
    }
    Ok(())
}

/// Only the last segment can be too short because the data was cut.
fn in_segment(segment: usize, layout: &Layout) -> impl Fn(Error) -> Error {
    let is_last = segment + 1 == layout.segments;
    move |error| if error == Error::Truncated && !is_last { Error::Corrupt } else { error }
}
