//! A decoder for raster streams that follows docs/formats/raster.md and huffman.md line by line.
//! It shares only T.6 with the library. `None` is an invalid stream.

mod copies;
mod huffman;
mod planes;

use huffman::{byte, require, varint};
use rlekit::{Image, Policy, fax};
use std::collections::BTreeSet;

pub struct Picture {
    /// Width, height, channels and bits.
    pub shape: [usize; 4],
    pub big_endian: bool,
    pub pixels: Vec<u8>,
    pub features: BTreeSet<Feature>,
}

/// A part of the format that a stream uses.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Feature {
    Kind(u8),
    Predictor(u8),
    MinusGreen,
    /// Whether a record has runs, and whether it is split.
    Residuals(bool, bool),
    Twin,
    Vertical(u8),
    Source(u8),
    /// By the first code of its kind.
    Length(u8),
    ManyLiterals,
    SecondSection,
}

pub fn all_features() -> BTreeSet<Feature> {
    use Feature::*;
    let mut all = BTreeSet::from([MinusGreen, Twin, ManyLiterals, SecondSection]);
    all.extend((0x80..=0x83).map(Kind));
    all.extend((0..=5).map(Predictor));
    all.extend((0..4).map(|i| Residuals(i & 1 == 1, i & 2 == 2)));
    all.extend((0..=2).map(Vertical));
    all.extend((0..=7).map(Source));
    all.extend([0, 192, 246, 255].map(Length));
    all
}

/// What the header says of every tile, and what the tiles have used.
struct Stream {
    version: u8,
    channels: usize,
    bits: usize,
    /// The bytes of a column: `P`.
    planes: usize,
    features: BTreeSet<Feature>,
}

pub fn decode(mut src: &[u8]) -> Option<Picture> {
    let src = &mut src;
    let version = byte(src).filter(|version| [1, 2].contains(version))?;
    let pixel = usize::from(byte(src)?);
    let (channels, big_endian) = (pixel % 4 + 1, pixel & 16 != 0);
    let bits: usize = *[1, 8, 16].get(pixel / 4 % 4)?;
    let (width, height) = (varint(src)?, varint(src)?);
    require(pixel / 32 == if version == 1 { 0 } else { 1 + (width + 2 * height) % 7 })?;
    require((bits > 1 || channels == 1) && (bits == 16 || !big_endian) && width > 0)?;

    let columns = if bits == 1 { width.div_ceil(8) } else { width };
    let planes = channels * bits.div_ceil(8);
    let mut stream = Stream { version, channels, bits, planes, features: BTreeSet::new() };
    let mut pixels = vec![0; columns * planes * height];
    let band_rows = (65536 / columns).max(32);
    for top in (0..height).step_by(band_rows) {
        let h = band_rows.min(height - top);
        for left in (0..columns).step_by(131072 / h) {
            let w = (131072 / h).min(columns - left);
            for (y, row) in tile(&mut stream, src, w, h)?.chunks(w * planes).enumerate() {
                pixels[((top + y) * columns + left) * planes..][..row.len()].copy_from_slice(row);
            }
        }
    }
    require(src.is_empty())?;
    let shape = [width, height, channels, bits];
    Some(Picture { shape, big_endian, pixels, features: stream.features })
}

/// The tile's bytes, as they lie in the picture.
fn tile(stream: &mut Stream, src: &mut &[u8], w: usize, h: usize) -> Option<Vec<u8>> {
    let len = u32::from_le_bytes([byte(src)?, byte(src)?, byte(src)?, 0]);
    let body = &mut src.split_off(..len as usize)?;
    if *body.first()? < 0x80 {
        return planes::decode(stream, body, w, w * h).filter(|_| body.is_empty());
    }
    let kind = byte(body).filter(|_| stream.version == 2)?;
    stream.features.insert(Feature::Kind(kind));
    match kind {
        0x80 | 0x81 => {
            let mut bytes = copies::decode(stream, body, w, w * h).filter(|_| body.is_empty())?;
            let row = w * stream.planes;
            for i in (row..bytes.len()).filter(|_| kind == 0x81) {
                bytes[i] = bytes[i].wrapping_add(bytes[i - row]);
            }
            Some(bytes)
        }
        0x82 | 0x83 if stream.bits == 1 && w <= 4096 => {
            let (page, mut options) =
                (Image::bilevel(8 * w, h), fax::Options::new(fax::Coding::G4));
            (options.end_mark, options.white_is_1) = (Some(false), kind == 0x83);
            options.policy = Policy::Strict;
            let (mut bytes, mut work) = (vec![0; w * h], vec![0; fax::work_size(&page).ok()?]);
            let report = fax::decode(body, &mut bytes, &page, &options, &mut work).ok()?;
            (report.src_used == body.len()).then_some(bytes)
        }
        _ => None,
    }
}
