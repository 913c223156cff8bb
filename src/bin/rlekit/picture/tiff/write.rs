//! Codes a picture as a page of strips.

use super::directory::{ASCII, UNDEFINED};
use super::{fax_profile, output::Writer, tags};
use crate::memory::{self, zeros};
use crate::picture::model::Picture;
use crate::picture::samples::swap_pairs;
use crate::{failure::Attempt, text};
use flate2::{Compression, write::ZlibEncoder};
use rlekit::internals::{Entry, Params};
use rlekit::{Image, fax, frame::Codec};
use std::io::Write;

/// The most bytes of pixels in a strip, unless a single row is longer.
const STRIP_LEN: usize = 64 << 10;
const DEFLATE_STRIP_LEN: usize = 256 << 10;
/// Large enough for any ordinary fax page, which fax software expects in a single strip.
const FAX_STRIP_LEN: usize = 8 << 20;

/// What `-c` names.
#[derive(Clone, Copy)]
pub enum Coding {
    Ours(&'static Entry),
    Deflate,
}

impl Coding {
    pub fn entry(self) -> Option<&'static Entry> {
        let Self::Ours(entry) = self else { return None };
        Some(entry)
    }

    pub fn name(self) -> &'static str {
        self.entry().map_or("deflate", |entry| entry.name)
    }
}

/// Whether TIFF has this coding.
pub fn takes(coding: Coding) -> bool {
    compression(coding).is_some()
}

fn compression(coding: Coding) -> Option<u32> {
    let Coding::Ours(entry) = coding else { return Some(tags::DEFLATE) };
    Some(match entry.codec? {
        Codec::Stored => tags::UNCOMPRESSED,
        Codec::PackBits => tags::PACKBITS,
        Codec::Mh => tags::MODIFIED_HUFFMAN,
        Codec::G3 | Codec::G3TwoD => tags::T4,
        Codec::G4 => tags::T6,
        _ => return None,
    })
}

impl Writer {
    /// Adds a page. For a fax coding, returns any reasons why fax software could not send the page as
    /// it is.
    pub fn add(&mut self, picture: &mut Picture, coding: Option<Coding>) -> Attempt<Vec<String>> {
        if picture.palette.is_some() && picture.has_alpha() {
            picture.set_channels(picture.plain_channels())?;
        }
        // Baseline TIFF readers are only required to support palette indices of 4 and 8 bits.
        let image = picture.pack(4)?;
        if image.width.max(image.height) > u32::MAX as usize {
            let shape = text::shape(&image);
            return Err(format!("it is {shape}, and a TIFF's sides end at {}", u32::MAX));
        }
        let default = if picture.is_bilevel() { Codec::G4 } else { Codec::PackBits };
        let coding = coding.unwrap_or(Coding::Ours(Entry::of(default)));
        if coding.entry().is_none() && take_differences_if_smaller(picture, &image)? {
            self.set_shorts(tags::PREDICTOR, &[tags::DIFFERENCES]);
        }
        if image.bits == 16 && !self.is_big_endian {
            swap_pairs(&mut picture.data);
        }
        self.write_strips(picture, image, coding)?;
        self.set_meaning(picture, &image);

        let compression = compression(coding).ok_or("TIFF has no such coding")?;
        self.set_shorts(tags::COMPRESSION, &[compression]);
        let is_fax = compression == tags::T4;
        if is_fax {
            let is_2d = coding.entry().is_some_and(|entry| entry.codec == Some(Codec::G3TwoD));
            self.set_longs(tags::T4_OPTIONS, &[if is_2d { tags::T4_2D } else { 0 }]);
            // TIFF-F spells out these defaults: high bit first, and rows from the top left.
            self.set_shorts(tags::FILL_ORDER, &[1]);
            self.set_shorts(tags::ORIENTATION, &[1]);
        } else if compression == tags::T6 {
            self.set_longs(tags::T6_OPTIONS, &[0]);
        }
        self.end_page(&picture.labels, is_fax)?;
        Ok(if is_fax { fax_profile::objections(image.width, picture.resolution) } else { vec![] })
    }

