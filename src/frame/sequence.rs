//! Writes and checks the links: the chain of hashes that fixes the order of a frame's blocks.

use super::header::LINK_AT;
use super::{Block, HEADER_LEN, START};
use crate::{Error, Result};
use xxhash_rust::xxh3::xxh3_64_with_seed;

/// Fills in the links of one frame's blocks. The caller writes [`START`] before the first block.
#[derive(Clone, Debug, Default)]
#[cfg_attr(feature = "capi", derive(Copy, bytemuck::AnyBitPattern))]
pub struct Writer {
    last_link: u32,
    /// 1 once `finish` has been called, otherwise 0. It is not a `bool`, because C holds this struct
    /// and any bit pattern must be valid.
    finished: u32,
}

impl Writer {
    /// Creates a writer for a new frame.
    pub fn new() -> Self {
        Self::default()
    }

    /// Makes `block` the frame's next block, by writing the link into its header. `block` must be
    /// exactly the bytes that [`encode_block`](super::encode_block) wrote.
    pub fn link(&mut self, block: &mut [u8]) -> Result<()> {
        if self.finished != 0 || !Block::parse(block).is_ok_and(|parsed| parsed.len == block.len())
        {
            return Err(Error::BadArgument);
        }
        self.last_link = link(block, self.last_link);
        block[LINK_AT..HEADER_LEN].copy_from_slice(&self.last_link.to_le_bytes());
        Ok(())
    }

    /// Returns the frame's end marker. No block can be linked after this.
    pub fn finish(&mut self) -> [u8; HEADER_LEN] {
        self.finished = 1;
        let mut end = [0; HEADER_LEN];
        let link = link(&end, self.last_link);
        end[LINK_AT..].copy_from_slice(&link.to_le_bytes());
        end
    }
}

/// Checks the headers of one frame, in order.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "capi", derive(Copy, bytemuck::AnyBitPattern))]
pub struct Reader {
    last_link: u32,
    max_block_len: usize,
}

impl Reader {
    /// Checks that `src` begins with [`START`]. The reader will refuse any block that decodes to more
    /// than `max_block_len` bytes.
    pub fn new(src: &[u8], max_block_len: usize) -> Result<Self> {
        let [magic @ .., version] = START;
        if src.iter().zip(magic).any(|(&found, expected)| found != expected) {
            return Err(Error::NotAFrame);
        }
        match src.get(magic.len()) {
            None => Err(Error::Truncated),
            Some(&found) if found != version => Err(Error::UnknownVersion),
            Some(_) => Ok(Self { last_link: 0, max_block_len }),
        }
    }

    /// Checks the header in the first [`HEADER_LEN`] bytes of `src`, and describes its block. Returns
    /// `None` for the end marker; a frame is complete only once that has been seen. An error leaves the
    /// reader unchanged.
    pub fn next_block(&mut self, src: &[u8]) -> Result<Option<Block>> {
        let header = src.get(..HEADER_LEN).ok_or(Error::Truncated)?;
        let link = link(header, self.last_link);
        if header[LINK_AT..] != link.to_le_bytes() {
            return Err(Error::Checksum);
        }
        if header[0] == 0 {
            return if header[..LINK_AT] == [0; LINK_AT] { Ok(None) } else { Err(Error::Corrupt) };
        }
        let block = Block::parse(header)?;
        if block.decoded_size > self.max_block_len {
            return Err(Error::Limit);
        }
        self.last_link = link;
        Ok(Some(block))
    }
}

fn link(header: &[u8], last_link: u32) -> u32 {
    xxh3_64_with_seed(&header[..LINK_AT], last_link.into()) as u32
}
