//! `--raw`: a codec's bare bytes, with all of the input in memory.

use crate::cli::{Bare, Way};
use crate::failure::{self, reserve};
use crate::{source::Source, text};
use rlekit::frame::Codec;
use rlekit::internals::{Entry, Input, Params};
use rlekit::{Error, Image, Policy, Repairs, Report, fax, raster};

type Result<T> = std::result::Result<T, String>;

/// A stream's own word for its size is believed up to this, or up to 256 times its length.
const BELIEVED_SIZE: usize = 1 << 30;

/// Unused input up to this long passes for padding or an end mark.
const PADDING: usize = 16;

/// What is wrong with these flags for this codec, if anything.
pub fn misuse(entry: &Entry, bare: &Bare, way: Way) -> Option<String> {
    let (name, is_fax) = (entry.name, entry.is_fax());
    let has_samples =
        bare.channels.is_some_and(|n| n != 1) || bare.sample_bytes.is_some_and(|n| n != 1);
    let tells_shape = way == Way::Decompress && is_raster(entry);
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
    } else if is_fax && has_samples {
        "has one bit a pixel"
    } else if bare.width.is_none()
        && !tells_shape
        && (entry.input != Input::Bytes || bare.height.is_some())
    {
        "needs --width"
    } else if way == Way::Decompress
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

pub fn compress(source: &mut Source, entry: &Entry, bare: &Bare) -> failure::Result<Vec<u8>> {
    encode(&source.read_all()?, entry, bare).map_err(|cause| source.fail(cause))
}

pub fn decompress(source: &mut Source, entry: &Entry, bare: &Bare) -> failure::Result<Vec<u8>> {
    let src = source.read_all()?;
    let src_len = src.len();
    let (data, report) = decode(src, entry, bare).map_err(|cause| source.fail(cause))?;
    if report.src_used > 0 && src_len - report.src_used > PADDING {
        source
            .note(format!("warning: the last {} bytes were not needed", src_len - report.src_used));
    }
    if !report.repairs.is_empty() {
        source.note(repairs(&report));
    }
    Ok(data)
}

fn encode(src: &[u8], entry: &Entry, bare: &Bare) -> Result<Vec<u8>> {
    if let Some(size) = bare.size.filter(|&size| size != src.len()) {
        return Err(format!("has {} bytes, not the {size} of --size", src.len()));
    }
    let params = params(bare, src.len(), shape(entry, bare, Some(src.len()))?);
    let refusal = |error| text::refusal(entry, params.image.as_ref(), &text::cause(error));
    let mut dst = zeros((entry.bound)(&params).map_err(refusal)?)?;
    let mut work = zeros((entry.work_size)(&params).map_err(refusal)?)?;
    let len = (entry.encode)(src, &mut dst, &params, &mut work).map_err(refusal)?;
    dst.truncate(len);
    reorder_packbits(&mut dst, entry, bare);
    Ok(dst)
}

fn decode(mut src: Vec<u8>, entry: &Entry, bare: &Bare) -> Result<(Vec<u8>, Report)> {
    reorder_packbits(&mut src, entry, bare);
    let params = expected(&src, entry, bare)?;
    let mut work = zeros((entry.work_size)(&params).map_err(text::cause)?)?;
    let mut dst = zeros(params.len)?;
    match (entry.decode)(&src, &mut dst, &params, &mut work) {
        Ok(report) if report.dst_len == dst.len() => Ok((dst, report)),
        Ok(report) => {
            Err(format!("decodes to {} bytes, not the {} expected", report.dst_len, dst.len()))
        }
        Err(Error::DstTooSmall) => {
            Err(format!("decodes to more than the {} bytes expected", dst.len()))
        }
        Err(error) => Err(text::cause(error)),
    }
}

