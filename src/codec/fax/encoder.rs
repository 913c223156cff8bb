//! Puts rows together into a page, at once or one at a time.

use super::{
    changes::{Lines, Memory},
    codes::{Code, EOL},
    flag::Flag,
    options::{Coding, Layout, MAX_MIN_ROW_BITS, Options},
    write_row::{CodeWriter, RowWriter, WideWriter},
};
use crate::{
    Error, Image, Result, SMALL,
    codec::copy,
    entropy::bits::MAX_BITS,
    pixels::Picture,
    simd::dispatch,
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
    /// Holds the last row's changes, and what else a writer needs.
    work: &'a mut [u8],
    page: Suspended,
    /// Holds a call's output until it is known to fit.
    staging: &'a mut [u8],
    /// The pixels of the last row, where a call takes many.
    kept_row: &'a mut [u8],
}

/// All that an [`Encoder`] holds beside its options and its workspace.
#[derive(Clone, Copy, Default)]
#[cfg_attr(feature = "capi", derive(bytemuck::AnyBitPattern))]
pub(crate) struct Suspended {
    /// Rows since the last one that K made 1D.
    phase: u32,
    /// The bits written, wrapping.
    position: u32,
    /// Its top `position % 8` bits are not given out yet.
    partial: u8,
    /// Whether the page has a row yet.
    has_rows: Flag,
    /// Whether the last row's changes are in the first of the two lists.
    is_first_above: Flag,
}

/// Which of a writer's two lists has the row above.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Above {
    /// Neither: the page starts. The second is to be made white.
    White,
    First,
    Second,
}

impl<'a> Encoder<'a> {
    /// Starts a page. The picture's height and stride are not used.
    pub fn new(image: &Image, options: &Options, work: &'a mut [u8]) -> Result<Self> {
        Self::resume(image, options, work, &Suspended::default())
    }

    /// Encodes the row at the start of `src`, and gives the number of whole bytes written; up to
    /// 7 bits wait for the next call. After an error the same row can be given again.
    pub fn push(&mut self, src: &[u8], dst: &mut [u8]) -> Result<usize> {
        self.push_rows(src, dst, false)
    }

    /// As [`push`](Self::push), or with `takes_many` for all the whole rows in `src`. A page's calls
    /// must agree on that.
    ///
    /// Coding many rows overwrites the list of the row above. So its pixels are kept and listed anew
    /// in each call, and a call that fails can be made again.
    pub(crate) fn push_rows(
        &mut self,
        src: &[u8],
        dst: &mut [u8],
        takes_many: bool,
    ) -> Result<usize> {
        let (layout, row_len) = (&self.layout, self.kept_row.len());
        let end = if takes_many { src.len() - src.len() % row_len.max(1) } else { row_len };
        let last_row = src.get(end.wrapping_sub(row_len)..end).ok_or(Error::BadArgument)?;
        if takes_many && self.page.has_rows.is_on() {
            Suspended::default().after(self.kept_row, layout, self.work, self.staging)?;
        }
        let (rows, room) =
            if takes_many { (src, &mut *dst) } else { (last_row, &mut *self.staging) };
        let (whole, next) = self.page.after(rows, layout, self.work, room)?;
        let (from, to) = match takes_many {
            true => (last_row, &mut *self.kept_row),
            false => (self.staging.get(..whole).ok_or(Error::WorkTooSmall)?, &mut *dst),
        };
        copy(from, to)?;
        layout.reorder(dst.get_mut(..whole).ok_or(Error::DstTooSmall)?);
        let is_first_above = (takes_many || self.page.above() != Above::First).into();
        self.page = Suspended { has_rows: Flag::ON, is_first_above, ..next };
        Ok(whole)
    }

    /// Writes the waiting bits and the end mark, if any, and gives their length. The next row
    /// starts a new page; a page with no rows gets no bytes. After an error the call can be made again.
    pub fn finish(&mut self, dst: &mut [u8]) -> Result<usize> {
        if !self.page.has_rows.is_on() {
            return Ok(0);
        }
        let len = write_end(self.page.output(self.staging), &self.layout)?;
        copy(self.staging.get(..len).ok_or(Error::WorkTooSmall)?, dst)?;
        self.layout.reorder(dst.get_mut(..len).ok_or(Error::DstTooSmall)?);
        self.page = Suspended::default();
        Ok(len)
    }

    pub(super) fn work_size(width: u32) -> usize {
        let row_len = width.div_ceil(8) as usize;
        Lines::work_size(width, Memory::LEAST)
            + size_for::<u8>(staging_len(width))
            + size_for::<u8>(row_len)
    }

