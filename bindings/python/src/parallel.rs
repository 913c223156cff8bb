//! Runs the independent parts of a buffer on the library's scheduler.

use crate::failure::Result;
use crate::scratch::with_workspace;
use rlekit::frame::internals::run_in_order;

/// Hands each part's result to `deliver`, in order, up to the first part that fails.
pub fn each<P: Send, T: Send>(
    mut parts: impl Iterator<Item = Result<P>>,
    threads: usize,
    work_len: usize,
    job: impl Fn(P, &mut [u8]) -> rlekit::Result<T> + Sync,
    mut deliver: impl FnMut(T),
) -> Result<()> {
    // The calling thread would only wait for a single worker, so it does that work itself.
    let first_two = [parts.next(), parts.next()];
    run_in_order(
        if threads > 1 && first_two[1].is_some() { threads } else { 0 },
        first_two.into_iter().flatten().chain(parts),
        |part, kept| with_workspace(work_len, kept, |work| Ok(job(part, work)?)),
        |result| result.map(&mut deliver),
    )
}

/// Encodes each part into its own `slot_len` bytes of `dst`, then moves the results together at the
/// front of `dst`. Gives the length of each result.
pub fn encode<P: Send>(
    parts: impl Iterator<Item = P>,
    dst: &mut [u8],
    slot_len: usize,
    threads: usize,
    work_len: usize,
    job: impl Fn(P, &mut [u8], &mut [u8]) -> rlekit::Result<usize> + Sync,
) -> Result<Vec<usize>> {
    let (slots, mut lens) = (parts.zip(dst.chunks_mut(slot_len)).map(Ok), Vec::new());
    each(slots, threads, work_len, |(part, slot), work| job(part, slot, work), |n| lens.push(n))?;
    let mut end = lens.first().copied().unwrap_or(0);
    for (index, len) in lens.iter().enumerate().skip(1) {
        dst.copy_within(index * slot_len..index * slot_len + len, end);
        end += len;
    }
    Ok(lens)
}
