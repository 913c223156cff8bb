//! Reads BMP, with the headers of Windows and OS/2, and DIB, which lacks the file header. RLE4, RLE8 and
//! RLE24 go through our codec.

use super::fields::{MASKS_555, MASKS_888, Packed, number, part};
use super::model::{Colour, Picture, Resolution, checked_len};
use super::{recast::Orientation, stream};
use crate::{failure::Attempt, memory::zeros};
use rlekit::{Image, Policy, bmp};

const FILE_HEADER_LEN: usize = 14;
/// The lengths of the header after that one, which tell its version.
const CORE: usize = 12;
const INFO: usize = 40;
const WITH_ALPHA: usize = 56;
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
    info_at: usize,
    pixels_at: usize,
    bits: u32,
    compression: u32,
}

pub fn read(file: &[u8], policy: Policy) -> Attempt<Picture> {
    let info_at = if file.starts_with(b"BM") { FILE_HEADER_LEN } else { 0 };
    let info = part(file, info_at, number(part(file, info_at, 4, "header")?) as usize, "header")?;
    let field = |at: usize, len: usize| info.get(at..at + len).map_or(0, number);
    let (width, height, bits) = match info.len() {
        CORE => (field(4, 2) as i32, field(6, 2) as i32, field(10, 2)),
        _ => (field(4, 4) as i32, field(8, 4) as i32, field(14, 2)),
    };
    let width = usize::try_from(width).map_err(|_| format!("its width is {width}"))?;
    let size = Image::new(width, height.unsigned_abs() as usize);
    let mut header = Header { file, info, info_at, pixels_at: 0, bits, compression: field(16, 4) };
    let moved = header.find_pixels(size);

    let mut picture = match (header.compression, bits) {
        (RLE8, 8) | (RLE4, 4) => header.run_lengths(size, policy)?,
        (RLE24, 24) if info.len() == OS2_V2 => {
            header.run_lengths(size.with_samples(3, 8), policy)?
        }
        (RGB, 1 | 2 | 4 | 8 | 16 | 24 | 32) => header.uncompressed(size, policy)?,
        (BIT_FIELDS | ALPHA_BIT_FIELDS, 16 | 24 | 32) if info.len() != OS2_V2 => {
            header.uncompressed(size, policy)?
        }
        (other, _) => {
            return Err(format!("compression {other} with {bits} bits a pixel is not supported"));
        }
    };
    picture.repairs.extend(moved);
    picture.set_upright(Orientation { bottom_up: height > 0, ..Orientation::default() })?;
    picture.resolution = Resolution::from_metric([field(24, 4), field(28, 4)]);
    // The name of the colour space is stored as a number, and so backwards.
    let space = info.get(56..60).filter(|_| info.len() > OS2_V2);
    if space == Some(b"DEBM") && info.len() >= V5 && picture.plain_channels() >= 3 {
        let at = info_at.saturating_add(field(112, 4) as usize);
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
    /// Sets `pixels_at`. Some writers leave the masks or the palette out of the offset that they state,
    /// and then this gives a warning.
    fn find_pixels(&mut self, size: Image) -> Option<String> {
        let palette_at = self.palette_at();
        let after_palette =
            palette_at.saturating_add(self.colour_count().saturating_mul(self.entry_len()));
        let row_len = size.width.saturating_mul(self.bits as usize).div_ceil(32).saturating_mul(4);
        let len = row_len.saturating_mul(size.height);
        if self.info_at == 0 {
            // Windows' clipboard repeats the masks after a header that already has them.
            let masks = self.info.get(INFO..INFO + 12).filter(|_| self.compression == BIT_FIELDS);
            let repeats = masks
                .is_some_and(|masks| self.file[self.info.len()..].starts_with(masks))
                && self.file.len().saturating_sub(after_palette) >= len.saturating_add(12);
            self.pixels_at = after_palette.saturating_add(if repeats { 12 } else { 0 });
            return None;
        }
        let stated = number(&self.file[10..14]) as usize;
        // A palette may have fewer colours than it should, but not none.
        let least = palette_at + if self.bits <= 8 { self.entry_len() } else { 0 };
        let stream_len = match self.compression {
            RLE4 | RLE8 => self.info.get(20..24).map_or(0, number) as usize,
            _ => len,
        };
        let fits_after =
            stream_len > 0 && self.file.len().checked_sub(after_palette) == Some(stream_len);
        let is_wrong = stated < least || (stated < after_palette && fits_after);
        self.pixels_at = if is_wrong { after_palette } else { stated };
        is_wrong.then(|| {
            format!("it puts its pixels at byte {stated}, within its header, masks or palette, and they are read from byte {after_palette}")
        })
    }

    /// The masks lie in the header, or after one that is too short for them.
    fn mask_count(&self) -> usize {
        match self.compression {
            BIT_FIELDS if self.info.len() < WITH_ALPHA => 3,
            BIT_FIELDS | ALPHA_BIT_FIELDS => 4,
            _ => 0,
        }
    }

    fn palette_at(&self) -> usize {
        let masks_end = if self.mask_count() > 0 { INFO + 4 * self.mask_count() } else { 0 };
        self.info_at + self.info.len().max(masks_end)
    }

    fn entry_len(&self) -> usize {
        if self.info.len() == CORE { 3 } else { 4 }
    }

    /// The colours that the palette should have. One for true colour is only a hint.
    fn colour_count(&self) -> usize {
        match self.info.get(32..36).map_or(0, number) {
            0 if self.bits <= 8 => 1 << self.bits,
            stated => stated as usize,
        }
    }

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
        picture.repairs.extend(warning);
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
        picture.repairs.extend(warning);
        Ok(picture)
    }

    fn true_colour(&self, pixels: &Packed) -> Attempt<Picture> {
        let (all, mut repairs) = (u32::MAX >> (32 - self.bits), Vec::new());
        let mut masks = if self.bits == 16 { MASKS_555 } else { MASKS_888 };
        masks[3] = 0;
        if self.compression == RGB {
            // By the standard these pixels have no alpha, but browsers heed the header's mask for it.
            let stated = self.info.get(52..WITH_ALPHA).filter(|_| self.info.len() != OS2_V2);
            let alpha = stated.map_or(0, number) & all;
            if alpha & (masks[0] | masks[1] | masks[2]) == 0 && pixels.has_data_in(alpha) {
                masks[3] = alpha;
                repairs
                    .push("it has a mask for alpha but no bit fields, and the mask is used".into());
            }
        } else {
            let fields = part(self.file, self.info_at + INFO, 4 * self.mask_count(), "header")?;
            let mut stated = [0; 4];
            stated.iter_mut().zip(fields.chunks(4)).for_each(|(mask, it)| *mask = number(it) & all);
            if stated[..3] == [0; 3] {
                repairs.push("its masks select no colour, and the usual ones are used".into());
            } else {
                masks = stated;
            }
            if self.bits == 24 {
                repairs.push(
                    "it has bit fields, which 24-bit pixels should not, and they are used".into(),
                );
            }
            if masks[3] != 0 && pixels.all_are(masks[3], 0) {
                masks[3] = 0;
                repairs.push("its alpha is 0 everywhere, and it is taken as opaque".into());
            }
        }
        let channels = if masks[3] == 0 { 3 } else { 4 };
        let mut picture = pixels.to_picture(&masks[..channels], self.file.len())?;
        picture.repairs.extend(repairs);
        let spare = masks.iter().fold(all, |spare, mask| spare & !mask);
        let has_more = spare != 0 && pixels.has_data_in(spare);
        picture.drop_if(has_more, "the bits of each pixel that the header gives no meaning");
        Ok(picture)
    }

    fn palette(&self) -> Attempt<Vec<Colour>> {
        let (at, entry_len) = (self.palette_at(), self.entry_len());
        let count = self.colour_count().min(1 << self.bits);
        let entries = part(self.file, at, (count * entry_len).min(self.pixels_at - at), "palette")?;
        Ok(entries.chunks_exact(entry_len).map(|bgr| [bgr[2], bgr[1], bgr[0], 255]).collect())
    }
}
