//! Reads Truevision's TGA. Its run-length packets go through our codec.

use super::fields::{MASKS_555, MASKS_888, Packed, number, part};
use super::model::{Colour, Picture, Resolution, checked_len};
use super::{recast::Orientation, stream};
use crate::{failure::Attempt, memory::zeros};
use rlekit::{Image, Policy, tga};

const HEADER_LEN: usize = 18;
/// What ends a file of version 2, after the offsets of its extension and developer areas.
pub const SIGNATURE: &[u8] = b"TRUEVISION-XFILE.\0";
const EXTENSION_LEN: usize = 495;

/// The image types, and the bit that adds run-length packets to each.
const MAPPED: u8 = 1;
const TRUE_COLOUR: u8 = 2;
const GREY: u8 = 3;
const PACKETS: u8 = 8;

/// Values of the extension area's "attributes type".
const ALPHA: u8 = 3;
const PREMULTIPLIED: u8 = 4;

pub fn read(file: &[u8], policy: Policy) -> Attempt<Picture> {
    let header = part(file, 0, HEADER_LEN, "header")?;
    let field = |at: usize| number(&header[at..at + 2]) as usize;
    let (kind, bits, descriptor) = (header[2] & !PACKETS, header[16], header[17]);
    if !matches!((kind, bits), (MAPPED, 8) | (TRUE_COLOUR, 15 | 16 | 24 | 32) | (GREY, 8 | 16)) {
        return Err(format!("image type {} with {bits} bits a pixel is not supported", header[2]));
    }
    if descriptor >= 0x40 {
        return Err("interleaved rows are not supported".into());
    }
    let map_at = HEADER_LEN + usize::from(header[0]);
    let entries = Image::new(field(5), 1).with_samples(header[7].div_ceil(8).into(), 8);
    let map_len = if header[1] == 0 { 0 } else { entries.width * entries.channels as usize };
    let map = Packed { data: part(file, map_at, map_len, "palette")?, image: entries };

    let image = Image::new(field(12), field(14)).with_samples(bits.div_ceil(8).into(), 8);
    let (src, mut data) = (&file[map_at + map_len..], zeros(checked_len(&image, file.len())?)?);
    let warning = match header[2] & PACKETS {
        0 => stream::copy(src, &mut data, policy)?,
        _ => stream::outcome(tga::decode(src, &mut data, &image, policy), policy)?,
    };

    let footer = file.strip_suffix(SIGNATURE).and_then(|rest| rest.last_chunk::<8>());
    let [extension_at, developer_at] =
        [0, 4].map(|at| footer.map_or(0, |footer| number(&footer[at..at + 4])));
    let extension =
        part(file, extension_at as usize, EXTENSION_LEN, "").ok().filter(|_| extension_at > 0);
    let attributes = Attributes { bits: descriptor & 15, meaning: extension.map(|area| area[494]) };
    let mut picture = match (kind, bits) {
        (MAPPED, _) if map_len == 0 || !matches!(header[7], 15 | 16 | 24 | 32) => {
            return Err("it has no palette of 15, 16, 24 or 32 bits for its indices".into());
        }
        (MAPPED, _) => {
            let colours = attributes.colours(&map, header[7], file.len())?;
            let mut picture = Picture::new(image, data);
            picture.set_palette(palette(&colours, field(3)))?;
            Picture { dropped: colours.dropped, warnings: colours.warnings, ..picture }
        }
        (GREY, 8) => Picture::new(image, data),
        (GREY, _) => {
            attributes.unpack(&Packed { data: &data, image }, &[0xFF, 0xFF00], file.len())?
        }
        _ => attributes.colours(&Packed { data: &data, image }, bits, file.len())?,
    };
    let (right_to_left, bottom_up) = (descriptor & 0x10 != 0, descriptor & 0x20 == 0);
    picture.set_upright(Orientation { transposed: false, right_to_left, bottom_up })?;
    picture.repairs.extend(warning);
    if let Some(area) = extension {
        // A pixel's width and height.
        let aspect = [476, 474].map(|at| number(&area[at..at + 2]).into());
        picture.resolution = Resolution::new(aspect, false);
    }
    picture.drop_if(header[0] > 0, "the image ID");
    picture.drop_if(extension.is_some(), "the extension area (author, date, thumbnail)");
    picture.drop_if(developer_at > 0, "the developer area");
    Ok(picture)
}

/// What the file says of the bits that a pixel has beside its colour.
struct Attributes {
    bits: u8,
    meaning: Option<u8>,
}

impl Attributes {
    fn colours(&self, pixels: &Packed, bits: u8, file_len: usize) -> Attempt<Picture> {
        match bits {
            15 => pixels.to_picture(&MASKS_555[..3], file_len),
            16 => self.unpack(pixels, &MASKS_555, file_len),
            24 => pixels.to_picture(&MASKS_888[..3], file_len),
            _ => self.unpack(pixels, &MASKS_888, file_len),
        }
    }

    /// The last mask is that of the attribute bits. Old writers give a whole byte of alpha without
    /// saying so, or declare alpha and leave it 0, which would make the whole picture invisible.
    fn unpack(&self, pixels: &Packed, masks: &[u32], file_len: usize) -> Attempt<Picture> {
        let (colour, spare) = (&masks[..masks.len() - 1], masks[masks.len() - 1]);
        let is_alpha = match self.meaning {
            Some(meaning) => matches!(meaning, ALPHA | PREMULTIPLIED),
            None => (self.bits > 0 || spare.count_ones() == 8) && !pixels.all_are(spare, 0),
        };
        let mut picture = pixels.to_picture(if is_alpha { masks } else { colour }, file_len)?;
        picture.drop_if(!is_alpha && pixels.has_data_in(spare), "the attribute bits (not alpha)");
        if self.meaning == Some(PREMULTIPLIED) {
            picture.unmultiply_alpha()?;
        }
        Ok(picture)
    }
}

/// The colours of a picture of one row, the first of which has the index `first`.
fn palette(colours: &Picture, first: usize) -> Vec<Colour> {
    let entries = colours.data.chunks(colours.image.channels as usize);
    let entries = entries.map(|rgb| [rgb[0], rgb[1], rgb[2], *rgb.get(3).unwrap_or(&255)]);
    std::iter::repeat_n([0, 0, 0, 255], first).chain(entries).collect()
}
