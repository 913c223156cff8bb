//! The 64-byte header of a frame.

use crate::{Error, Place, Policy, Report, Result};
use core::ops::Range;

pub(super) const HEADER_LEN: usize = 64;
pub(super) const MAX_SEGMENTS: usize = 15;

/// Builds the header for segments that start at the offsets `starts`.
pub(super) fn write(starts: &[usize]) -> Result<[u8; HEADER_LEN]> {
    let mut header = [0; HEADER_LEN];
    for (field, &number) in
        header.as_chunks_mut().0.iter_mut().zip([starts.len()].iter().chain(starts))
    {
        *field = u32::try_from(number).map_err(|_| Error::Limit)?.to_le_bytes();
    }
    Ok(header)
}

/// Parses the header, and returns the byte range of each of the `count` segments. Unused entries
/// are empty. The last segment extends to the end of `frame`. Under `Salvage`, a segment with an
/// impossible offset gets an empty range.
pub(super) fn segments(
    frame: &[u8],
    count: usize,
    policy: Policy,
    report: &mut Report,
) -> Result<[Range<usize>; MAX_SEGMENTS]> {
    let at_field = |i: usize| Place { row: 0, offset: 4 * i };
    let Some(header) = frame.first_chunk::<HEADER_LEN>() else {
        return Err(report.fail(Error::Truncated, Place { row: 0, offset: frame.len() }));
    };
    let mut fields = header.as_chunks().0.iter().map(|&field| u32::from_le_bytes(field) as usize);
    if fields.next() != Some(count) {
        return Err(report.fail(Error::Corrupt, at_field(0)));
    }
    let starts = fields.take(count);
    let is_sorted = [HEADER_LEN].into_iter().chain(starts.clone()).is_sorted();
    let is_sound = |start: &usize| (HEADER_LEN..=frame.len()).contains(start);
    let mut segments = [const { 0..0 }; MAX_SEGMENTS];
    for (i, (segment, start)) in segments.iter_mut().zip(starts.clone()).enumerate() {
        if !is_sorted || !is_sound(&start) {
            let error = if is_sorted { Error::Truncated } else { Error::Corrupt };
            report.salvage(error, policy, at_field(1 + i))?;
        }
        let end = starts.clone().skip(i + 1).find(|next| is_sound(next) && *next >= start);
        let start = if is_sound(&start) { start } else { frame.len() };
        *segment = start..end.unwrap_or(frame.len()).max(start);
    }
    Ok(segments)
}
