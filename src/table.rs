//! The table of codecs: every one behind the same five functions.
//!
//! The frame, the tool, the contract test and the fuzzers all work from this table, so a new row
//! reaches each of them.

// The frame needs only part of each row.
#![cfg_attr(not(feature = "internals"), allow(dead_code))]

use crate::codec::modrle::{mod1, mod2};
use crate::codec::{
    bmp, dicom, fax, mespotine, mespotine_bits, mespotine_singles, mod2_arith, packbits, pcx,
    pdf_rl, tga,
};
use crate::pipeline::{blocksort, blocksort_m99, raster, vertical};
use crate::transform::{bwts, rlt};
use crate::{Error, Image, Policy, Report, Result};

/// A codec that a frame's block can use. The numbers are stored, and never change.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Codec {
    /// The bytes as they are.
    Stored = 1,
    /// [`mespotine`].
    #[default]
    Mespotine = 2,
    /// [`mespotine_bits`].
    MespotineBits = 3,
    /// [`mod1`].
    Mod1 = 4,
    /// [`mod2`].
    Mod2 = 5,
    /// [`mod2_arith`].
    Mod2Arith = 6,
    /// [`packbits`]; a picture's rows are packed apart.
    PackBits = 7,
    /// [`pdf_rl`].
    PdfRl = 8,
    /// [`vertical`].
    Vertical = 9,
    /// [`blocksort`].
    Blocksort = 10,
    /// [`blocksort_m99`].
    BlocksortM99 = 11,
    /// [`raster`], for pictures.
    Raster = 12,
    /// [`raster`] without Huffman coding, for pictures.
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
    /// [`tga`], for pictures.
    Tga = 20,
    /// [`pcx`], for pictures.
    Pcx = 21,
    /// [`dicom`], for pictures.
    Dicom = 22,
    /// [`mespotine_singles`]. Release 1.0 cannot read it.
    MespotineSingles = 23,
}

/// What a codec takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Input {
    /// Any bytes.
    Bytes,
    /// A picture; `bound` refuses the shapes that the codec cannot take.
    Picture,
    /// A 1-bit picture, whose pad bits are not kept, for this coding.
    Fax(fax::Coding),
}

/// What a codec may need to know beside the data. Each takes the fields that apply to it.
#[derive(Clone, Copy, Debug, Default)]
pub struct Params {
    /// The bytes of the data when it is not coded.
    pub len: usize,
    /// Its shape, if it is a picture.
    pub image: Option<Image>,
    /// For the standard formats' decoders.
    pub policy: Policy,
    /// For fax; the row of the table sets the coding.
    pub fax: fax::Options,
    /// For DICOM.
    pub planar: bool,
    /// For raster.
    pub big_endian: bool,
    /// For raster.
    pub raster_version_1: bool,
}

type Encode = fn(&[u8], &mut [u8], &Params, &mut [u8]) -> Result<usize>;
type Decode = fn(&[u8], &mut [u8], &Params, &mut [u8]) -> Result<Report>;
type DecodedSize = fn(&[u8]) -> Result<usize>;

/// One codec.
pub struct Entry {
    /// Its name in the tool.
    pub name: &'static str,
    /// Its number in a frame, if it is worth storing there.
    pub codec: Option<Codec>,
    /// What it takes.
    pub input: Input,
    /// The most bytes that `encode` gives.
    pub bound: fn(&Params) -> Result<usize>,
    /// The workspace for either direction.
    pub work_size: fn(&Params) -> Result<usize>,
    /// `(src, dst, params, work)`.
    pub encode: Encode,
    /// `(src, dst, params, work)`.
    pub decode: Decode,
    /// For a stream that tells its own [`Params::len`].
    pub decoded_size: Option<DecodedSize>,
}

/// The row for a module with the four plain verbs.
macro_rules! bytes {
    ($name:literal, $codec:ident, $module:ident) => {
        Entry {
            name: $name,
            codec: Some(Codec::$codec),
            input: Input::Bytes,
            bound: |params| $module::bound(params.len),
            work_size: |_| Ok(0),
            encode: |src, dst, _, _| $module::encode(src, dst),
            decode: |src, dst, _, _| $module::decode(src, dst).map(regular),
            decoded_size: Some($module::decoded_size),
        }
    };
}

