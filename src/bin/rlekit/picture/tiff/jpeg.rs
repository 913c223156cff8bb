//! Decodes a JPEG strip or tile, through the `zune-jpeg` crate.
//!
//! No colour conversion is done here. In a TIFF, the tags determine the colour space, and the JPEG
//! stream's own markers do not.

use super::decompress::{Finding, Kind};
use super::{index::Page, layout::len_to_next_mark, tags};
use crate::{failure::Attempt, memory, text};
use rlekit::{Image, Policy};
use zune_jpeg::zune_core::{bytestream::ZCursor, options::DecoderOptions};
use zune_jpeg::{JpegDecoder, SampleRatios, errors::DecodeErrors};

const START: &[u8] = b"\xFF\xD8";
const END: &[u8] = b"\xFF\xD9";
/// The limit on a page's JPEGTables, which are parsed again for every chunk. Real tables are shorter.
const MAX_TABLES_LEN: usize = 4096;
/// If an old-style JPEG stream has no stated length, it is assumed to hold only headers, and at most
/// this many bytes are read.
const MAX_HEADERS_LEN: usize = 1 << 16;
/// A stream may be padded to whole blocks, which have at most this many pixels a side.
const MAX_BLOCK_SIDE: usize = 32;
/// The bytes that the crate may allocate for each sample, when it holds all coefficients.
const WORK_PER_SAMPLE: usize = 3;

pub struct Jpeg<'a> {
    /// The bytes to put before each chunk's data: the shared tables, or an old-style page's stream.
    prefix: &'a [u8],
    is_old_style: bool,
    is_ycbcr: bool,
}

/// The stream that an old-style page points to. It may hold the headers only.
pub fn old_stream<'a>(page: &Page<'a>) -> Attempt<&'a [u8]> {
    let at = page.tags.number_or(tags::JPEG_STREAM, 0)? as usize;
    let rest = page.tags.file.bytes.get(at..).filter(|_| at > 0).unwrap_or_default();
    let len = match page.tags.number_or(tags::JPEG_STREAM_LENGTH, 0)? {
        0 => len_to_next_mark(page.marks, at, MAX_HEADERS_LEN),
        len => len as usize,
    };
    Ok(&rest[..len.min(rest.len())])
}

impl<'a> Jpeg<'a> {
    pub fn new(page: &Page<'a>) -> Attempt<Self> {
        let is_old_style = page.form.compression == tags::OLD_JPEG;
        let tables = page.tags.bytes(tags::JPEG_TABLES).unwrap_or_default();
        if tables.len() > MAX_TABLES_LEN {
            return Err(format!("its JPEGTables pass {}", text::bytes(MAX_TABLES_LEN)));
        }
        let end = tables.windows(END.len()).rposition(|marker| marker == END);
        let prefix =
            if is_old_style { old_stream(page)? } else { &tables[..end.unwrap_or(tables.len())] };
        Ok(Self { prefix, is_old_style, is_ycbcr: page.form.photometric == tags::YCBCR })
    }

    /// Fills `dst`, which has rows of `chunk`.
    pub fn decode(
        &self,
        src: &[u8],
        dst: &mut [u8],
        chunk: &Image,
        policy: Policy,
    ) -> Attempt<Option<Finding>> {
        let parts = match src.strip_prefix(START) {
            Some(rest) if !self.is_old_style && !self.prefix.is_empty() => [self.prefix, rest],
            Some(_) => [src, &[]],
            None => [self.prefix, src],
        };
        let mut stream = Vec::new();
        parts.iter().try_for_each(|part| memory::append(&mut stream, part))?;
        let has_end = stream.windows(END.len()).rev().any(|marker| marker == END);
        memory::append(&mut stream, if has_end { &[] } else { END })?;
        match self.decode_stream(&stream, dst, chunk, true) {
            Ok(()) if has_end => Ok(None),
            Ok(()) => {
                let words = "its JPEG stream has no end marker, so pixels may be wrong".into();
                Ok(Some(Finding { kind: Kind::Unchecked, words }))
            }
            Err(cause) if policy == Policy::Salvage => {
                self.decode_stream(&stream, dst, chunk, false)?;
                Ok(Some(Finding {
                    kind: Kind::Short,
                    words: format!("{cause}, so pixels are wrong"),
                }))
            }
            Err(cause) => Err(text::with_salvage_advice(cause, policy)),
        }
    }

    fn decode_stream(
        &self,
        stream: &[u8],
        dst: &mut [u8],
        chunk: &Image,
        is_strict: bool,
    ) -> Attempt<()> {
        let cause = |error: DecodeErrors| {
            format!(
                "its JPEG stream does not decode ({})",
                error.to_string().trim().trim_matches('"')
            )
        };
        let options = DecoderOptions::default()
            .set_strict_mode(is_strict)
            .set_max_width(chunk.width.next_multiple_of(MAX_BLOCK_SIDE))
            .set_max_height(chunk.height.next_multiple_of(MAX_BLOCK_SIDE));
        let mut decoder = JpegDecoder::new_with_options(ZCursor::new(stream), options);
        decoder.decode_headers().map_err(cause)?;
        let (info, colours) = decoder
            .info()
            .zip(decoder.input_colorspace())
            .ok_or("its JPEG stream has no header")?;
        let (channels, [width, height]) =
            (chunk.channels as usize, [info.width, info.height].map(usize::from));
        let row_len = chunk.width * channels;
        if width < chunk.width
            || height < dst.len() / row_len
            || colours.num_components() != channels
        {
            let found = Image::new(width, height).with_samples(info.components.into(), 8);
            return Err(format!("its JPEG stream is {}, against its tags", text::shape(&found)));
        }
        if channels == 3 && !self.is_ycbcr && info.sample_ratio != SampleRatios::None {
            return Err("its JPEG stream is subsampled, though its tags do not say YCbCr".into());
        }
        decoder.set_options(options.jpeg_set_out_colorspace(colours));
        let mut samples = memory::zeros(width * height * channels)?;
        memory::check_room(samples.len().saturating_mul(WORK_PER_SAMPLE))?;
        decoder.decode_into(&mut samples).map_err(cause)?;
        for (row, decoded) in dst.chunks_mut(row_len).zip(samples.chunks(width * channels)) {
            row.copy_from_slice(&decoded[..row_len]);
        }
        Ok(())
    }
}
