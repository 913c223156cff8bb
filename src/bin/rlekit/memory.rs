//! Memory whose size the input decides. Its lack is an error like any other, and not an abort.

use crate::failure::Attempt;
use crate::text::bytes;
use std::io::{self, Cursor, Seek, SeekFrom, Write};

/// A file's own word for its size is believed up to this, or up to [`BELIEVED_RATIO`] times its length.
const BELIEVED_SIZE: usize = 1 << 30;
const BELIEVED_RATIO: usize = 256;

/// The most bytes that an input of this length is believed to hold.
pub fn believed(input_len: usize) -> usize {
    BELIEVED_SIZE.max(input_len.saturating_mul(BELIEVED_RATIO))
}

/// Refuses a claim that is not believed.
pub fn check_claim(claim: usize, input_len: usize) -> Attempt<()> {
    if claim <= believed(input_len) {
        return Ok(());
    }
    Err(format!(
        "claims to hold {claim} bytes, which is more than {} GiB and more than {BELIEVED_RATIO} times its length",
        BELIEVED_SIZE >> 30
    ))
}

/// Memory that costs nothing until it is written, so that a false claim is refused cheaply.
pub fn zeros(len: usize) -> Attempt<Vec<u8>> {
    bytemuck::try_zeroed_vec(len).map_err(|()| lack(len))
}

/// Makes room in `buffer` for `len` bytes in all.
pub fn reserve(buffer: &mut Vec<u8>, len: usize) -> Attempt<()> {
    buffer.try_reserve_exact(len.saturating_sub(buffer.len())).map_err(|_| lack(len))
}

pub fn resize(buffer: &mut Vec<u8>, len: usize) -> Attempt<()> {
    reserve(buffer, len).map(|()| buffer.resize(len, 0))
}

fn lack(len: usize) -> String {
    format!("not enough memory for {}", bytes(len))
}

/// A file in memory, for a writer that seeks.
#[derive(Default)]
pub struct File(Cursor<Vec<u8>>);

impl File {
    pub fn bytes(&self) -> &[u8] {
        self.0.get_ref()
    }
}

impl Write for File {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.get_mut().try_reserve(bytes.len())?;
        self.0.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Seek for File {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.0.seek(to)
    }
}
