//! Decodes a fax stream one row at a time, with errors that say where decoding failed.

use crate::{failure::Attempt, text};
use rlekit::fax::{Decoder, Options, Step};
use rlekit::{Error, Image, Report};

pub struct FaxRows<'a> {
    decoder: Decoder<'a>,
    src: &'a [u8],
    /// 0 if it is not known.
    height: usize,
    given: usize,
    white: u8,
    /// The bits of a row's last byte that are pixels.
    last_mask: u8,
    /// The picture's row at which this stream starts. Messages add it to their row numbers.
    pub top: usize,
}

impl<'a> FaxRows<'a> {
    pub fn new(
        src: &'a [u8],
        image: &Image,
        options: &Options,
        work: &'a mut [u8],
    ) -> rlekit::Result<Self> {
        Ok(Self {
            decoder: Decoder::new(image, options, work)?,
            src,
            height: image.height,
            given: 0,
            white: if options.white_is_1 { 0xFF } else { 0 },
            last_mask: 0xFF << (image.width.wrapping_neg() % 8),
            top: 0,
        })
    }

    /// Fills `row`, or returns false after the last row. If the stream ends early, the rest is white.
    pub fn next(&mut self, row: &mut [u8]) -> Attempt<bool> {
        match self.decoder.push(&mut self.src, true, row).map_err(|error| self.explain(error))? {
            Step::Row => {}
            _ if self.given >= self.height => return Ok(false),
            _ => {
                row.fill(self.white);
                row[row.len() - 1] &= self.last_mask;
            }
        }
        self.given += 1;
        Ok(true)
    }

    /// Decodes the whole picture into `dst`, and then reads the stream's end.
    pub fn read_page(&mut self, dst: &mut [u8], row_len: usize) -> Attempt<Report> {
        for row in dst.chunks_mut(row_len) {
            self.next(row)?;
        }
        // All rows have been read, so this call does not write to `dst`.
        self.next(&mut dst[..row_len]).map(|_| self.report())
    }

    pub fn report(&self) -> Report {
        self.decoder.report()
    }

    fn explain(&self, error: Error) -> String {
        let report = self.report();
        let damage = report.first_damage().map(|place| (place.row, place.offset));
        let (row, offset) = damage.unwrap_or((report.rows, report.src_used));
        format!("{}: {}", text::place(self.top + row, offset), text::cause(error))
    }
}
