//! Error messages, each of which names a file and a cause, and the verbosity setting.

use std::{fmt::Display, io, io::Write, process::ExitCode, sync::OnceLock};

pub type Result<T> = std::result::Result<T, Failure>;

/// The result of code that does not know the file's name. The error is the cause, as text for the user.
pub type Attempt<T> = std::result::Result<T, String>;

pub struct Failure(Option<String>);

impl Failure {
    pub fn new(file: impl Display, cause: impl Display) -> Self {
        Self(Some(format!("{file}: {cause}")))
    }

    /// A write error. A broken pipe, as when the output goes to `head`, fails without a message.
    pub fn writing(file: impl Display, error: io::Error) -> Self {
        if error.kind() == io::ErrorKind::BrokenPipe { Self(None) } else { Self::new(file, error) }
    }

    pub fn report(self) -> ExitCode {
        if let Some(message) = self.0 {
            say(message);
        }
        ExitCode::FAILURE
    }
}

/// Writes a line to standard error. A failure is ignored, because there is nowhere to report it.
pub fn say(message: impl Display) {
    let line = format!("rlekit: {}\n", crate::text::escape(&message.to_string()));
    let _ = io::stderr().write_all(line.as_bytes());
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd)]
pub enum Verbosity {
    Quiet,
    Normal,
    Verbose,
}

static VERBOSITY: OnceLock<Verbosity> = OnceLock::new();

impl Verbosity {
    pub fn set(self) {
        VERBOSITY.get_or_init(|| self);
    }

    /// Whether messages of this level are printed.
    pub fn is_wanted(self) -> bool {
        self <= *VERBOSITY.get().unwrap_or(&Self::Normal)
    }
}
