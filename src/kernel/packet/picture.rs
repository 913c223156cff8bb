//! Decodes a picture whose stream consists only of packets, with no marks between rows.

use super::{Reader, Row, Unpacking};
use crate::{Error, Policy, Repairs, Report, Result, pixels::Canvas};
use core::ops::Range;

/// Decodes a picture, and stops after its last pixel.
pub(crate) fn decode_rows<U: Unpacking>(
    src: &[u8],
    mut canvas: Canvas<'_>,
    policy: Policy,
    report: &mut Report,
) -> Result<()> {
    let (mut reader, rows) = (Reader::new(src), canvas.rows);
    let (x, y) = fill_rows::<U>(&mut reader, &mut canvas, 0..rows.height, policy, report)?;
    report.rows = y;
    if y < rows.height {
        end_early(&mut reader, x, policy, report)?;
        canvas.clear(x, y, rows.height)?;
    }
    (report.dst_len, report.src_used) = (rows.len, reader.offset());
    Ok(())
}

/// Decodes `rows` of the canvas. Returns the position `(x, y)` at which the input ran out, where
/// `x` is in bytes and `y` is relative to `rows.start`. Returns `(0, rows.len())` on completion.
pub(crate) fn fill_rows<U: Unpacking>(
    reader: &mut Reader<'_>,
    canvas: &mut Canvas<'_>,
    rows: Range<usize>,
    policy: Policy,
    report: &mut Report,
) -> Result<(usize, usize)> {
    let (row_len, height, mut y) = (canvas.rows.row_len, rows.len(), 0);
    while y < height {
        let mut x = 0;
        // If the rows have no gaps, decode many of them in one call. That call never gets the last
        // byte, so the code below always has a row to finish.
        let ahead = (rows.start + y) * row_len..rows.end * row_len - 1;
        if y + 1 < height
            && !reader.in_packet()
            && let Some(dst) = canvas.joined().and_then(|all| all.get_mut(ahead))
        {
            let len = reader.read_whole::<U>(dst, Row { left: row_len, next: row_len });
            let whole_rows = len.checked_div(row_len).ok_or(Error::BadArgument)?;
            (x, y) = (len - whole_rows * row_len, y + whole_rows);
        }
        let dst = canvas.row_onwards(rows.start + y)?.get_mut(x..).ok_or(Error::DstTooSmall)?;
        x += reader.read::<U>(dst, row_len - x);
        if x < row_len {
            return Ok((x, y));
        }
        end_row(reader, y, height, policy, report)?;
        y += 1;
    }
    Ok((0, height))
}

/// Finishes row `y`. If a packet extends beyond the row, this records a repair. After the last row,
/// it also discards the rest of that packet.
#[inline]
pub(crate) fn end_row(
    reader: &mut Reader<'_>,
    y: usize,
    height: usize,
    policy: Policy,
    report: &mut Report,
) -> Result<()> {
    if !reader.in_packet() {
        return Ok(());
    }
    if y + 1 < height {
        return report.repair(Repairs::CROSSED_ROW, policy, reader.place(y));
    }
    report.repair(Repairs::CLIPPED, policy, reader.place(y))?;
    reader.drop_open();
    Ok(())
}

/// Handles input that ran out after `report.rows` whole rows and `x` more bytes.
pub(crate) fn end_early(
    reader: &mut Reader<'_>,
    x: usize,
    policy: Policy,
    report: &mut Report,
) -> Result<()> {
    reader.abandon();
    let at = reader.place(report.rows);
    if (x, at.row) == (0, 0) {
        return Err(report.fail(Error::Truncated, at));
    }
    report.cut_short(Error::Truncated, policy, at)?;
    if x > 0 {
        report.rows = report.rows.saturating_add(1);
        report.add_damaged_rows(1);
    }
    Ok(())
}
