//! The `rlekit` command, run as a user would.

#[path = "../common/mod.rs"]
mod common;

mod archive;
mod convert;
mod damage;
mod files;
mod frames;
mod guess;
mod habits;
mod irregular;
mod limits;
mod raw;
mod readers;
mod reports;

use std::path::PathBuf;
use std::process::{Command, Output, Stdio};
use std::{fs, io::Write, thread};

/// An empty folder to run the tool in.
struct Folder(PathBuf);

impl Folder {
    fn new(name: &str) -> Self {
        Self(common::scratch(&format!("tool-{name}")))
    }

    fn write(&self, name: &str, data: impl AsRef<[u8]>) {
        fs::write(self.0.join(name), data).unwrap();
    }

    fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.0.join(name)).unwrap()
    }

    fn names(&self) -> Vec<String> {
        let entries = fs::read_dir(&self.0).unwrap();
        let mut names: Vec<_> =
            entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    fn command(&self, args: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_rlekit"));
        command.args(args.split_whitespace()).current_dir(&self.0);
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    fn run(&self, args: &str, stdin: &[u8]) -> Output {
        let mut child = self.command(args).spawn().unwrap();
        let mut pipe = child.stdin.take().unwrap();
        thread::scope(|scope| {
            // The tool need not read its input before it fails.
            scope.spawn(move || pipe.write_all(stdin).is_ok());
            child.wait_with_output().unwrap()
        })
    }

    /// Must succeed without a word on standard error; gives standard output.
    fn ok(&self, args: &str, stdin: &[u8]) -> Vec<u8> {
        let output = self.run(args, stdin);
        let errors = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.success() && errors.is_empty(), "rlekit {args}: {errors}");
        output.stdout
    }

    fn text(&self, args: &str, stdin: &[u8]) -> String {
        String::from_utf8(self.ok(args, stdin)).unwrap()
    }

    /// Must succeed, and warn with `words`.
    fn warns(&self, args: &str, stdin: &[u8], words: &str) {
        let output = self.run(args, stdin);
        let errors = String::from_utf8_lossy(&output.stderr);
        let warns = errors.contains("warning: ") && errors.contains(words);
        assert!(output.status.success() && warns, "rlekit {args}: {errors}");
    }

    /// Must exit with `status` and say `words`, and change no file's name.
    fn says(&self, args: &str, stdin: &[u8], status: i32, words: &str) -> Vec<u8> {
        let (before, output) = (self.names(), self.run(args, stdin));
        let errors = String::from_utf8_lossy(&output.stderr);
        assert!(
            output.status.code() == Some(status) && errors.contains(words),
            "rlekit {args}: {errors}"
        );
        assert_eq!(self.names(), before, "rlekit {args}");
        output.stdout
    }
}

/// `header`, then pixels that change smoothly.
fn picture(header: &str, row_len: usize, height: usize) -> Vec<u8> {
    let pixels = (0..row_len * height).map(|i| (i % row_len / 24 + i / row_len / 8) as u8 % 16);
    header.bytes().chain(pixels).collect()
}
