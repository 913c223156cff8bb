//! An input file or standard input, with a progress bar for long work.

use crate::failure::{Failure, Result, say};
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use std::fs::{self, File, Metadata};
use std::io::{self, BufRead, BufReader, IsTerminal, Read};
use std::{fmt::Display, path::Path, thread, time::Duration};

/// Work that ends sooner than this shows no bar.
const PATIENCE: Duration = Duration::from_millis(500);

pub struct Source {
    pub name: String,
    /// Of the file behind the input, where the system tells.
    pub metadata: Option<Metadata>,
    reader: BufReader<Box<dyn Read>>,
    is_terminal: bool,
    bar: ProgressBar,
}

/// Whether the path stands for standard input or output.
pub fn is_standard(path: &Path) -> bool {
    path.as_os_str() == "-"
}

impl Source {
    pub fn open(path: &Path) -> Result<Self> {
        let (name, metadata, is_terminal, reader): (_, _, _, Box<dyn Read>) = if is_standard(path) {
            let metadata = fs::metadata("/dev/stdin").ok();
            ("standard input".into(), metadata, io::stdin().is_terminal(), Box::new(io::stdin()))
        } else {
            let file = File::open(path).map_err(|error| Failure::new(path.display(), error))?;
            (path.display().to_string(), file.metadata().ok(), file.is_terminal(), Box::new(file))
        };
        if metadata.as_ref().is_some_and(Metadata::is_dir) {
            return Err(Failure::new(name, "is a directory"));
        }
        let len = metadata.as_ref().filter(|metadata| metadata.is_file()).map(Metadata::len);
        let bar = progress_bar(&name, len, !is_terminal && io::stderr().is_terminal());
        let reader = BufReader::new(Box::new(bar.wrap_read(reader)) as Box<dyn Read>);
        Ok(Self { name, metadata, reader, is_terminal, bar })
    }

    pub fn is_terminal(&self) -> bool {
        self.is_terminal
    }

    pub fn fail(&self, cause: impl Display) -> Failure {
        Failure::new(&self.name, cause)
    }

    /// Tells the user something about this input that is not an error.
    pub fn note(&self, message: impl Display) {
        self.bar.suspend(|| say(format!("{}: {message}", self.name)));
    }

    /// Some of the next bytes, without taking them; none at the end.
    pub fn peek(&mut self) -> Result<&[u8]> {
        self.reader.fill_buf().map_err(|error| Failure::new(&self.name, error))
    }

    /// Appends to `buffer` until it holds `len` bytes or the input ends.
    pub fn fill(&mut self, buffer: &mut Vec<u8>, len: usize) -> Result<()> {
        let wanted = len.saturating_sub(buffer.len()) as u64;
        self.reader.by_ref().take(wanted).read_to_end(buffer).map_err(|error| self.fail(error))?;
        Ok(())
    }

    pub fn read_all(&mut self) -> Result<Vec<u8>> {
        let mut all = Vec::new();
        self.fill(&mut all, usize::MAX).map(|()| all)
    }
}

impl Drop for Source {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}

fn progress_bar(name: &str, len: Option<u64>, wanted: bool) -> ProgressBar {
    let template = match len {
        Some(_) => "{msg} [{wide_bar}] {bytes}/{total_bytes} {bytes_per_sec}, {eta} left",
        None => "{msg} {spinner} {bytes} {bytes_per_sec}",
    };
    let style =
        ProgressStyle::with_template(template).expect("a valid template").progress_chars("=> ");
    let bar = ProgressBar::with_draw_target(len, ProgressDrawTarget::hidden())
        .with_style(style)
        .with_message(name.to_owned());
    if wanted {
        let bar = bar.downgrade();
        thread::spawn(move || {
            thread::sleep(PATIENCE);
            if let Some(bar) = bar.upgrade().filter(|bar| !bar.is_finished()) {
                bar.set_draw_target(ProgressDrawTarget::stderr());
                bar.enable_steady_tick(Duration::from_millis(100));
            }
        });
    }
    bar
}
