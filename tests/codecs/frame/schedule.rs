//! The scheduler that the tool and the Python package share.

use rlekit::frame::internals::run_in_order;
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};
use std::sync::{Mutex, mpsc};
use std::{cell::Cell, collections::HashSet, panic, thread, time::Duration};

const WORKERS: [usize; 4] = [0, 1, 2, 5];

/// Runs jobs that give their own number. Gives those that were delivered, and the outcome.
fn delivered(
    workers: usize,
    jobs: impl Iterator<Item = Result<usize, &'static str>>,
    refused: usize,
) -> (Vec<usize>, Result<(), &'static str>) {
    let mut numbers = Vec::new();
    let deliver = |number| (number != refused).then(|| numbers.push(number)).ok_or("refused");
    let outcome = run_in_order(workers, jobs, |number, _| number, deliver);
    (numbers, outcome)
}

#[test]
fn results_come_in_order_when_a_later_job_ends_first() {
    let (started, has_started) = mpsc::channel();
    let has_started = Mutex::new(has_started);
    // While one worker waits in job 0, the other must finish jobs 1 and 2 to reach job 3.
    let work = |number, _: &mut Vec<u8>| {
        match number {
            0 => has_started.lock().unwrap().recv_timeout(Duration::from_secs(60)).unwrap(),
            3 => started.send(()).unwrap(),
            _ => {}
        }
        number
    };
    let mut numbers = Vec::new();
    let deliver = |number| {
        numbers.push(number);
        Ok::<(), ()>(())
    };
    assert_eq!(run_in_order(2, (0..50).map(Ok), work, deliver), Ok(()));
    assert_eq!(numbers, Vec::from_iter(0..50));
}

#[test]
fn any_number_of_workers_delivers_any_number_of_jobs() {
    for workers in WORKERS.into_iter().chain([usize::MAX]) {
        for count in [0, 1, 4, 11] {
            let expected = (Vec::from_iter(0..count), Ok(()));
            assert_eq!(delivered(workers, (0..count).map(Ok), usize::MAX), expected);
        }
    }
}

#[test]
fn the_first_error_in_the_order_of_the_jobs_wins() {
    let jobs = || (0..).map(|number| if number == 7 { Err("unread") } else { Ok(number) });
    for workers in WORKERS {
        assert_eq!(delivered(workers, jobs(), 8), (Vec::from_iter(0..7), Err("unread")));
        // Job 7 has failed to be read before job 6 is refused.
        assert_eq!(delivered(workers, jobs(), 6), (Vec::from_iter(0..6), Err("refused")));
    }
}

#[test]
fn an_endless_input_is_read_only_two_jobs_ahead_for_each_worker() {
    for workers in WORKERS {
        let (taken, mut most_ahead) = (Cell::new(0), 0);
        let jobs = (0..).map(Ok).inspect(|_| taken.set(taken.get() + 1));
        let deliver = |number: usize| {
            most_ahead = most_ahead.max(taken.get() - number);
            if number < 100 { Ok(()) } else { Err("enough") }
        };
        assert_eq!(run_in_order(workers, jobs, |number, _| number, deliver), Err("enough"));
        assert_eq!(most_ahead, (2 * workers).max(1));
        assert_eq!(taken.get(), 100 + most_ahead);
    }
}

#[test]
fn each_thread_keeps_one_workspace() {
    for workers in WORKERS {
        let (fresh, mut threads) = (AtomicUsize::new(0), HashSet::new());
        let work = |_, workspace: &mut Vec<u8>| {
            fresh.fetch_add(workspace.is_empty().into(), SeqCst);
            workspace.push(0);
            thread::current().id()
        };
        let deliver = |id| {
            threads.insert(id);
            Ok::<(), ()>(())
        };
        assert_eq!(run_in_order(workers, (0..50).map(Ok), work, deliver), Ok(()));
        assert!(threads.len() <= workers.max(1) && threads.len() == fresh.into_inner());
        assert_eq!(threads.contains(&thread::current().id()), workers == 0);
    }
}

#[test]
fn a_panic_in_a_job_reaches_the_caller() {
    for workers in WORKERS {
        let work = |number, _: &mut Vec<u8>| assert_ne!(number, 3);
        let run = || run_in_order(workers, (0..).map(Ok::<_, ()>), work, Ok);
        assert!(panic::catch_unwind(run).is_err());
    }
}
