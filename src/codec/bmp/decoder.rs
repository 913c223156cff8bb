//! Decodes a BMP stream one row at a time. Packets draw pixels, and the marks between them (end of
//! row, end of picture and delta) move the drawing position.

use super::{DELTA, END_OF_PICTURE, END_OF_ROW, ESCAPE, Options};
use crate::{
    Error, Policy, Repairs, Report, Result, Step,
    kernel::packet::{Reader, Unpacking, end_early},
    pixels::Canvas,
};

/// How many bytes are decoded at a time when skipped pixels must be kept. This is a whole number of
/// pixels at every depth.
const PIECE: usize = 384;

pub(super) fn decode<U: Unpacking>(
    src: &[u8],
    mut canvas: Canvas<'_>,
    options: &Options,
    report: &mut Report,
) -> Result<()> {
    let (mut reader, mut pen, rows) = (Reader::new(src), Pen::default(), canvas.rows);
    let Options { keep_skipped, policy, .. } = *options;
    let sheet = Sheet { row_len: rows.row_len, height: rows.height, keep_skipped, policy };
    for y in 0..rows.height {
        if pen.draw_row::<U>(&mut reader, true, canvas.row_onwards(y)?, &sheet, report)?
            != Step::Row
        {
            if !keep_skipped {
                canvas.clear(0, y, rows.height)?;
            }
            break;
        }
    }
    pen.finish::<U>(&mut reader, true, &sheet, report)?;
    report.dst_len = rows.len;
    Ok(())
}

/// The picture's size and options, which do not change during decoding.
pub(crate) struct Sheet {
    pub row_len: usize,
    pub height: usize,
    pub keep_skipped: bool,
    pub policy: Policy,
}

/// The drawing position, and the rest of the state that changes during decoding.
#[derive(Clone, Copy, Debug, Default)]
#[cfg_attr(feature = "capi", derive(bytemuck::AnyBitPattern))]
pub(crate) struct Pen {
    /// The current row, and in `x` the number of its bytes that are finished.
    y: usize,
    x: usize,
    /// The position that the latest mark moved to. Undrawn pixels before it are skipped.
    to_y: usize,
    to_x: usize,
    /// 0 until the stream ends. Then [`MARKED`] if it had an end mark, and otherwise [`CUT`].
    ending: u8,
    /// 1 once a pixel has been drawn; otherwise 0.
    has_drawn: u8,
    /// Repairs for any data between the last row and the end mark. They are reported only if the
    /// end mark is found.
    surplus: Report,
}

const MARKED: u8 = 1;
const CUT: u8 = 2;

/// A command between packets.
enum Mark {
    EndOfRow,
    EndOfPicture,
    Delta { right: usize, down: usize },
}

impl Mark {
    #[inline]
    fn read(reader: &mut Reader<'_>) -> Option<Self> {
        let (mark, rest) = match *reader.rest {
            [ESCAPE, END_OF_ROW, ref rest @ ..] => (Self::EndOfRow, rest),
            [ESCAPE, END_OF_PICTURE, ref rest @ ..] => (Self::EndOfPicture, rest),
            [ESCAPE, DELTA, right, down, ref rest @ ..] => {
                (Self::Delta { right: right.into(), down: down.into() }, rest)
            }
            _ => return None,
        };
        reader.rest = rest;
        Some(mark)
    }
}

impl Pen {
    /// Whether every row is drawn, so that [`finish`](Self::finish) comes next.
    pub fn is_done(&self, sheet: &Sheet) -> bool {
        self.y >= sheet.height
    }

    /// Continues decoding the current row, which is at the start of `dst`. The bytes of `dst` after
    /// the row may be overwritten. `last` means that no input follows what the reader has.
    #[inline]
    pub fn draw_row<U: Unpacking>(
        &mut self,
        reader: &mut Reader<'_>,
        last: bool,
        dst: &mut [u8],
        sheet: &Sheet,
        report: &mut Report,
    ) -> Result<Step> {
        if self.ending == CUT {
            return Ok(Step::End);
        }
        while self.to_y <= self.y {
            self.skip_to(self.to_x, dst, sheet)?;
            self.draw_packets::<U>(reader, dst, sheet)?;
            if self.x >= sheet.row_len && (reader.in_packet() || reader.open_next::<U>()) {
                report.repair(Repairs::CLIPPED, sheet.policy, reader.place(self.y))?;
                reader.drop_open();
            } else if let Some(mark) = Mark::read(reader) {
                self.follow::<U>(mark, reader, sheet, report)?;
            } else if !last {
                return Ok(Step::NeedsInput);
            } else if self.run_out(reader, sheet, report)? == Step::End {
                return Ok(Step::End);
            }
        }
        self.skip_to(sheet.row_len, dst, sheet)?;
        (self.x, self.y) = (0, self.y + 1);
        Ok(Step::Row)
    }

