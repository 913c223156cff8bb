//! Decodes one strip or tile.

use super::{directory::Directory, index::Page, inflate::inflate, jpeg::Jpeg, tags, ycbcr};
use crate::picture::samples::{get, swap_pairs};
use crate::picture::stream;
use crate::{failure::Attempt, fax_rows::FaxRows, memory, text};
use rlekit::internals::{Entry, Params};
use rlekit::{Image, Policy, Repairs, Report, fax, frame::Codec, packbits};

pub struct Decompressor<'a> {
    method: Method<'a>,
    /// The widest and tallest chunk.
    chunk: Image,
    /// FillOrder 2, which applies to the coded bytes of every method but JPEG.
    lsb_first: bool,
    low_byte_first: bool,
    has_differences: bool,
    subsampling: [usize; 2],
    policy: Policy,
    work: Vec<u8>,
    reordered: Vec<u8>,
}

enum Method<'a> {
    Uncompressed,
    PackBits,
    Fax(fax::Options),
    Lzw,
    Deflate(flate2::Decompress),
    Jpeg(Jpeg<'a>),
}

/// A problem with a chunk, which is reported to the user as a warning.
pub struct Finding {
    pub kind: Kind,
    pub words: String,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Repaired(Repairs),
    /// Its pixels are all there, but its checksum or end marker cannot be reached.
    Unchecked,
    Short,
    /// Nothing of it decodes.
    Lost,
}

impl Kind {
    /// Whether pixels are missing or wrong.
    pub fn is_loss(self) -> bool {
        let losses = [Repairs::SHORT, Repairs::DAMAGED_ROW, Repairs::CLIPPED, Repairs::SALVAGED];
        match self {
            Self::Repaired(kinds) => losses.iter().any(|&loss| kinds.contains(loss)),
            Self::Unchecked => false,
            Self::Short | Self::Lost => true,
        }
    }
}

impl<'a> Decompressor<'a> {
    pub fn new(page: &Page<'a>, chunk: &Image, policy: Policy) -> Attempt<Self> {
        let Page { tags, form, .. } = page;
        let method = match form.compression {
            tags::UNCOMPRESSED => Method::Uncompressed,
            tags::PACKBITS => Method::PackBits,
            tags::LZW => Method::Lzw,
            tags::DEFLATE | tags::OLD_DEFLATE => Method::Deflate(flate2::Decompress::new(true)),
            tags::JPEG | tags::OLD_JPEG => Method::Jpeg(Jpeg::new(page)?),
            compression => Method::Fax(fax_options(tags, compression, policy)?),
        };
        let work = match method {
            Method::Fax(_) => {
                memory::zeros(fax::work_size(chunk).map_err(|error| refusal(chunk, error))?)?
            }
            _ => Vec::new(),
        };
        Ok(Self {
            method,
            chunk: *chunk,
            lsb_first: tags.number_or(tags::FILL_ORDER, 1)? == 2 && !form.is_jpeg(),
            low_byte_first: !tags.file.is_big_endian,
            has_differences: form.has_differences,
            subsampling: form.subsampling,
            policy,
            work,
            reordered: Vec::new(),
        })
    }

    /// The format that the tags give, if it is a fax coding.
    pub fn fax_options(&self) -> Option<fax::Options> {
        let Method::Fax(options) = self.method else { return None };
        Some(options.with_lsb_first(self.lsb_first))
    }

    /// Reads later chunks in this format, whatever the tags say.
    pub fn set_fax_options(&mut self, options: fax::Options) {
        (self.method, self.lsb_first) = (Method::Fax(options.with_policy(self.policy)), false);
    }

    /// Decodes a chunk into `dst`, which must be zeroed. `top` is the page's row at which the chunk
    /// starts.
    pub fn decode(&mut self, src: &[u8], dst: &mut [u8], top: usize) -> Attempt<Option<Finding>> {
        let mut image = self.chunk;
        image.height = dst.len() / image.row_len().map_err(text::cause)?;
        if self.subsampling == [1, 1] {
            return self.decode_rows(src, dst, image, top);
        }
        let stored = ycbcr::stored_shape(&image, self.subsampling);
        let mut blocks = memory::zeros(stored.buffer_len().map_err(text::cause)?)?;
        let finding = self.decode_rows(src, &mut blocks, stored, top)?;
        ycbcr::expand(&blocks, dst, &image, self.subsampling);
        Ok(finding)
    }

