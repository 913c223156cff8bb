//! A whole frame in one call, from or to a buffer or a picture.
//!
//! A block holds rows without gaps. A picture that has gaps therefore passes through the front of
//! the workspace, a block at a time.

use super::block::{check_shape, decode_block, encode_block, work_size};
use super::{Block, HEADER_LEN, MAX_BLOCK_LEN, Options, Reader, START, Writer};
use crate::codec::copy;
use crate::pixels::{Canvas, Memory, MemoryMut, Picture};
use crate::{Error, Image, Result, image::Rows};

/// The most bytes that we put in a block, but for one long row. Block sorting gains little from
/// more, a reader needs memory in proportion, and threads share out a file of a few megabytes.
pub(crate) const BLOCK_LEN: usize = 2 << 20;

/// What a frame's headers say.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Info {
    /// The bytes that it decodes to, without gaps.
    pub decoded_size: usize,
    /// A workspace that is enough for [`decode`], with any stride; it may be 0.
    pub work_size: usize,
    /// Its shape, if it holds one picture and nothing else.
    pub image: Option<Image>,
    /// Whether that picture's samples of several bytes have their high byte first.
    pub big_endian: bool,
}

/// The most bytes that [`encode`] gives for `len` bytes, or for `image` if there is one.
pub fn bound(len: usize, image: Option<&Image>) -> Result<usize> {
    let cuts = Cuts::new(len, image)?;
    let headers = (cuts.len.div_ceil(cuts.block_len) + 1) * HEADER_LEN;
    cuts.len.checked_add(START.len() + headers).ok_or(Error::Limit)
}

/// The workspace that [`encode`] takes for `len` bytes, or for `image` if there is one; it may be 0.
pub fn encode_work_size(len: usize, image: Option<&Image>, options: &Options) -> Result<usize> {
    let cuts = Cuts::new(len, image)?;
    let for_block = |len| work_size(len, cuts.shape(len).as_ref(), options);
    // Empty data has no blocks, but its options are checked all the same.
    let first = cuts.len.clamp(cuts.rows.row_len, cuts.block_len);
    let last = cuts.len.checked_sub(1).map_or(first, |before| before % cuts.block_len + 1);
    Ok(cuts.staging_len() + for_block(first)?.max(for_block(last)?))
}

/// Writes `src` as a frame, and gives its length.
///
/// With an `image`, the frame holds that picture's rows without their gaps, and records its shape.
/// A picture codec needs one. Blocks that the codec does not shrink, or could not give back
/// exactly, are stored.
pub fn encode(
    src: &[u8],
    dst: &mut [u8],
    image: Option<&Image>,
    options: &Options,
    work: &mut [u8],
) -> Result<usize> {
    encode_picture(&src, dst, image, options, work)
}

pub(crate) fn encode_picture(
    src: &dyn Memory,
    dst: &mut [u8],
    image: Option<&Image>,
    options: &Options,
    work: &mut [u8],
) -> Result<usize> {
    let cuts = Cuts::new(src.len(), image)?;
    let work = work.get_mut(..encode_work_size(src.len(), image, options)?);
    let (staging, work) = work.ok_or(Error::WorkTooSmall)?.split_at_mut(cuts.staging_len());
    let picture = Picture::new(src, cuts.rows)?;

    let (mut writer, mut at) = (Writer::new(), copy(&START, dst)?);
    for start in (0..cuts.len).step_by(cuts.block_len) {
        let (len, top) = (cuts.block_len.min(cuts.len - start), start / cuts.rows.row_len);
        let data = if cuts.rows.has_gaps() {
            for (y, slot) in (top..).zip(staging[..len].chunks_mut(cuts.rows.row_len)) {
                slot.copy_from_slice(picture.row(y)?);
            }
            &staging[..len]
        } else {
            &picture.row_onwards(top)?[..len]
        };
        let block = &mut dst[at..];
        let block_len = encode_block(data, block, cuts.shape(len).as_ref(), options, work)?;
        writer.link(&mut block[..block_len])?;
        at += block_len;
    }
    Ok(at + copy(&writer.finish(), &mut dst[at..])?)
}

/// Decodes and verifies all of `src`, and gives the length. Frames that follow each other decode as
/// one; anything else after a frame's end is [`Error::Corrupt`].
///
/// `image` adds a stride to the shape that [`info`] gives; any other difference from it is
/// [`Error::BadArgument`]. Without one, rows have no gaps. A frame of Mespotine or another codec
/// that has no workspace needs none here either, unless there are gaps.
pub fn decode(
    src: &[u8],
    mut dst: &mut [u8],
    image: Option<&Image>,
    work: &mut [u8],
) -> Result<usize> {
    decode_picture(src, &mut dst, image, work)
}

