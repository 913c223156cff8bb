//! A page's pixel format and compression according to its tags, and whether the tool can decode them.

use super::directory::Directory;
use super::index::{Page, role};
use super::tags::{self, Tag};
use crate::{failure::Attempt, text};
use rlekit::Image;

pub struct Form {
    /// The shape as stored. If the channels differ in depth, `bits` is that of the first.
    pub image: Image,
    pub photometric: u32,
    pub compression: u32,
    pub is_planar: bool,
    /// Predictor 2: each sample is stored as its difference from the pixel on its left.
    pub has_differences: bool,
    /// How many pixels across and down share one chroma sample. It is [1, 1] for JPEG, whose decoder
    /// undoes the subsampling itself.
    pub subsampling: [usize; 2],
    /// Names a feature of the page that the tool cannot decode.
    pub unsupported: Option<String>,
    /// Whether the pixel data would be misread if copied into a file of the other byte order.
    pub depends_on_byte_order: bool,
}

impl Form {
    pub fn new(tags: &Directory) -> Attempt<Self> {
        let channels = tags.get(tags::SAMPLES_PER_PIXEL).map_or(Ok(1), |it| it.number::<u16>(0))?;
        let all_bits = tags.numbers::<u16>(tags::BITS_PER_SAMPLE, channels.into())?;
        let image = Image::new(tags.size(tags::IMAGE_WIDTH)?, tags.size(tags::IMAGE_LENGTH)?)
            .with_samples(channels.into(), all_bits.first().map_or(1, |&bits| bits.into()));
        if image.channels == 0 || image.bits == 0 {
            return Err(format!("it has no pixels ({})", text::shape(&image)));
        }
        let compression = tags.number_or(tags::COMPRESSION, tags::UNCOMPRESSED)?;
        let is_jpeg = matches!(compression, tags::JPEG | tags::OLD_JPEG);
        let usual = match (image.channels, image.bits) {
            (1, 1) => tags::WHITE_IS_ZERO,
            (1 | 2, _) => tags::BLACK_IS_ZERO,
            _ if is_jpeg => tags::YCBCR,
            _ => tags::RGB,
        };
        let photometric = match tags.number_or(tags::PHOTOMETRIC, usual)? {
            tags::YCBCR if channels == 1 => tags::BLACK_IS_ZERO,
            // Writers of old-style JPEG declare RGB but store YCbCr. libtiff assumes the same.
            tags::RGB if compression == tags::OLD_JPEG => tags::YCBCR,
            stated => stated,
        };
        let subsampling = match tags.numbers(tags::YCBCR_SUBSAMPLING, 2) {
            _ if photometric != tags::YCBCR || is_jpeg => [1, 1],
            found => found?.try_into().unwrap_or([2, 2]),
        };
        // As in libtiff, the Predictor tag applies only to LZW and Deflate.
        let predicts = matches!(compression, tags::LZW | tags::DEFLATE | tags::OLD_DEFLATE);
        let predictor = if predicts { tags.number_or(tags::PREDICTOR, 1)? } else { 1 };
        let mut form = Self {
            image,
            photometric,
            compression,
            is_planar: tags.number_or(tags::PLANAR_CONFIGURATION, 1)? == 2 && channels > 1,
            has_differences: predictor == tags::DIFFERENCES,
            subsampling,
            unsupported: None,
            depends_on_byte_order: !is_jpeg && all_bits.iter().any(|&it| it > 8 && it % 8 == 0),
        };
        let formats = tags.numbers::<u32>(tags::SAMPLE_FORMAT, channels.into())?;
        form.unsupported = if all_bits.iter().any(|&bits| bits != all_bits[0]) {
            Some("a pixel whose samples differ in their bits".into())
        } else if formats.iter().any(|format| !matches!(format, 1 | 4)) {
            Some("a signed or floating-point sample".into())
        } else {
            form.unsupported_samples().or_else(|| form.unsupported_coding(tags, predictor))
        };
        Ok(form)
    }

    /// The number of colour samples in a pixel. Any extra samples, such as alpha, follow them.
    pub fn colour_channels(&self) -> u32 {
        if matches!(self.photometric, tags::RGB | tags::YCBCR) { 3 } else { 1 }
    }

    pub fn is_jpeg(&self) -> bool {
        matches!(self.compression, tags::JPEG | tags::OLD_JPEG)
    }