/// The row for a pipeline that sorts in a workspace.
macro_rules! sorting {
    ($name:literal, $codec:ident, $module:ident) => {
        Entry {
            name: $name,
            codec: Some(Codec::$codec),
            input: Input::Bytes,
            bound: |params| $module::bound(params.len),
            work_size: |params| $module::work_size(params.len),
            encode: |src, dst, _, work| $module::encode(src, dst, &Default::default(), work),
            decode: |src, dst, params, work| {
                $module::decode(src, params.expected(dst)?, work).map(regular)
            },
            decoded_size: Some($module::decoded_size),
        }
    };
}

/// The row for a picture codec, from what it does with `(src, dst, image, params)`.
macro_rules! picture {
    ($name:literal, $codec:ident, $bound:expr, $encode:expr, $decode:expr) => {
        Entry {
            name: $name,
            codec: Some(Codec::$codec),
            input: Input::Picture,
            bound: |params| $bound(params.image()?, params),
            work_size: |_| Ok(0),
            encode: |src, dst, params, _| $encode(src, dst, params.image()?, params),
            decode: |src, dst, params, _| $decode(src, dst, params.image()?, params),
            decoded_size: None,
        }
    };
    ($name:literal, $codec:ident, $module:ident) => {
        picture!(
            $name,
            $codec,
            |image, _| $module::bound(image),
            |src, dst, image, _| $module::encode(src, dst, image),
            |src, dst, image, params: &Params| $module::decode(src, dst, image, params.policy)
        )
    };
    ($name:literal, $codec:ident, $module:ident, $options:expr) => {
        picture!(
            $name,
            $codec,
            |image, params| $module::bound(image, &$options(params)),
            |src, dst, image, params| $module::encode(src, dst, image, &$options(params)),
            |src, dst, image, params| $module::decode(src, dst, image, &$options(params))
        )
    };
}

macro_rules! fax {
    ($name:literal, $codec:ident, $coding:ident) => {
        Entry {
            name: $name,
            codec: Some(Codec::$codec),
            input: Input::Fax(fax::Coding::$coding),
            bound: |params| fax::bound(params.image()?),
            work_size: |params| fax::work_size(params.image()?),
            encode: |src, dst, params, work| {
                fax::encode(src, dst, params.image()?, &params.fax(fax::Coding::$coding), work)
            },
            decode: |src, dst, params, work| {
                fax::decode(src, dst, params.image()?, &params.fax(fax::Coding::$coding), work)
            },
            decoded_size: None,
        }
    };
}

macro_rules! raster {
    ($name:literal, $codec:ident, $fast:literal) => {
        Entry {
            name: $name,
            codec: Some(Codec::$codec),
            input: Input::Picture,
            bound: |params| raster::bound(params.image()?),
            work_size: |params| raster::work_size(params.image()?),
            encode: |src, dst, params, work| {
                let options = raster::Options {
                    fast: $fast,
                    big_endian: params.big_endian,
                    version_1: params.raster_version_1,
                };
                raster::encode(src, dst, params.image()?, &options, work)
            },
            decode: |src, dst, params, work| {
                raster::decode(src, dst, params.image()?, work).map(regular)
            },
            decoded_size: None,
        }
    };
}

/// Every codec.
pub static TABLE: &[Entry] = &[
    bytes!("mespotine", Mespotine, mespotine),
    bytes!("mespotine-singles", MespotineSingles, mespotine_singles),
    MESPOTINE_BITS,
    bytes!("mod1", Mod1, mod1),
    bytes!("mod2", Mod2, mod2),
    bytes!("mod2-arith", Mod2Arith, mod2_arith),
    PACKBITS,
    PDF_RL,
    sorting!("vertical", Vertical, vertical),
    sorting!("blocksort", Blocksort, blocksort),
    sorting!("blocksort-m99", BlocksortM99, blocksort_m99),
    raster!("raster", Raster, false),
    raster!("raster-fast", RasterFast, true),
    fax!("mh", Mh, Mh),
    fax!("g3", G3, G3),
    fax!("g3-2d", G3TwoD, G3TwoD),
    fax!("g4", G4, G4),
    picture!("bmp-rle4", BmpRle4, bmp, |params: &Params| params.bmp(bmp::Depth::Rle4)),
    picture!("bmp-rle8", BmpRle8, bmp, |params: &Params| params.bmp(bmp::Depth::Rle8)),
    picture!("tga", Tga, tga),
    picture!("pcx", Pcx, pcx),
    DICOM,
    STORED,
    RLT,
    BWTS,
];

