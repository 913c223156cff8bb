//! An encoder and a decoder that can stop and resume at any byte of input or output.
//!
//! The C API keeps these structs in the caller's memory, where they could be overwritten. They
//! therefore hold only integers, and must not panic whatever their fields contain.

use super::{LIST_LEN, List, decode, encode};
use crate::{Error, Result};

/// How far one `push` got.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// The number of input bytes consumed. Pass the remaining input to the next call.
    pub src_used: usize,
    /// The number of bytes written to the output.
    pub dst_len: usize,
}

/// Encodes input that arrives in pieces into one stream, which starts with the list.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "capi", derive(Copy, bytemuck::AnyBitPattern))]
pub struct Encoder {
    list: List,
    state: encode::State,
    /// `held[sent..held_len]` is encoded output that did not fit in `dst` yet.
    held: [u8; LIST_LEN],
    held_len: u8,
    sent: u8,
    /// 1 once `finish` has been called; otherwise 0.
    finished: u8,
}

impl Encoder {
    /// Starts a stream under `list`. A [`Survey`](super::Survey) of the same data finds the best
    /// list.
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

    /// Encodes until `src` is used up or `dst` is full. Calling it after `finish` is
    /// [`Error::BadArgument`].
    pub fn push(&mut self, src: &[u8], dst: &mut [u8]) -> Result<Progress> {
        if self.finished != 0 {
            return Err(Error::BadArgument);
        }
        let (mut src_used, mut dst_len) = (0, self.send(dst));
        while src_used < src.len() && dst_len < dst.len() {
            let (rest, room) = (&src[src_used..], &mut dst[dst_len..]);
            // A piece at most doubles, so take half as many bytes as there is space for. If `dst`
            // has less space than `held`, encode into `held` and copy what fits.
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

    /// Writes the stream's last bytes, at most 33, and returns their number. If they fill `dst`,
    /// call it again. An empty `dst` is [`Error::DstTooSmall`] while bytes remain.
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

    /// Moves as many held bytes to `dst` as fit, and returns their number.
    fn send(&mut self, dst: &mut [u8]) -> usize {
        let held = self.held.get(self.sent.into()..self.held_len.into()).unwrap_or_default();
        let len = held.len().min(dst.len());
        dst[..len].copy_from_slice(&held[..len]);
        self.sent += len as u8;
        len
    }
}

/// Decodes one stream, which starts with the list, from input that arrives in pieces.
#[derive(Clone, Debug, Default)]
#[cfg_attr(feature = "capi", derive(Copy, bytemuck::AnyBitPattern))]
pub struct Decoder {
    list: List,
    /// The number of bytes of `list` that have arrived.
    list_len: u8,
    runs: decode::Resumable,
}

impl Decoder {
    /// Starts a stream.
    pub fn new() -> Self {
        Self::default()
    }

    /// Decodes until `src` is used up or `dst` is full. If `dst` is full, more output may be
    /// pending even though the input is used up. Call it again, with an empty `src` if necessary.
    pub fn push(&mut self, src: &[u8], dst: &mut [u8]) -> Result<Progress> {
        let list_len = self.read_list(src);
        let (read, dst_len) = self.runs.decode(&self.list, &src[list_len..], dst);
        Ok(Progress { src_used: list_len + read, dst_len })
    }

    /// Checks that the stream may end here. The error is [`Error::DstTooSmall`] if output is still
    /// pending, and [`Error::Truncated`] if the input ended inside the list or inside a run.
    pub fn finish(&self) -> Result<()> {
        self.runs.finish()?;
        if usize::from(self.list_len) < LIST_LEN { Err(Error::Truncated) } else { Ok(()) }
    }

    /// Copies the missing bytes of the list from the front of `src`, and returns their number.
    fn read_list(&mut self, src: &[u8]) -> usize {
        let missing = self.list.get_mut(self.list_len.into()..).unwrap_or_default();
        let len = missing.len().min(src.len());
        missing[..len].copy_from_slice(&src[..len]);
        self.list_len += len as u8;
        len
    }
}