    fn write_strips(&mut self, picture: &Picture, mut strip: Image, coding: Coding) -> Attempt<()> {
        let row_len = picture.row_len();
        let most = match coding {
            Coding::Ours(entry) if entry.is_fax() => FAX_STRIP_LEN,
            Coding::Ours(_) => STRIP_LEN,
            Coding::Deflate => DEFLATE_STRIP_LEN,
        };
        let rows = (most / row_len).clamp(1, strip.height);
        let (mut offsets, mut lens, mut coded, mut work) = (vec![], vec![], vec![], vec![]);
        // T.4 allows more 2D rows between 1D ones at fine resolution.
        let mut fax_tags = fax::TiffTags::new(tags::T4);
        fax_tags.t4_options = tags::T4_2D;
        fax_tags.y_resolution = picture
            .resolution
            .filter(|dots| dots.has_unit)
            .map_or(0.0, |dots| dots.per_inch[1] as f32);
        for pixels in picture.data.chunks(rows * row_len) {
            let len = if let Coding::Ours(entry) = coding {
                strip.height = pixels.len() / row_len;
                let mut params = Params::new(pixels.len(), Some(strip));
                params.fax.k = fax::Options::from_tiff(&fax_tags).map_or(0, |options| options.k);
                let refusal = |error| text::refusal(entry, &params, error);
                if offsets.is_empty() {
                    coded = zeros((entry.bound)(&params).map_err(refusal)?)?;
                    work = zeros((entry.work_size)(&params).map_err(refusal)?)?;
                }
                (entry.encode)(pixels, &mut coded, &params, &mut work).map_err(refusal)?
            } else {
                coded = deflate(pixels)?;
                coded.len()
            };
            offsets.push(self.data(&coded[..len])?);
            lens.push(len as u32);
        }
        self.set_longs(tags::ROWS_PER_STRIP, &[rows as u32]);
        self.set_longs(tags::STRIP_OFFSETS, &offsets);
        self.set_longs(tags::STRIP_BYTE_COUNTS, &lens);
        Ok(())
    }

    fn set_meaning(&mut self, picture: &Picture, image: &Image) {
        self.set_longs(tags::IMAGE_WIDTH, &[image.width as u32]);
        self.set_longs(tags::IMAGE_LENGTH, &[image.height as u32]);
        self.set_shorts(tags::SAMPLES_PER_PIXEL, &[image.channels]);
        self.set_shorts(tags::BITS_PER_SAMPLE, &vec![image.bits; image.channels as usize]);
        self.set_shorts(tags::PLANAR_CONFIGURATION, &[1]);
        let photometric = match (&picture.palette, image.channels) {
            (Some(_), _) => tags::PALETTE,
            _ if picture.is_bilevel() => tags::WHITE_IS_ZERO,
            (None, 1 | 2) => tags::BLACK_IS_ZERO,
            _ => tags::RGB,
        };
        self.set_shorts(tags::PHOTOMETRIC, &[photometric]);
        if picture.has_alpha() {
            self.set_shorts(tags::EXTRA_SAMPLES, &[tags::ALPHA]);
        }
        if let Some(palette) = &picture.palette {
            let level = |channel: usize, index: usize| {
                palette.get(index).map_or(0, |colour| 257 * u32::from(colour[channel]))
            };
            let map = (0..3)
                .flat_map(|channel| (0..1 << image.bits).map(move |index| level(channel, index)));
            self.set_shorts(tags::COLOR_MAP, &map.collect::<Vec<_>>());
        }
        self.set_resolution(picture.resolution);
        if let Some(profile) = &picture.profile {
            self.set(tags::ICC_PROFILE, UNDEFINED, profile.clone());
        }
        for (tag, text) in &picture.labels.texts {
            let end = if text.ends_with(b"\0") { &[][..] } else { b"\0" };
            self.set(*tag, ASCII, [text, end].concat());
        }
    }
}

fn deflate(pixels: &[u8]) -> Attempt<Vec<u8>> {
    let mut encoder = ZlibEncoder::new(memory::File::default(), Compression::default());
    let coded = encoder.write_all(pixels).and_then(|()| encoder.finish());
    coded.map(memory::File::into_bytes).map_err(|error| error.to_string())
}

/// Applies the horizontal predictor if it helps. It makes photographs smaller but drawings larger, so
/// some rows from the middle are compressed both ways as a trial.
fn take_differences_if_smaller(picture: &mut Picture, image: &Image) -> Attempt<bool> {
    if picture.palette.is_some() || image.bits < 8 {
        return Ok(false);
    }
    let row_len = picture.row_len();
    let below = &picture.data[image.height / 2 * row_len..];
    let mut sample = below[..below.len().min(STRIP_LEN)].to_vec();
    let plain_len = deflate(&sample)?.len();
    sample.chunks_mut(row_len).for_each(|row| take_differences(row, image));
    let is_smaller = deflate(&sample)?.len() < plain_len;
    if is_smaller {
        picture.data.chunks_mut(row_len).for_each(|row| take_differences(row, image));
    }
    Ok(is_smaller)
}

fn take_differences(row: &mut [u8], image: &Image) {
    let channels = image.channels as usize;
    if image.bits == 16 {
        let samples = row.as_chunks_mut().0;
        for index in (channels..samples.len()).rev() {
            let [own, left] = [index, index - channels].map(|at| u16::from_be_bytes(samples[at]));
            samples[index] = own.wrapping_sub(left).to_be_bytes();
        }
    } else {
        for index in (channels..row.len()).rev() {
            row[index] = row[index].wrapping_sub(row[index - channels]);
        }
    }
}
