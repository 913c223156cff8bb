//! The output. A file appears either complete or not at all.
//!
//! A file is written under a temporary name in the same directory, and renamed at the end. An error, a
//! full disk or an interrupt therefore leaves no partial file, and keeps any file that `-f` would
//! replace.

use crate::failure::{Failure, Result};
use crate::format::{Format, HEAD_LEN};
use crate::source::{Source, is_standard};
use crate::{signals, text};
use std::fs::{self, File, Metadata};
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::{fmt::Display, mem};
use tempfile::NamedTempFile;

const EXISTS: &str = "already exists; use -f to overwrite it";

/// [`Sink::gather`] buffers up to this many bytes.
const GATHERED_LEN: usize = 1 << 16;

pub struct Sink {
    name: String,
    target: Target,
    /// The format that the file name's suffix indicates.
    promise: Option<Format>,
    /// The first bytes written, from which the actual format is detected.
    head: Vec<u8>,
    len: u64,
    gathered: Vec<u8>,
}

enum Target {
    Stdout(io::Stdout),
    /// A device or a pipe. It is written directly, so an error leaves partial output.
    Stream(File),
    File {
        temporary: NamedTempFile,
        path: PathBuf,
        replaces: bool,
        input: Option<Box<Metadata>>,
    },
}

impl Sink {
    /// Opens the output. Fails if it is one of `inputs`, which are all the input files on the command
    /// line.
    pub fn create(path: &Path, source: &Source, inputs: &[Metadata], force: bool) -> Result<Self> {
        let standard = is_standard(path);
        let name = if standard {
            "standard output".into()
        } else {
            path.strip_prefix(".").unwrap_or(path).display().to_string()
        };
        let existing = fs::metadata(if standard { Path::new("/dev/stdout") } else { path }).ok();
        let input = source.metadata.as_ref().filter(|input| input.is_file());
        let is_input = |output: &Metadata| {
            inputs.iter().chain(&source.metadata).any(|input| same_file(input, output))
        };
        if existing.as_ref().is_some_and(|output| !is_stream(output) && is_input(output)) {
            return Err(Failure::new(name, "is an input too"));
        }
        let target = match existing {
            _ if standard => Ok(Target::Stdout(io::stdout())),
            Some(found) if found.is_dir() => return Err(Failure::new(name, "is a directory")),
            Some(found) if is_stream(&found) || (force && !found.is_file()) => {
                File::options().write(true).open(path).map(Target::Stream)
            }
            _ if path.symlink_metadata().is_ok() && !force => {
                return Err(Failure::new(name, EXISTS));
            }
            _ => temporary_for(path, input),
        };
        let target = target.map_err(|error| Failure::new(&name, error))?;
        let promise = Format::of_path(path);
        Ok(Self { name, target, promise, head: Vec::new(), len: 0, gathered: Vec::new() })
    }

    pub fn is_terminal(&self) -> bool {
        matches!(&self.target, Target::Stdout(stdout) if stdout.is_terminal())
    }

    pub fn fail(&self, cause: impl Display) -> Failure {
        Failure::new(&self.name, cause)
    }

    /// Writes at once, so that a pipe's reader need not wait.
    pub fn write(&mut self, bytes: &[u8]) -> Result<()> {
        self.count(bytes);
        self.send_gathered()?;
        self.send(bytes)
    }

    /// Like [`write`](Self::write), but buffers small writes.
    pub fn gather(&mut self, bytes: &[u8]) -> Result<()> {
        if self.gathered.len() + bytes.len() > GATHERED_LEN {
            return self.write(bytes);
        }
        self.count(bytes);
        self.gathered.extend_from_slice(bytes);
        Ok(())
    }

    /// Returns a warning if the data written is not in the format that the name's suffix indicates.
    pub fn broken_promise(&self) -> Option<String> {
        let promise = self.promise.filter(|promise| !promise.fits(&self.head))?;
        let truth = Format::of_bytes(&self.head)
            .map_or(String::new(), |found| format!("{}, and ", found.noun()));
        Some(format!("{} is {truth}not {} as its suffix says", self.name, promise.noun()))
    }

