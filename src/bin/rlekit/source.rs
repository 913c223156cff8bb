//! An input file or standard input, with a progress bar for long work.

use crate::failure::{Failure, Result, Verbosity, say};
use crate::{memory, text};
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use std::fs::{self, File, Metadata};
use std::io::{self, BufRead, BufReader, Cursor, IsTerminal, Read};
use std::{cell::Cell, fmt::Display, mem, path::Path, thread, time::Duration};

/// Work that ends sooner than this shows no bar.
const PATIENCE: Duration = Duration::from_millis(500);

/// The least that a buffer grows by.
const GROWTH: usize = 2 << 20;

pub struct Source {
    pub name: String,
    /// The metadata of the underlying file, if the system provides it.
    pub metadata: Option<Metadata>,
    /// The length of a named regular file at the time it was opened.
    pub len: Option<u64>,
    reader: BufReader<Box<dyn Read>>,
    is_terminal: bool,
    bar: ProgressBar,
    /// The number of bytes read. While this is `None`, the progress bar's position holds that number.
    position: Cell<Option<u64>>,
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
        let is_watched =
            !is_terminal && io::stderr().is_terminal() && Verbosity::Normal.is_wanted();
        let bar = progress_bar(&name, len, is_watched);
        // Don't trust the length of standard input, which may be partly read already, or a length of 0,
        // which files such as those in /proc report.
        let len = len.filter(|&len| len > 0 && !is_standard(path));
        let reader = BufReader::new(Box::new(bar.wrap_read(reader)) as Box<dyn Read>);
        Ok(Self { name, metadata, len, reader, is_terminal, bar, position: Cell::new(None) })
    }

    /// A source that reads `data`, but uses this input's name in messages.
    pub fn with_data(&self, data: impl Read + 'static) -> Self {
        let (name, reader) = (self.name.clone(), BufReader::new(Box::new(data) as Box<dyn Read>));
        let bar = ProgressBar::hidden();
        Self {
            name,
            metadata: None,
            len: None,
            reader,
            is_terminal: false,
            bar,
            position: Cell::new(None),
        }
    }

    pub fn is_terminal(&self) -> bool {
        self.is_terminal
    }

    pub fn fail(&self, cause: impl Display) -> Failure {
        Failure::new(&self.name, cause)
    }

    /// Prints a warning, unless `-q` was given.
    pub fn warn(&self, message: impl Display) {
        self.tell(Verbosity::Normal, format!("warning: {message}"));
    }

    /// Prints a message only if `-v` was given.
    pub fn detail(&self, message: impl Display) {
        self.tell(Verbosity::Verbose, message);
    }

    fn tell(&self, verbosity: Verbosity, message: impl Display) {
        if verbosity.is_wanted() {
            self.bar.suspend(|| say(format!("{}: {message}", self.name)));
        }
    }

    /// The bytes read so far.
    pub fn position(&self) -> u64 {
        self.position.get().unwrap_or(self.bar.position())
    }

    /// Adds `len` to the bytes read, for another input that goes into the same output.
    pub fn add_position(&self, len: u64) {
        self.position.set(Some(self.position() + len));
    }

    /// Makes the bar count pages, once the whole input is in memory.
    pub fn count_pages(&self, count: usize) {
        self.position.set(Some(self.position()));
        self.bar.set_style(style("{msg} [{wide_bar}] {human_pos}/{human_len} pages, {eta} left"));
        self.bar.set_length(count as u64);
        self.bar.reset();
    }

    pub fn finish_page(&self) {
        self.bar.inc(1);
        if Some(self.bar.position()) == self.bar.length() {
            self.bar.finish_and_clear();
        }
    }

    /// Runs a parser on the next bytes.
    pub fn parse<T>(
        &mut self,
        parser: impl FnOnce(&mut dyn BufRead) -> io::Result<T>,
    ) -> Result<T> {
        parser(&mut self.reader).map_err(|error| self.fail(error))
    }

    /// Returns the next `len` bytes, or fewer at the end, without consuming them.
    pub fn head(&mut self, len: usize) -> Result<Vec<u8>> {
        let mut head = Vec::new();
        self.fill(&mut head, len)?;
        let rest = mem::replace(&mut self.reader, BufReader::new(Box::new(io::empty())));
        self.reader = BufReader::new(Box::new(Cursor::new(head.clone()).chain(rest)));
        Ok(head)
    }

    /// Returns the buffered bytes without consuming them. The result is empty only at the end.
    pub fn peek(&mut self) -> Result<&[u8]> {
        self.reader.fill_buf().map_err(|error| Failure::new(&self.name, error))
    }

    /// Appends to `buffer` until it holds `len` bytes or the input ends.
    pub fn fill(&mut self, buffer: &mut Vec<u8>, len: usize) -> Result<()> {
        while buffer.len() < len && !self.peek()?.is_empty() {
            // `len` may come from a damaged header, so grow by doubling as the data really arrives.
            // Never grow past `len`, so that a correct length wastes no memory.
            let goal = buffer.len().saturating_mul(2).max(GROWTH).min(len);
            memory::reserve(buffer, goal).map_err(|cause| self.fail(cause))?;
            let mut part = self.reader.by_ref().take((goal - buffer.len()) as u64);
            part.read_to_end(buffer).map_err(|error| self.fail(error))?;
            if buffer.len() < goal {
                break;
            }
        }
        Ok(())
    }

    pub fn read_all(&mut self) -> Result<Vec<u8>> {
        let mut all = Vec::new();
        let expected = self.len.map_or(0, |len| usize::try_from(len).unwrap_or(usize::MAX));
        self.fill(&mut all, expected)?;
        self.fill(&mut all, usize::MAX).map(|()| all)
    }
}

impl Drop for Source {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}

fn style(template: &str) -> ProgressStyle {
    ProgressStyle::with_template(template).expect("a valid template").progress_chars("=> ")
}

fn progress_bar(name: &str, len: Option<u64>, wanted: bool) -> ProgressBar {
    let template = match len {
        Some(_) => "{msg} [{wide_bar}] {bytes}/{total_bytes} {bytes_per_sec}, {eta} left",
        None => "{msg} {spinner} {bytes} {bytes_per_sec}",
    };
    let bar = ProgressBar::with_draw_target(len, ProgressDrawTarget::hidden())
        .with_style(style(template))
        .with_message(text::escape(name));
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