pub(crate) fn decode_picture(
    src: &[u8],
    dst: &mut dyn MemoryMut,
    image: Option<&Image>,
    work: &mut [u8],
) -> Result<usize> {
    let found = info(src)?;
    if let Some(image) = image {
        let both_empty = image.height == 0 && found.decoded_size == 0;
        if found.image != Some(image.with_stride(0)) && !both_empty {
            return Err(Error::BadArgument);
        }
    }
    let rows = rows_of(found.decoded_size, image)?;
    let (mut canvas, mut top) = (Canvas::new(dst, rows)?, 0);
    each_block(src, |block, coded| {
        if rows.has_gaps() {
            let (staging, work) =
                work.split_at_mut_checked(block.decoded_size).ok_or(Error::WorkTooSmall)?;
            decode_block(coded, staging, work)?;
            for (y, row) in (top..).zip(staging.chunks(rows.row_len)) {
                copy(row, canvas.row(y)?)?;
            }
        } else {
            decode_block(coded, canvas.row_onwards(top)?, work)?;
        }
        top += block.decoded_size / rows.row_len;
        Ok(())
    })?;
    Ok(rows.len)
}

/// The bytes that [`decode`] gives for `src`, without gaps.
pub fn decoded_size(src: &[u8]) -> Result<usize> {
    Ok(info(src)?.decoded_size)
}

/// Checks every header of `src`, and sums them up. Only [`decode`] checks the data.
pub fn info(src: &[u8]) -> Result<Info> {
    let (mut info, mut is_first) = (Info::default(), true);
    each_block(src, |block, _| {
        info.decoded_size =
            info.decoded_size.checked_add(block.decoded_size).ok_or(Error::Limit)?;
        let staging_len = if block.image.is_some() { block.decoded_size } else { 0 };
        info.work_size = info.work_size.max(staging_len + block.work_size);
        if core::mem::take(&mut is_first) {
            (info.image, info.big_endian) = (block.image, block.big_endian);
        } else {
            let same_order = info.big_endian == block.big_endian;
            info.image = info.image.zip(block.image).filter(|_| same_order).and_then(stacked);
            info.big_endian &= info.image.is_some();
        }
        Ok(())
    })?;
    Ok(info)
}

/// One picture above another, if their rows are alike.
fn stacked((above, below): (Image, Image)) -> Option<Image> {
    let height = above.height.checked_add(below.height)?;
    let whole = Image { height, ..above };
    (whole == Image { height, ..below }).then_some(whole)
}

/// Hands each block of the frames in `src` to `visit`, with its bytes.
fn each_block(mut src: &[u8], mut visit: impl FnMut(&Block, &[u8]) -> Result<()>) -> Result<()> {
    let mut reader = Reader::new(src, MAX_BLOCK_LEN)?;
    loop {
        src.split_off(..START.len()).ok_or(Error::Truncated)?;
        while let Some(block) = reader.next_block(src)? {
            visit(&block, src.split_off(..block.len).ok_or(Error::Truncated)?)?;
        }
        src.split_off(..HEADER_LEN).ok_or(Error::Truncated)?;
        if src.is_empty() {
            return Ok(());
        }
        reader = Reader::following(src, MAX_BLOCK_LEN)?;
    }
}

/// The rows of `image`, or else `len` plain bytes as rows of one byte.
fn rows_of(len: usize, image: Option<&Image>) -> Result<Rows> {
    image.unwrap_or(&Image::new(1, len)).rows()
}

/// How data is cut into blocks.
struct Cuts {
    rows: Rows,
    /// All the data, without gaps.
    len: usize,
    /// Whole rows. The last block may be shorter.
    block_len: usize,
    image: Option<Image>,
}

impl Cuts {
    fn new(len: usize, image: Option<&Image>) -> Result<Self> {
        let rows @ Rows { row_len, height, .. } = rows_of(len, image)?;
        let block_len = (BLOCK_LEN / row_len).max(1) * row_len;
        let cuts = Self { rows, len: row_len * height, block_len, image: image.copied() };
        check_shape(row_len, cuts.shape(row_len).as_ref()).map(|()| cuts)
    }

    /// The picture in a block of `len` bytes.
    fn shape(&self, len: usize) -> Option<Image> {
        self.image.map(|image| Image { height: len / self.rows.row_len, stride: 0, ..image })
    }

    fn staging_len(&self) -> usize {
        if self.rows.has_gaps() { self.block_len.min(self.len) } else { 0 }
    }
}
