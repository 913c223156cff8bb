//! Reads BMP, with the headers of Windows and OS/2. RLE4, RLE8 and RLE24 go through our codec.

use super::fields::{MASKS_555, MASKS_888, Packed, number, part};
use super::model::{Colour, Picture, Resolution, checked_len};
use super::{recast::Orientation, stream};
use crate::{failure::Attempt, memory::zeros};
use rlekit::{Image, Policy, bmp};

const FILE_HEADER_LEN: usize = 14;
/// The lengths of the header after that one, which tell its version.
const CORE: usize = 12;
const INFO: usize = 40;
const OS2_V2: usize = 64;
const V5: usize = 124;

const RGB: u32 = 0;
const RLE8: u32 = 1;
const RLE4: u32 = 2;
const BIT_FIELDS: u32 = 3;
const RLE24: u32 = 4;
const ALPHA_BIT_FIELDS: u32 = 6;

struct Header<'a> {
    file: &'a [u8],
    /// The second header. Fields past its end are 0.
    info: &'a [u8],
    pixels_at: usize,
    bits: u32,
    compression: u32,
}

pub fn read(file: &[u8], policy: Policy) -> Attempt<Picture> {
    let start = part(file, 0, FILE_HEADER_LEN + 4, "header")?;
    let info = part(file, FILE_HEADER_LEN, number(&start[14..]) as usize, "header")?;
    let field = |at: usize, len: usize| info.get(at..at + len).map_or(0, number);
    let (width, height, bits) = match info.len() {
        CORE => (field(4, 2) as i32, field(6, 2) as i32, field(10, 2)),
        _ => (field(4, 4) as i32, field(8, 4) as i32, field(14, 2)),
    };
    let width = usize::try_from(width).map_err(|_| format!("its width is {width}"))?;
    let size = Image::new(width, height.unsigned_abs() as usize);
    let pixels_at = number(&start[10..14]) as usize;
    if pixels_at < FILE_HEADER_LEN + info.len() {
        return Err(format!("its pixels start at byte {pixels_at}, within its header"));
    }
    let header = Header { file, info, pixels_at, bits, compression: field(16, 4) };

    let mut picture = match (header.compression, bits) {
        (RLE8, 8) | (RLE4, 4) => header.run_lengths(size, policy)?,
        (RLE24, 24) if info.len() == OS2_V2 => {
            header.run_lengths(size.with_samples(3, 8), policy)?
        }
        (RGB, 1 | 2 | 4 | 8 | 16 | 24 | 32) => header.uncompressed(size, policy)?,
        (BIT_FIELDS | ALPHA_BIT_FIELDS, 16 | 32) if info.len() != OS2_V2 => {
            header.uncompressed(size, policy)?
        }
        (other, _) => {
            return Err(format!("compression {other} with {bits} bits a pixel is not supported"));
        }
    };
    picture.set_upright(Orientation { bottom_up: height > 0, ..Orientation::default() })?;
    picture.resolution = Resolution::from_metric([field(24, 4), field(28, 4)]);
    // The name of the colour space is stored as a number, and so backwards.
    let space = info.get(56..60).filter(|_| info.len() > OS2_V2);
    if space == Some(b"DEBM") && info.len() >= V5 && picture.plain_channels() >= 3 {
        let at = FILE_HEADER_LEN.saturating_add(field(112, 4) as usize);
        picture.profile = part(file, at, field(116, 4) as usize, "profile").ok().map(Vec::from);
    }
    let is_calibrated =
        space == Some(&[0; 4]) && info.iter().skip(60).take(48).any(|&byte| byte != 0);
    let has_profile = space == Some(b"DEBM") || space == Some(b"KNIL");
    picture
        .drop_if(is_calibrated || (has_profile && picture.profile.is_none()), "the colour profile");
    Ok(picture)
}

impl Header<'_> {
    fn stream(&self) -> &[u8] {
        self.file.get(self.pixels_at..).unwrap_or_default()
    }

    fn run_lengths(&self, image: Image, policy: Policy) -> Attempt<Picture> {
        let mut options = bmp::Options::default();
        options.depth = if self.compression == RLE4 { bmp::Depth::Rle4 } else { bmp::Depth::Rle8 };
        options.policy = policy;
        let mut data = zeros(checked_len(&image, self.file.len())?)?;
        let warning =
            stream::outcome(bmp::decode(self.stream(), &mut data, &image, &options), policy)?;
        let mut picture = match self.compression {
            RLE24 => Packed { data: &data, image }.to_picture(&MASKS_888[..3], self.file.len())?,
            _ => Picture::unpack(image, data, Some(self.palette()?), self.file.len())?,
        };
        picture.warnings.extend(warning);
        Ok(picture)
    }

    fn uncompressed(&self, size: Image, policy: Policy) -> Attempt<Picture> {
        let tight = match self.bits {
            ..=8 => size.with_samples(1, self.bits),
            _ => size.with_samples(self.bits / 8, 8),
        };
        let row_len = checked_len(&tight, self.file.len())? / size.height;
        let image = tight.with_stride(row_len.next_multiple_of(4));
        let mut data = zeros(checked_len(&image, self.file.len())?)?;
        let warning = stream::copy(self.stream(), &mut data, policy)?;
        let mut picture = if self.bits <= 8 {
            for y in 0..size.height {
                data.copy_within(y * image.stride..y * image.stride + row_len, y * row_len);
            }
            data.truncate(size.height * row_len);
            Picture::unpack(tight, data, Some(self.palette()?), self.file.len())?
        } else {
            self.true_colour(&Packed { data: &data, image })?
        };
        picture.warnings.extend(warning);
        Ok(picture)
    }

    fn true_colour(&self, pixels: &Packed) -> Attempt<Picture> {
        let masks: Vec<u32> = if self.compression == RGB {
            (if self.bits == 16 { MASKS_555 } else { MASKS_888 })[..3].to_vec()
        } else {
            // They lie in the header, or after one that is too short for them.
            let count =
                if self.compression == BIT_FIELDS && self.info.len() < INFO + 16 { 3 } else { 4 };
            let fields = part(self.file, FILE_HEADER_LEN + INFO, 4 * count, "header")?;
            let masks = fields.chunks(4).map(number).enumerate();
            masks.filter(|&(index, mask)| index < 3 || mask != 0).map(|(_, mask)| mask).collect()
        };
        let mut picture = pixels.to_picture(&masks, self.file.len())?;
        let spare = masks.iter().fold(u32::MAX >> (32 - self.bits), |spare, mask| spare & !mask);
        let has_more = spare != 0 && pixels.has_data_in(spare);
        picture.drop_if(has_more, "the bits of each pixel that the header gives no meaning");
        Ok(picture)
    }

    fn palette(&self) -> Attempt<Vec<Colour>> {
        let entry_len = if self.info.len() == CORE { 3 } else { 4 };
        let stated = self.info.get(32..36).map(number).filter(|&count| count > 0);
        let at = FILE_HEADER_LEN + self.info.len();
        let count = stated.unwrap_or(u32::MAX).min(1 << self.bits) as usize;
        let entries = part(self.file, at, (count * entry_len).min(self.pixels_at - at), "palette")?;
        Ok(entries.chunks_exact(entry_len).map(|bgr| [bgr[2], bgr[1], bgr[0], 255]).collect())
    }
}
