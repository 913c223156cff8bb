//! The table's entries, one for each codec.

use super::{Codec, Entry, Input, Params};
use crate::codec::modrle::{mod1, mod2};
use crate::codec::row_decoder::Format;
use crate::codec::{
    bmp, copy, dicom, fax, mespotine, mespotine_bits, mespotine_filtered, mespotine_singles,
    mod2_arith, packbits, pcx, pdf_rl, tga,
};
use crate::pipeline::{blocksort, blocksort_m99, raster, vertical};
use crate::transform::{bwts, rlt};
use crate::{Error, Image, Report};

/// Every codec.
pub static TABLE: &[Entry] = &[
    Entry {
        name: "mespotine",
        codec: Some(Codec::Mespotine),
        bound: |params| mespotine::bound(params.len),
        encode: |src, dst, _, _| mespotine::encode(src, dst),
        decode: |src, dst, _, _| mespotine::decode(src, dst).map(regular),
        decoded_size: Some(mespotine::decoded_size),
        ..STORED
    },
    Entry {
        name: "mespotine-singles",
        codec: Some(Codec::MespotineSingles),
        bound: |params| mespotine_singles::bound(params.len),
        encode: |src, dst, _, _| mespotine_singles::encode(src, dst),
        decode: |src, dst, _, _| mespotine_singles::decode(src, dst).map(regular),
        decoded_size: Some(mespotine_singles::decoded_size),
        ..STORED
    },
    Entry {
        name: "mespotine-bits",
        codec: Some(Codec::MespotineBits),
        bound: |params| mespotine_bits::bound(params.bits()?),
        encode: |src, dst, params, _| mespotine_bits::encode(src, dst, params.bits()?),
        decode: |src, dst, params, _| mespotine_bits::decode(src, dst, params.bits()?).map(regular),
        decoded_size: Some(mespotine_bits::decoded_size),
        ..STORED
    },
    Entry {
        name: "mod1",
        codec: Some(Codec::Mod1),
        bound: |params| mod1::bound(params.len),
        encode: |src, dst, _, _| mod1::encode(src, dst),
        decode: |src, dst, _, _| mod1::decode(src, dst).map(regular),
        decoded_size: Some(mod1::decoded_size),
        ..STORED
    },
    Entry {
        name: "mod2",
        codec: Some(Codec::Mod2),
        bound: |params| mod2::bound(params.len),
        encode: |src, dst, _, _| mod2::encode(src, dst),
        decode: |src, dst, _, _| mod2::decode(src, dst).map(regular),
        decoded_size: Some(mod2::decoded_size),
        ..STORED
    },
    Entry {
        name: "mod2-arith",
        codec: Some(Codec::Mod2Arith),
        bound: |params| mod2_arith::bound(params.len),
        encode: |src, dst, _, _| mod2_arith::encode(src, dst),
        decode: |src, dst, _, _| mod2_arith::decode(src, dst).map(regular),
        decoded_size: Some(mod2_arith::decoded_size),
        ..STORED
    },
    Entry {
        name: "packbits",
        codec: Some(Codec::PackBits),
        rows: Some(Format::PackBits),
        bound: |params| {
            params.image.as_ref().map_or(packbits::bound(params.len), packbits::rows_bound)
        },
        encode: |src, dst, params, _| match &params.image {
            Some(image) => packbits::encode_rows(src, dst, image),
            None => packbits::encode(src, dst),
        },
        decode: |src, dst, params, _| match &params.image {
            Some(image) => packbits::decode_rows(src, dst, image, params.policy),
            None => packbits::decode_exact(src, params.expected(dst)?, params.policy),
        },
        decoded_size: Some(packbits::decoded_size),
        ..STORED
    },
    Entry {
        name: "pdf-rl",
        codec: Some(Codec::PdfRl),
        bound: |params| pdf_rl::bound(params.len),
        encode: |src, dst, _, _| pdf_rl::encode(src, dst),
        decode: |src, dst, params, _| pdf_rl::decode(src, dst, params.policy),
        decoded_size: Some(pdf_rl::decoded_size),
        ..STORED
    },
    Entry {
        name: "vertical",
        codec: Some(Codec::Vertical),
        bound: |params| vertical::bound(params.len),
        work_size: |params| vertical::work_size(params.len),
        encode: |src, dst, _, work| vertical::encode(src, dst, &Default::default(), work),
        decode: |src, dst, params, work| {
            vertical::decode(src, params.expected(dst)?, work).map(regular)
        },
        decoded_size: Some(vertical::decoded_size),
        ..STORED
    },
    Entry {
        name: "blocksort",
        codec: Some(Codec::Blocksort),
        bound: |params| blocksort::bound(params.len),
        work_size: |params| blocksort::work_size(params.len),
        encode: |src, dst, _, work| blocksort::encode(src, dst, &Default::default(), work),
        decode: |src, dst, params, work| {
            blocksort::decode(src, params.expected(dst)?, work).map(regular)
        },
        decoded_size: Some(blocksort::decoded_size),
        ..STORED
    },
    Entry {
        name: "blocksort-m99",
        codec: Some(Codec::BlocksortM99),
        bound: |params| blocksort_m99::bound(params.len),
        work_size: |params| blocksort_m99::work_size(params.len),
        encode: |src, dst, _, work| blocksort_m99::encode(src, dst, &Default::default(), work),
        decode: |src, dst, params, work| {
            blocksort_m99::decode(src, params.expected(dst)?, work).map(regular)
        },
        decoded_size: Some(blocksort_m99::decoded_size),
        ..STORED
    },
    Entry {
        name: "mespotine-filtered",
        codec: Some(Codec::MespotineFiltered),
        takes: "pixels of at most 8 bytes",
        bound: |params| mespotine_filtered::bound(params.image()?),
        encode: |src, dst, params, _| mespotine_filtered::encode(src, dst, params.image()?),
        decode: |src, dst, params, _| {
            mespotine_filtered::decode(src, dst, params.image()?).map(regular)
        },
        ..PICTURE
    },
    raster_row::<false>("raster", Codec::Raster),
    raster_row::<true>("raster-fast", Codec::RasterFast),
    fax_row::<0>("mh", Codec::Mh),
    fax_row::<1>("g3", Codec::G3),
    fax_row::<2>("g3-2d", Codec::G3TwoD),
    fax_row::<3>("g4", Codec::G4),
    bmp_row::<true>("bmp-rle4", Codec::BmpRle4),
    bmp_row::<false>("bmp-rle8", Codec::BmpRle8),
    Entry {
        name: "tga",
        codec: Some(Codec::Tga),
        takes: "1 to 4 channels of 8 bits",
        rows: Some(Format::Tga),
        bound: |params| tga::bound(params.image()?),
        encode: |src, dst, params, _| tga::encode(src, dst, params.image()?),
        decode: |src, dst, params, _| tga::decode(src, dst, params.image()?, params.policy),
        ..PICTURE
    },
    Entry {
        name: "pcx",
        codec: Some(Codec::Pcx),
        takes: "8-bit samples",
        rows: Some(Format::Pcx),
        bound: |params| pcx::bound(params.image()?),
        encode: |src, dst, params, _| pcx::encode(src, dst, params.image()?),
        decode: |src, dst, params, _| pcx::decode(src, dst, params.image()?, params.policy),
        ..PICTURE
    },
    Entry {
        name: "dicom",
        codec: Some(Codec::Dicom),
        takes: "samples of whole bytes, and at most 15 bytes in a pixel",
        bound: |params| match params.image()? {
            // A 1-bit picture would lose its pad bits, and release 1.0 could not read it.
            Image { bits: 1, .. } => Err(Error::BadArgument),
            image => dicom::bound(image, &params.dicom()),
        },
        encode: |src, dst, params, _| dicom::encode(src, dst, params.image()?, &params.dicom()),
        decode: |src, dst, params, _| dicom::decode(src, dst, params.image()?, &params.dicom()),
        ..PICTURE
    },
    STORED,
    Entry {
        name: "rlt",
        codec: None,
        encode: |src, dst, _, _| rlt::encode(src, dst, &mut rlt::State::new(0)),
        decode: |src, dst, _, _| rlt::decode(src, dst, &mut rlt::State::new(0)).map(regular),
        ..STORED
    },
    Entry {
        name: "bwts",
        codec: None,
        work_size: |params| bwts::work_size(params.len),
        encode: |src, dst, _, work| bwts::encode(src, dst, work),
        decode: |src, dst, _, work| bwts::decode(src, dst, work).map(regular),
        ..STORED
    },
];

