//! Encodes or decodes a whole frame in one call.
//!
//! A picture has *gaps* if its stride is longer than its rows. A block holds rows without gaps, so such
//! a picture is copied, one block at a time, through a staging area at the front of the workspace.

use super::block::{check_shape, decode_block, encode_block, work_size};
use super::{HEADER_LEN, Options, START, Writer, walk::blocks};
use crate::codec::copy;
use crate::pixels::{Canvas, Memory, MemoryMut, Picture};
use crate::{Error, Image, Result, image::Rows};

/// The most bytes that we put in a block, unless a single row is longer. Longer blocks would barely
/// help block sorting, would cost a reader more memory, and would leave threads idle on small files.
pub(crate) const BLOCK_LEN: usize = 2 << 20;

/// A summary of a frame's headers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Info {
    /// The length of the decoded data, with no gaps between rows.
    pub decoded_size: usize,
    /// A workspace size that is enough for [`decode`] with any stride. It may be 0.
    pub work_size: usize,
    /// The picture's shape, if the frame holds one picture and nothing else.
    pub image: Option<Image>,
    /// Whether that picture's multi-byte samples have their high byte first.
    pub big_endian: bool,
}

/// The largest frame that [`encode`] can write for `len` bytes, or for `image` if one is given.
pub fn bound(len: usize, image: Option<&Image>) -> Result<usize> {
    let cuts = Cuts::new(len, image)?;
    let headers = (cuts.len.div_ceil(cuts.block_len) + 1) * HEADER_LEN;
    cuts.len.checked_add(START.len() + headers).ok_or(Error::Limit)
}

/// The workspace size that [`encode`] needs for `len` bytes, or for `image` if one is given. It may be
/// 0.
pub fn encode_work_size(len: usize, image: Option<&Image>, options: &Options) -> Result<usize> {
    let cuts = Cuts::new(len, image)?;
    let for_block = |len| work_size(len, cuts.shape(len).as_ref(), options);
    // Blocks have at most two lengths: the first block's and the last's. Empty data has no blocks, but
    // is treated as one row here so that its options are still checked.
    let first = cuts.len.clamp(cuts.rows.row_len, cuts.block_len);
    let last = cuts.len.checked_sub(1).map_or(first, |before| before % cuts.block_len + 1);
    Ok(cuts.staging_len() + for_block(first)?.max(for_block(last)?))
}

/// Encodes `src` as a frame, and returns the frame's length.
///
/// If `image` is given, the frame records the picture's shape and holds its rows without gaps. A
/// picture codec needs an `image`. A block is stored uncompressed if the codec does not shrink it, or
/// could not restore it exactly.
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

/// Decodes and verifies all of `src`, and returns the decoded length. Concatenated frames decode as
/// one. Any other data after a frame's end is [`Error::Corrupt`].
///
/// Pass `image` to decode with a stride. Apart from the stride it must equal the shape that [`info`]
/// returns, or the result is [`Error::BadArgument`]. Without `image`, rows have no gaps. `work` may be
/// empty if there are no gaps and the frame's codecs need no workspace, as is true of Mespotine.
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
    for found in blocks(src) {
        let (block, coded) = found?;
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
    }
    Ok(rows.len)
}

/// The length of the data that [`decode`] writes for `src`, with no gaps between rows.
pub fn decoded_size(src: &[u8]) -> Result<usize> {
    Ok(info(src)?.decoded_size)
}

/// Checks every header in `src`, and returns a summary. Only [`decode`] checks the data itself.
pub fn info(src: &[u8]) -> Result<Info> {
    let mut info = Info::default();
    for (index, found) in blocks(src).enumerate() {
        let (block, _) = found?;
        info.decoded_size =
            info.decoded_size.checked_add(block.decoded_size).ok_or(Error::Limit)?;
        let staging_len = if block.image.is_some() { block.decoded_size } else { 0 };
        info.work_size = info.work_size.max(staging_len + block.work_size);
        if index == 0 {
            (info.image, info.big_endian) = (block.image, block.big_endian);
        } else {
            let same_order = info.big_endian == block.big_endian;
            info.image = info.image.zip(block.image).filter(|_| same_order).and_then(stacked);
            info.big_endian &= info.image.is_some();
        }
    }
    Ok(info)
}

/// The picture made of `above` and then `below`, if they differ only in height.
fn stacked((above, below): (Image, Image)) -> Option<Image> {
    let height = above.height.checked_add(below.height)?;
    let whole = Image { height, ..above };
    (whole == Image { height, ..below }).then_some(whole)
}

/// The rows of `image`, or else `len` plain bytes as rows of one byte.
fn rows_of(len: usize, image: Option<&Image>) -> Result<Rows> {
    image.unwrap_or(&Image::new(1, len)).rows()
}

/// How data is cut into blocks.
struct Cuts {
    rows: Rows,
    /// The length of all the data, without gaps.
    len: usize,
    /// The data's length in each block, which is a whole number of rows. The last block may be shorter.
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

    /// The shape of a block that holds `len` bytes, or `None` for plain bytes.
    fn shape(&self, len: usize) -> Option<Image> {
        self.image.map(|image| Image { height: len / self.rows.row_len, stride: 0, ..image })
    }

    fn staging_len(&self) -> usize {
        if self.rows.has_gaps() { self.block_len.min(self.len) } else { 0 }
    }
}
