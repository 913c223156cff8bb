//! Runs independent parts on threads that end with the call, so a later `fork` is safe.

use crate::failure::Result;
use crate::scratch::with_scratch;
use std::{panic, sync::Mutex, sync::PoisonError, thread};

/// Gives each part's result in order, or the error of the first part that has one.
pub fn map<P: Send, T: Send>(
    parts: Vec<P>,
    threads: usize,
    work_len: usize,
    job: impl Fn(P, &mut [u8]) -> rlekit::Result<T> + Sync,
) -> Result<Vec<T>> {
    let helpers = threads.min(parts.len()).saturating_sub(1);
    let queue = Mutex::new(parts.into_iter().enumerate());
    let next = || queue.lock().unwrap_or_else(PoisonError::into_inner).next();
    let drain = || -> Result<Vec<_>> {
        with_scratch(work_len, |work| {
            let mut done = Vec::new();
            while let Some((index, part)) = next() {
                let result = job(part, work);
                if result.is_err() {
                    while next().is_some() {}
                }
                done.push((index, result));
            }
            Ok(done)
        })
    };
    let mut done = thread::scope(|scope| -> Result<_> {
        // A thread that cannot start, or get its workspace, leaves its share to the others.
        let spawn = |_| thread::Builder::new().spawn_scoped(scope, drain).ok();
        let started: Vec<_> = (0..helpers).map_while(spawn).collect();
        let mut done = drain()?;
        for helper in started {
            let theirs = helper.join().unwrap_or_else(|cause| panic::resume_unwind(cause));
            done.extend(theirs.unwrap_or_default());
        }
        Ok(done)
    })?;
    done.sort_by_key(|&(index, _)| index);
    done.into_iter().map(|(_, result)| Ok(result?)).collect()
}

/// Encodes each part into a `slot_len` of `dst`, closes the gaps, and gives the parts' lengths.
pub fn encode<P: Send>(
    parts: impl Iterator<Item = P>,
    dst: &mut [u8],
    slot_len: usize,
    threads: usize,
    work_len: usize,
    job: impl Fn(P, &mut [u8], &mut [u8]) -> rlekit::Result<usize> + Sync,
) -> Result<Vec<usize>> {
    let slots = parts.zip(dst.chunks_mut(slot_len)).collect();
    let lens = map(slots, threads, work_len, |(part, slot), work| job(part, slot, work))?;
    let mut end = lens.first().copied().unwrap_or(0);
    for (index, len) in lens.iter().enumerate().skip(1) {
        dst.copy_within(index * slot_len..index * slot_len + len, end);
        end += len;
    }
    Ok(lens)
}
