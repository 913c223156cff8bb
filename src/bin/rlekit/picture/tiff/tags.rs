//! The tags of one page, and the numbers that TIFF 6.0 gives them.

use super::directories::cause;
use crate::failure::Attempt;
use tiff::decoder::{IfdDecoder, ifd::Value};
use tiff::tags::Tag;

pub const T4_OPTIONS: Tag = Tag::Unknown(292);
pub const T6_OPTIONS: Tag = Tag::Unknown(293);
pub const PAGE_NUMBER: Tag = Tag::Unknown(297);

// Compression.
pub const UNCOMPRESSED: u32 = 1;
pub const MODIFIED_HUFFMAN: u32 = 2;
pub const T4: u32 = 3;
pub const T6: u32 = 4;
pub const LZW: u32 = 5;
pub const DEFLATE: u32 = 8;
pub const PACKBITS: u32 = 32773;
pub const OLD_DEFLATE: u32 = 32946;

// T4Options.
pub const T4_2D: u32 = 1;

// PhotometricInterpretation.
pub const WHITE_IS_ZERO: u32 = 0;
pub const BLACK_IS_ZERO: u32 = 1;
pub const RGB: u32 = 2;
pub const PALETTE: u32 = 3;

// ExtraSamples.
pub const PREMULTIPLIED_ALPHA: u32 = 1;
pub const ALPHA: u32 = 2;

// ResolutionUnit.
pub const NO_UNIT: u32 = 1;
pub const INCH: u32 = 2;
pub const CENTIMETRE: u32 = 3;

/// The tags that a picture keeps, or that only say how the file holds it.
const ACCOUNTED_FOR: [u16; 33] = [
    254, 255, 256, 257, 258, 259, 262, 266, 273, 274, 277, 278, 279, 280, 281, 282, 283, 284, 292,
    293, 296, 297, 317, 320, 322, 323, 324, 325, 338, 339, 340, 341, 34675,
];

/// Common tags that the crate has no name for.
const NAMES: [(u16, &str); 14] = [
    (269, "DocumentName"),
    (285, "PageName"),
    (286, "XPosition"),
    (287, "YPosition"),
    (301, "TransferFunction"),
    (318, "WhitePoint"),
    (319, "PrimaryChromaticities"),
    (326, "BadFaxLines"),
    (327, "CleanFaxData"),
    (328, "ConsecutiveBadFaxLines"),
    (532, "ReferenceBlackWhite"),
    (700, "XMP"),
    (33723, "IPTC"),
    (34377, "Photoshop"),
];

pub struct Tags<'a>(pub IfdDecoder<'a>);

impl Tags<'_> {
    /// None if the tag is absent.
    pub fn numbers<T: TryFrom<u64>>(&mut self, tag: Tag) -> Attempt<Vec<T>> {
        let found = self.0.find_tag_unsigned_vec(tag);
        found
            .map(Option::unwrap_or_default)
            .map_err(|error| format!("the tag {}: {}", name(tag), cause(error)))
    }

    /// A tag with one value, or with the same one for every sample.
    pub fn number_or(&mut self, tag: Tag, default: u32) -> Attempt<u32> {
        match self.numbers::<u32>(tag)?[..] {
            [] => Ok(default),
            [first, ref rest @ ..] if rest.iter().all(|&other| other == first) => Ok(first),
            _ => Err(format!("the tag {} has different values, which is not supported", name(tag))),
        }
    }

    /// A size, which must be there and above 0.
    pub fn size(&mut self, tag: Tag) -> Attempt<usize> {
        match self.number_or(tag, 0)? {
            0 => Err(format!("the tag {} is missing or 0", name(tag))),
            size => Ok(size as usize),
        }
    }

    pub fn has(&self, tag: Tag) -> bool {
        self.0.directory().contains(tag)
    }

    pub fn fraction(&mut self, tag: Tag) -> Option<f64> {
        match self.0.find_tag(tag).ok()?? {
            Value::Rational(above, below) => Some(f64::from(above) / f64::from(below)),
            Value::Float(number) => Some(number.into()),
            Value::Double(number) => Some(number),
            other => other.into_u32().ok().map(f64::from),
        }
    }

    /// The tags that a picture does not keep, in words.
    pub fn others(&self) -> Option<String> {
        let tags = self.0.directory().iter().map(|(tag, _)| tag);
        let names: Vec<_> =
            tags.filter(|tag| !ACCOUNTED_FOR.contains(&tag.to_u16())).map(name).collect();
        let noun = if names.len() == 1 { "tag" } else { "tags" };
        (!names.is_empty()).then(|| format!("the {noun} {}", names.join(", ")))
    }
}

fn name(tag: Tag) -> String {
    match (tag, NAMES.iter().find(|(number, _)| *number == tag.to_u16())) {
        (_, Some(&(_, name))) => name.into(),
        (Tag::Unknown(number), _) => number.to_string(),
        _ => format!("{tag:?}"),
    }
}
