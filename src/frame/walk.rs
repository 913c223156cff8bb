//! Finds the blocks in a series of frames, for every reader that this project has.
//!
//! [`Walk`] holds the rules and does no I/O. [`blocks`] feeds it from a slice, and
//! [`Walk::read_block`] from a stream. As with gzip, several frames may follow each other, but no
//! other data may follow a frame.

use super::{Block, HEADER_LEN, MAX_BLOCK_LEN, Reader, START};
use crate::{Error, Result};

/// A position in a series of frames.
#[derive(Default)]
pub struct Walk {
    /// Replaces the format's limit on a block's decoded size.
    pub(super) max_block_len: Option<usize>,
    /// Checks the headers of the current frame. It is `None` between frames.
    pub reader: Option<Reader>,
    /// The block whose header has been checked, but whose payload has not yet been seen.
    block: Option<Block>,
    /// How many frames have started so far.
    pub frames: u64,
}

/// What [`Walk::step`] found at the front of the input.
pub enum Step {
    /// The caller must drop this many bytes, which may be 0, before the next step.
    Skip(usize),
    /// A whole block, which the caller must remove before the next step.
    Block(Block),
    /// The input has ended after a complete frame.
    Done,
}

impl Walk {
    /// How many bytes the next step must be given, unless the input ends before that.
    #[cfg(any(feature = "std", feature = "threads"))]
    pub fn wanted(&self) -> usize {
        let fixed_len = if self.reader.is_some() { HEADER_LEN } else { START.len() };
        self.block.map_or(fixed_len, |block| block.len)
    }

    /// Checks the start, header or block at the front of `src`. An error leaves the walk unchanged.
    pub fn step(&mut self, src: &[u8]) -> Result<Step> {
        let Some(reader) = &mut self.reader else {
            self.reader = match Reader::new(src, self.max_block_len.unwrap_or(MAX_BLOCK_LEN)) {
                _ if self.frames > 0 && src.is_empty() => return Ok(Step::Done),
                Err(Error::NotAFrame) if self.frames > 0 => return Err(Error::Corrupt),
                reader => Some(reader?),
            };
            self.frames += 1;
            return Ok(Step::Skip(START.len()));
        };
        if self.block.is_some() {
            let whole = self.block.take_if(|block| block.len <= src.len());
            return whole.map(Step::Block).ok_or(Error::Truncated);
        }
        self.block = reader.next_block(src)?;
        if self.block.is_some() {
            // The header is part of the block, so it stays in the input.
            return Ok(Step::Skip(0));
        }
        self.reader = None;
        Ok(Step::Skip(HEADER_LEN))
    }

    /// Reads the next block into `coded`, or returns `None` after the last frame.
    ///
    /// `fill(coded, len)` must append input until `coded` has exactly `len` bytes or the input ends.
    /// The outer error is from `fill`, and the inner error is damage to the frame. Pass an empty
    /// `coded` for each new block. To retry after an error, pass `coded` as it was left.
    #[cfg(feature = "std")]
    pub fn read_block<E>(
        &mut self,
        coded: &mut std::vec::Vec<u8>,
        mut fill: impl FnMut(&mut std::vec::Vec<u8>, usize) -> core::result::Result<(), E>,
    ) -> core::result::Result<Result<Option<Block>>, E> {
        loop {
            fill(coded, self.wanted())?;
            match self.step(coded) {
                Ok(Step::Skip(len)) => drop(coded.drain(..len)),
                Ok(Step::Block(block)) => return Ok(Ok(Some(block))),
                last => return Ok(last.map(|_| None)),
            }
        }
    }
}

/// Each block of the frames in `src`, with its bytes. Stop at the first error, which repeats forever.
pub fn blocks(mut src: &[u8]) -> impl Iterator<Item = Result<(Block, &[u8])>> {
    let mut walk = Walk::default();
    core::iter::from_fn(move || {
        loop {
            match walk.step(src) {
                Ok(Step::Skip(len)) => src = &src[len..],
                Ok(Step::Block(block)) => break Some(Ok((block, src.split_off(..block.len)?))),
                last => break last.err().map(Err),
            }
        }
    })
}
