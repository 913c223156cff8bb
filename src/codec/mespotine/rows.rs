//! Codes a whole picture in one call: one list, followed by each row encoded separately.
//!
//! A picture has *gaps* if its rows do not directly follow each other in memory.

use super::list::{Part, choose_for_parts};
use super::{LIST_LEN, List, bound, decode::Resumable, encode::Rows, tokens};
use crate::pixels::{Canvas, Memory, MemoryMut, Picture};
use crate::{Error, Image, Result};

/// The size of the stack buffer in which rows with gaps are joined, so that one call of a kernel
/// handles many rows.
const STAGE: usize = 4096;
/// Sampling reads this many bytes out of every [`SAMPLE_PERIOD`].
const SAMPLE_LEN: usize = 1024;
/// A prime, so that the samples do not all fall in one column.
const SAMPLE_PERIOD: usize = 16381;
/// A picture with fewer bytes than this is not sampled, because it has too few samples to rely on.
const MIN_SAMPLED_LEN: usize = 128 * 1024;

/// How [`encode_rows`] chooses its list.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct RowOptions {
    /// Chooses the list from a sixteenth of the pixels, which makes the output about 1% larger.
    /// Encoding is then up to twice as fast if the rows have gaps between them, or if the CPU has
    /// no vector instructions. Otherwise it is no faster.
    pub sampled: bool,
}

crate::setters::setters!(RowOptions {
    with_sampled(sampled: bool),
});

/// The largest size that [`encode_rows`] can produce: the bytes of the rows, without gaps, plus 32.
pub fn rows_bound(image: &Image) -> Result<usize> {
    image.rows().and_then(|rows| bound(rows.row_len * rows.height))
}

/// Writes one list and then encodes each row separately. Returns the length. The result is an
/// ordinary stream. The picture may have any number of channels and any bit depth.
///
/// `row_ends` receives the offset in `dst` at which each row ends. The first row starts at
/// offset 32. With these offsets, [`decode_row`](super::decode_row) can decode any row on its own.
pub fn encode_rows(
    src: &[u8],
    dst: &mut [u8],
    image: &Image,
    options: &RowOptions,
    row_ends: Option<&mut [usize]>,
) -> Result<usize> {
    encode_picture(&src, dst, image, options, row_ends)
}

pub(crate) fn encode_picture(
    src: &dyn Memory,
    dst: &mut [u8],
    image: &Image,
    options: &RowOptions,
    row_ends: Option<&mut [usize]>,
) -> Result<usize> {
    let picture = Picture::new(src, image.rows()?)?;
    let (ends, raw_len) = (picture.rows.table(row_ends)?, picture.rows.row_len * image.height);
    let (list, body) = dst.split_first_chunk_mut::<LIST_LEN>().ok_or(Error::DstTooSmall)?;
    let (mut rows, mut len) = (Rows { picture, ends, start: LIST_LEN }, usize::MAX);
    if options.sampled && raw_len >= MIN_SAMPLED_LEN {
        // The head start of 1 lists every value that the sample lacks. Leaving its runs uncoded
        // could cost far more than giving counts to its single bytes.
        *list = choose_for_parts(&|visit| _ = each_sample(&picture, visit), 1);
        len = rows.write(list, 0..raw_len, body, 0)?;
    }
    // Use the exact list if there was no sampling, or if the sampled list made the data grow. Only
    // the exact list is certain to stay within the bound.
    if len > raw_len && (picture.rows.has_gaps() || raw_len <= tokens::MIN_LEN) {
        *list = exact_list(&picture);
        len = rows.write(list, 0..raw_len, body, 0)?;
    } else if len > raw_len {
        (*list, len) = tokens::encode(&mut rows, body)?;
    }
    if len <= body.len() { Ok(LIST_LEN + len) } else { Err(Error::DstTooSmall) }
}

fn exact_list(picture: &Picture<'_>) -> List {
    choose_for_parts(&|visit| _ = each_part(picture, 0..picture.rows.height, visit), 0)
}

