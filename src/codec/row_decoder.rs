//! Decodes PackBits, TGA, PCX or BMP one row at a time, from input that arrives in pieces of any
//! size.
//!
//! ```
//! use rlekit::{Image, Policy, Step, row_decoder::{Decoder, Format}};
//!
//! let mut decoder = Decoder::new(Format::PackBits, &Image::new(3, 2), Policy::Repair)?;
//! let (mut row, mut rows) = ([0; 3], Vec::new());
//! for (mut piece, last) in [(&b"\xFEa\x02x"[..], false), (b"yz", true)] {
//!     while decoder.push(&mut piece, last, &mut row)? == Step::Row {
//!         rows.push(row);
//!     }
//! }
//! assert_eq!(rows, [*b"aaa", *b"xyz"]);
//! # Ok::<(), rlekit::Error>(())
//! ```

use super::{
    bmp::{self, Pen, Rle4, Rle8, Rle24, Sheet},
    packbits::PackBits,
    pcx::{self, Pcx},
    tga::{self, Tga},
};
use crate::kernel::packet::{Open, Reader, Unpacking, end_early, end_row};
use crate::{Error, Image, Policy, Report, Result, Step, report::Ending};

/// The format that a [`Decoder`] reads. It accepts the same pictures as that format's own decoder.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// [`packbits`](super::packbits).
    PackBits,
    /// [`tga`].
    Tga,
    /// [`pcx`].
    Pcx,
    /// [`bmp`]'s RLE8, or RLE24 if the picture has three channels.
    BmpRle8,
    /// [`bmp`]'s RLE4.
    BmpRle4,
}

/// A streaming decoder's state. It may be cloned between calls.
///
/// It produces the same rows, report and errors as the format's whole-picture decoder, with two
/// exceptions:
///
/// - If a salvaged picture has too few rows, it ends early, and the missing rows are not filled in.
/// - Surplus BMP data is noticed at the place where it starts.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "capi", derive(Copy, bytemuck::AnyBitPattern))]
pub struct Decoder {
    /// The index in `KERNELS`.
    kernel: u8,
    /// The index in `POLICIES`.
    policy: u8,
    row_len: usize,
    height: usize,
    /// How many bytes of the current row have been written. BMP uses `pen` instead.
    x: usize,
    pen: Pen,
    open: Open,
    /// `held[..held_len]` is a header or mark that was incomplete at the end of the previous piece.
    held: [u8; HELD],
    held_len: u8,
    /// The offset in the stream of the first held or unread byte.
    offset: usize,
    report: Report,
    ending: Ending,
}

/// The size of `held`, which is enough for any complete header or mark.
const HELD: usize = 8;

const POLICIES: [Policy; 3] = [Policy::Repair, Policy::Strict, Policy::Salvage];