/// What `src` should decode to: by the flags where they tell, and otherwise by the stream.
fn expected(src: &[u8], entry: &Entry, bare: &Bare) -> Result<Params> {
    let given = shape(entry, bare, bare.size)?;
    let image = match (given, entry.input) {
        _ if is_raster(entry) => Some(raster_shape(src, bare)?),
        (Some(image @ Image { height: 0, .. }), Input::Fax(coding)) => {
            Some(count_fax_rows(src, coding, bare, image)?)
        }
        (Some(Image { height: 0, .. }), Input::Bytes) => None,
        _ => given,
    };
    let len = match (image, bare.size, entry.decoded_size) {
        (Some(image), ..) => image.buffer_len(),
        (None, Some(size), _) => Ok(size),
        (None, None, decoded_size) => decoded_size.map_or(Ok(0), |decoded_size| decoded_size(src)),
    };
    let len = len.map_err(text::cause)?;
    let user_knows =
        bare.size == Some(len) || given.is_some_and(|given| given.buffer_len() == Ok(len));
    if !user_knows && len > BELIEVED_SIZE.max(src.len().saturating_mul(256)) {
        return Err(format!("claims to hold {len} bytes; if that is right, pass it as --size"));
    }
    match bare.size {
        Some(size) if size != len => Err(format!("holds {len} bytes, not the {size} of --size")),
        _ => Ok(params(bare, len, image)),
    }
}

/// The picture that the flags describe, which must fill `len` bytes if that is known. Its height is
/// 0 if nothing tells.
fn shape(entry: &Entry, bare: &Bare, len: Option<usize>) -> Result<Option<Image>> {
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

fn raster_shape(src: &[u8], bare: &Bare) -> Result<Image> {
    // Unlike the header alone, `decoded_size` checks that the stream is long enough for the picture.
    let image = raster::decoded_size(src).and(raster::info(src)).map_err(text::cause)?.image;
    let sizes_agree = bare.width.is_none_or(|n| n == image.width)
        && bare.height.is_none_or(|n| n == image.height);
    let samples_agree = bare.channels.is_none_or(|n| n == image.channels)
        && bare.sample_bytes.is_none_or(|n| 8 * n == image.bits);
    if sizes_agree && samples_agree {
        Ok(image)
    } else {
        Err(format!("holds another picture than the flags say: {}", text::shape(&image)))
    }
}

fn count_fax_rows(src: &[u8], coding: fax::Coding, bare: &Bare, mut image: Image) -> Result<Image> {
    let options = params(bare, 0, None).fax(coding);
    let mut work = zeros(fax::work_size(&image).map_err(text::cause)?)?;
    image.height = fax::count_rows(src, &image, &options, &mut work).map_err(text::cause)?;
    Ok(image)
}

fn params(bare: &Bare, len: usize, image: Option<Image>) -> Params {
    let mut params = Params::new(len, image);
    params.policy = if bare.strict { Policy::Strict } else { Policy::Repair };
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

/// TIFF's FillOrder applies to PackBits too, though the codec itself has no bit order.
fn reorder_packbits(coded: &mut [u8], entry: &Entry, bare: &Bare) {
    if bare.lsb_first && !entry.is_fax() {
        coded.iter_mut().for_each(|byte| *byte = byte.reverse_bits());
    }
}

fn is_raster(entry: &Entry) -> bool {
    matches!(entry.codec, Some(Codec::Raster | Codec::RasterFast))
}

/// Memory that costs nothing until it is written, so that a false claim is refused cheaply.
fn zeros(len: usize) -> Result<Vec<u8>> {
    reserve(&mut Vec::new(), len).map(|()| vec![0; len])
}

fn repairs(report: &Report) -> String {
    let kinds = [
        (Repairs::MISSING_END, "no end mark".into()),
        (Repairs::SHORT, format!("the data ends after {}", text::count(report.rows as u64, "row"))),
        (Repairs::DAMAGED_ROW, text::count(report.damaged_rows as u64, "damaged row")),
        (Repairs::CLIPPED, "runs cut at the edge".into()),
        (Repairs::CROSSED_ROW, "packets that cross rows".into()),
        (Repairs::FRAMING, "irregular EOLs or padding".into()),
    ];
    let found: Vec<_> = kinds
        .into_iter()
        .filter(|(kind, _)| report.repairs.contains(*kind))
        .map(|(_, words)| words)
        .collect();
    format!(
        "warning: repaired in {}: {}",
        text::count(report.repair_count as u64, "place"),
        found.join(", ")
    )
}
