//! Turns errors and reports into the exceptions and the warning of `rlekit._errors`.

use pyo3::{exceptions::PyMemoryError, prelude::*};
use rlekit::{Error, Repairs, Report};

const ERRORS_MODULE: &str = "rlekit._errors";

const REPAIR_NAMES: [(Repairs, &str); 7] = [
    (Repairs::MISSING_END, "missing_end"),
    (Repairs::SHORT, "short"),
    (Repairs::DAMAGED_ROW, "damaged_row"),
    (Repairs::CLIPPED, "clipped"),
    (Repairs::CROSSED_ROW, "crossed_row"),
    (Repairs::FRAMING, "framing"),
    (Repairs::SALVAGED, "salvaged"),
];

/// Why a call failed. It holds no Python object, so it can be made without the GIL.
pub enum Failure {
    Codec(Error),
    /// An error in the input, and what a second try under salvage found.
    Explained(Error, Box<Report>),
    Argument(String),
    Limit(String),
    Corrupt(&'static str),
    Memory,
}

pub type Result<T> = std::result::Result<T, Failure>;

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Codec(error)
    }
}

impl From<Failure> for PyErr {
    fn from(failure: Failure) -> Self {
        let (class, message, report) = match failure {
            Failure::Codec(error) => (class_of(error), message_of(error), None),
            Failure::Explained(error, report) => (class_of(error), message_of(error), Some(report)),
            Failure::Argument(message) => ("ArgumentError", message, None),
            Failure::Limit(message) => ("LimitError", message, None),
            Failure::Corrupt(message) => ("CorruptError", message.into(), None),
            Failure::Memory => return PyMemoryError::new_err(()),
        };
        Python::attach(|py| {
            let repairs = report.as_deref().map_or_else(Vec::new, repair_names);
            let arguments = (class, message, repairs, report.as_deref().and_then(place));
            let made = py.import(ERRORS_MODULE).and_then(|m| m.call_method1("error", arguments));
            made.map_or_else(|other| other, PyErr::from_value)
        })
    }
}

/// Issues a `RepairWarning` if the decoder repaired anything.
pub fn warn(py: Python<'_>, report: &Report) -> PyResult<()> {
    if !report.repairs.is_empty() {
        let arguments = (repair_names(report), report.rows, report.damaged_rows, place(report));
        py.import(ERRORS_MODULE)?.call_method1("warn", arguments)?;
    }
    Ok(())
}

fn class_of(error: Error) -> &'static str {
    match error {
        Error::Truncated => "TruncatedError",
        Error::Corrupt | Error::NotAFrame | Error::Checksum => "CorruptError",
        Error::Irregular => "IrregularError",
        Error::Limit => "LimitError",
        Error::Unsupported | Error::UnknownVersion | Error::UnknownCodec => "UnsupportedError",
        Error::BadArgument | Error::DstTooSmall => "ArgumentError",
        _ => "Error",
    }
}

fn message_of(error: Error) -> String {
    match error {
        // The library's own text speaks of C's pointers and structs.
        Error::BadArgument => "the codec does not take this data with these options".into(),
        Error::Limit => "a size is beyond what the format or the machine allows".into(),
        _ => error.to_string(),
    }
}

fn repair_names(report: &Report) -> Vec<&'static str> {
    let made = REPAIR_NAMES.iter().filter(|(kind, _)| report.repairs.contains(*kind));
    made.map(|&(_, name)| name).collect()
}

fn place(report: &Report) -> Option<(usize, usize)> {
    report.first_damage().map(|place| (place.row, place.offset))
}
