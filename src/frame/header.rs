//! A block's header. Numbers are little-endian.
//!
//! | Offset | Bytes | Field                                                           |
//! | ------ | ----- | --------------------------------------------------------------- |
//! | 0      | 1     | codec; 0 marks the end, whose other fields but the link are 0   |
//! | 1      | 3     | channels, bits, and 1 if big-endian; all 0 for plain bytes      |
//! | 4      | 4     | width, or 0                                                     |
//! | 8      | 4     | decoded length                                                  |
//! | 12     | 4     | length of the payload that follows the header                   |
//! | 16     | 8     | XXH3-64 of the decoded data                                     |
//! | 24     | 4     | link: XXH3-64 of the above, seeded with the last link; low half |

use super::{HEADER_LEN, MAX_BLOCK_LEN, MAX_WIDTH};
use crate::table::{Codec, Entry, Params};
use crate::{Error, Image, Policy, Result};

/// The offset of the link, which is the header's last field.
pub(super) const LINK_AT: usize = HEADER_LEN - 4;

/// The contents of a block's header. Every value has been checked against the format's limits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Block {
    /// The codec of the payload, which is the part of the block after the header.
    pub codec: Codec,
    /// The data's shape, if it is a picture.
    pub image: Option<Image>,
    /// Whether the picture's multi-byte samples have their high byte first.
    pub big_endian: bool,
    /// The block's length in the frame, including its header.
    pub len: usize,
    /// The length of the decoded data.
    pub decoded_size: usize,
    /// The size of the workspace needed to decode the block.
    pub work_size: usize,
    pub(super) checksum: u64,
}

impl Block {
    /// Parses the header at the front of `src` without checking its link. An end marker is refused.
    pub(super) fn parse(src: &[u8]) -> Result<Self> {
        let header: &[u8; HEADER_LEN] = src.first_chunk().ok_or(Error::Truncated)?;
        let words = header.as_chunks().0;
        let [number, channels, bits, order] = words[0];
        let [width, decoded_size, payload_len, low, high] =
            [1, 2, 3, 4, 5].map(|i| u32::from_le_bytes(words[i]));
        if number == 0 {
            return Err(Error::BadArgument);
        }
        let (codec, entry) = Entry::by_number(number.into()).ok_or(Error::UnknownCodec)?;
        if decoded_size > MAX_BLOCK_LEN as u32 || width > MAX_WIDTH as u32 {
            return Err(Error::Limit);
        }
        let shrank = payload_len < decoded_size;
        if order > u8::from(bits > 8)
            || payload_len > decoded_size
            || shrank == (codec == Codec::Stored)
        {
            return Err(Error::Corrupt);
        }

        let (len, decoded_size) = (HEADER_LEN + payload_len as usize, decoded_size as usize);
        let row = Image::new(width as usize, 1).with_samples(channels.into(), bits.into());
        let image = if (width, channels, bits) == (0, 0, 0) {
            None
        } else {
            Some(whole_rows(row, decoded_size)?)
        };
        let params = Params::new(decoded_size, image);
        let work_size =
            (entry.bound)(&params).and((entry.work_size)(&params)).map_err(|_| Error::Corrupt)?;
        let checksum = u64::from(high) << 32 | u64::from(low);
        Ok(Self { codec, image, big_endian: order == 1, len, decoded_size, work_size, checksum })
    }

    /// Serialises the header with a link of 0. `Writer::link` fills that in later.
    pub(super) fn to_bytes(self) -> [u8; HEADER_LEN] {
        let (width, channels, bits) =
            self.image.map_or((0, 0, 0), |image| (image.width, image.channels, image.bits));
        let mut header = [0; HEADER_LEN];
        header[..4].copy_from_slice(&[
            self.codec as u8,
            channels as u8,
            bits as u8,
            self.big_endian.into(),
        ]);
        let sizes = [width, self.decoded_size, self.len - HEADER_LEN];
        header[4..16].copy_from_slice(sizes.map(|size| (size as u32).to_le_bytes()).as_flattened());
        header[16..LINK_AT].copy_from_slice(&self.checksum.to_le_bytes());
        header
    }

    /// The parameters for decoding. They are strict, because payloads come from this library's own
    /// encoders and never need repair.
    pub(super) fn params(&self) -> Params {
        Params { policy: Policy::Strict, ..Params::new(self.decoded_size, self.image) }
    }
}

/// Returns a picture of `len` bytes with rows like `row`. Fails unless `len` is one or more whole rows.
fn whole_rows(row: Image, len: usize) -> Result<Image> {
    match row.row_len() {
        Ok(row_len) if len > 0 && len.is_multiple_of(row_len) => {
            Ok(Image { height: len / row_len, ..row })
        }
        _ => Err(Error::Corrupt),
    }
}
