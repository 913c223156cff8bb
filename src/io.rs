//! Helpers for the `std::io` adapters.

use crate::Error;
use std::io::{self, ErrorKind, Write};
use std::vec::Vec;

/// Buffered output that has not reached the writer yet. If `send` fails, the next call resumes at
/// the first unsent byte.
#[derive(Default)]
pub(crate) struct Outbox {
    pub bytes: Vec<u8>,
    sent: usize,
}

impl Outbox {
    pub fn holding(bytes: &[u8]) -> Self {
        Self { bytes: bytes.to_vec(), sent: 0 }
    }

    /// Writes all the buffered bytes to `writer`, and empties the buffer.
    pub fn send(&mut self, writer: &mut impl Write) -> io::Result<()> {
        while self.sent < self.bytes.len() {
            match writer.write(&self.bytes[self.sent..]) {
                Ok(0) => return Err(ErrorKind::WriteZero.into()),
                Ok(len) => self.sent += len,
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) => return Err(error),
            }
        }
        self.bytes.clear();
        self.sent = 0;
        Ok(())
    }
}

/// Makes `buffer` at least `len` bytes long.
pub(crate) fn grow(buffer: &mut Vec<u8>, len: usize) -> io::Result<()> {
    buffer.try_reserve_exact(len.saturating_sub(buffer.len()))?;
    buffer.resize(len.max(buffer.len()), 0);
    Ok(())
}

/// Converts an encoder's error to an I/O error.
pub(crate) fn misuse(error: Error) -> io::Error {
    io::Error::new(ErrorKind::InvalidInput, error)
}

/// Converts a decoder's error to an I/O error.
pub(crate) fn damage(error: Error) -> io::Error {
    let is_cut = error == Error::Truncated;
    io::Error::new(if is_cut { ErrorKind::UnexpectedEof } else { ErrorKind::InvalidData }, error)
}
