//! Removes the unfinished output when the process is told to stop.

use std::path::PathBuf;
use std::sync::{Mutex, MutexGuard, Once};

static UNFINISHED: Mutex<Option<PathBuf>> = Mutex::new(None);

/// Locks the path of the file to remove on a signal. Signal handling waits while the lock is held.
pub fn unfinished() -> MutexGuard<'static, Option<PathBuf>> {
    static CATCHING: Once = Once::new();
    CATCHING.call_once(catch);
    UNFINISHED.lock().unwrap_or_else(|poisoned| poisoned.into_inner())
}

#[cfg(not(unix))]
fn catch() {}

#[cfg(unix)]
fn catch() {
    use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXCPU, SIGXFSZ};
    let wanted = [SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXCPU, SIGXFSZ];
    let caught = wanted.into_iter().filter(|&signal| !is_ignored(signal));
    let Ok(mut signals) = signal_hook::iterator::Signals::new(caught) else { return };
    // Panic if this thread cannot start: the signals are already caught, and would have no effect.
    std::thread::spawn(move || {
        // Once SIGXFSZ is caught, a write past the file size limit fails like any other.
        for signal in signals.forever().filter(|&signal| signal != SIGXFSZ) {
            let unfinished = unfinished();
            if let Some(path) = &*unfinished {
                let _ = std::fs::remove_file(path);
            }
            let _ = signal_hook::low_level::emulate_default_handler(signal);
        }
    });
}

/// Whether the parent process set `signal` to be ignored, as `nohup` and a script's `&` do. Such a
/// signal must stay ignored.
#[cfg(unix)]
fn is_ignored(signal: i32) -> bool {
    use std::os::unix::process::ExitStatusExt;
    use std::process::{Command, Stdio};
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"));
    if let Some(mask) = mask.and_then(|mask| u128::from_str_radix(mask.trim(), 16).ok()) {
        return mask >> (signal - 1) & 1 == 1;
    }
    // Without /proc, asking `sigaction` would need unsafe code. A child shell inherits ignored signals,
    // so let one send the signal to itself, and see whether it survives.
    let trial = format!("ulimit -c 0; kill -{signal} $$");
    let shell = Command::new("/bin/sh").args(["-c", &trial]).stdin(Stdio::null()).output();
    shell.is_ok_and(|shell| shell.status.signal().is_none())
}
