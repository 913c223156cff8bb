//! Reads a page, and gives its samples a meaning.

use super::chunks;
use super::directories::{cause, open};
use super::tags::{self, Tags};
use crate::failure::Attempt;
use crate::picture::model::{Colour, Picture, Resolution, checked_len};
use crate::picture::{recast::Orientation, samples::invert};
use rlekit::{Image, Policy};
use tiff::tags::{ByteOrder, IfdPointer, Tag};

pub fn read(file: &[u8], at: IfdPointer, policy: Policy) -> Attempt<Picture> {
    let (mut decoder, _) = open(file)?;
    let low_byte_first = decoder.byte_order() == ByteOrder::LittleEndian;
    let directory = decoder.read_directory(at).map_err(cause)?;
    let tags = &mut Tags(decoder.read_directory_tags(&directory));
    let image = Image::new(tags.size(Tag::ImageWidth)?, tags.size(Tag::ImageLength)?).with_samples(
        tags.number_or(Tag::SamplesPerPixel, 1)?,
        tags.number_or(Tag::BitsPerSample, 1)?,
    );
    let usual = match (image.channels, image.bits) {
        (1, 1) => tags::WHITE_IS_ZERO,
        (1 | 2, _) => tags::BLACK_IS_ZERO,
        _ => tags::RGB,
    };
    let photometric = tags.number_or(Tag::PhotometricInterpretation, usual)?;
    check_samples(tags, &image, photometric)?;
    checked_len(&image, file.len())?;

    let (mut data, warnings) = chunks::read(file, tags, &image, low_byte_first, policy)?;
    if photometric == tags::WHITE_IS_ZERO {
        invert(&mut data);
    }
    let palette = (photometric == tags::PALETTE).then(|| palette(tags, image.bits)).transpose()?;
    let (palette, is_cut) = palette.unzip();
    let mut picture = Picture::unpack(image, data, palette, file.len())?;
    picture.warnings.extend(warnings);
    if !tags.has(Tag::PhotometricInterpretation) {
        picture
            .warnings
            .push(format!("it has no PhotometricInterpretation, and {usual} is assumed"));
    }
    picture.drop_if(is_cut == Some(true), "the low 8 of the 16 bits of the palette's colours");
    if image.channels.is_multiple_of(2) {
        interpret_alpha(&mut picture, tags, photometric)?;
    }
    picture.resolution = resolution(tags)?;
    let profile = tags.numbers::<u8>(Tag::IccProfile).ok().filter(|profile| !profile.is_empty());
    picture.profile = profile.filter(|_| photometric != tags::PALETTE || picture.palette.is_some());
    picture.drop_if(tags.has(Tag::IccProfile) && picture.profile.is_none(), "the colour profile");
    picture.dropped.extend(tags.others());
    picture.set_upright(orientation(tags.number_or(Tag::Orientation, 1)?))?;
    Ok(picture)
}

fn check_samples(tags: &mut Tags, image: &Image, photometric: u32) -> Attempt<()> {
    let unsupported = match (photometric, image.channels, image.bits) {
        (5, ..) => "CMYK".into(),
        (6, ..) => "YCbCr".into(),
        (8..=10, ..) => "L*a*b*".into(),
        (4.., ..) => format!("PhotometricInterpretation {photometric}"),
        _ if !matches!(tags.number_or(Tag::SampleFormat, 1)?, 1 | 4) => {
            "a signed or floating-point sample".into()
        }
        (_, _, bits) if !matches!(bits, 1 | 2 | 4 | 8 | 16) => format!("a sample of {bits} bits"),
        (tags::WHITE_IS_ZERO | tags::BLACK_IS_ZERO, 1 | 2, _) => return Ok(()),
        (tags::RGB, 3 | 4, _) | (tags::PALETTE, 1, ..=8) => return Ok(()),
        (_, channels, bits) => {
            format!(
                "PhotometricInterpretation {photometric} with {channels} samples of {bits} bits"
            )
        }
    };
    Err(format!("{unsupported} is not supported"))
}

/// The colours in 8 bits, and whether they had more.
fn palette(tags: &mut Tags, bits: u32) -> Attempt<(Vec<Colour>, bool)> {
    let (map, count) = (tags.numbers::<u16>(Tag::ColorMap)?, 1 << bits);
    if map.len() != 3 * count {
        return Err(format!("its ColorMap has {} values, and not {}", map.len(), 3 * count));
    }
    // Old writers put 8-bit values there.
    let shift = if map.iter().all(|&value| value < 256) { 0 } else { 8 };
    let is_cut = shift > 0 && map.iter().any(|value| ![0, value >> 8].contains(&(value & 0xFF)));
    let colour = |index| [0, 1, 2].map(|channel| (map[channel * count + index] >> shift) as u8);
    let colours = (0..count).map(colour).map(|[red, green, blue]| [red, green, blue, 255]);
    Ok((colours.collect(), is_cut))
}

fn interpret_alpha(picture: &mut Picture, tags: &mut Tags, photometric: u32) -> Attempt<()> {
    if photometric == tags::WHITE_IS_ZERO {
        // It was inverted along with the grey.
        let max = picture.max;
        picture.map_samples(|value, alpha| if alpha.is_some() { value } else { max - value })?;
    }
    match tags.number_or(Tag::ExtraSamples, 0)? {
        tags::ALPHA => {}
        tags::PREMULTIPLIED_ALPHA => picture.unmultiply_alpha()?,
        _ => picture
            .warnings
            .push("its last sample has no stated meaning, and is taken as alpha".into()),
    }
    Ok(())
}

fn resolution(tags: &mut Tags) -> Attempt<Option<Resolution>> {
    let unit = tags.number_or(Tag::ResolutionUnit, tags::INCH)?;
    let [across, down] = [Tag::XResolution, Tag::YResolution].map(|tag| tags.fraction(tag));
    let Some((across, down)) = across.or(down).zip(down.or(across)) else { return Ok(None) };
    let factor = if unit == tags::CENTIMETRE { 2.54 } else { 1.0 };
    Ok(Resolution::new([across * factor, down * factor], unit != tags::NO_UNIT))
}

fn orientation(tag: u32) -> Orientation {
    Orientation {
        transposed: matches!(tag, 5..=8),
        right_to_left: matches!(tag, 2 | 3 | 7 | 8),
        bottom_up: matches!(tag, 3 | 4 | 6 | 7),
    }
}
