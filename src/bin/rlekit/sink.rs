//! An output that appears whole or not at all.
//!
//! A file is written under a temporary name beside its own, and renamed at the end. So an error, a
//! full disk or an interrupt leaves no partial file, and what `-f` would replace is still there.

use crate::failure::{Failure, Result};
use crate::source::{Source, is_standard};
use std::fs::{self, File, Metadata};
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::{fmt::Display, sync::Mutex, sync::MutexGuard};
use tempfile::NamedTempFile;

const EXISTS: &str = "already exists; use -f to overwrite it";

/// The temporary file being written, for the signal handler.
static UNFINISHED: Mutex<Option<PathBuf>> = Mutex::new(None);

pub struct Sink {
    name: String,
    target: Target,
}

enum Target {
    Stdout(io::Stdout),
    /// A device or a pipe, which can be neither replaced nor taken back.
    Stream(File),
    File {
        temporary: NamedTempFile,
        path: PathBuf,
        replaces: bool,
        input: Option<Box<Metadata>>,
    },
}

impl Sink {
    /// `inputs` are all the files of the command line, of which none may be written.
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
        Ok(Self { target: target.map_err(|error| Failure::new(&name, error))?, name })
    }

    pub fn is_terminal(&self) -> bool {
        matches!(&self.target, Target::Stdout(stdout) if stdout.is_terminal())
    }

    pub fn fail(&self, cause: impl Display) -> Failure {
        Failure::new(&self.name, cause)
    }

    pub fn write(&mut self, bytes: &[u8]) -> Result<()> {
        let written = match &mut self.target {
            Target::Stdout(stdout) => stdout.write_all(bytes).and_then(|()| stdout.flush()),
            Target::Stream(file) => file.write_all(bytes),
            Target::File { temporary, .. } => temporary.as_file().write_all(bytes),
        };
        written.map_err(|error| Failure::writing(&self.name, error))
    }

    /// Gives the file its name. Dropping the sink instead removes it.
    pub fn commit(self) -> Result<()> {
        let Target::File { temporary, path, replaces, input } = self.target else { return Ok(()) };
        if let Some(time) = input.and_then(|input| input.modified().ok()) {
            // A file system that keeps no times is no reason to lose the output.
            let _ = temporary.as_file().set_modified(time);
        }
        let renamed = if replaces {
            // The old data goes only once the new is on the disk.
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

fn unfinished() -> MutexGuard<'static, Option<PathBuf>> {
    UNFINISHED.lock().unwrap_or_else(|poisoned| poisoned.into_inner())
}

fn temporary_for(path: &Path, input: Option<&Metadata>) -> io::Result<Target> {
    let replaces = path.symlink_metadata().is_ok();
    // Through a symbolic link, it is the file behind it that is replaced.
    let path = path.canonicalize().or_else(|_| std::path::absolute(path))?;
    let mut options = File::options();
    options.write(true).create_new(true);
    #[cfg(unix)]
    if let Some(model) = input.cloned().or_else(|| path.metadata().ok()) {
        // A private input stays private, and so does a private file that a pipe's data replaces.
        use std::os::unix::fs::{MetadataExt, OpenOptionsExt};
        options.mode(model.mode() & 0o777);
    }
    let mut unfinished = unfinished();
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

/// Whether writing to it overwrites nothing, as it would on a disk's device.
fn is_stream(metadata: &Metadata) -> bool {
    #[cfg(unix)]
    if std::os::unix::fs::FileTypeExt::is_block_device(&metadata.file_type()) {
        return false;
    }
    !metadata.is_file()
}

/// Removes the temporary file when the process is told to stop.
pub fn clean_up_on_signals() {
    #[cfg(unix)]
    {
        use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM, SIGXFSZ};
        // Under `nohup`, which never leaves standard error on a terminal, a hangup must stay ignored.
        let hangup = io::stderr().is_terminal().then_some(SIGHUP);
        let wanted = [SIGINT, SIGTERM, SIGXFSZ].into_iter().chain(hangup);
        let Ok(mut signals) = signal_hook::iterator::Signals::new(wanted) else { return };
        std::thread::spawn(move || {
            // Once SIGXFSZ is caught, a write past the file size limit fails like any other.
            for signal in signals.forever().filter(|&signal| signal != SIGXFSZ) {
                let unfinished = unfinished();
                if let Some(path) = &*unfinished {
                    let _ = fs::remove_file(path);
                }
                let _ = signal_hook::low_level::emulate_default_handler(signal);
            }
        });
    }
}
