//! The encoder for CPUs without vectors, on which computing masks costs more than it saves.
//!
//! ```text
//! for each byte:
//!     write it
//!     if it is listed: find the end of its run, a word at a time, and write the count
//! ```

use super::{MORE, list::Savings};
use crate::SMALL;
use crate::kernel::runs::split_first_run;
use crate::simd::{keep_loop, window};
use core::num::NonZero;

/// Encodes `src`, and calls `put(byte, is_count)` for each byte of output.
#[inline(always)]
pub(super) fn encode(
    is_listed: impl Fn(u8) -> bool,
    mut src: &[u8],
    mut put: impl FnMut(u8, bool),
) {
    loop {
        // The fast loop, for runs of up to 8 bytes. XORing the words at offsets 0 and 1 finds the
        // first byte that differs from the next, and neither load has to wait for the run's value.
        while !SMALL && let Some(bytes) = src.first_chunk::<9>() {
            let mut len = 1;
            if is_listed(bytes[0]) {
                let word = |at| u64::from_le_bytes(*window(bytes, at));
                let Some(changes) = NonZero::new(word(0) ^ word(1)) else { break };
                len += changes.trailing_zeros() as usize / 8;
                put(bytes[0], false);
                put(len as u8 - 1, true);
            } else {
                put(bytes[0], false);
            }
            src = &src[len..];
        }
        let Some(&value) = src.split_off_first() else { return };
        put(value, false);
        if is_listed(value) {
            let (more, mut count);
            (more, src) = split_first_run(src, value);
            count = more.len();
            while count >= MORE.into() {
                put(MORE, true);
                count -= usize::from(MORE);
                keep_loop();
            }
            put(count as u8, true);
        }
    }
}

/// For each run of `src`, adds the bytes that listing its value would save.
pub(super) fn add_savings(savings: &mut Savings, mut src: &[u8]) {
    while let Some(&value) = src.split_off_first() {
        let more;
        (more, src) = split_first_run(src, value);
        let (saving, counts) =
            (&mut savings[usize::from(value)], 1 + more.len() / usize::from(MORE));
        *saving = saving.wrapping_add(more.len() as i64 - counts as i64);
    }
}
