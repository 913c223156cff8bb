//! The crate's error type. Its discriminants are the C API's status codes, and never change.

use core::{ffi::CStr, fmt};

/// The result of every fallible call.
pub type Result<T> = core::result::Result<T, Error>;

/// Why a call failed. After an error the output buffer holds unspecified bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[repr(i32)]
pub enum Error {
    /// The result does not fit in the output buffer.
    DstTooSmall = 1,
    /// The input ends before the data does.
    Truncated = 2,
    /// The input is not valid in this format.
    Corrupt = 3,
    /// An argument is out of range or contradicts another.
    BadArgument = 4,
    /// A size exceeds a documented limit, or does not fit in a `usize`.
    Limit = 5,
    /// The workspace is smaller than the codec's `work_size`.
    WorkTooSmall = 6,
    /// The input uses a feature that is not implemented: fax uncompressed mode.
    Unsupported = 7,
    /// The input needs a repair, and the policy is strict.
    Irregular = 8,
    /// A frame's checksum does not match: damaged, missing or reordered data.
    Checksum = 9,
    /// The input does not start with a frame's magic number.
    NotAFrame = 10,
    /// The data has a format version that this release does not know.
    UnknownVersion = 11,
    /// A block names a codec that this release does not know.
    UnknownCodec = 12,
}

/// The message for each status code. Code 0 is success.
pub(crate) const MESSAGES: [&CStr; 13] = [
    c"success",
    c"the output buffer is too small",
    c"the input is truncated",
    c"the input is corrupt",
    c"an argument is null, overlaps another or is out of range, or a struct's `size` is unset",
    c"a size is beyond the limit",
    c"the workspace is too small",
    c"the input uses an unsupported feature (fax uncompressed mode)",
    c"the input is irregular, and strict mode refuses to repair it",
    c"checksum mismatch: data is damaged, missing or out of order",
    c"the input is not an rlekit frame",
    c"unknown format version: a newer rlekit is needed",
    c"unknown codec: a newer rlekit is needed",
];

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(MESSAGES[*self as usize].to_str().map_err(|_| fmt::Error)?)
    }
}

impl core::error::Error for Error {}
