//! Puts rows together into a page, at once or one at a time.

use super::{
    changes::{self, FIRST, Lines},
    codes::EOL,
    options::{Coding, Layout, Options},
    write_row::{Output, write_1d, write_2d},
};
use crate::{
    Error, Image, Result,
    image::Rows,
    simd::{Simd, dispatch},
    work::{Work, size_for},
};

/// The most bytes of one coded row.
///
/// A vertical code has at most 7 bits and moves at least 1 pixel; a pass code has 4 and moves 2.
/// A white run costs at most 6 bits a pixel and a black one 3, so the 3 bits that horizontal mode
/// adds to a pair of them keep it below 7 too. Only a row's first and last runs can be empty, which
/// costs at most 19 bits more; fill, EOL, tag and padding add at most 35.
pub(super) fn row_bound(width: u32) -> usize {
    7 * width.div_ceil(8) as usize + 7
}

/// The most bytes after the last row: a partial byte, fill, and six EOLs with their tags.
pub(super) const END_BOUND: usize = 12;

/// Encodes a page a row at a time, into the same bytes as [`encode`](super::encode).
pub struct Encoder<'a> {
    pub(super) layout: Layout,
    pub(super) lines: Lines<'a>,
    pub(super) progress: Progress,
    /// Holds a call's output until it is known to fit.
    staging: &'a mut [u8],
}

#[derive(Clone, Copy, Default)]
pub(super) struct Progress {
    /// Rows since the last one that K made 1D.
    pub phase: u32,
    /// The bits written, wrapping.
    pub position: u32,
    /// Its top `position % 8` bits are not given out yet.
    pub partial: u8,
    /// Whether the page has a row yet.
    pub has_rows: bool,
}

impl<'a> Encoder<'a> {
    /// Starts a page. The picture's height and stride are not used.
    pub fn new(image: &Image, options: &Options, work: &'a mut [u8]) -> Result<Self> {
        let mut encoder = Self::over(image, options, work)?;
        encoder.start_page();
        Ok(encoder)
    }

    /// Encodes the row at the start of `src`, and gives the number of whole bytes written; up to
    /// 7 bits wait for the next call. After an error the same row can be given again.
    pub fn push(&mut self, src: &[u8], dst: &mut [u8]) -> Result<usize> {
        let row = Image::bilevel(self.layout.width as usize, 1).rows()?;
        let mut next = self.progress;
        let out = next.resume(self.staging);
        let out = write_rows(out, src, row, &self.layout, &mut self.lines, &mut next.phase)?;
        next.position = out.position;
        let has_partial = !next.position.is_multiple_of(8);
        let whole = out.finish()? - usize::from(has_partial);
        next.partial = if has_partial { self.staging[whole] } else { 0 };
        self.deliver(whole, dst).inspect_err(|_| self.lines.swap())?;
        self.progress = Progress { has_rows: true, ..next };
        Ok(whole)
    }

    /// Writes the waiting bits and the end mark, if any, and gives their length. The next row
    /// starts a new page; a page with no rows gets no bytes. After an error the call can be made again.
    pub fn finish(&mut self, dst: &mut [u8]) -> Result<usize> {
        if !self.progress.has_rows {
            return Ok(0);
        }
        let len = write_end(self.progress.resume(self.staging), &self.layout)?;
        self.deliver(len, dst)?;
        self.start_page();
        Ok(len)
    }

    pub(super) fn work_size(width: u32) -> usize {
        Lines::work_size(width) + size_for::<u8>(row_bound(width) + END_BOUND)
    }

    /// Divides the workspace, and leaves its contents as they are.
    pub(super) fn over(image: &Image, options: &Options, work: &'a mut [u8]) -> Result<Self> {
        let layout = Layout::new(image, options)?;
        let mut work = Work::new(work, super::work_size(image)?)?;
        let lines = Lines::take(&mut work, layout.width)?;
        let staging = work.take(row_bound(layout.width) + END_BOUND)?;
        Ok(Self { layout, lines, progress: Progress::default(), staging })
    }

    pub(super) fn encode_page(mut self, src: &[u8], rows: Rows, dst: &mut [u8]) -> Result<usize> {
        let out = Output::new(dst, 0);
        let out = write_rows(out, src, rows, &self.layout, &mut self.lines, &mut 0)?;
        let len = write_end(out, &self.layout)?;
        self.layout.reorder(&mut dst[..len]);
        Ok(len)
    }

    fn start_page(&mut self) {
        self.lines.start_page(self.layout.width);
        self.progress = Progress::default();
    }

    fn deliver(&self, len: usize, dst: &mut [u8]) -> Result<()> {
        let dst = dst.get_mut(..len).ok_or(Error::DstTooSmall)?;
        dst.copy_from_slice(&self.staging[..len]);
        self.layout.reorder(dst);
        Ok(())
    }
}

impl Progress {
    /// An output that starts with the waiting bits.
    fn resume<'a>(&self, dst: &'a mut [u8]) -> Output<'a> {
        let waiting = self.position % 8;
        let mut out = Output::new(dst, self.position - waiting);
        out.put(u64::from(self.partial) >> (8 - waiting), waiting);
        out
    }
}

/// The output goes in and out by value, which keeps it in registers.
fn write_rows<'a>(
    out: Output<'a>,
    src: &[u8],
    rows: Rows,
    layout: &Layout,
    lines: &mut Lines<'_>,
    phase: &mut u32,
) -> Result<Output<'a>> {
    let rows = rows.of(src)?;
    dispatch!(|s| {
        let mut out = out;
        for row in rows {
            write_row(s, &mut out, row, layout, lines, *phase == 0).ok_or(Error::BadArgument)?;
            lines.swap();
            *phase = if *phase >= layout.k - 1 { 0 } else { *phase + 1 };
        }
        Ok(out)
    })
}

#[inline(always)]
fn write_row<S: Simd>(
    s: S,
    out: &mut Output<'_>,
    row: &[u8],
    layout: &Layout,
    lines: &mut Lines<'_>,
    is_kth: bool,
) -> Option<()> {
    let end = changes::find(s, row, layout, lines.current);
    let ends = &lines.current[FIRST..=end];
    if layout.eol {
        write_fill(out, layout);
        out.put_code(EOL);
    }
    if layout.coding == Coding::G3TwoD {
        out.put(is_kth.into(), 1);
    }
    if layout.coding == Coding::G4 || (layout.coding == Coding::G3TwoD && !is_kth) {
        write_2d(out, ends, lines.reference, layout.width)?;
    } else {
        write_1d(out, ends);
    }
    out.put(0, layout.padding(out.position));
    Some(())
}

#[inline(always)]
fn write_fill(out: &mut Output<'_>, layout: &Layout) {
    if layout.eol && layout.fill_bits {
        out.put(0, out.position.wrapping_add(EOL.len.into()).wrapping_neg() % 8);
    }
}

fn write_end(mut out: Output<'_>, layout: &Layout) -> Result<usize> {
    if layout.end_mark {
        write_fill(&mut out, layout);
        for _ in 0..layout.end_mark_eols() {
            out.put_code(EOL);
            if layout.coding == Coding::G3TwoD {
                out.put(1, 1);
            }
        }
    }
    out.finish()
}
