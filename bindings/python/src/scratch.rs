//! Temporary memory for a call. Each thread keeps its buffer for the next call, because touching
//! fresh pages takes longer than most codecs do.

use crate::failure::{Failure, Result};
use std::cell::Cell;

/// The most that a thread keeps between calls.
const MAX_KEPT: usize = 8 << 20;

thread_local! {
    static KEPT: Cell<Vec<u8>> = const { Cell::new(Vec::new()) };
}

/// Lends `len` bytes, which hold whatever an earlier call left there.
pub fn with_scratch<T, E: From<Failure>>(
    len: usize,
    borrow: impl FnOnce(&mut [u8]) -> std::result::Result<T, E>,
) -> std::result::Result<T, E> {
    if len > MAX_KEPT {
        return borrow(&mut allocate(len)?);
    }
    if len == 0 {
        return borrow(&mut []);
    }
    let mut memory = KEPT.try_with(Cell::take).unwrap_or_default();
    if memory.len() < len {
        memory = allocate(len.next_power_of_two())?;
    }
    let result = borrow(&mut memory[..len]);
    // A thread that is ending has nowhere to keep it.
    let _ = KEPT.try_with(|kept| kept.set(memory));
    result
}

/// Like [`with_scratch`], for one of the many jobs of a call. Memory that is too large to keep
/// between calls stays in `kept`, so that the thread's next job need not allocate it again.
pub fn with_workspace<T>(
    len: usize,
    kept: &mut Vec<u8>,
    borrow: impl FnOnce(&mut [u8]) -> Result<T>,
) -> Result<T> {
    if len <= MAX_KEPT {
        return with_scratch(len, borrow);
    }
    if kept.len() < len {
        *kept = allocate(len)?;
    }
    borrow(&mut kept[..len])
}

fn allocate(len: usize) -> Result<Vec<u8>> {
    bytemuck::allocation::try_zeroed_vec(len).map_err(|()| Failure::Memory)
}
