//! Decodes packets one by one near the end of a buffer, where there is no room for a burst. A short
//! row is decoded entirely here.

use super::{Header, Moved, Unpacking};
use crate::{SMALL, simd::Simd};

/// A run of up to this many bytes, as most are, is written with one fixed-size store.
const WIDE: usize = 32;
/// A literal of up to this many bytes is copied with one fixed-size move. The limit is lower than a
/// run's because the input must also have that many bytes left.
const SHORT_LITERAL: usize = 8;

/// Continues from the positions in `moved`, and decodes whole packets until the next one would
/// exceed `left` more bytes of output. Returns the new positions.
#[inline(always)]
pub(super) fn run<U: Unpacking, S: Simd>(
    s: S,
    src: &[u8],
    dst: &mut [u8],
    mut left: usize,
    moved: Moved,
) -> Moved {
    let (mut rest, dst_len) = (src.get(moved.read..).unwrap_or_default(), dst.len());
    let mut room = dst.get_mut(moved.written..).unwrap_or_default();
    while left > 0
        && !U::NIBBLES
        && let Some(header) = Header::of::<U>(rest)
        && header.len <= left
        && let Some(after) = rest.get(header.size..)
        && let Some(values) = rest.get(header.values..)
        && write::<U, S>(s, header, values, room).is_some()
        && room.split_off_mut(..header.len).is_some()
    {
        (rest, left) = (after, left - header.len);
    }
    Moved { read: src.len() - rest.len(), written: dst_len - room.len() }
}

#[inline(always)]
fn write<U: Unpacking, S: Simd>(
    s: S,
    header: Header,
    values: &[u8],
    room: &mut [u8],
) -> Option<()> {
    if !header.is_run {
        match (values.first_chunk::<SHORT_LITERAL>(), room.first_chunk_mut()) {
            _ if SMALL => room.get_mut(..header.len)?.copy_from_slice(values.get(..header.len)?),
            (Some(values), Some(room)) if header.len <= SHORT_LITERAL => *room = *values,
            _ => s.copy_within_bounds(values.get(..header.len)?, room.get_mut(..header.len)?),
        }
    } else if U::UNIT == 1 {
        match room.first_chunk_mut() {
            _ if SMALL => room.get_mut(..header.len)?.fill(*values.first()?),
            Some(room) if header.len <= WIDE => *room = [*values.first()?; WIDE],
            _ => s.fill_within_bounds(*values.first()?, room.get_mut(..header.len)?),
        }
    } else {
        let unit = values.get(..U::UNIT)?;
        room.get_mut(..header.len)?
            .chunks_exact_mut(U::UNIT)
            .for_each(|slot| slot.copy_from_slice(unit));
    }
    Some(())
}