    /// Flushes the output and gives the file its final name. Dropping the sink instead removes the
    /// file.
    pub fn commit(mut self, source: &Source) -> Result<()> {
        self.send_gathered()?;
        let (from, to) = (text::count(source.position(), "byte"), text::count(self.len, "byte"));
        let ratio = text::percent(self.len, source.position());
        let summary = format!("{from} to {to} ({ratio}) in {}", self.name);
        self.rename().map(|()| source.detail(summary))
    }

    fn count(&mut self, bytes: &[u8]) {
        self.head.extend(bytes.iter().take(HEAD_LEN - self.head.len()));
        self.len += bytes.len() as u64;
    }

    fn send_gathered(&mut self) -> Result<()> {
        let gathered = mem::take(&mut self.gathered);
        self.send(&gathered)
    }

    fn send(&mut self, bytes: &[u8]) -> Result<()> {
        let written = match &mut self.target {
            Target::Stdout(stdout) => stdout.write_all(bytes).and_then(|()| stdout.flush()),
            Target::Stream(file) => file.write_all(bytes),
            Target::File { temporary, .. } => temporary.as_file().write_all(bytes),
        };
        written.map_err(|error| Failure::writing(&self.name, error))
    }

    fn rename(self) -> Result<()> {
        let Target::File { temporary, path, replaces, input } = self.target else { return Ok(()) };
        if let Some(time) = input.and_then(|input| input.modified().ok()) {
            // Ignore a failure, since some file systems cannot set times.
            let _ = temporary.as_file().set_modified(time);
        }
        let renamed = if replaces {
            // Sync first, so that a crash cannot lose both the old file and the new one.
            temporary.as_file().sync_all().and_then(|()| Ok(temporary.persist(path)?))
        } else {
            temporary.persist_noclobber(path).map_err(io::Error::from)
        };
        match renamed {
            Ok(_) => Ok(()),
            Err(error) if error.kind() == io::ErrorKind::AlreadyExists => {
                Err(Failure::new(self.name, EXISTS))
            }
            Err(error) => Err(Failure::new(self.name, error)),
        }
    }
}

fn temporary_for(path: &Path, input: Option<&Metadata>) -> io::Result<Target> {
    let replaces = path.symlink_metadata().is_ok();
    // If the path is a symbolic link, replace the file that it points to.
    let path = path.canonicalize().or_else(|_| std::path::absolute(path))?;
    let mut options = File::options();
    options.write(true).create_new(true);
    #[cfg(unix)]
    if let Some(model) = input.cloned().or_else(|| path.metadata().ok()) {
        // Copy the input file's permissions, or else those of the file being replaced, so that private
        // data stays private.
        use std::os::unix::fs::{MetadataExt, OpenOptionsExt};
        options.mode(model.mode() & 0o777);
    }
    let mut unfinished = signals::unfinished();
    let folder = path.parent().unwrap_or(&path);
    let temporary =
        tempfile::Builder::new().prefix(".rlekit-").make_in(folder, |path| options.open(path))?;
    *unfinished = Some(temporary.path().into());
    Ok(Target::File { temporary, path, replaces, input: input.cloned().map(Box::new) })
}

#[cfg(unix)]
fn same_file(a: &Metadata, b: &Metadata) -> bool {
    use std::os::unix::fs::MetadataExt;
    (a.dev(), a.ino()) == (b.dev(), b.ino())
}

#[cfg(not(unix))]
fn same_file(a: &Metadata, b: &Metadata) -> bool {
    (a.len(), a.created().ok(), a.modified().ok()) == (b.len(), b.created().ok(), b.modified().ok())
}

/// Whether this is something like a pipe or a terminal, where writing destroys no stored data. Regular
/// files and block devices are not streams.
fn is_stream(metadata: &Metadata) -> bool {
    #[cfg(unix)]
    if std::os::unix::fs::FileTypeExt::is_block_device(&metadata.file_type()) {
        return false;
    }
    !metadata.is_file()
}
