//! A table that gives every codec the same interface of five functions.
//!
//! Frames, the tool, the contract test and the fuzzers all use this table, so a codec that is added
//! here becomes available to all of them.

// Without `internals` only frames use the table, and they do not need every field.
#![cfg_attr(not(feature = "internals"), allow(dead_code))]

mod rows;

pub use rows::TABLE;

use crate::codec::{bmp, dicom, fax, row_decoder::Format};
use crate::{Error, Image, Policy, Report, Result};

/// A codec for the blocks of a frame. The numbers are stored in frames, and never change.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Codec {
    /// The bytes are stored uncompressed.
    Stored = 1,
    /// [`mespotine`](crate::mespotine).
    #[default]
    Mespotine = 2,
    /// [`mespotine_bits`](crate::mespotine_bits).
    MespotineBits = 3,
    /// [`mod1`](crate::mod1).
    Mod1 = 4,
    /// [`mod2`](crate::mod2).
    Mod2 = 5,
    /// [`mod2_arith`](crate::mod2_arith).
    Mod2Arith = 6,
    /// [`packbits`](crate::packbits). Each row of a picture is packed separately.
    PackBits = 7,
    /// [`pdf_rl`](crate::pdf_rl).
    PdfRl = 8,
    /// [`vertical`](crate::vertical).
    Vertical = 9,
    /// [`blocksort`](crate::blocksort).
    Blocksort = 10,
    /// [`blocksort_m99`](crate::blocksort_m99).
    BlocksortM99 = 11,
    /// [`raster`](crate::raster), for pictures.
    Raster = 12,
    /// [`raster`](crate::raster) without Huffman coding, for pictures.
    RasterFast = 13,
    /// Modified Huffman, for 1-bit pictures.
    Mh = 14,
    /// T.4 1D, for 1-bit pictures.
    G3 = 15,
    /// T.4 2D, for 1-bit pictures.
    G3TwoD = 16,
    /// T.6, for 1-bit pictures.
    G4 = 17,
    /// BMP's RLE4, for pictures of one byte a pixel, each below 16.
    BmpRle4 = 18,
    /// BMP's RLE8, for pictures of one byte a pixel.
    BmpRle8 = 19,
    /// [`tga`](crate::tga), for pictures.
    Tga = 20,
    /// [`pcx`](crate::pcx), for pictures.
    Pcx = 21,
    /// [`dicom`], for pictures.
    Dicom = 22,
    /// [`mespotine_singles`](crate::mespotine_singles). Release 1.0 cannot read it.
    MespotineSingles = 23,
    /// [`mespotine_filtered`](crate::mespotine_filtered), for pictures. Releases before 1.2 cannot read it.
    MespotineFiltered = 24,
}

/// The kind of input that a codec accepts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Input {
    /// Any bytes.
    Bytes,
    /// A picture. The codec's `bound` rejects the shapes that it does not support.
    Picture,
    /// A 1-bit picture for this fax coding. The bits that pad a row to whole bytes are not kept.
    Fax(fax::Coding),
}

/// The parameters of a call through the table. Each codec reads only the fields that apply to it.
#[derive(Clone, Copy, Debug, Default)]
pub struct Params {
    /// The length of the uncompressed data in bytes.
    pub len: usize,
    /// The shape of the data, if it is a picture.
    pub image: Option<Image>,
    /// For the standard formats' decoders.
    pub policy: Policy,
    /// The fax options. Their coding is ignored, because the table entry determines it.
    pub fax: fax::Options,
    /// DICOM's `planar` option.
    pub planar: bool,
    /// Raster's `big_endian` option.
    pub big_endian: bool,
    /// Raster's `version_1` option.
    pub raster_version_1: bool,
}

type Encode = fn(&[u8], &mut [u8], &Params, &mut [u8]) -> Result<usize>;
type Decode = fn(&[u8], &mut [u8], &Params, &mut [u8]) -> Result<Report>;
type DecodedSize = fn(&[u8]) -> Result<usize>;

