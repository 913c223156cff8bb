//! Writes pages as strips.

use super::tags;
use crate::failure::Attempt;
use crate::memory::{self, zeros};
use crate::picture::{model::Picture, samples::swap_pairs};
use crate::text;
use rlekit::internals::{Entry, Params};
use rlekit::{Image, fax, frame::Codec};
use tiff::encoder::{DirectoryEncoder, Rational, TiffEncoder, TiffKindStandard};
use tiff::{Directory, TiffError, TiffResult, tags::Tag, tags::Type};

/// The most bytes of pixels in a strip, but for one long row. Fax software expects a page in one.
const STRIP_LEN: usize = 64 << 10;
const FAX_STRIP_LEN: usize = 8 << 20;

type Page<'a, 'b> = DirectoryEncoder<'a, &'b mut memory::File, TiffKindStandard>;

pub struct Writer<'a>(TiffEncoder<&'a mut memory::File>);

/// Whether TIFF has this codec.
pub fn takes(entry: &Entry) -> bool {
    compression(entry).is_some()
}

fn compression(entry: &Entry) -> Option<u32> {
    Some(match entry.codec? {
        Codec::Stored => tags::UNCOMPRESSED,
        Codec::PackBits => tags::PACKBITS,
        Codec::Mh => tags::MODIFIED_HUFFMAN,
        Codec::G3 | Codec::G3TwoD => tags::T4,
        Codec::G4 => tags::T6,
        _ => return None,
    })
}

impl<'a> Writer<'a> {
    pub fn new(file: &'a mut memory::File) -> Attempt<Self> {
        TiffEncoder::new(file).map(Self).map_err(cause)
    }

    /// Adds a page. `number` counts from 0, and is followed by the count of all.
    pub fn add(
        &mut self,
        picture: &mut Picture,
        codec: Option<&Entry>,
        number: [usize; 2],
    ) -> Attempt<()> {
        if picture.palette.is_some() && picture.has_alpha() {
            picture.set_channels(picture.plain_channels())?;
        }
        // Baseline readers need know only indices of 4 and 8 bits.
        let image = picture.pack(4)?;
        if image.width.max(image.height) > u32::MAX as usize {
            return Err(format!(
                "it is {}, and a TIFF's sides end at {}",
                text::shape(&image),
                u32::MAX
            ));
        }
        // The crate writes in this machine's byte order.
        if image.bits == 16 && cfg!(target_endian = "little") {
            swap_pairs(&mut picture.data);
        }
        let default = if picture.is_bilevel() { Codec::G4 } else { Codec::PackBits };
        let entry = codec.unwrap_or(Entry::of(default));
        let mut page = self.0.image_directory().map_err(cause)?;
        write_strips(&mut page, picture, image, entry)?;
        write_coding(&mut page, entry, number)
            .and_then(|()| write_meaning(&mut page, picture, &image))
            .and_then(|()| page.finish())
            .map_err(cause)
    }
}

fn cause(error: TiffError) -> String {
    match error {
        TiffError::IntSizeError => "it would pass the 4 GiB that a TIFF holds".into(),
        _ => error.to_string(),
    }
}

fn write_strips(
    page: &mut Page,
    picture: &Picture,
    mut strip: Image,
    entry: &Entry,
) -> Attempt<()> {
    let row_len = picture.row_len();
    let most = if entry.is_fax() { FAX_STRIP_LEN } else { STRIP_LEN };
    let rows = (most / row_len).clamp(1, strip.height);
    let (mut offsets, mut lens, mut coded, mut work) = (vec![], vec![], vec![], vec![]);
    // T.4 allows more 2D rows between 1D ones at fine resolution.
    let mut fax_tags = fax::TiffTags::new(tags::T4);
    fax_tags.t4_options = tags::T4_2D;
    fax_tags.y_resolution =
        picture.resolution.filter(|dots| dots.has_unit).map_or(0.0, |dots| dots.per_inch[1] as f32);
    for pixels in picture.data.chunks(rows * row_len) {
        strip.height = pixels.len() / row_len;
        let mut params = Params::new(pixels.len(), Some(strip));
        params.fax.k = fax::Options::from_tiff(&fax_tags).map_or(0, |options| options.k);
        let refusal = |error| text::refusal(entry, &params, error);
        if offsets.is_empty() {
            coded = zeros((entry.bound)(&params).map_err(refusal)?)?;
            work = zeros((entry.work_size)(&params).map_err(refusal)?)?;
        }
        let len = (entry.encode)(pixels, &mut coded, &params, &mut work).map_err(refusal)?;
        let offset = page.write_data(&coded[..len]).and_then(|at| Ok(u32::try_from(at)?));
        offsets.push(offset.map_err(cause)?);
        lens.push(u32::try_from(len).map_err(|error| cause(error.into()))?);
    }
    // Tags and their values start at even offsets.
    let end = page.write_data(&[0_u8; 0][..]).map_err(cause)?;
    page.write_data(&[0_u8][..end as usize % 2])
        .and_then(|_| page.write_tag(Tag::RowsPerStrip, rows as u32))
        .and_then(|()| page.write_tag(Tag::StripOffsets, &offsets[..]))
        .and_then(|()| page.write_tag(Tag::StripByteCounts, &lens[..]))
        .map_err(cause)
}

