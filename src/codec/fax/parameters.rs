//! Builds [`Options`] from TIFF tags or PDF parameters.

use super::{Align, Coding, Options};
use crate::{Error, Result};

/// The values of the TIFF tags that affect fax coding. Leave a field 0 if the page lacks that tag.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct TiffTags {
    /// Compression: 2, 3, 4 or 32771.
    pub compression: u32,
    /// T4Options. It is used only with Compression 3.
    pub t4_options: u32,
    /// FillOrder.
    pub fill_order: u32,
    /// ResolutionUnit.
    pub resolution_unit: u32,
    /// YResolution. It is needed only for encoding, where it selects K.
    pub y_resolution: f32,
}

crate::setters::setters!(TiffTags {
    with_compression(compression: u32),
    with_t4_options(t4_options: u32),
    with_fill_order(fill_order: u32),
    with_resolution_unit(resolution_unit: u32),
    with_y_resolution(y_resolution: f32),
});

impl TiffTags {
    /// A page with this Compression and no other tag.
    pub fn new(compression: u32) -> Self {
        Self { compression, ..Self::default() }
    }
}

/// The DecodeParms of PDF's CCITTFaxDecode filter that affect the coding. The defaults are PDF's.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct PdfParams {
    /// K.
    pub k: i32,
    /// EndOfLine.
    pub end_of_line: bool,
    /// EncodedByteAlign.
    pub encoded_byte_align: bool,
    /// EndOfBlock.
    pub end_of_block: bool,
    /// BlackIs1.
    pub black_is_1: bool,
}

crate::setters::setters!(PdfParams {
    with_k(k: i32),
    with_end_of_line(end_of_line: bool),
    with_encoded_byte_align(encoded_byte_align: bool),
    with_end_of_block(end_of_block: bool),
    with_black_is_1(black_is_1: bool),
});

impl PdfParams {
    /// Parameters with this K, and PDF's defaults for the rest.
    pub fn new(k: i32) -> Self {
        Self {
            k,
            end_of_line: false,
            encoded_byte_align: false,
            end_of_block: true,
            black_is_1: false,
        }
    }
}

impl Default for PdfParams {
    fn default() -> Self {
        Self::new(0)
    }
}

const T4_2D: u32 = 1;
const T4_FILL_BITS: u32 = 4;
const UNIT_CENTIMETRE: u32 = 3;

impl Options {
    /// Returns the options for a TIFF strip or tile, with the K that libtiff would choose. Fails
    /// with [`Error::BadArgument`] if the Compression is not a fax coding.
    pub fn from_tiff(tags: &TiffTags) -> Result<Self> {
        let (coding, align) = match tags.compression {
            2 => (Coding::Mh, Align::None),
            3 if tags.t4_options & T4_2D != 0 => (Coding::G3TwoD, Align::None),
            3 => (Coding::G3, Align::None),
            4 => (Coding::G4, Align::None),
            32771 => (Coding::Mh, Align::Word),
            _ => return Err(Error::BadArgument),
        };
        let units_per_inch = if tags.resolution_unit == UNIT_CENTIMETRE { 2.54 } else { 1.0 };
        let is_fine = tags.y_resolution * units_per_inch > 150.0;
        Ok(Self {
            k: if coding == Coding::G3TwoD && is_fine { 4 } else { 0 },
            fill_bits: tags.compression == 3 && tags.t4_options & T4_FILL_BITS != 0,
            align,
            lsb_first: tags.fill_order == 2,
            ..Self::new(coding)
        })
    }

    /// Returns the options for a PDF stream. With them, the decoder writes the same pixels as PDF's
    /// CCITTFaxDecode filter.
    pub fn from_pdf(params: &PdfParams) -> Self {
        let coding = match params.k {
            ..0 => Coding::G4,
            0 => Coding::G3,
            1.. => Coding::G3TwoD,
        };
        Self {
            k: params.k.max(0).unsigned_abs(),
            eol: Some(params.end_of_line),
            align: if params.encoded_byte_align { Align::Byte } else { Align::None },
            end_mark: Some(params.end_of_block),
            white_is_1: !params.black_is_1,
            ..Self::new(coding)
        }
    }
}
