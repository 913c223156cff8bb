//! Encodes and decodes a single block. No block depends on another.

use super::{Block, HEADER_LEN, MAX_BLOCK_LEN, MAX_WIDTH};
use crate::codec::copy;
use crate::table::{Codec, Entry, Params};
use crate::{Error, Image, Result};
use xxhash_rust::xxh3::xxh3_64;

/// How to encode a frame, or one block.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Options {
    /// The codec to use. A block that it does not shrink is stored uncompressed.
    pub codec: Codec,
    /// Whether 16-bit samples have their high byte first. The block records it for the reader.
    pub big_endian: bool,
    /// Whether raster writes version 1 of its format, which release 1.0 can read.
    pub raster_version_1: bool,
}

crate::setters::setters!(Options {
    with_codec(codec: Codec),
    with_big_endian(big_endian: bool),
    with_raster_version_1(raster_version_1: bool),
});

impl Options {
    /// The default options with the given codec.
    pub fn new(codec: Codec) -> Self {
        Self { codec, ..Self::default() }
    }
}

/// The largest block that [`encode_block`] can write for `len` bytes of input.
pub const fn block_bound(len: usize) -> Result<usize> {
    if len <= MAX_BLOCK_LEN { Ok(HEADER_LEN + len) } else { Err(Error::Limit) }
}

/// The workspace size that [`encode_block`] needs for `len` bytes of input. It may be 0.
pub fn work_size(len: usize, image: Option<&Image>, options: &Options) -> Result<usize> {
    (Entry::of(options.codec).work_size)(&checked(len, image, options)?)
}

/// Encodes `src` as a block, and returns the block's length. Pass the block to
/// [`Writer::link`](super::Writer::link) before you write it to the frame.
///
/// A picture codec needs an `image`, which must cover all of `src` and have no gaps between its rows.
/// The data is stored uncompressed if the codec does not shrink it, or could not restore it exactly.
pub fn encode_block(
    src: &[u8],
    dst: &mut [u8],
    image: Option<&Image>,
    options: &Options,
    work: &mut [u8],
) -> Result<usize> {
    let (params, entry) = (checked(src.len(), image, options)?, Entry::of(options.codec));
    let (header, payload) = dst.split_first_chunk_mut().ok_or(Error::DstTooSmall)?;
    let shrunk = match src.len().checked_sub(1) {
        Some(most) if !entry.loses(src, &params) => {
            let room = most.min(payload.len());
            (entry.encode)(src, &mut payload[..room], &params, work)
        }
        _ => Err(Error::DstTooSmall),
    };
    let (codec, payload_len) = match shrunk {
        Err(Error::DstTooSmall) => (Codec::Stored, copy(src, payload)?),
        result => (options.codec, result?),
    };
    let (len, checksum) = (HEADER_LEN + payload_len, xxh3_64(src));
    *header = Block {
        codec,
        image: params.image,
        big_endian: params.big_endian,
        len,
        decoded_size: src.len(),
        work_size: 0,
        checksum,
    }
    .to_bytes();
    Ok(len)
}

/// Decodes the block at the front of `src`, which starts with its header. Verifies the checksum, and
/// returns the decoded length.
pub fn decode_block(src: &[u8], dst: &mut [u8], work: &mut [u8]) -> Result<usize> {
    let block = Block::parse(src)?;
    let payload = src.get(HEADER_LEN..block.len).ok_or(Error::Truncated)?;
    let dst = dst.get_mut(..block.decoded_size).ok_or(Error::DstTooSmall)?;
    let work = work.get_mut(..block.work_size).ok_or(Error::WorkTooSmall)?;
    match (Entry::of(block.codec).decode)(payload, dst, &block.params(), work) {
        Ok(report) if report.dst_len == dst.len() && xxh3_64(dst) == block.checksum => {
            Ok(dst.len())
        }
        Ok(_) => Err(Error::Checksum),
        // Both buffers have the sizes that the header asks for, so any error means a bad payload.
        Err(_) => Err(Error::Corrupt),
    }
}

/// Checks that the data's length and shape fit in a header, and agree with each other.
pub(super) fn check_shape(len: usize, image: Option<&Image>) -> Result<()> {
    block_bound(len)?;
    if let Some(image) = image {
        if image.width > MAX_WIDTH || image.channels.max(image.bits) > u8::MAX.into() {
            return Err(Error::Limit);
        }
        if len == 0 || image.buffer_len()? != len || image.with_stride(0).buffer_len()? != len {
            return Err(Error::BadArgument);
        }
    }
    Ok(())
}

/// Returns the codec's parameters, after checking that both a header and the codec accept the data.
fn checked(len: usize, image: Option<&Image>, options: &Options) -> Result<Params> {
    check_shape(len, image)?;
    let big_endian = options.big_endian && image.is_some_and(|image| image.bits > 8);
    let raster_version_1 = options.raster_version_1;
    let params = Params { big_endian, raster_version_1, ..Params::new(len, image.copied()) };
    (Entry::of(options.codec).bound)(&params).map(|_| params)
}