const MESPOTINE_BITS: Entry = Entry {
    name: "mespotine-bits",
    codec: Some(Codec::MespotineBits),
    bound: |params| mespotine_bits::bound(params.bits()?),
    encode: |src, dst, params, _| mespotine_bits::encode(src, dst, params.bits()?),
    decode: |src, dst, params, _| mespotine_bits::decode(src, dst, params.bits()?).map(regular),
    decoded_size: Some(mespotine_bits::decoded_size),
    ..STORED
};

const PACKBITS: Entry = Entry {
    bound: |params| params.image.as_ref().map_or(packbits::bound(params.len), packbits::rows_bound),
    encode: |src, dst, params, _| match &params.image {
        Some(image) => packbits::encode_rows(src, dst, image),
        None => packbits::encode(src, dst),
    },
    decode: |src, dst, params, _| match &params.image {
        Some(image) => packbits::decode_rows(src, dst, image, params.policy),
        None => packbits::decode_exact(src, params.expected(dst)?, params.policy),
    },
    ..bytes!("packbits", PackBits, packbits)
};

/// Without pictures of 1 bit, which would lose their pad bits and which release 1.0 cannot read.
const DICOM: Entry = Entry {
    bound: |params| match params.image()? {
        Image { bits: 1, .. } => Err(Error::BadArgument),
        image => dicom::bound(image, &params.dicom()),
    },
    ..picture!("dicom", Dicom, dicom, Params::dicom)
};

const PDF_RL: Entry = Entry {
    name: "pdf-rl",
    codec: Some(Codec::PdfRl),
    bound: |params| pdf_rl::bound(params.len),
    encode: |src, dst, _, _| pdf_rl::encode(src, dst),
    decode: |src, dst, params, _| pdf_rl::decode(src, dst, params.policy),
    decoded_size: Some(pdf_rl::decoded_size),
    ..STORED
};

const RLT: Entry = Entry {
    name: "rlt",
    codec: None,
    encode: |src, dst, _, _| rlt::encode(src, dst, &mut rlt::State::new(0)),
    decode: |src, dst, _, _| rlt::decode(src, dst, &mut rlt::State::new(0)).map(regular),
    ..STORED
};

const BWTS: Entry = Entry {
    name: "bwts",
    codec: None,
    work_size: |params| bwts::work_size(params.len),
    encode: |src, dst, _, work| bwts::encode(src, dst, work),
    decode: |src, dst, _, work| bwts::decode(src, dst, work).map(regular),
    ..STORED
};

const STORED: Entry = Entry {
    name: "stored",
    codec: Some(Codec::Stored),
    input: Input::Bytes,
    bound: |params| Ok(params.len),
    work_size: |_| Ok(0),
    encode: |src, dst, _, _| crate::codec::copy(src, dst),
    decode: |src, dst, _, _| crate::codec::copy(src, dst).map(regular),
    decoded_size: Some(|src| Ok(src.len())),
};

impl Entry {
    /// The codec with this number in a frame.
    pub fn by_number(number: u32) -> Option<(Codec, &'static Self)> {
        TABLE
            .iter()
            .find_map(|entry| Some((entry.codec.filter(|&codec| codec as u32 == number)?, entry)))
    }

    /// The row of a frame's codec.
    pub fn of(codec: Codec) -> &'static Self {
        Self::by_number(codec as u32).map_or(&STORED, |(_, entry)| entry)
    }

    /// Whether it is one of the fax codings.
    pub fn is_fax(&self) -> bool {
        matches!(self.input, Input::Fax(_))
    }

    /// Whether `src` has bits that the codec cannot keep: those that pad a fax row, or the high
    /// half of an RLE4 index.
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
    /// For `len` bytes, which are this picture if there is one.
    pub fn new(len: usize, image: Option<Image>) -> Self {
        Self { len, image, ..Self::default() }
    }

    /// The fax options with this coding and policy.
    pub fn fax(&self, coding: fax::Coding) -> fax::Options {
        fax::Options { coding, policy: self.policy, ..self.fax }
    }

    fn bmp(&self, depth: bmp::Depth) -> bmp::Options {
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

/// The report of a format that has nothing to repair.
fn regular(dst_len: usize) -> Report {
    let mut report = Report::default();
    report.dst_len = dst_len;
    report
}
