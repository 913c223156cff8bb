//! Encodes a page, either all at once or one row at a time. This module adds what goes around the
//! rows: fill bits, EOLs, tag bits, padding, and RTC or EOFB.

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

/// Returns the maximum size in bytes of one coded row: 7 bits for each pixel, plus 7 bytes.
///
/// - A vertical code has at most 7 bits, and advances at least 1 pixel.
/// - A pass code has 4 bits, and advances at least 2 pixels.
/// - A white run costs at most 6 bits for each pixel, and a black run at most 3. With the 3 bits of
///   horizontal mode, a pair of runs still costs under 7 bits for each pixel.
/// - Only a row's first and last runs can be empty, which adds at most 19 bits.
/// - Fill bits, the EOL, the tag bit and padding add at most 35 bits.
pub(super) fn row_bound(width: u32) -> usize {
    7 * width.div_ceil(8) as usize + 7
}

/// The maximum number of bytes after the last row: a partial byte, fill bits, and six EOLs with
/// their tag bits.
pub(super) const END_BOUND: usize = 12;

/// Returns a buffer size that is enough for one row, or for the end of the page.
fn staging_len(width: u32) -> usize {
    row_bound(width) + END_BOUND + MAX_MIN_ROW_BITS as usize / 8
}

/// Encodes a page one row at a time. The output is the same as that of [`encode`](super::encode).
pub struct Encoder<'a> {
    layout: Layout,
    /// Holds the list of the reference line, and the row writer's other buffers.
    work: &'a mut [u8],
    page: Suspended,
    /// Holds a call's output until it is known to fit in `dst`.
    staging: &'a mut [u8],
    /// The pixels of the last row. Used only if each call takes many rows.
    kept_row: &'a mut [u8],
}

/// The state of an [`Encoder`] between calls, apart from its options and its workspace.
#[derive(Clone, Copy, Default)]
#[cfg_attr(feature = "capi", derive(bytemuck::AnyBitPattern))]
pub(crate) struct Suspended {
    /// The number of rows so far, modulo K. In T.4's 2D coding, a row is 1D when this is 0.
    phase: u32,
    /// The number of bits written, modulo 2^32.
    position: u32,
    /// The incomplete last byte. Its high `position % 8` bits have not been output yet.
    partial: u8,
    /// Whether the page has a row yet.
    has_rows: Flag,
    /// Whether the reference line is in the first of the two lists.
    is_first_above: Flag,
}

/// Which of a writer's two lists holds the reference line.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Above {
    /// Neither, because the page is just starting. The writer must make the second list a white
    /// row.
    White,
    First,
    Second,
}

impl<'a> Encoder<'a> {
    /// Starts a page. The picture's height and stride are not used.
    pub fn new(image: &Image, options: &Options, work: &'a mut [u8]) -> Result<Self> {
        Self::resume(image, options, work, &Suspended::default())
    }

    /// Encodes the row at the start of `src`, and returns the number of bytes written. Only
    /// complete bytes are output: up to 7 bits are kept for the next call. After an error, you can
    /// pass the same row again.
    pub fn push(&mut self, src: &[u8], dst: &mut [u8]) -> Result<usize> {
        self.push_rows(src, dst, false)
    }

    /// Like [`push`](Self::push), but with `takes_many` it encodes all of `src`, which must be whole
    /// rows. All calls for one page must pass the same `takes_many`.
    ///
    /// Encoding many rows overwrites the list of the reference line, even if the call then fails.
    /// To allow a retry, the encoder keeps that line's pixels, and rebuilds its list at the start
    /// of each call.
    pub(crate) fn push_rows(
        &mut self,
        src: &[u8],
        dst: &mut [u8],
        takes_many: bool,
    ) -> Result<usize> {
        let (layout, row_len) = (&self.layout, self.kept_row.len());
        let end = if takes_many { src.len() } else { row_len };
        let last_row =
            src.get(end.wrapping_sub(row_len)..end).filter(|_| end % row_len.max(1) == 0);
        let last_row = last_row.ok_or(Error::BadArgument)?;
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

    /// Ends the page. Writes the leftover bits, and RTC or EOFB if the options ask for it. Returns
    /// the number of bytes written, which is 0 if the page has no rows.
    ///
    /// The next row starts a new page. After an error, you can call this again.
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

    /// Rebuilds an encoder from `state`. The workspace must be unchanged since `state` was saved.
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
    /// Encodes all the complete rows in `src`. Returns the number of complete bytes in `dst`, and
    /// the state after those rows.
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

    /// Returns a writer for `dst` that starts with the leftover bits of the previous call.
    fn output<'a>(&self, dst: &'a mut [u8]) -> CodeWriter<'a> {
        let waiting = self.position % 8;
        let mut out = CodeWriter::new(dst, self.position - waiting);
        out.put(u64::from(self.partial) >> (8 - waiting), waiting);
        out
    }
}

/// Encodes the rows of `picture` with the best writer for this width and CPU. `out` is passed and
/// returned by value, so that the compiler can keep it in registers.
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

/// Writes each row with its fill bits, EOL, tag bit and padding.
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
        // T.4 counts the EOL after a row towards the minimum. Counting the one before it gives the
        // same length.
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
