//! Expands packets near the end of a buffer, where a whole vector no longer fits.

use super::{Header, Moved, Unpacking};
use crate::simd::Simd;

/// Goes on from `moved` with whole packets, for at most `left` more bytes of output.
#[inline(always)]
pub(super) fn run<U: Unpacking, S: Simd>(
    _: S,
    src: &[u8],
    dst: &mut [u8],
    left: usize,
    mut moved: Moved,
) -> Moved {
    let end = moved.written + left;
    while moved.written < end
        && !U::NIBBLES
        && let Some(rest) = src.get(moved.read..)
        && let Some(header) = Header::of::<U>(rest)
        && header.len <= end - moved.written
        && let Some(values) = rest.get(header.values..header.size)
        && let Some(room) = dst.get_mut(moved.written..moved.written + header.len)
    {
        if header.is_run {
            let Some(unit) = values.get(..U::UNIT) else { break };
            room.chunks_exact_mut(U::UNIT).for_each(|slot| slot.copy_from_slice(unit));
        } else {
            let Some(values) = values.get(..room.len()) else { break };
            room.copy_from_slice(values);
        }
        moved = Moved { read: moved.read + header.size, written: moved.written + header.len };
    }
    moved
}
