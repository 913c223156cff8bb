//! Puts rows together into a page, at once or one at a time.

use super::{
    changes::{self, FIRST, Lines},
    codes::EOL,
    flag::Flag,
    options::{Coding, Layout, MAX_MIN_ROW_BITS, Options},
    write_row::{CodeWriter, write_1d, write_2d},
};
use crate::{
    Error, Image, Result,
    entropy::bits::MAX_BITS,
    pixels::Picture,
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

/// Room for any one call of an [`Encoder`].
fn staging_len(width: u32) -> usize {
    row_bound(width) + END_BOUND + MAX_MIN_ROW_BITS as usize / 8
}

/// Encodes a page a row at a time, into the same bytes as [`encode`](super::encode).
pub struct Encoder<'a> {
    layout: Layout,
    lines: Lines<'a>,
    page: Page,
    /// Holds a call's output until it is known to fit.
    staging: &'a mut [u8],
}

/// All that an [`Encoder`] holds beside its options and its workspace. Any bits are valid.
#[derive(Clone, Copy, Default)]
pub(crate) struct Suspended {
    page: Page,
    swapped: Flag,
}

#[derive(Clone, Copy, Default)]
struct Page {
    /// Rows since the last one that K made 1D.
    phase: u32,
    /// The bits written, wrapping.
    position: u32,
    /// Its top `position % 8` bits are not given out yet.
    partial: u8,
    /// Whether the page has a row yet.
    has_rows: Flag,
}

impl<'a> Encoder<'a> {
    /// Starts a page. The picture's height and stride are not used.
    pub fn new(image: &Image, options: &Options, work: &'a mut [u8]) -> Result<Self> {
        let mut encoder = Self::resume(image, options, work, &Suspended::default())?;
        encoder.start_page()?;
        Ok(encoder)
    }

    /// Encodes the row at the start of `src`, and gives the number of whole bytes written; up to
    /// 7 bits wait for the next call. After an error the same row can be given again.
    pub fn push(&mut self, src: &[u8], dst: &mut [u8]) -> Result<usize> {
        let row = Image::bilevel(self.layout.width as usize, 1).rows()?;
        let mut next = self.page;
        let out = next.output(self.staging);
        let out = write_rows(
            out,
            Picture::new(&src, row)?,
            &self.layout,
            &mut self.lines,
            &mut next.phase,
        )?;
        next.position = out.position;
        let has_partial = !next.position.is_multiple_of(8);
        let whole = out.finish()? - usize::from(has_partial);
        next.partial = self.staging.get(whole).filter(|_| has_partial).copied().unwrap_or(0);
        self.deliver(whole, dst).inspect_err(|_| self.lines.swap())?;
        self.page = Page { has_rows: Flag::ON, ..next };
        Ok(whole)
    }

    /// Writes the waiting bits and the end mark, if any, and gives their length. The next row
    /// starts a new page; a page with no rows gets no bytes. After an error the call can be made again.
    pub fn finish(&mut self, dst: &mut [u8]) -> Result<usize> {
        if !self.page.has_rows.is_on() {
            return Ok(0);
        }
        let len = write_end(self.page.output(self.staging), &self.layout)?;
        self.deliver(len, dst)?;
        self.start_page().map(|()| len)
    }

    pub(super) fn work_size(width: u32) -> usize {
        Lines::work_size(width) + size_for::<u8>(staging_len(width))
    }

    /// Goes on in a workspace that is as it was when `state` was taken.
    #[inline]
    pub(crate) fn resume(
        image: &Image,
        options: &Options,
        work: &'a mut [u8],
        state: &Suspended,
    ) -> Result<Self> {
        let layout = Layout::new(image, options)?;
        let mut work = Work::new(work, super::work_size_for(layout.width))?;
        let lines = Lines::take(&mut work, layout.width, state.swapped)?;
        Ok(Self { layout, lines, page: state.page, staging: work.take(staging_len(layout.width))? })
    }

    #[cfg(feature = "capi")]
    pub(crate) fn suspend(&self) -> Suspended {
        Suspended { page: self.page, swapped: self.lines.swapped }
    }

    pub(super) fn encode_page(mut self, picture: Picture<'_>, dst: &mut [u8]) -> Result<usize> {
        let out =
            write_rows(CodeWriter::new(dst, 0), picture, &self.layout, &mut self.lines, &mut 0)?;
        let len = write_end(out, &self.layout)?;
        self.layout.reorder(dst.get_mut(..len).ok_or(Error::DstTooSmall)?);
        Ok(len)
    }

    fn start_page(&mut self) -> Result<()> {
        self.page = Page::default();
        self.lines.start_page(self.layout.width)
    }

    fn deliver(&self, len: usize, dst: &mut [u8]) -> Result<()> {
        let dst = dst.get_mut(..len).ok_or(Error::DstTooSmall)?;
        dst.copy_from_slice(self.staging.get(..len).ok_or(Error::WorkTooSmall)?);
        self.layout.reorder(dst);
        Ok(())
    }
}

impl Page {
    /// An output that starts with the waiting bits.
    fn output<'a>(&self, dst: &'a mut [u8]) -> CodeWriter<'a> {
        let waiting = self.position % 8;
        let mut out = CodeWriter::new(dst, self.position - waiting);
        out.put(u64::from(self.partial) >> (8 - waiting), waiting);
        out
    }
}

/// The output goes in and out by value, which keeps it in registers.
fn write_rows<'a>(
    out: CodeWriter<'a>,
    picture: Picture<'_>,
    layout: &Layout,
    lines: &mut Lines<'_>,
    phase: &mut u32,
) -> Result<CodeWriter<'a>> {
    dispatch!(|s| {
        let mut out = out;
        for y in 0..picture.rows.height {
            let row = picture.row(y)?;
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
    out: &mut CodeWriter<'_>,
    row: &[u8],
    layout: &Layout,
    lines: &mut Lines<'_>,
    is_kth: bool,
) -> Option<()> {
    let end = changes::find(s, row, layout, lines.current)?;
    let ends = lines.current.get(FIRST..end + 1)?;
    if layout.eol {
        write_fill(out, layout);
        out.put_code(EOL);
    }
    let start = out.position;
    if layout.coding == Coding::G3TwoD {
        out.put(is_kth.into(), 1);
    }
    if layout.coding == Coding::G4 || (layout.coding == Coding::G3TwoD && !is_kth) {
        write_2d(out, ends, lines.reference, layout.width)?;
    } else {
        write_1d(out, ends);
    }
    if layout.min_row_bits > 0 {
        let len = out.position.wrapping_sub(start).saturating_add(EOL.len.into());
        let mut missing = layout.min_row_bits.saturating_sub(len);
        while missing > 0 {
            out.put(0, missing.min(MAX_BITS));
            missing = missing.saturating_sub(MAX_BITS);
        }
    }
    out.put(0, layout.padding(out.position));
    Some(())
}

#[inline(always)]
fn write_fill(out: &mut CodeWriter<'_>, layout: &Layout) {
    if layout.eol && layout.fill_bits {
        out.put(0, out.position.wrapping_add(EOL.len.into()).wrapping_neg() % 8);
    }
}

fn write_end(mut out: CodeWriter<'_>, layout: &Layout) -> Result<usize> {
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