type Kernel = fn(&mut Decoder, &mut Reader<'_>, bool, &mut [u8]) -> Result<Step>;

/// The decoding function for each format. TGA comes first, so its index is the pixel size minus 1.
const KERNELS: [Kernel; 9] = [
    Decoder::packets::<Tga<1>>,
    Decoder::packets::<Tga<2>>,
    Decoder::packets::<Tga<3>>,
    Decoder::packets::<Tga<4>>,
    Decoder::packets::<PackBits>,
    Decoder::packets::<Pcx>,
    Decoder::bmp::<Rle4>,
    Decoder::bmp::<Rle8>,
    Decoder::bmp::<Rle24>,
];

impl Decoder {
    /// Creates a decoder for one picture. The image's stride is ignored.
    pub fn new(format: Format, image: &Image, policy: Policy) -> Result<Self> {
        let image = image.with_stride(0);
        let (rows, kernel) = match format {
            Format::Tga => (tga::checked(&image)?, image.channels as u8 - 1),
            Format::PackBits => (image.rows()?, 4),
            Format::Pcx => (pcx::checked(&image)?, 5),
            Format::BmpRle4 => (bmp::checked(&image)?, 6),
            Format::BmpRle8 if bmp::is_rle24(&image) => (image.rows()?, 8),
            Format::BmpRle8 => (bmp::checked(&image)?, 7),
        };
        let policy = POLICIES.iter().position(|&known| known == policy).unwrap_or(0) as u8;
        Ok(Self {
            kernel,
            policy,
            row_len: rows.row_len,
            height: rows.height,
            x: 0,
            pen: Pen::default(),
            open: Open::default(),
            held: [0; _],
            held_len: 0,
            offset: 0,
            report: Report::default(),
            ending: Ending::default(),
        })
    }

    /// Consumes bytes from the front of `src` until one row is complete at the start of `dst`.
    ///
    /// Set `last` if no more input follows `src`. The row is written as its bytes arrive, so after
    /// [`Step::NeedsInput`], call again with the same `dst` and leave its contents unchanged. An
    /// error in the input is final: every later call returns the same error.
    pub fn push(&mut self, src: &mut &[u8], last: bool, dst: &mut [u8]) -> Result<Step> {
        let row = dst.get_mut(..self.row_len).ok_or(Error::DstTooSmall)?;
        if let Some(result) = self.ending.result() {
            return result;
        }
        let result = self.advance(src, last, row);
        self.ending.after(result)
    }

    /// Returns the report for the input so far. Its `dst_len` is always 0.
    pub fn report(&self) -> Report {
        self.report
    }

    fn advance(&mut self, src: &mut &[u8], last: bool, row: &mut [u8]) -> Result<Step> {
        // First finish a held header or mark: append one input byte at a time until it can be read.
        while self.held_len > 0 {
            let (held, len) = (self.held, usize::from(self.held_len));
            let mut rest = held.get(..len).ok_or(Error::BadArgument)?;
            let step = self.run(&mut rest, last && src.is_empty(), row)?;
            self.hold(rest)?;
            if step != Step::NeedsInput {
                return Ok(step);
            }
            if self.held_len > 0 {
                let Some(&byte) = src.split_off_first() else { return Ok(step) };
                *self.held.get_mut(usize::from(self.held_len)).ok_or(Error::BadArgument)? = byte;
                self.held_len += 1;
            }
        }
        let step = self.run(src, last, row)?;
        if step == Step::NeedsInput {
            self.hold(core::mem::take(src))?;
        }
        Ok(step)
    }

    fn hold(&mut self, bytes: &[u8]) -> Result<()> {
        self.held.get_mut(..bytes.len()).ok_or(Error::BadArgument)?.copy_from_slice(bytes);
        self.held_len = bytes.len() as u8;
        Ok(())
    }

    fn run(&mut self, src: &mut &[u8], last: bool, row: &mut [u8]) -> Result<Step> {
        let kernel = KERNELS.get(usize::from(self.kernel)).ok_or(Error::BadArgument)?;
        let mut reader = Reader::resume(src, self.offset, self.open);
        let step = kernel(self, &mut reader, last, row);
        (self.offset, self.open, *src) = (reader.offset(), reader.open, reader.rest);
        step
    }

    fn policy(&self) -> Policy {
        POLICIES.get(usize::from(self.policy)).copied().unwrap_or_default()
    }

    fn packets<U: Unpacking>(
        &mut self,
        reader: &mut Reader<'_>,
        last: bool,
        row: &mut [u8],
    ) -> Result<Step> {
        let (policy, report) = (self.policy(), &mut self.report);
        let step = if report.rows >= self.height {
            reader.drop_open();
            if reader.is_inside_input() && !last { Step::NeedsInput } else { Step::End }
        } else {
            let rest = row.get_mut(self.x..).ok_or(Error::BadArgument)?;
            let len = reader.read::<U>(rest, rest.len());
            self.x += len;
            if self.x == self.row_len {
                end_row(reader, report.rows, self.height, policy, report)?;
                (self.x, report.rows) = (0, report.rows + 1);
                Step::Row
            } else if last {
                end_early(reader, self.x, policy, report)?;
                rest.iter_mut().skip(len).for_each(|byte| *byte = 0);
                self.height = report.rows;
                if self.x > 0 { Step::Row } else { Step::End }
            } else {
                Step::NeedsInput
            }
        };
        report.src_used = reader.offset();
        Ok(step)
    }

    fn bmp<U: Unpacking>(
        &mut self,
        reader: &mut Reader<'_>,
        last: bool,
        row: &mut [u8],
    ) -> Result<Step> {
        let (row_len, height) = (self.row_len, self.height);
        let sheet = Sheet { row_len, height, keep_skipped: false, policy: self.policy() };
        match self.pen.is_done(&sheet) {
            true => self.pen.finish::<U>(reader, last, &sheet, &mut self.report),
            false => self.pen.draw_row::<U>(reader, last, row, &sheet, &mut self.report),
        }
    }
}