fn write_coding(page: &mut Page, entry: &Entry, number: [usize; 2]) -> TiffResult<()> {
    let compression = compression(entry).unwrap_or(tags::UNCOMPRESSED);
    page.write_tag(Tag::Compression, compression as u16)?;
    match compression {
        tags::T4 => page.write_tag(
            tags::T4_OPTIONS,
            if entry.codec == Some(Codec::G3TwoD) { tags::T4_2D } else { 0 },
        )?,
        tags::T6 => page.write_tag(tags::T6_OPTIONS, 0_u32)?,
        _ => {}
    }
    if let [Ok(index), Ok(count @ 2..)] = number.map(u16::try_from) {
        let one_of_several_pages = 2_u32;
        page.write_tag(Tag::NewSubfileType, one_of_several_pages)?;
        page.write_tag(tags::PAGE_NUMBER, &[index, count][..])?;
    }
    Ok(())
}

fn write_meaning(page: &mut Page, picture: &Picture, image: &Image) -> TiffResult<()> {
    page.write_tag(Tag::ImageWidth, image.width as u32)?;
    page.write_tag(Tag::ImageLength, image.height as u32)?;
    page.write_tag(Tag::SamplesPerPixel, image.channels as u16)?;
    page.write_tag(Tag::BitsPerSample, &vec![image.bits as u16; image.channels as usize][..])?;
    let photometric = match (&picture.palette, image.channels) {
        (Some(_), _) => tags::PALETTE,
        _ if picture.is_bilevel() => tags::WHITE_IS_ZERO,
        (None, 1 | 2) => tags::BLACK_IS_ZERO,
        _ => tags::RGB,
    };
    page.write_tag(Tag::PhotometricInterpretation, photometric as u16)?;
    if picture.has_alpha() {
        page.write_tag(Tag::ExtraSamples, tags::ALPHA as u16)?;
    }
    if let Some(palette) = &picture.palette {
        let level = |channel: usize, index: usize| {
            palette.get(index).map_or(0, |colour| 257 * u16::from(colour[channel]))
        };
        let map =
            (0..3).flat_map(|channel| (0..1 << image.bits).map(move |index| level(channel, index)));
        page.write_tag(Tag::ColorMap, &map.collect::<Vec<_>>()[..])?;
    }
    // Baseline TIFF requires a resolution, and has this way to say that there is none.
    let (per_inch, has_unit) =
        picture.resolution.map_or(([1.0; 2], false), |dots| (dots.per_inch, dots.has_unit));
    page.write_tag(Tag::XResolution, rational(per_inch[0]))?;
    page.write_tag(Tag::YResolution, rational(per_inch[1]))?;
    page.write_tag(Tag::ResolutionUnit, if has_unit { tags::INCH } else { tags::NO_UNIT } as u16)?;
    if let Some(profile) = &picture.profile {
        let mut directory = Directory::empty();
        directory.extend([(Tag::IccProfile, page.write_entry_bytes(Type::UNDEFINED, profile)?)]);
        page.extend_from(&directory);
        page.write_data(&[0_u8][..profile.len() % 2])?;
    }
    Ok(())
}

fn rational(number: f64) -> Rational {
    let d = if number.fract() == 0.0 || number > 400_000.0 { 1 } else { 10_000 };
    Rational { n: (number * f64::from(d)).round() as u32, d }
}
