//! Reads a page, and interprets its samples as colours, palette indices and alpha.

use super::directory::{ASCII, Directory};
use super::index::{Page, role};
use super::{chunks, tags, ycbcr};
use crate::failure::Attempt;
use crate::picture::model::{Colour, Labels, Picture, Resolution, checked_len};
use crate::picture::recast::Orientation;
use crate::picture::samples::{build, get, invert, scale};
use rlekit::Policy;

impl Page<'_> {
    pub fn read(&self, policy: Policy) -> Attempt<Picture> {
        let Self { tags, form, .. } = self;
        if let Some(unsupported) = &form.unsupported {
            return Err(format!("{unsupported} is not supported"));
        }
        checked_len(&form.image, tags.file.bytes.len())?;
        let mut samples = chunks::read(self, policy)?;
        if form.photometric == tags::YCBCR {
            ycbcr::to_rgb(&mut samples.data, self)?;
        }
        let is_indexed = form.photometric == tags::PALETTE;
        let map = if is_indexed { colour_map(tags, form.image.bits)? } else { Vec::new() };
        let is_plain = form.image.channels == form.colour_channels() && map.len() <= 256;
        let mut picture = if is_plain {
            self.plain(samples.data, &map)?
        } else {
            self.select(&samples.data, &map)?
        };
        picture.repairs.extend(self.tag_repairs().into_iter().chain(samples.repairs));
        picture.is_damaged = samples.is_damaged;
        picture.resolution = self.resolution();
        let fits = !is_indexed || !picture.is_bilevel();
        picture.profile = tags.bytes(tags::ICC_PROFILE).filter(|_| fits).map(Vec::from);
        let loses_profile = tags.has(tags::ICC_PROFILE) && picture.profile.is_none();
        picture.drop_if(loses_profile, "the colour profile");

        picture.labels = self.labels();
        let is_kept = |&tag: &tags::Tag| {
            tags::is_accounted_for(tag)
                || picture.labels.texts.binary_search_by_key(&tag, |text| text.0).is_ok()
                || (tag == tags::REFERENCE_BLACK_WHITE && form.photometric == tags::YCBCR)
        };
        let others = tags::names(tags.entries.iter().map(|it| it.tag).filter(|it| !is_kept(it)));
        picture.dropped.extend(others);
        picture.set_upright(orientation(tags.number_or(tags::ORIENTATION, 1)?))?;
        Ok(picture)
    }

    /// The picture of a page whose samples are all colour, or indices that a palette can hold.
    fn plain(&self, mut data: Vec<u8>, map: &[[u16; 3]]) -> Attempt<Picture> {
        if self.form.photometric == tags::WHITE_IS_ZERO {
            invert(&mut data);
        }
        let colour = |rgb: &[u16; 3]| -> Colour {
            let [red, green, blue] = rgb.map(|level| (level >> 8) as u8);
            [red, green, blue, 255]
        };
        let palette = (!map.is_empty()).then(|| map.iter().map(colour).collect());
        let mut picture =
            Picture::unpack(self.form.image, data, palette, self.tags.file.bytes.len())?;
        picture.drop_if(is_deep(map), "the low 8 of the 16 bits of the palette's colours");
        Ok(picture)
    }

    /// The picture of any other page: its colours, and the first extra sample that is alpha.
    fn select(&self, data: &[u8], map: &[[u16; 3]]) -> Attempt<Picture> {
        let (stored, colours) = (self.form.image, self.form.colour_channels() as usize);
        let (row_len, channels) = (data.len() / stored.height, stored.channels as usize);
        let sample = |x, y: usize, at| get(&data[y * row_len..], x * channels + at, stored.bits);
        let meanings = self.tags.numbers::<u32>(tags::EXTRA_SAMPLES, channels - colours)?;
        let is_set =
            |at| (0..stored.height).any(|y| (0..stored.width).any(|x| sample(x, y, at) != 0));
        // With no tag, other readers take a lone extra sample as alpha. All zeros would hide the page.
        let is_unexplained = meanings.is_empty() && channels > colours;
        let alpha = match is_unexplained {
            true => (channels == colours + 1 && is_set(colours)).then_some(0),
            false => meanings.iter().position(|&meaning| meaning != tags::UNSPECIFIED),
        };

        let stored_max = u16::MAX >> (16 - stored.bits);
        let (kept, max) = match map {
            [] => (colours, stored_max),
            _ => (3, if stored.bits > 8 || is_deep(map) { u16::MAX } else { 255 }),
        };
        let bits = if max > 255 { 16 } else { 8 };
        let image = stored.with_samples(kept as u32 + u32::from(alpha.is_some()), bits);
        checked_len(&image, self.tags.file.bytes.len())?;
        let data = build(&image, |x, y, channel| match (alpha, self.form.photometric) {
            (Some(extra), _) if channel == kept => {
                scale(sample(x, y, colours + extra).into(), stored_max.into(), max)
            }
            (_, tags::PALETTE) => map[usize::from(sample(x, y, 0))][channel] >> (16 - bits),
            (_, tags::WHITE_IS_ZERO) => max - sample(x, y, channel),
            _ => sample(x, y, channel),
        })?;
        let mut picture = Picture { max, ..Picture::new(image, data) };
        if (image.channels, max) == (1, 1) {
            picture.make_bilevel()?;
        }
        let meaning = alpha.and_then(|extra| meanings.get(extra).copied());
        if meaning == Some(tags::PREMULTIPLIED_ALPHA) {
            picture.unmultiply_alpha()?;
        } else if alpha.is_some() && meaning != Some(tags::ALPHA) {
            picture
                .repairs
                .push("an extra sample has no stated meaning, and is taken as alpha".into());
        } else if is_unexplained {
            picture
                .repairs
                .push("its extra samples have no stated meaning, and are left out".into());
        }
        picture.drop_if(!map.is_empty(), "the palette (each pixel keeps its colour)");
        let has_others = channels > colours + usize::from(alpha.is_some());
        picture.drop_if(has_others, "the extra samples that are not the picture's alpha");
        Ok(picture)
    }

    pub fn resolution(&self) -> Option<Resolution> {
        let unit = self.tags.number_or(tags::RESOLUTION_UNIT, tags::INCH).ok()?;
        let [across, down] =
            [tags::X_RESOLUTION, tags::Y_RESOLUTION].map(|it| self.tags.real(it, 0));
        let factor = if unit == tags::CENTIMETRE { 2.54 } else { 1.0 };
        let per_inch = [across.or(down)? * factor, down.or(across)? * factor];
        Resolution::new(per_inch, unit != tags::NO_UNIT)
    }

    pub fn labels(&self) -> Labels {
        let texts = self.tags.entries.iter().filter(|entry| entry.kind == ASCII);
        let texts = texts.filter(|entry| !tags::is_accounted_for(entry.tag));
        let number = self.tags.numbers::<u16>(tags::PAGE_NUMBER, 2).unwrap_or_default();
        Labels {
            texts: texts.filter_map(|entry| Some((entry.tag, entry.bytes?.to_vec()))).collect(),
            number: number.first().map(|&page| [page, number.get(1).copied().unwrap_or(0)]),
            role: role(&self.tags),
        }
    }
}

/// The colour of each index, in 16 bits.
fn colour_map(tags: &Directory, bits: u32) -> Attempt<Vec<[u16; 3]>> {
    let (found, count) = (tags.count(tags::COLOR_MAP), 1 << bits);
    if found != 3 * count {
        return Err(format!("its ColorMap has {found} values, and not {}", 3 * count));
    }
    let map = tags.numbers::<u16>(tags::COLOR_MAP, found)?;
    // Old writers put 8-bit values there.
    let gain = if map.iter().all(|&value| value < 256) { 257 } else { 1 };
    Ok((0..count)
        .map(|index| [0, 1, 2].map(|channel| map[channel * count + index] * gain))
        .collect())
}

/// Whether the colours have more than 8 bits.
fn is_deep(map: &[[u16; 3]]) -> bool {
    map.as_flattened().iter().any(|value| ![0, value >> 8].contains(&(value & 0xFF)))
}

fn orientation(tag: u32) -> Orientation {
    Orientation {
        transposed: matches!(tag, 5..=8),
        right_to_left: matches!(tag, 2 | 3 | 7 | 8),
        bottom_up: matches!(tag, 3 | 4 | 6 | 7),
    }
}
