//! One page in memory, whatever file it came from.

use crate::failure::Attempt;
use crate::memory::check_claim;
use crate::text;
use rlekit::Image;

const METRES_PER_INCH: f64 = 0.0254;

/// Red, green, blue and alpha.
pub type Colour = [u8; 4];

pub struct Picture {
    /// Either one bit a pixel, with 1 for black and the pad bits clear, or samples of 8 or 16 bits:
    /// a palette's index, grey, grey and alpha, RGB, or RGB and alpha.
    pub image: Image,
    /// Rows from the top, without gaps. 16-bit samples have their high byte first.
    pub data: Vec<u8>,
    /// The sample that stands for full intensity. With a palette, that of its colours.
    pub max: u16,
    /// It has a colour for every index in `data`.
    pub palette: Option<Vec<Colour>>,
    pub resolution: Option<Resolution>,
    /// An ICC profile.
    pub profile: Option<Vec<u8>>,
    /// What the file has and this picture lacks, such as `the tag Artist`.
    pub dropped: Vec<String>,
    /// How the file is irregular or damaged, and what was made of that. `--strict` refuses these.
    pub repairs: Vec<String>,
    /// Other changes that the user must hear of.
    pub warnings: Vec<String>,
    /// Whether a TIFF's repairs left pixels missing or wrong.
    pub is_damaged: bool,
    pub labels: Labels,
}

/// What a TIFF says about a page, and only another TIFF can keep.
#[derive(Default)]
pub struct Labels {
    /// Each tag that holds text, in order.
    pub texts: Vec<(u16, Vec<u8>)>,
    /// PageNumber: this page from 0, then the count of all.
    pub number: Option<[u16; 2]>,
    /// The bits of NewSubfileType.
    pub role: u32,
}

#[derive(Clone, Copy)]
pub struct Resolution {
    /// Across, then down.
    pub per_inch: [f64; 2],
    /// If not, only the ratio of the two has a meaning.
    pub has_unit: bool,
}

/// The size of `image` in bytes. Fails if it is empty, or implausibly large for a file of `file_len`
/// bytes.
pub fn checked_len(image: &Image, file_len: usize) -> Attempt<usize> {
    if image.width == 0 || image.height == 0 || image.channels == 0 {
        return Err(format!("it has no pixels ({})", text::shape(image)));
    }
    let len = image.buffer_len().map_err(text::cause);
    len.and_then(|len| check_claim(len, file_len).map(|()| len))
        .map_err(|cause| format!("{}: {cause}", text::shape(image)))
}

impl Picture {
    /// Samples that use the whole range of their bits.
    pub fn new(image: Image, mut data: Vec<u8>) -> Self {
        if image.bits == 1 {
            let row_len = image.width.div_ceil(8);
            let pixel_bits = 0xFF << (image.width.wrapping_neg() % 8);
            data.chunks_exact_mut(row_len).for_each(|row| row[row_len - 1] &= pixel_bits);
        }
        Self {
            image,
            data,
            max: u16::MAX >> (16 - image.bits),
            palette: None,
            resolution: None,
            profile: None,
            dropped: Vec::new(),
            repairs: Vec::new(),
            warnings: Vec::new(),
            is_damaged: false,
            labels: Labels::default(),
        }
    }

    /// Takes the 8-bit samples as indices. A palette of black and white alone gives 1-bit pixels.
    pub fn set_palette(&mut self, mut palette: Vec<Colour>) -> Attempt<()> {
        let (black, white) = ([0, 0, 0, 255], [255; 4]);
        let used = self.data.iter().max().map_or(0, |&index| usize::from(index) + 1);
        if used > palette.len() {
            let colours = text::count(palette.len() as u64, "colour");
            self.repairs
                .push(format!("the palette has {colours}, and pixels past it are made black"));
            palette.resize(used, black);
        }
        palette.truncate(256);
        let is_bilevel = palette == [black, white] || palette == [white, black];
        (self.max, self.palette) = (255, Some(palette));
        if is_bilevel { self.make_bilevel() } else { Ok(()) }
    }

    pub fn is_bilevel(&self) -> bool {
        self.image.bits == 1
    }

    pub fn row_len(&self) -> usize {
        self.data.len() / self.image.height
    }

    /// Notes that `what` is lost, if the picture has it.
    pub fn drop_if(&mut self, has_it: bool, what: &str) {
        self.dropped.extend(has_it.then(|| what.into()));
    }
}

impl Resolution {
    /// Returns `None` if the numbers carry no information about the resolution.
    pub fn new(per_inch: [f64; 2], has_unit: bool) -> Option<Self> {
        let is_sane = per_inch.iter().all(|n| n.is_finite() && *n > 0.0);
        (is_sane && (has_unit || per_inch[0] != per_inch[1])).then_some(Self { per_inch, has_unit })
    }

    /// Converts from dots per metre. A whole number of dots per inch is rounded when stored per metre,
    /// so this restores the whole number where one fits.
    pub fn from_metric(per_metre: [u32; 2]) -> Option<Self> {
        let per_inch = per_metre.map(f64::from).map(|metric| {
            let (exact, whole) = (metric * METRES_PER_INCH, (metric * METRES_PER_INCH).round());
            if (whole / METRES_PER_INCH).round() == metric { whole } else { exact }
        });
        Self::new(per_inch, true)
    }

    pub fn per_metre(&self) -> [u32; 2] {
        self.per_inch.map(|n| (n / METRES_PER_INCH).round() as u32)
    }
}
