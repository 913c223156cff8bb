//! A picture file in memory, and its format.

use super::model::{Picture, checked_len};
use super::{fax, pages::Pages, samples, tga};
use crate::format::Format;
use crate::memory::{check_claim, zeros};
use crate::{failure::Attempt, text};
use rlekit::frame;
use std::{borrow::Cow, path::Path};

pub struct PictureFile<'a> {
    bytes: Cow<'a, [u8]>,
    /// [`Format::Frame`] for bare rows. A frame that holds a file is replaced by that file.
    format: Format,
}

/// The format of a file with this start and name, if it is one that we read.
pub fn is_readable(head: &[u8], path: &Path) -> Option<Format> {
    match Format::of_bytes(head) {
        Some(Format::Foreign(_)) | None => {
            Format::of_path(path).filter(|&named| named == Format::Tga && named.fits(head))
        }
        found => found,
    }
}

impl<'a> PictureFile<'a> {
    pub fn open(bytes: &'a [u8], path: &Path) -> Attempt<Self> {
        let file = Self::recognise(bytes.into(), path)?;
        if file.format != Format::Frame {
            return Ok(file);
        }
        let info = frame::info(&file.bytes).map_err(text::frame_cause)?;
        if info.image.is_some() {
            return Ok(file);
        }
        check_claim(info.decoded_size, file.bytes.len())?;
        let inner =
            Self::recognise(decode_frame(&file.bytes, &info)?.into(), &path.with_extension(""));
        let inner = inner.ok().filter(|inner| inner.format != Format::Frame);
        inner.ok_or(
            "the frame holds no picture that we read; `rlekit decompress` gives its bytes".into(),
        )
    }

    fn recognise(bytes: Cow<'a, [u8]>, path: &Path) -> Attempt<Self> {
        let signed = bytes.ends_with(tga::SIGNATURE) && Format::Tga.fits(&bytes);
        if let Some(format) = is_readable(&bytes, path).or(signed.then_some(Format::Tga)) {
            return Ok(Self { bytes, format });
        }
        if fax::guess(&bytes).is_some() {
            return Ok(Self { bytes, format: Format::Fax });
        }
        let known = "a PNG, TIFF, BMP, TGA, PNM or rlekit frame";
        Err(match Format::of_bytes(&bytes) {
            _ if bytes.is_empty() => "is empty".into(),
            Some(other) => format!("is {}, and not {known}", other.noun()),
            None if matches!(bytes[..], [0xFF, 0xFE, b'P', 0, ..] | [0xFE, 0xFF, 0, b'P', ..]) => {
                "is text in UTF-16; a plain PNM must be saved as ASCII or UTF-8".into()
            }
            None => format!(
                "is not {known}, nor a fax stream (a codec's bare bytes need `rlekit decompress --raw`)"
            ),
        })
    }

    pub fn pages(&self, wants_thumbnails: bool) -> Attempt<Pages<'_>> {
        Pages::find(&self.bytes, self.format, wants_thumbnails)
    }
}

fn decode_frame(file: &[u8], info: &frame::Info) -> Attempt<Vec<u8>> {
    let mut data = zeros(info.decoded_size)?;
    frame::decode(file, &mut data, None, &mut zeros(info.work_size)?).map_err(text::frame_cause)?;
    Ok(data)
}

/// A frame of bare rows, as the library writes. Its 1-bit pixels are taken as a fax codec takes them.
pub fn read_frame(file: &[u8]) -> Attempt<Picture> {
    let info = frame::info(file).map_err(text::frame_cause)?;
    let image = info.image.ok_or("it holds no picture")?;
    if !matches!((image.channels, image.bits), (1, 1 | 2 | 4) | (1..=4, 8 | 16)) {
        return Err(format!("such pixels are not supported: {}", text::shape(&image)));
    }
    checked_len(&image, file.len())?;
    let mut data = decode_frame(file, &info)?;
    match image.bits {
        1 => return Ok(Picture::new(image, data)),
        16 if !info.big_endian => samples::swap_pairs(&mut data),
        _ => {}
    }
    Picture::unpack(image, data, None, file.len())
}
