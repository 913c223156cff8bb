//! Keeps a frame's blocks in order, by a chain of checks through their headers.

use super::header::LINK_AT;
use super::{Block, HEADER_LEN, START};
use crate::{Error, Result};
use xxhash_rust::xxh3::xxh3_64_with_seed;

/// Links the blocks of one frame, which begins with [`START`].
#[derive(Clone, Debug, Default)]
#[cfg_attr(feature = "capi", derive(Copy, bytemuck::AnyBitPattern))]
pub struct Writer {
    last_link: u32,
    /// 1 once the end has been given out; otherwise 0.
    finished: u32,
}

impl Writer {
    /// For a frame with no blocks yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Makes `block`, as [`encode_block`](super::encode_block) wrote it, the frame's next one.
    pub fn link(&mut self, block: &mut [u8]) -> Result<()> {
        if self.finished != 0 || !Block::parse(block).is_ok_and(|parsed| parsed.len == block.len())
        {
            return Err(Error::BadArgument);
        }
        self.last_link = link(block, self.last_link);
        block[LINK_AT..HEADER_LEN].copy_from_slice(&self.last_link.to_le_bytes());
        Ok(())
    }

    /// The bytes that end the frame. No block can be linked after this.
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
    /// Checks that `src` begins with [`START`]. Blocks that decode to more than `max_block_len` will
    /// be refused.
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

    /// For what follows a frame's end, which can only be another frame.
    pub(super) fn following(src: &[u8], max_block_len: usize) -> Result<Self> {
        Self::new(src, max_block_len)
            .map_err(|error| if error == Error::NotAFrame { Error::Corrupt } else { error })
    }

    /// Checks the [`HEADER_LEN`] bytes at the front of `src`, and describes their block. `None` is
    /// the frame's end: the frame is whole only once that is seen. An error changes nothing.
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