/// The codec that only copies. It also supplies the default fields for the other byte codecs.
pub(super) const STORED: Entry = Entry {
    name: "stored",
    codec: Some(Codec::Stored),
    input: Input::Bytes,
    takes: "any bytes",
    rows: None,
    bound: |params| Ok(params.len),
    work_size: |_| Ok(0),
    encode: |src, dst, _, _| copy(src, dst),
    decode: |src, dst, _, _| copy(src, dst).map(regular),
    decoded_size: Some(|src| Ok(src.len())),
};

/// The default fields for picture codecs.
const PICTURE: Entry = Entry { input: Input::Picture, decoded_size: None, ..STORED };

const fn raster_row<const FAST: bool>(name: &'static str, codec: Codec) -> Entry {
    Entry {
        name,
        codec: Some(codec),
        takes: "1-bit pixels, or 1 to 4 channels of 8 or 16 bits",
        bound: |params| raster::bound(params.image()?),
        work_size: |params| raster::work_size(params.image()?),
        encode: |src, dst, params, work| {
            let Params { big_endian, raster_version_1: version_1, .. } = *params;
            let options = raster::Options { fast: FAST, big_endian, version_1 };
            raster::encode(src, dst, params.image()?, &options, work)
        },
        decode: |src, dst, params, work| {
            raster::decode(src, dst, params.image()?, work).map(regular)
        },
        ..PICTURE
    }
}

