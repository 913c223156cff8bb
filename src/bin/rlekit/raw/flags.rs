//! The flags of `--raw`, and what they mean to a codec.

use crate::{failure::Attempt, text};
use clap::{Args, builder::RangedU64ValueParser};
use rlekit::frame::Codec;
use rlekit::internals::{Entry, Input, Params};
use rlekit::{Image, Policy, fax};

/// What a codec's bare bytes do not say.
#[derive(Args)]
#[group(requires = "raw", multiple = true)]
#[command(next_help_heading = "With --raw")]
pub struct Bare {
    /// Pixels in a row; for pcx, its bytes, all planes together
    #[arg(long, value_name = "N", value_parser = RangedU64ValueParser::<usize>::new().range(1..))]
    pub width: Option<usize>,
    /// Rows [default: as many as the pixels or the fax stream hold]
    #[arg(long, value_name = "N", value_parser = RangedU64ValueParser::<usize>::new().range(1..))]
    pub height: Option<usize>,
    /// Samples in a pixel; for tga, its bytes [default: 1]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=255))]
    pub channels: Option<u32>,
    /// Bytes in a sample, lowest first [default: 1]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=255))]
    pub sample_bytes: Option<u32>,
    /// Pixels are single bits, packed high bit first, as they always are for fax
    #[arg(long, conflicts_with_all = ["channels", "sample_bytes"])]
    pub bilevel: bool,
    /// The bytes expected from decompressing
    #[arg(long, value_name = "N")]
    pub size: Option<usize>,
    /// Fax and packbits: coded bytes start at their low bit (TIFF's FillOrder 2)
    #[arg(long)]
    pub lsb_first: bool,
    /// Fax: each row starts a byte (PDF's EncodedByteAlign)
    #[arg(long)]
    pub byte_align: bool,
    /// Fax: each row starts a 16-bit word (with mh, TIFF's Compression 32771)
    #[arg(long, conflicts_with = "byte_align")]
    pub word_align: bool,
    /// Fax: each EOL ends a byte (TIFF's fill bits)
    #[arg(long)]
    pub fill_bits: bool,
    /// Fax: white pixels are 1 instead of black ones (PDF without BlackIs1)
    #[arg(long)]
    pub white_is_1: bool,
    /// Fax: with g3-2d, every K-th row is 1D [default: 2]
    #[arg(short, value_name = "K", value_parser = clap::value_parser!(u32).range(1..))]
    pub k: Option<u32>,
    /// Refuse irregular input instead of repairing it
    #[arg(long)]
    pub strict: bool,
    /// Standard formats: keep what can be decoded of damaged input, and say what is lost
    #[arg(long, conflicts_with = "strict")]
    pub salvage: bool,
}

/// What is wrong with these flags for this codec, if anything.
pub fn misuse(entry: &Entry, bare: &Bare, decodes: bool) -> Option<String> {
    let (name, is_fax) = (entry.name, entry.is_fax());
    let has_samples =
        bare.channels.is_some_and(|n| n != 1) || bare.sample_bytes.is_some_and(|n| n != 1);
    let tells_shape = decodes && is_raster(entry);
    let problem = if !is_fax
        && (bare.byte_align
            || bare.word_align
            || bare.fill_bits
            || bare.white_is_1
            || bare.k.is_some())
    {
        "takes none of the fax flags"
    } else if !is_fax && bare.lsb_first && entry.codec != Some(Codec::PackBits) {
        "does not take --lsb-first"
    } else if bare.salvage && !(decodes && can_salvage(entry)) {
        "does not take --salvage, which is for decompressing a standard format"
    } else if is_fax && has_samples {
        "has one bit a pixel"
    } else if bare.width.is_none()
        && !tells_shape
        && (entry.input != Input::Bytes || bare.height.is_some())
    {
        "needs --width"
    } else if decodes
        && entry.input == Input::Picture
        && !tells_shape
        && bare.height.or(bare.size).is_none()
    {
        "needs --height"
    } else {
        return None;
    };
    Some(format!("with --raw, {name} {problem}"))
}

/// The picture that the flags describe, which must fill `len` bytes if that is known. Its height is
/// 0 if nothing tells.
pub fn shape(entry: &Entry, bare: &Bare, len: Option<usize>) -> Attempt<Option<Image>> {
    let Some(width) = bare.width else { return Ok(None) };
    let mut image = Image::bilevel(width, bare.height.unwrap_or(0));
    if !(bare.bilevel || entry.is_fax() || entry.codec == Some(Codec::MespotineBits)) {
        image = image.with_samples(bare.channels.unwrap_or(1), 8 * bare.sample_bytes.unwrap_or(1));
    }
    let Some(len) = len else { return Ok(Some(image)) };
    let row_len = image.row_len().map_err(text::cause)?;
    image.height = bare.height.unwrap_or(len / row_len);
    if image.buffer_len() == Ok(len) {
        return Ok(Some(image));
    }
    let rows = bare.height.map_or("whole rows".into(), |height| text::count(height as u64, "row"));
    Err(format!(
        "{len} bytes are not {rows} of {row_len} bytes; --raw takes bare pixels, with no header"
    ))
}

pub fn params(bare: &Bare, len: usize, image: Option<Image>) -> Params {
    let mut params = Params::new(len, image);
    params.policy = policy(bare.strict, bare.salvage);
    params.fax.k = bare.k.unwrap_or(0);
    params.fax.lsb_first = bare.lsb_first;
    params.fax.white_is_1 = bare.white_is_1;
    params.fax.fill_bits = bare.fill_bits;
    params.fax.align = match (bare.byte_align, bare.word_align) {
        (true, _) => fax::Align::Byte,
        (_, true) => fax::Align::Word,
        _ => fax::Align::None,
    };
    params
}

/// What `--strict` and `--salvage` ask for.
pub fn policy(strict: bool, salvage: bool) -> Policy {
    match (strict, salvage) {
        (true, _) => Policy::Strict,
        (_, true) => Policy::Salvage,
        _ => Policy::Repair,
    }
}

pub fn can_salvage(entry: &Entry) -> bool {
    let packs_bytes = matches!(entry.codec, Some(Codec::PackBits | Codec::PdfRl));
    let is_ours = is_raster(entry) || entry.codec == Some(Codec::MespotineFiltered);
    packs_bytes || (entry.input != Input::Bytes && !is_ours)
}

pub fn is_raster(entry: &Entry) -> bool {
    matches!(entry.codec, Some(Codec::Raster | Codec::RasterFast))
}
