//! The 64 bytes that open a frame.

use crate::{Error, Result};

pub(super) const HEADER_LEN: usize = 64;
pub(super) const MAX_SEGMENTS: usize = 15;

/// The header of segments that start at these offsets.
pub(super) fn write(starts: &[usize]) -> Result<[u8; HEADER_LEN]> {
    let mut header = [0; HEADER_LEN];
    for (field, &number) in
        header.as_chunks_mut().0.iter_mut().zip([starts.len()].iter().chain(starts))
    {
        *field = u32::try_from(number).map_err(|_| Error::Limit)?.to_le_bytes();
    }
    Ok(header)
}

/// The bytes of a frame's `count` segments, then empty ones. The last goes to the end of `frame`.
pub(super) fn segments(frame: &[u8], count: usize) -> Result<[&[u8]; MAX_SEGMENTS]> {
    let fields = frame.first_chunk::<HEADER_LEN>().ok_or(Error::Truncated)?.as_chunks().0;
    let field = |i: usize| u32::from_le_bytes(fields[i]) as usize;
    let in_order = field(1) >= HEADER_LEN && (1..=count).map(field).is_sorted();
    if field(0) != count || !in_order {
        return Err(Error::Corrupt);
    }
    let (mut segments, mut before) = ([&[][..]; MAX_SEGMENTS], frame);
    for i in (0..count).rev() {
        (before, segments[i]) = before.split_at_checked(field(1 + i)).ok_or(Error::Truncated)?;
    }
    Ok(segments)
}