/// A function pointer cannot capture a value, so `fax_row` takes its coding as a const parameter,
/// which is an index into this array.
const CODINGS: [fax::Coding; 4] =
    [fax::Coding::Mh, fax::Coding::G3, fax::Coding::G3TwoD, fax::Coding::G4];

const fn fax_row<const CODING: usize>(name: &'static str, codec: Codec) -> Entry {
    Entry {
        name,
        codec: Some(codec),
        input: Input::Fax(CODINGS[CODING]),
        takes: "1-bit pixels",
        bound: |params| fax::bound(params.image()?),
        work_size: |params| fax::work_size(params.image()?),
        encode: |src, dst, params, work| {
            fax::encode(src, dst, params.image()?, &params.fax(CODINGS[CODING]), work)
        },
        decode: |src, dst, params, work| {
            fax::decode(src, dst, params.image()?, &params.fax(CODINGS[CODING]), work)
        },
        ..PICTURE
    }
}

const fn bmp_row<const RLE4: bool>(name: &'static str, codec: Codec) -> Entry {
    Entry {
        name,
        codec: Some(codec),
        takes: if RLE4 {
            "one channel of 8 bits, with pixels below 16"
        } else {
            "one channel of 8 bits"
        },
        rows: Some(if RLE4 { Format::BmpRle4 } else { Format::BmpRle8 }),
        bound: |params| bmp::bound(params.image()?, &params.bmp(RLE4)),
        encode: |src, dst, params, _| bmp::encode(src, dst, params.image()?, &params.bmp(RLE4)),
        decode: |src, dst, params, _| bmp::decode(src, dst, params.image()?, &params.bmp(RLE4)),
        ..PICTURE
    }
}

/// Builds the report for a format whose decoder never makes repairs.
fn regular(dst_len: usize) -> Report {
    let mut report = Report::default();
    report.dst_len = dst_len;
    report
}