    fn unsupported_samples(&self) -> Option<String> {
        let (photometric, Image { channels, bits, .. }) = (self.photometric, self.image);
        Some(match photometric {
            5 => "CMYK".into(),
            8..=10 => "L*a*b*".into(),
            4 | 7.. => format!("PhotometricInterpretation {photometric}"),
            _ if bits > 16 => format!("a sample of {bits} bits"),
            _ if channels < self.colour_channels() || (photometric == tags::YCBCR && bits != 8) => {
                format!(
                    "PhotometricInterpretation {photometric} with {channels} samples of {bits} bits"
                )
            }
            _ => return None,
        })
    }

    fn unsupported_coding(&self, tags: &Directory, predictor: u32) -> Option<String> {
        let (bits, [across, down]) = (self.image.bits, self.subsampling);
        let is_plain = !self.is_planar && predictor == 1 && self.image.channels == 3;
        let can_expand = is_plain && self.subsampling.iter().all(|step| matches!(step, 1 | 2 | 4));
        let has_stream = tags.has(tags::JPEG_STREAM) && tags.count(tags::STRIP_OFFSETS) == 1;
        Some(match self.compression {
            tags::OLD_JPEG if !has_stream => "old-style JPEG that is not one stream".into(),
            _ if self.is_jpeg() && bits != 8 => format!("JPEG with {bits}-bit samples"),
            _ if predictor != 1 && !(self.has_differences && matches!(bits, 8 | 16)) => {
                format!("Predictor {predictor} with {bits}-bit samples")
            }
            _ if self.subsampling != [1, 1] && !can_expand => {
                format!("this layout of YCbCr, subsampled {across} x {down},")
            }
            1..=8 | tags::WORD_HUFFMAN | tags::PACKBITS | tags::OLD_DEFLATE => return None,
            other => format!("Compression {other}"),
        })
    }
}

impl Page<'_> {
    pub fn image(&self) -> Image {
        self.form.image
    }

    pub fn unsupported(&self) -> Option<&str> {
        self.form.unsupported.as_deref()
    }

    pub fn is_jpeg(&self) -> bool {
        self.form.is_jpeg()
    }

    /// Whether it can be neither decoded nor copied to a file of the other byte order.
    pub fn is_bound_to_byte_order(&self) -> bool {
        self.form.unsupported.is_some() && self.form.depends_on_byte_order
    }

    /// The name of the page's compression. For one that `-c` offers, it is the name used there.
    pub fn coding(&self) -> String {
        let is_2d = self.tags.number_or(tags::T4_OPTIONS, 0).is_ok_and(|it| it & tags::T4_2D != 0);
        let name = match self.form.compression {
            tags::UNCOMPRESSED => "stored",
            tags::MODIFIED_HUFFMAN | tags::WORD_HUFFMAN => "mh",
            tags::T4 if is_2d => "g3-2d",
            tags::T4 => "g3",
            tags::T6 => "g4",
            tags::LZW => "LZW",
            tags::OLD_JPEG => "old-style JPEG",
            tags::JPEG => "JPEG",
            tags::DEFLATE | tags::OLD_DEFLATE => "deflate",
            tags::PACKBITS => "packbits",
            other => return format!("Compression {other}"),
        };
        name.into()
    }

    /// `thumbnail` or `mask`, or `None` for an ordinary page.
    pub fn role_name(&self) -> Option<&'static str> {
        match role(&self.tags) {
            role if role & tags::MASK != 0 => Some("mask"),
            role => (role & tags::REDUCED != 0).then_some("thumbnail"),
        }
    }

    /// A warning for each way in which the page's tags break the standard, which also says how they are
    /// read.
    pub(super) fn tag_repairs(&self) -> Vec<String> {
        let (tags, channels) = (&self.tags, self.form.image.channels as usize);
        let has_surplus = |&tag: &Tag| match tag {
            tags::BITS_PER_SAMPLE | tags::SAMPLE_FORMAT => tags.count(tag) > channels,
            tags::COLOR_MAP | tags::EXTRA_SAMPLES | tags::YCBCR_SUBSAMPLING => false,
            _ if !tags::is_unsigned(tag) || super::layout::Layout::is_list(tag) => false,
            // Old writers repeat a value for each sample.
            _ => (1..tags.count(tag)).any(|index| tags.real(tag, index) != tags.real(tag, 0)),
        };
        let readable = tags.entries.iter().filter(|entry| entry.bytes.is_some());
        let surplus = tags::names(readable.map(|entry| entry.tag).filter(has_surplus));
        let mut repairs = tags.repairs();
        repairs.extend(
            surplus.map(|tags| format!("it gives {tags} too many values, and the first are taken")),
        );
        if !tags.has(tags::PHOTOMETRIC) {
            let usual = self.form.photometric;
            repairs.push(format!("it has no PhotometricInterpretation, and {usual} is assumed"));
        }
        repairs
    }
}
