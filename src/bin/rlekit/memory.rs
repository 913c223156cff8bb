//! Allocations whose size depends on the input. Running out of memory returns an error and does not
//! abort.

use crate::failure::Attempt;
use crate::text::bytes;
use std::io::{self, Write};

/// The decoded size that a file declares is accepted up to this many bytes, or up to [`BELIEVED_RATIO`]
/// times the file's length if that is more.
const BELIEVED_SIZE: usize = 1 << 30;
const BELIEVED_RATIO: usize = 256;

/// The largest decoded size that is accepted for an input of this length.
pub fn believed(input_len: usize) -> usize {
    BELIEVED_SIZE.max(input_len.saturating_mul(BELIEVED_RATIO))
}

/// Fails if the declared size `claim` is more than [`believed`] allows.
pub fn check_claim(claim: usize, input_len: usize) -> Attempt<()> {
    if claim <= believed(input_len) {
        return Ok(());
    }
    Err(format!(
        "claims to hold {claim} bytes, which is more than {} GiB and more than {BELIEVED_RATIO} times its length",
        BELIEVED_SIZE >> 30
    ))
}

/// Allocates zeroed memory. The system maps its pages only when they are written, so a file that
/// declares a false size costs little before it is refused.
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

pub fn append<T: Copy>(list: &mut Vec<T>, items: &[T]) -> Attempt<()> {
    list.try_reserve(items.len()).map_err(|_| lack(size_of_val(&list[..]) + size_of_val(items)))?;
    list.extend_from_slice(items);
    Ok(())
}

/// Checks that `len` bytes can be allocated. Call it before a dependency that would abort if they
/// cannot.
pub fn check_room(len: usize) -> Attempt<()> {
    zeros(len).map(|room| drop(std::hint::black_box(room)))
}

fn lack(len: usize) -> String {
    format!("not enough memory for {}", bytes(len))
}

/// A file in memory.
#[derive(Default)]
pub struct File(Vec<u8>);

impl File {
    pub fn into_bytes(self) -> Vec<u8> {
        self.0
    }
}

impl Write for File {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        append(&mut self.0, bytes).map(|()| bytes.len()).map_err(io::Error::other)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