    /// Reads what follows the last row, up to the end mark.
    pub fn finish<U: Unpacking>(
        &mut self,
        reader: &mut Reader<'_>,
        last: bool,
        sheet: &Sheet,
        report: &mut Report,
    ) -> Result<Step> {
        let at = reader.place(sheet.height);
        while self.ending == 0 {
            reader.drop_open();
            let kind = match Mark::read(reader) {
                Some(Mark::EndOfPicture) => {
                    if self.surplus.repair_count > 0 {
                        report.repair(self.surplus.repairs, sheet.policy, at)?;
                    }
                    (self.ending, report.src_used) = (MARKED, reader.offset());
                    break;
                }
                Some(Mark::EndOfRow) => Repairs::FRAMING,
                Some(Mark::Delta { .. }) => Repairs::CLIPPED,
                None if !reader.is_inside_input() && reader.open_next::<U>() => Repairs::CLIPPED,
                None if !last => return Ok(Step::NeedsInput),
                None => {
                    report.repair(Repairs::MISSING_END, sheet.policy, at)?;
                    self.ending = CUT;
                    break;
                }
            };
            self.surplus.repair(kind, Policy::Repair, at)?;
        }
        Ok(Step::End)
    }

    /// Decodes packets up to a mark, the end of the input or the end of the row.
    #[inline]
    fn draw_packets<U: Unpacking>(
        &mut self,
        reader: &mut Reader<'_>,
        dst: &mut [u8],
        sheet: &Sheet,
    ) -> Result<()> {
        let want = sheet.row_len.saturating_sub(self.x);
        let dst = dst.get_mut(self.x..).ok_or(Error::DstTooSmall)?;
        let len = match sheet.keep_skipped {
            false => reader.read::<U>(dst, want),
            true => read_exactly::<U>(reader, dst.get_mut(..want).ok_or(Error::DstTooSmall)?),
        };
        self.x += len;
        self.has_drawn |= u8::from(len > 0);
        Ok(())
    }

    #[inline]
    fn follow<U: Unpacking>(
        &mut self,
        mark: Mark,
        reader: &Reader<'_>,
        sheet: &Sheet,
        report: &mut Report,
    ) -> Result<()> {
        let (x, y) = match mark {
            Mark::EndOfRow => (0, self.y + 1),
            Mark::EndOfPicture => (self.x, self.y),
            Mark::Delta { right, down } => {
                let (x, y) = (self.x + right * U::UNIT, self.y.saturating_add(down));
                if x > sheet.row_len || y >= sheet.height {
                    report.repair(Repairs::CLIPPED, sheet.policy, reader.place(self.y))?;
                }
                (x.min(sheet.row_len), y)
            }
        };
        report.rows = y.saturating_add(usize::from(x > 0)).min(sheet.height);
        report.src_used = reader.offset();
        (self.to_x, self.to_y) = (x, y);
        if let Mark::EndOfPicture = mark {
            (self.to_y, self.ending) = (usize::MAX, MARKED);
        }
        Ok(())
    }

    /// Handles input that ends inside the picture. Returns `Step::Row` if the current row has been
    /// started and should still be output, and otherwise `Step::End`.
    #[cold]
    fn run_out(
        &mut self,
        reader: &mut Reader<'_>,
        sheet: &Sheet,
        report: &mut Report,
    ) -> Result<Step> {
        let is_row_whole = self.x >= sheet.row_len;
        report.rows = self.y + usize::from(is_row_whole);
        if report.rows == sheet.height {
            report.repair(Repairs::MISSING_END, sheet.policy, reader.place(self.y))?;
        } else if self.has_drawn == 0 {
            return Err(report.fail(Error::Truncated, reader.place(self.y)));
        } else {
            end_early(reader, if is_row_whole { 0 } else { self.x }, sheet.policy, report)?;
        }
        (self.to_y, self.ending, report.src_used) = (usize::MAX, CUT, reader.offset());
        Ok(if self.x > 0 { Step::Row } else { Step::End })
    }

    /// Advances to byte `x` of the row, if that is ahead. Zeroes the skipped pixels unless they are
    /// to be kept.
    #[inline]
    fn skip_to(&mut self, x: usize, dst: &mut [u8], sheet: &Sheet) -> Result<()> {
        if self.x < x && !sheet.keep_skipped {
            dst.get_mut(self.x..x).ok_or(Error::DstTooSmall)?.fill(0);
        }
        self.x = self.x.max(x);
        Ok(())
    }
}

/// Like [`Reader::read`], but never writes beyond the length that it returns.
#[inline(never)]
fn read_exactly<U: Unpacking>(reader: &mut Reader<'_>, dst: &mut [u8]) -> usize {
    let (mut spare, mut total) = ([0; 3 * PIECE], 0);
    for piece in dst.chunks_mut(PIECE) {
        let len = reader.read::<U>(&mut spare, piece.len()).min(piece.len());
        piece[..len].copy_from_slice(&spare[..len]);
        total += len;
        if len < piece.len() {
            break;
        }
    }
    total
}
