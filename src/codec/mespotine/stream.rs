//! An encoder and a decoder that stop and resume at any byte of input or output.
//!
//! C keeps these structs in the caller's memory, so they hold only integers, and no contents can
//! make them panic.

use super::{LIST_LEN, List, decode, encode};
use crate::{Error, Result};

/// How far one `push` got.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// Bytes taken from the input. Offer the rest again.
    pub src_used: usize,
    /// Bytes written to the output.
    pub dst_len: usize,
}

/// Writes one stream, list first, from input in pieces.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "capi", derive(Copy, bytemuck::AnyBitPattern))]
pub struct Encoder {
    list: List,
    state: encode::State,
    /// `held[sent..held_len]` is encoded, and waits for room.
    held: [u8; LIST_LEN],
    held_len: u8,
    sent: u8,
    /// 1 once `finish` has been called; otherwise 0.
    finished: u8,
}

impl Encoder {
    /// Starts a stream under `list`. A [`Survey`](super::Survey) of the same data gives the best.
    pub fn new(list: &List) -> Self {
        Self {
            list: *list,
            state: encode::State::default(),
            held: *list,
            held_len: LIST_LEN as u8,
            sent: 0,
            finished: 0,
        }
    }

    /// Encodes until `src` is used up or `dst` is full. After `finish` it is a bad argument.
    pub fn push(&mut self, src: &[u8], dst: &mut [u8]) -> Result<Progress> {
        if self.finished != 0 {
            return Err(Error::BadArgument);
        }
        let (mut src_used, mut dst_len) = (0, self.send(dst));
        while src_used < src.len() && dst_len < dst.len() {
            let (rest, room) = (&src[src_used..], &mut dst[dst_len..]);
            // A piece at most doubles. With less room than `held` has, it goes through that.
            let piece = &rest[..rest.len().min(room.len().max(LIST_LEN) / 2)];
            if room.len() >= LIST_LEN {
                dst_len += self.state.encode(&self.list, piece, room)?;
            } else {
                self.held_len = self.state.encode(&self.list, piece, &mut self.held)? as u8;
                self.sent = 0;
                dst_len += self.send(room);
            }
            src_used += piece.len();
        }
        Ok(Progress { src_used, dst_len })
    }

    /// Writes the stream's last bytes, at most 33, and gives their number. If that fills `dst`,
    /// call again; an empty `dst` is too small while bytes remain.
    pub fn finish(&mut self, dst: &mut [u8]) -> Result<usize> {
        self.finished = 1;
        let mut len = self.send(dst);
        if self.sent >= self.held_len
            && let Some(count) = self.state.finish()
        {
            (self.held[0], self.held_len, self.sent) = (count, 1, 0);
            len += self.send(&mut dst[len..]);
        }
        if dst.is_empty() && self.sent < self.held_len { Err(Error::DstTooSmall) } else { Ok(len) }
    }

    /// Moves held bytes to `dst`, and counts them.
    fn send(&mut self, dst: &mut [u8]) -> usize {
        let held = self.held.get(self.sent.into()..self.held_len.into()).unwrap_or_default();
        let len = held.len().min(dst.len());
        dst[..len].copy_from_slice(&held[..len]);
        self.sent += len as u8;
        len
    }
}

/// Reads one stream, list first, from input in pieces.
#[derive(Clone, Debug, Default)]
#[cfg_attr(feature = "capi", derive(Copy, bytemuck::AnyBitPattern))]
pub struct Decoder {
    list: List,
    /// How much of `list` has arrived.
    list_len: u8,
    runs: decode::Resumable,
}

impl Decoder {
    /// Starts a stream.
    pub fn new() -> Self {
        Self::default()
    }

    /// Decodes until `src` is used up or `dst` is full. When `dst` is full, more output may be
    /// waiting even if the input is used up: call again, with an empty `src` if need be.
    pub fn push(&mut self, src: &[u8], dst: &mut [u8]) -> Result<Progress> {
        let list_len = self.read_list(src);
        let (read, dst_len) = self.runs.decode(&self.list, &src[list_len..], dst);
        Ok(Progress { src_used: list_len + read, dst_len })
    }

    /// Checks that the stream may end here: [`Error::DstTooSmall`] if output is still waiting, and
    /// [`Error::Truncated`] inside the list or a run.
    pub fn finish(&self) -> Result<()> {
        self.runs.finish()?;
        if usize::from(self.list_len) < LIST_LEN { Err(Error::Truncated) } else { Ok(()) }
    }

    /// Takes what is missing of the list from `src`, and counts it.
    fn read_list(&mut self, src: &[u8]) -> usize {
        let missing = self.list.get_mut(self.list_len.into()..).unwrap_or_default();
        let len = missing.len().min(src.len());
        missing[..len].copy_from_slice(&src[..len]);
        self.list_len += len as u8;
        len
    }
}
