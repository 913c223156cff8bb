//! Errors as the user sees them: a file, and what went wrong with it.

use std::{fmt::Display, io, io::Write, process::ExitCode};

pub type Result<T> = std::result::Result<T, Failure>;

pub struct Failure(Option<String>);

impl Failure {
    pub fn new(file: impl Display, cause: impl Display) -> Self {
        Self(Some(format!("{file}: {cause}")))
    }

    /// A reader that has gone away, as `head` does, is no news to the user.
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

/// Writes a line to standard error. If even that fails, there is nobody left to tell.
pub fn say(message: impl Display) {
    let _ = writeln!(io::stderr(), "rlekit: {message}");
}

/// Makes room in `buffer` for `len` bytes in all, or says that the memory is not there.
pub fn reserve(buffer: &mut Vec<u8>, len: usize) -> std::result::Result<(), String> {
    let reserved = buffer.try_reserve_exact(len.saturating_sub(buffer.len()));
    reserved.map_err(|_| format!("not enough memory for {len} bytes"))
}

pub fn resize(buffer: &mut Vec<u8>, len: usize) -> std::result::Result<(), String> {
    reserve(buffer, len).map(|()| buffer.resize(len, 0))
}
