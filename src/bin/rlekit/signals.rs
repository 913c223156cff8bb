//! Removes the unfinished output when the process is told to stop.

use std::path::PathBuf;
use std::sync::{Mutex, MutexGuard, Once};

static UNFINISHED: Mutex<Option<PathBuf>> = Mutex::new(None);

/// The file that a signal removes. While the guard is held, signals wait.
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
    // Without this thread the signals would go unanswered, so it is not optional.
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

/// Whether our parent chose to ignore `signal`, as `nohup` and a script's `&` do. That choice stands.
#[cfg(unix)]
fn is_ignored(signal: i32) -> bool {
    use std::os::unix::process::ExitStatusExt;
    use std::process::{Command, Stdio};
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"));
    if let Some(mask) = mask.and_then(|mask| u128::from_str_radix(mask.trim(), 16).ok()) {
        return mask >> (signal - 1) & 1 == 1;
    }
    // `sigaction` would tell, but is unsafe. A shell inherits the choice, and can try it on itself.
    let trial = format!("ulimit -c 0; kill -{signal} $$");
    let shell = Command::new("/bin/sh").args(["-c", &trial]).stdin(Stdio::null()).output();
    shell.is_ok_and(|shell| shell.status.signal().is_none())
}
