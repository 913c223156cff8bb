//! Detects file formats from their first bytes, and from file name suffixes.

use std::path::Path;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Format {
    Frame,
    Png,
    Tiff,
    Bmp,
    Tga,
    Pbm,
    Pgm,
    Ppm,
    Pam,
    /// Any of the four above.
    Pnm,
    /// A bare fax stream, which has no magic number.
    Fax,
    /// A format that the tool recognises for its messages, but cannot read.
    Foreign(&'static str),
}

/// The bytes that [`Format::of_bytes`] looks at.
pub const HEAD_LEN: usize = 132;

/// What a text editor may put before a plain PNM.
pub const BYTE_ORDER_MARK: &[u8] = b"\xEF\xBB\xBF";

/// The name, the suffixes, the magic number and the magic number's offset of each foreign format.
const FOREIGN: [(&str, &[&str], &[u8], usize); 12] = [
    ("JPEG", &["jpg", "jpeg"], b"\xFF\xD8\xFF", 0),
    ("GIF", &["gif"], b"GIF8", 0),
    ("WebP", &["webp"], b"WEBP", 8),
    ("PDF", &["pdf"], b"%PDF-", 0),
    ("DICOM", &["dcm"], b"DICM", 128),
    ("gzip", &["gz", "tgz"], b"\x1F\x8B", 0),
    ("bzip2", &["bz2"], b"BZh", 0),
    ("xz", &["xz"], b"\xFD7zXZ\0", 0),
    ("Zstandard", &["zst"], b"\x28\xB5\x2F\xFD", 0),
    ("LZ4", &["lz4"], b"\x04\x22\x4D\x18", 0),
    ("7z", &["7z"], b"7z\xBC\xAF", 0),
    ("ZIP", &["zip"], b"PK", 0),
];

impl Format {
    /// Detects the format from a file's first bytes. It never returns TGA, which has no magic number
    /// there.
    pub fn of_bytes(head: &[u8]) -> Option<Self> {
        Some(match head.strip_prefix(BYTE_ORDER_MARK).unwrap_or(head) {
            [b'P', kind @ b'1'..=b'7', b'\t'..=b'\r' | b' ' | b'#', ..] => match kind {
                b'1' | b'4' => Self::Pbm,
                b'2' | b'5' => Self::Pgm,
                b'3' | b'6' => Self::Ppm,
                _ => Self::Pam,
            },
            _ => match head {
                // Check DICOM first: its 128-byte preamble may hold anything, and often holds a TIFF
                // header.
                _ if head.get(128..132) == Some(b"DICM") => Self::Foreign("DICOM"),
                [0x89, b'R', b'L', b'K', ..] => Self::Frame,
                [0x89, b'P', b'N', b'G', ..] => Self::Png,
                [b'I', b'I', 42 | 43, 0, ..] | [b'M', b'M', 0, 42 | 43, ..] => Self::Tiff,
                // Text may start with "BM" too, so also require a plausible header length.
                [b'B', b'M', ..] if matches!(head.get(14..18), Some([12..=124, 0, 0, 0])) => {
                    Self::Bmp
                }
                // A DIB is a BMP without its file header: a header's length, then 1 plane and its bits.
                [12, 0, 0, 0, _, _, _, _, 1, 0, 1 | 4 | 8 | 24, 0, ..] => Self::Bmp,
                [16 | 40 | 52 | 56 | 64 | 108 | 124, 0, 0, 0, ..]
                    if matches!(
                        head.get(12..16),
                        Some([1, 0, 1 | 2 | 4 | 8 | 16 | 24 | 32, 0])
                    ) =>
                {
                    Self::Bmp
                }
                [10, 0..=5, 1, 1 | 2 | 4 | 8, ..] => Self::Foreign("PCX"),
                _ => {
                    let has =
                        |mark, at| head.get(at..).is_some_and(|rest: &[u8]| rest.starts_with(mark));
                    Self::Foreign(FOREIGN.iter().find(|&&(_, _, mark, at)| has(mark, at))?.0)
                }
            },
        })
    }

    pub fn of_path(path: &Path) -> Option<Self> {
        Self::of_suffix(path.extension()?.to_str()?)
    }

    pub fn of_suffix(suffix: &str) -> Option<Self> {
        Some(match &suffix.to_ascii_lowercase()[..] {
            "rlk" => Self::Frame,
            "png" => Self::Png,
            "tif" | "tiff" => Self::Tiff,
            "bmp" | "dib" => Self::Bmp,
            "tga" => Self::Tga,
            "pbm" => Self::Pbm,
            "pgm" => Self::Pgm,
            "ppm" => Self::Ppm,
            "pam" => Self::Pam,
            "pnm" => Self::Pnm,
            "pcx" => Self::Foreign("PCX"),
            other => Self::Foreign(FOREIGN.iter().find(|row| row.1.contains(&other))?.0),
        })
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Frame => "rlekit frame",
            Self::Png => "PNG",
            Self::Tiff => "TIFF",
            Self::Bmp => "BMP",
            Self::Tga => "TGA",
            Self::Pbm => "PBM",
            Self::Pgm => "PGM",
            Self::Ppm => "PPM",
            Self::Pam => "PAM",
            Self::Pnm => "PNM",
            Self::Fax => "fax",
            Self::Foreign(name) => name,
        }
    }

    /// `a PNG file`, `an rlekit frame`.
    pub fn noun(self) -> String {
        match self {
            Self::Frame => "an rlekit frame".into(),
            Self::Foreign(name @ ("xz" | "LZ4")) => format!("an {name} file"),
            _ => format!("a {} file", self.name()),
        }
    }

    pub fn is_pnm(self) -> bool {
        matches!(self, Self::Pbm | Self::Pgm | Self::Ppm | Self::Pam | Self::Pnm)
    }

    /// Whether a file that starts with `head` can be of this format.
    pub fn fits(self, head: &[u8]) -> bool {
        match (self, Self::of_bytes(head)) {
            (Self::Pnm, Some(found)) => found.is_pnm(),
            (Self::Tga, _) => matches!(head, [_, 0 | 1, 1..=3 | 9..=11, ..]),
            (_, found) => found == Some(self),
        }
    }
}
