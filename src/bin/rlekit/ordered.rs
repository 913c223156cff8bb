//! Runs jobs on several threads, and hands them back in order, in bounded memory.

use crate::failure::{Failure, Result};
use std::{cell::RefCell, collections::VecDeque, sync::mpsc};

thread_local! {
    static WORKSPACE: RefCell<Vec<u8>> = const { RefCell::new(Vec::new()) };
}

/// Calls `read` to fill a job until it gives false, `work` on each job with its thread's workspace,
/// and `write` on each in the order of reading. Finished jobs are filled again, to reuse their
/// buffers. If `read` fails, the jobs before that are still written.
pub fn run<J: Default + Send, R: Send>(
    threads: usize,
    mut read: impl FnMut(&mut J) -> Result<bool>,
    work: impl Fn(&mut J, &mut Vec<u8>) -> R + Sync,
    mut write: impl FnMut(&mut J, R) -> Result<()>,
) -> Result<()> {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
    let pool = pool.map_err(|error| Failure::new("cannot start threads", error))?;
    let work = &work;
    pool.in_place_scope_fifo(|scope| {
        let mut running = VecDeque::new();
        let mut finish = |oldest: mpsc::Receiver<(J, R)>| {
            // A job fails to answer only by panicking, and the scope passes that on.
            let (mut job, result) =
                oldest.recv().map_err(|error| Failure::new("a thread", error))?;
            write(&mut job, result).map(|()| job)
        };
        let reading = loop {
            // Twice the threads, so that none waits while the oldest job is slow or being written.
            let oldest = if running.len() < 2 * threads { None } else { running.pop_front() };
            let mut job = oldest.map_or_else(|| Ok(J::default()), &mut finish)?;
            match read(&mut job) {
                Ok(true) => {}
                end => break end,
            }
            let (sender, receiver) = mpsc::channel();
            running.push_back(receiver);
            scope.spawn_fifo(move |_| {
                let result = WORKSPACE.with_borrow_mut(|workspace| work(&mut job, workspace));
                // Nobody listens after an error.
                let _ = sender.send((job, result));
            });
        };
        running.into_iter().try_for_each(|oldest| finish(oldest).map(drop))?;
        reading.map(drop)
    })
}