type Visit<'a> = &'a mut dyn FnMut(Part<'_>) -> bool;

/// Calls `visit` on the given rows. Returns `None` as soon as `visit` returns `false`.
fn each_part(picture: &Picture<'_>, rows: core::ops::Range<usize>, visit: Visit<'_>) -> Option<()> {
    let row_len = picture.rows.row_len;
    let mut show = |bytes: &[u8]| visit(Part::rows(bytes, row_len)).then_some(());
    if !picture.rows.has_gaps() {
        return show(picture.row_onwards(rows.start).ok()?.get(..rows.len() * row_len)?);
    }
    if row_len > STAGE / 2 {
        return rows.into_iter().try_for_each(|y| show(picture.row(y).ok()?));
    }
    let (mut stage, mut len) = ([0; STAGE], 0);
    for y in rows {
        if len + row_len > STAGE {
            show(stage.get(..core::mem::take(&mut len))?)?;
        }
        len += super::copy(picture.row(y).ok()?, stage.get_mut(len..)?).ok()?;
    }
    show(stage.get(..len)?)
}

/// Calls `visit` on samples from the whole picture: several short rows, or a part of a long row.
fn each_sample(picture: &Picture<'_>, visit: Visit<'_>) -> Option<()> {
    let (row_len, height) = (picture.rows.row_len.max(1), picture.rows.height);
    for at in (SAMPLE_PERIOD / 2..row_len * height).step_by(SAMPLE_PERIOD) {
        let (x, y) = (at % row_len, at / row_len);
        if row_len <= SAMPLE_LEN {
            each_part(picture, y..height.min(y + SAMPLE_LEN / row_len), visit)?;
        } else {
            // A sample wraps around to the start of its row. Otherwise the middle columns would be
            // sampled more often than the edges.
            let (left, right) = picture.row(y).ok()?.split_at_checked(x)?;
            let right = &right[..right.len().min(SAMPLE_LEN)];
            for bytes in [right, left.get(..SAMPLE_LEN - right.len())?] {
                (bytes.is_empty() || visit(Part::whole(bytes))).then_some(())?;
            }
        }
    }
    Some(())
}

/// Decodes a whole stream into the rows of a picture, and returns [`Image::buffer_len`]. Runs may
/// cross rows. A stream with too few bytes for the picture is [`Error::Truncated`], and one with
/// too many is [`Error::Corrupt`].
pub fn decode_rows(src: &[u8], mut dst: &mut [u8], image: &Image) -> Result<usize> {
    decode_picture(src, &mut dst, image)
}

pub(crate) fn decode_picture(src: &[u8], dst: &mut dyn MemoryMut, image: &Image) -> Result<usize> {
    let mut canvas = Canvas::new(dst, image.rows()?)?;
    let (list, body) = src.split_first_chunk().ok_or(Error::Truncated)?;
    let result = match canvas.joined() {
        Some(all) => super::decode_row(body, all, list).map(|len| len == all.len()),
        None => decode_with_gaps(list, body, &mut canvas),
    };
    match result {
        Ok(true) => Ok(canvas.rows.len),
        Ok(false) => Err(Error::Truncated),
        Err(Error::DstTooSmall) => Err(Error::Corrupt),
        Err(error) => Err(error),
    }
}

/// Decodes into a stack buffer and copies from there to the rows, so that the kernel need not stop
/// at the end of each row. Returns whether all rows were filled.
#[inline(never)]
fn decode_with_gaps(list: &List, mut src: &[u8], canvas: &mut Canvas<'_>) -> Result<bool> {
    let (mut runs, mut stage, mut ready) = (Resumable::default(), [0; STAGE], 0..0);
    for y in 0..canvas.rows.height {
        let mut row = canvas.row(y)?;
        while !row.is_empty() {
            if ready.is_empty() {
                let (read, written) = runs.decode(list, src, &mut stage);
                src = src.get(read..).unwrap_or_default();
                ready = 0..written;
            }
            let bytes = stage.get(ready.clone()).unwrap_or_default();
            let len @ 1.. = bytes.len().min(row.len()) else { return Ok(false) };
            ready.start +=
                super::copy(&bytes[..len], row.split_off_mut(..len).unwrap_or_default())?;
        }
    }
    runs.decode(list, src, &mut []);
    if ready.is_empty() { runs.finish().map(|()| true) } else { Err(Error::DstTooSmall) }
}