    /// Goes on in a workspace that is as it was when `state` was taken.
    pub(crate) fn resume(
        image: &Image,
        options: &Options,
        work: &'a mut [u8],
        state: &Suspended,
    ) -> Result<Self> {
        let layout = Layout::new(image, options)?;
        let needed =
            if SMALL { Self::work_size(layout.width) } else { super::work_size_for(layout.width) };
        let mut work = Work::new(work, needed)?;
        let staging = work.take(staging_len(layout.width))?;
        Ok(Self {
            kept_row: work.take(layout.row_len())?,
            layout,
            work: work.into_rest(),
            page: *state,
            staging,
        })
    }

    #[cfg(feature = "capi")]
    pub(crate) fn suspend(&self) -> Suspended {
        self.page
    }

    pub(super) fn encode_page(mut self, picture: Picture<'_>, dst: &mut [u8]) -> Result<usize> {
        let out =
            write_rows(CodeWriter::new(dst, 0), picture, &self.layout, self.work, &mut self.page)?;
        let len = write_end(out, &self.layout)?;
        self.layout.reorder(dst.get_mut(..len).ok_or(Error::DstTooSmall)?);
        Ok(len)
    }
}

impl Suspended {
    /// Encodes the whole rows in `src`. Gives the whole bytes in `dst`, and the page after those rows.
    fn after(
        &self,
        src: &[u8],
        layout: &Layout,
        work: &mut [u8],
        dst: &mut [u8],
    ) -> Result<(usize, Self)> {
        let (picture, mut next) = (Picture::of_rows(src, layout.row_len()), *self);
        let out = write_rows(self.output(dst), picture, layout, work, &mut next)?;
        next.position = out.position();
        let has_partial = !next.position.is_multiple_of(8);
        let whole = out.finish()? - usize::from(has_partial);
        next.partial = dst.get(whole).filter(|_| has_partial).copied().unwrap_or(0);
        Ok((whole, next))
    }

    fn above(&self) -> Above {
        match (self.has_rows.is_on(), self.is_first_above.is_on()) {
            (false, _) => Above::White,
            (true, true) => Above::First,
            (true, false) => Above::Second,
        }
    }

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
    work: &mut [u8],
    page: &mut Suspended,
) -> Result<CodeWriter<'a>> {
    let (mut work, above, phase) = (Work::new(work, 0)?, page.above(), &mut page.phase);
    #[cfg(x86_levels)]
    if let Some(s) = super::narrow::for_width(layout.width) {
        return crate::simd::Simd::enter(
            s,
            #[inline(always)]
            || {
                let writer = super::narrow::Writer::new(s, &mut work, above, layout, out)?;
                frame_rows(writer, &picture, layout, phase).ok_or(Error::BadArgument)
            },
        );
    }
    let mut lines =
        Lines::take(&mut work, layout.width, Memory::LEAST, (above == Above::First).into())?;
    if above == Above::White {
        lines.start_page(layout.width)?;
    }
    dispatch!(|s| frame_rows(WideWriter { s, layout, lines, out }, &picture, layout, phase))
        .ok_or(Error::BadArgument)
}

/// Writes each row with what comes before and after it.
#[inline(always)]
fn frame_rows<'a>(
    mut writer: impl RowWriter<'a>,
    picture: &Picture<'_>,
    layout: &Layout,
    phase: &mut u32,
) -> Option<CodeWriter<'a>> {
    for y in 0..picture.rows.height {
        let is_kth = *phase == 0;
        *phase = if *phase >= layout.k - 1 { 0 } else { *phase + 1 };
        if layout.eol && layout.fill_bits {
            write_fill(writer.flushed()?, layout);
        }
        // The EOL counts towards the minimum as if it came after the row.
        let start = if layout.min_row_bits > 0 { writer.flushed()?.position() } else { 0 };
        if layout.eol {
            writer.put_code(EOL)?;
        }
        if layout.coding == Coding::G3TwoD {
            writer.put_code(Code { bits: is_kth.into(), len: 1 })?;
        }
        let is_2d = layout.coding == Coding::G4 || (layout.coding == Coding::G3TwoD && !is_kth);
        writer.put_row(picture, y, is_2d)?;
        if layout.min_row_bits > 0 || layout.align_bits > 1 {
            let out = writer.flushed()?;
            let mut missing =
                layout.min_row_bits.saturating_sub(out.position().wrapping_sub(start));
            while missing > 0 {
                out.put(0, missing.min(MAX_BITS));
                missing = missing.saturating_sub(MAX_BITS);
            }
            out.put(0, layout.padding(out.position()));
        }
    }
    writer.flushed().map(core::mem::take)
}

#[cfg_attr(not(feature = "small"), inline(always))]
fn write_fill(out: &mut CodeWriter<'_>, layout: &Layout) {
    if layout.eol && layout.fill_bits {
        out.put(0, out.position().wrapping_add(EOL.len.into()).wrapping_neg() % 8);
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