    fn decode_rows(
        &mut self,
        src: &[u8],
        dst: &mut [u8],
        image: Image,
        top: usize,
    ) -> Attempt<Option<Finding>> {
        let row_len = dst.len() / image.height;
        let is_uncompressed = matches!(self.method, Method::Uncompressed);
        let src = if is_uncompressed { &src[..src.len().min(dst.len())] } else { src };
        let src = if self.lsb_first {
            self.reordered.clear();
            memory::reserve(&mut self.reordered, src.len())?;
            self.reordered.extend(src.iter().map(|byte| byte.reverse_bits()));
            &self.reordered
        } else {
            src
        };
        let advise = |cause| text::with_salvage_advice(cause, self.policy);
        let repaired = |report: Report| {
            let kind = report.repairs;
            (!kind.is_empty())
                .then(|| Finding { kind: Kind::Repaired(kind), words: text::repairs(&report, top) })
        };
        let short = |words: Option<String>| words.map(|words| Finding { kind: Kind::Short, words });
        let finding = match &mut self.method {
            Method::Uncompressed => short(stream::copy(src, dst, self.policy)?),
            Method::Lzw => short(stream::shortfall(lzw(src, dst), dst.len(), self.policy)?),
            Method::Deflate(inflater) => inflate(inflater, src, dst, &self.chunk, self.policy)?,
            Method::Jpeg(jpeg) => jpeg.decode(src, dst, &self.chunk, self.policy)?,
            Method::PackBits => {
                let decoded = packbits::decode_rows(src, dst, &image, self.policy);
                repaired(decoded.map_err(|error| advise(error.to_string()))?)
            }
            Method::Fax(options) => {
                let rows = FaxRows::new(src, &image, options, &mut self.work);
                let mut rows = rows.map_err(|error| refusal(&image, error))?;
                rows.top = top;
                repaired(rows.read_page(dst, row_len).map_err(advise)?)
            }
        };
        if self.low_byte_first && image.bits == 16 {
            swap_pairs(dst);
        }
        if self.has_differences {
            dst.chunks_mut(row_len).for_each(|row| add_up(row, &image));
        }
        Ok(finding)
    }
}

fn fax_options(tags: &Directory, compression: u32, policy: Policy) -> Attempt<fax::Options> {
    let mut found = fax::TiffTags::new(compression);
    found.t4_options = tags.number_or(tags::T4_OPTIONS, 0)?;
    let mut options = fax::Options::from_tiff(&found)
        .map_err(|_| format!("Compression {compression} is not supported"))?;
    options.policy = policy;
    Ok(options)
}

fn refusal(image: &Image, error: rlekit::Error) -> String {
    text::refusal(Entry::of(Codec::G4), &Params::new(0, Some(*image)), error)
        .replacen("g4", "fax", 1)
}

/// Gives the bytes written before the data ends or goes wrong.
fn lzw(mut src: &[u8], dst: &mut [u8]) -> usize {
    // Before TIFF 6.0, codes were packed low bit first. The clear code that opens the stream shows
    // which order is used.
    let is_old = matches!(src, [0, second, ..] if second & 1 == 1);
    let configuration = match is_old {
        true => weezl::decode::Configuration::new(weezl::BitOrder::Lsb, 8),
        false => weezl::decode::Configuration::with_tiff_size_switch(weezl::BitOrder::Msb, 8),
    };
    let (mut decoder, mut len) = (configuration.with_yield_on_full_buffer(true).build(), 0);
    while len < dst.len() {
        let step = decoder.decode_bytes(src, &mut dst[len..]);
        (src, len) = (&src[step.consumed_in..], len + step.consumed_out);
        if step.status.is_err() || step.consumed_in + step.consumed_out == 0 {
            break;
        }
    }
    len
}

/// Turns a row of differences into samples.
fn add_up(row: &mut [u8], image: &Image) {
    let channels = image.channels as usize;
    for index in channels..image.width * channels {
        let sum = get(row, index, image.bits).wrapping_add(get(row, index - channels, image.bits));
        match image.bits {
            16 => row[2 * index..][..2].copy_from_slice(&sum.to_be_bytes()),
            _ => row[index] = sum as u8,
        }
    }
}