/// One codec.
pub struct Entry {
    /// The codec's name in the tool.
    pub name: &'static str,
    /// The codec's number in a frame, or `None` if it is of no use in frames.
    pub codec: Option<Codec>,
    /// The kind of input that the codec accepts.
    pub input: Input,
    /// A description of that input, for error messages.
    pub takes: &'static str,
    /// The matching format of the row decoder, if there is one.
    pub rows: Option<Format>,
    /// Returns an output size that is always enough for `encode`.
    pub bound: fn(&Params) -> Result<usize>,
    /// Returns a workspace size that is enough for both `encode` and `decode`.
    pub work_size: fn(&Params) -> Result<usize>,
    /// `(src, dst, params, work)`.
    pub encode: Encode,
    /// `(src, dst, params, work)`.
    pub decode: Decode,
    /// Returns the decoded length ([`Params::len`]), if the stream determines it.
    pub decoded_size: Option<DecodedSize>,
}

impl Entry {
    /// Looks up a codec by its number in a frame.
    pub fn by_number(number: u32) -> Option<(Codec, &'static Self)> {
        TABLE
            .iter()
            .find_map(|entry| Some((entry.codec.filter(|&codec| codec as u32 == number)?, entry)))
    }

    /// Returns the table entry for `codec`.
    pub fn of(codec: Codec) -> &'static Self {
        Self::by_number(codec as u32).map_or(&rows::STORED, |(_, entry)| entry)
    }

    /// Whether it is one of the fax codings.
    pub fn is_fax(&self) -> bool {
        matches!(self.input, Input::Fax(_))
    }

    /// Whether a picture can be encoded in horizontal bands: concatenating the bands' streams then
    /// gives the stream of the whole picture.
    pub fn packs_rows_apart(&self) -> bool {
        self.rows.is_some_and(|format| !matches!(format, Format::BmpRle4 | Format::BmpRle8))
    }

    /// Whether encoding would lose bits that are set in `src`. Fax drops the bits that pad a row,
    /// and RLE4 has no room for the high nibble of an index.
    pub fn loses(&self, src: &[u8], params: &Params) -> bool {
        if self.codec == Some(Codec::BmpRle4) {
            return src.iter().any(|&index| index > 15);
        }
        let Some(image) = params.image.filter(|_| self.is_fax()) else { return false };
        let pad_bits = ((1_u16 << (image.width.wrapping_neg() % 8)) - 1) as u8;
        let rows = image.rows().and_then(|rows| rows.of(src));
        rows.is_ok_and(|mut rows| rows.any(|row| row[row.len() - 1] & pad_bits != 0))
    }
}

impl Params {
    /// Returns default parameters for `len` bytes of data, with their shape if they are a picture.
    pub fn new(len: usize, image: Option<Image>) -> Self {
        Self { len, image, ..Self::default() }
    }

    /// Returns the fax options, with `coding` and `self.policy` filled in.
    pub fn fax(&self, coding: fax::Coding) -> fax::Options {
        fax::Options { coding, policy: self.policy, ..self.fax }
    }

    fn bmp(&self, is_rle4: bool) -> bmp::Options {
        let depth = if is_rle4 { bmp::Depth::Rle4 } else { bmp::Depth::Rle8 };
        bmp::Options { depth, policy: self.policy, ..Default::default() }
    }

    fn dicom(&self) -> dicom::Options {
        dicom::Options { planar: self.planar, policy: self.policy }
    }

    fn image(&self) -> Result<&Image> {
        self.image.as_ref().ok_or(Error::BadArgument)
    }

    fn bits(&self) -> Result<u64> {
        (self.len as u64).checked_mul(8).ok_or(Error::Limit)
    }

    /// The part of `dst` that the data is expected to fill.
    fn expected<'a>(&self, dst: &'a mut [u8]) -> Result<&'a mut [u8]> {
        dst.get_mut(..self.len).ok_or(Error::DstTooSmall)
    }
}
