//! Runs jobs on several threads, and hands their results back in order, in bounded memory.

extern crate std;

use std::{collections::VecDeque, panic, sync::Mutex, sync::mpsc, thread, vec::Vec};

/// Calls `work` on each job, on up to `max_workers` threads, and `deliver` on each result in the
/// order of the jobs. `work` also gets a workspace, which each thread keeps from job to job.
///
/// The calling thread takes the jobs and delivers the results. If `max_workers` is 0 or no thread
/// can be started, it does the work too. The first error in the order of the jobs ends the call, after
/// all earlier results are delivered. No thread outlives the call, so a later `fork` is safe.
pub fn run_in_order<J: Send, R: Send, E>(
    max_workers: usize,
    jobs: impl Iterator<Item = Result<J, E>>,
    work: impl Fn(J, &mut Vec<u8>) -> R + Sync,
    mut deliver: impl FnMut(R) -> Result<(), E>,
) -> Result<(), E> {
    // Each job travels with a channel of its own for the result.
    let (queue, queued) = mpsc::channel::<(J, mpsc::SyncSender<R>)>();
    let queued = Mutex::new(queued);
    let take_job = || queued.lock().ok()?.recv().ok();
    let worker = || {
        let mut workspace = Vec::new();
        // Sending fails once the caller has met an error and wants no more results.
        while take_job().is_some_and(|(job, to)| to.send(work(job, &mut workspace)).is_ok()) {}
    };
    let wait_for = |result: mpsc::Receiver<R>| result.recv().expect("a worker has panicked");

    thread::scope(|scope| {
        let mut workers = Vec::new();
        // This closure owns the queue. Leaving it, even by a panic, closes the queue and ends the workers.
        let feed = |queue: mpsc::Sender<_>| {
            let (mut pending, mut workspace, mut failure) = (VecDeque::new(), Vec::new(), None);
            for job in jobs.map_while(|job| job.map_err(|error| failure = Some(error)).ok()) {
                if workers.len() < max_workers {
                    workers.extend(thread::Builder::new().spawn_scoped(scope, worker).ok());
                }
                if workers.is_empty() {
                    deliver(work(job, &mut workspace))?;
                    continue;
                }
                let (to, result) = mpsc::sync_channel(1);
                queue.send((job, to)).expect("the receiver outlives the queue");
                pending.push_back(result);
                // Two jobs for each worker keep all busy while the oldest is slow or being delivered.
                if pending.len() == 2 * workers.len() {
                    pending.pop_front().map(wait_for).map_or(Ok(()), &mut deliver)?;
                }
            }
            pending.into_iter().map(wait_for).try_for_each(deliver)?;
            failure.map_or(Ok(()), Err)
        };
        let outcome = feed(queue);
        // The scope alone would wait for the workers' closures, but not for their threads to exit.
        for worker in workers {
            worker.join().unwrap_or_else(|cause| panic::resume_unwind(cause));
        }
        outcome
    })
}
