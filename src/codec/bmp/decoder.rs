//! Follows a stream's marks over the picture.

use super::{DELTA, END_OF_PICTURE, END_OF_ROW, ESCAPE, Options};
use crate::{
    Error, Repairs, Report, Result,
    codec::packet::{Reader, Unpacking, reach},
    image::Rows,
};

/// The pixels decoded at a time when skipped ones are kept.
const PIECE: usize = 1024;

pub(super) fn decode<U: Unpacking>(
    src: &[u8],
    dst: &mut [u8],
    rows: Rows,
    options: &Options,
) -> Result<Report> {
    let spare = if options.keep_skipped { Some(&mut [0; 2 * PIECE]) } else { None };
    let mut canvas = Canvas { dst, rows, x: 0, y: 0, spare };
    let (mut reader, mut report) = (Reader::new(src), Report::default());
    loop {
        canvas.draw::<U>(&mut reader);
        let next = reader.rest;
        match *next {
            [ESCAPE, END_OF_PICTURE, ref rest @ ..] => {
                reader.rest = rest;
                break;
            }
            [ESCAPE, END_OF_ROW, ref rest @ ..] if canvas.y < rows.height => {
                reader.rest = rest;
                canvas.skip_to(0, canvas.y + 1);
            }
            [ESCAPE, DELTA, right, down, ref rest @ ..] => {
                reader.rest = rest;
                canvas.delta(right.into(), down.into())?;
            }
            _ if canvas.y < rows.height && reader.skip::<U>().is_some() => {
                report.repair(Repairs::CLIPPED, options.policy)?;
            }
            _ if canvas.is_full() => {
                report.repair(Repairs::MISSING_END, options.policy)?;
                break;
            }
            _ => return Err(Error::Truncated),
        }
    }
    report.rows = canvas.y + usize::from(canvas.x > 0);
    canvas.skip_to(0, rows.height);
    Ok(Report { dst_len: rows.len, src_used: src.len() - reader.rest.len(), ..report })
}

/// The picture, and the place of its next pixel. `x` may be the width, and `y` the height.
struct Canvas<'a> {
    dst: &'a mut [u8],
    rows: Rows,
    x: usize,
    y: usize,
    /// There when skipped pixels are kept: the reader writes ahead, so it must not see `dst`.
    spare: Option<&'a mut [u8; 2 * PIECE]>,
}

impl Canvas<'_> {
    /// Decodes packets up to a mark or the end of the row.
    fn draw<U: Unpacking>(&mut self, reader: &mut Reader<'_>) {
        if self.y == self.rows.height {
            return;
        }
        let dst = &mut self.dst[reach(self.rows, self.y)][self.x..];
        let want = self.rows.row_len - self.x;
        let Some(spare) = &mut self.spare else {
            self.x += reader.read::<U>(dst, want);
            return;
        };
        for piece in dst[..want].chunks_mut(PIECE) {
            let len = reader.read::<U>(*spare, piece.len());
            piece[..len].copy_from_slice(&spare[..len]);
            self.x += len;
            if len < piece.len() {
                break;
            }
        }
    }

    fn delta(&mut self, right: usize, down: usize) -> Result<()> {
        if right > self.rows.row_len - self.x || down >= self.rows.height - self.y {
            return Err(Error::Corrupt);
        }
        self.skip_to(self.x + right, self.y + down);
        Ok(())
    }

    /// Moves on to a place that is not before this one.
    fn skip_to(&mut self, x: usize, y: usize) {
        while self.y < y {
            self.skip_in_row(self.rows.row_len);
            (self.x, self.y) = (0, self.y + 1);
        }
        self.skip_in_row(x);
    }

    fn skip_in_row(&mut self, x: usize) {
        if self.x < x && self.spare.is_none() {
            self.dst[reach(self.rows, self.y)][self.x..x].fill(0);
        }
        self.x = x;
    }

    fn is_full(&self) -> bool {
        self.y + usize::from(self.x == self.rows.row_len) == self.rows.height
    }
}
