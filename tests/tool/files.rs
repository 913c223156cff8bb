//! Names, overwriting, and what is left after a failure.

use crate::{Folder, common::inputs::Rng};
use std::os::unix::fs::{PermissionsExt, symlink};
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::{Command, ExitStatus};
use std::{fs, io::Write, thread, time::Duration};

#[test]
fn default_names_add_and_remove_the_suffix_and_keep_the_input() {
    let dir = Folder::new("names");
    dir.write("a.txt", "first");
    dir.write("b", "");
    dir.ok("compress a.txt b", b"");
    assert_eq!(dir.names(), ["a.txt", "a.txt.rlk", "b", "b.rlk"]);
    fs::remove_file(dir.0.join("a.txt")).unwrap();
    dir.ok("decompress a.txt.rlk", b"");
    assert_eq!(dir.read("a.txt"), b"first");
    assert_eq!(dir.ok("decompress a.txt.rlk b.rlk a.txt.rlk -o -", b""), b"firstfirst");
    dir.says("decompress a.txt", b"", 1, "a.txt: does not end in .rlk");
    dir.says("compress a.txt b -o c", b"", 2, "-o takes one INPUT");
}

#[test]
fn one_bad_file_does_not_stop_the_others() {
    let dir = Folder::new("several");
    dir.write("good", "data");
    let output = dir.run("compress missing . good", b"");
    let errors = String::from_utf8(output.stderr).unwrap();
    assert!(
        errors.contains("missing: No such file") && errors.contains(".: is a directory"),
        "{errors}"
    );
    assert_eq!(
        (output.status.code(), dir.names()),
        (Some(1), vec!["good".into(), "good.rlk".into()])
    );
}

#[test]
fn nothing_is_overwritten_without_force_and_the_input_never() {
    let dir = Folder::new("overwrite");
    dir.write("in", "data");
    dir.write("in.rlk", "precious");
    symlink("in", dir.0.join("link")).unwrap();
    symlink("nowhere", dir.0.join("dangling")).unwrap();
    fs::hard_link(dir.0.join("in"), dir.0.join("twin")).unwrap();

    dir.says("compress in", b"", 1, "in.rlk: already exists");
    dir.says("compress in -o dangling", b"", 1, "dangling: already exists");
    dir.says("decompress -f in -o in.rlk", b"", 1, "in: not an rlekit frame");
    assert_eq!(dir.read("in.rlk"), b"precious");
    for same in ["in", "./in", "link", "twin"] {
        dir.says(&format!("compress -f in -o {same}"), b"", 1, "is an input too");
    }
    assert!(!dir.run("compress -f in in.rlk", b"").status.success());
    assert_eq!(dir.read("in.rlk"), b"precious");
    dir.ok("compress -f in", b"");
    assert_eq!(
        (dir.ok("decompress in.rlk -o -", b""), dir.read("in")),
        (b"data".into(), b"data".into())
    );
    dir.ok("compress in -o /dev/null", b"");
}

#[test]
fn the_output_is_as_private_and_as_old_as_the_input() {
    let dir = Folder::new("metadata");
    dir.write("secret", "data");
    fs::set_permissions(dir.0.join("secret"), fs::Permissions::from_mode(0o600)).unwrap();
    dir.ok("compress secret", b"");
    let [input, output] =
        ["secret", "secret.rlk"].map(|name| fs::metadata(dir.0.join(name)).unwrap());
    assert_eq!(output.permissions().mode() & 0o777, 0o600);
    assert_eq!(output.modified().unwrap(), input.modified().unwrap());
}

#[test]
fn a_write_that_fails_leaves_no_file() {
    let dir = Folder::new("full");
    dir.write("big", Rng(1).noise(300_000));
    let limited =
        format!("ulimit -f 20; exec '{}' compress -c mod2 big", env!("CARGO_BIN_EXE_rlekit"));
    let output = Command::new("sh").args(["-c", &limited]).current_dir(&dir.0).output().unwrap();
    assert!(String::from_utf8(output.stderr).unwrap().contains("big.rlk: File too large"));
    assert_eq!((output.status.code(), dir.names()), (Some(1), vec!["big".into()]));
    dir.says("compress -c mod2 big -o /dev/full", b"", 1, "/dev/full: No space left");
    dir.says("compress big -o no/such", b"", 1, "no/such: No such file");
}

/// Starts the tool with `signal` handled as `action` says, and sends it once the output is begun.
/// Gives the tool's exit status, and the files that are left when its input has ended.
fn interrupt(signal: libc::c_int, action: libc::sighandler_t) -> (ExitStatus, Vec<String>) {
    let dir = Folder::new(&format!("signal-{action}"));
    let mut command = dir.command("compress -o out");
    let prepare = move || {
        // SAFETY: the action is to ignore or the default, and no core file is wanted.
        unsafe {
            libc::signal(signal, action);
            libc::setrlimit(libc::RLIMIT_CORE, &libc::rlimit { rlim_cur: 0, rlim_max: 0 });
        }
        Ok(())
    };
    // SAFETY: `prepare` only makes system calls.
    let mut child = unsafe { command.pre_exec(prepare) }.spawn().unwrap();
    let mut pipe = child.stdin.take().unwrap();
    pipe.write_all(b"more is yet to come").unwrap();
    while dir.names().is_empty() {
        assert!(child.try_wait().unwrap().is_none());
        thread::sleep(Duration::from_millis(5));
    }
    // SAFETY: the process is our own child, and has not been waited for.
    assert_eq!(unsafe { libc::kill(child.id() as libc::pid_t, signal) }, 0);
    if action == libc::SIG_IGN {
        // Time enough for a handler to run, if there wrongly is one.
        thread::sleep(Duration::from_millis(100));
        drop(pipe);
    }
    (child.wait().unwrap(), dir.names())
}

#[test]
fn a_signal_leaves_no_file() {
    for signal in [libc::SIGHUP, libc::SIGINT, libc::SIGQUIT, libc::SIGTERM] {
        let (status, names) = interrupt(signal, libc::SIG_DFL);
        assert_eq!((status.signal(), names), (Some(signal), vec![]));
    }
}

#[test]
fn an_ignored_signal_stays_ignored() {
    for signal in [libc::SIGHUP, libc::SIGINT, libc::SIGQUIT] {
        let (status, names) = interrupt(signal, libc::SIG_IGN);
        assert_eq!((status.code(), names), (Some(0), vec!["out".into()]));
    }
}

#[test]
fn a_reader_that_leaves_early_gets_no_complaint() {
    let dir = Folder::new("closed");
    dir.write("big", Rng(1).noise(1 << 20));
    let mut child = dir.command("compress -c stored big -o -").spawn().unwrap();
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(1), vec![]));
}
