//! Puts a page's strips or tiles together. A chunk is either.

use super::decompress::{Decompressor, Finding, Kind};
use super::{tags::Tags, wrong_tags};
use crate::picture::fax;
use crate::picture::model::checked_len;
use crate::picture::samples::{build, get};
use crate::{failure::Attempt, memory::zeros, text};
use rlekit::{Image, Policy};
use tiff::tags::Tag;

/// The packed rows of `image`, with 16-bit samples high byte first, and the warnings about them.
pub fn read(
    file: &[u8],
    tags: &mut Tags,
    image: &Image,
    low_byte_first: bool,
    policy: Policy,
) -> Attempt<(Vec<u8>, Vec<String>)> {
    let is_planar = tags.number_or(Tag::PlanarConfiguration, 1)? == 2;
    let plane_count = if is_planar { image.channels } else { 1 };
    let plane = image.with_samples(image.channels / plane_count, image.bits);
    let layout = Layout::new(tags, plane, plane_count as usize)?;
    checked_len(&layout.chunk, file.len())?;
    // Edge tiles are decoded whole, so a narrow page of vast tiles is more work than its size shows.
    checked_len(&layout.covered(), file.len())?;
    let mut decompressor = Decompressor::new(tags, &layout.chunk, low_byte_first, policy)?;
    let by_tags = assemble(file, image, &layout, &mut decompressor, policy);
    let has_failed = !by_tags.as_ref().is_ok_and(|(_, findings)| findings.are_lossless());
    if policy == Policy::Salvage
        && has_failed
        && let Some(tagged) = decompressor.fax_options()
        && let Some(guess) = fax::guess(layout.longest(file))
    {
        // The end mark and the fill are no part of what may be wrong, and differ between strips.
        decompressor
            .set_fax_options(guess.options.with_end_mark(Some(false)).with_fill_bits(false));
        if let Ok((data, findings)) = assemble(file, image, &layout, &mut decompressor, policy)
            && findings.are_lossless()
        {
            return Ok((data, vec![wrong_tags::warning(&tagged, &guess.options)]));
        }
    }
    by_tags.map(|(data, findings)| (data, findings.warnings(layout.noun())))
}

fn assemble(
    file: &[u8],
    image: &Image,
    layout: &Layout,
    decompressor: &mut Decompressor,
    policy: Policy,
) -> Attempt<(Vec<u8>, Findings)> {
    let plane = image.with_samples(layout.chunk.channels, image.bits);
    let plane_count = image.channels / plane.channels;
    let chunk_len = layout.chunk.buffer_len().map_err(text::cause)?;
    let mut tile = zeros(if layout.is_tiled { chunk_len } else { 0 })?;

    let (mut planes, mut findings) = (Vec::new(), Findings::default());
    let (row_len, mut index) = (plane.row_len().map_err(text::cause)?, 0);
    let chunk_row_len = chunk_len / layout.chunk.height;
    for _ in 0..plane_count {
        let mut data = zeros(row_len * plane.height)?;
        for (down, band) in data.chunks_mut(row_len * layout.chunk.height).enumerate() {
            for across in 0..layout.across {
                let (src, top) = (layout.bytes(file, index), down * layout.chunk.height);
                index += 1;
                let name = || format!("{} {index}", layout.noun());
                tile.fill(0);
                let dst = if layout.is_tiled { &mut tile[..] } else { &mut *band };
                let finding = match decompressor.decode(src, dst, top) {
                    Err(cause) if policy == Policy::Salvage => Some(Finding {
                        kind: Kind::Lost,
                        words: format!("none of it decodes: {cause}"),
                    }),
                    found => found.map_err(|cause| format!("{}: {cause}", name()))?,
                };
                findings.add(finding, name);
                for (row, part) in band.chunks_mut(row_len).zip(tile.chunks(chunk_row_len)) {
                    let row = &mut row[across * chunk_row_len..];
                    let len = row.len().min(chunk_row_len);
                    row[..len].copy_from_slice(&part[..len]);
                }
            }
        }
        planes.push(data);
    }
    if findings.lost() == index as u64 {
        return Err(findings.warnings(layout.noun()).concat());
    }
    let data = match &mut planes[..] {
        [data] => std::mem::take(data),
        _ => build(image, |x, y, channel| get(&planes[channel][y * row_len..], x, image.bits))?,
    };
    Ok((data, findings))
}

struct Layout {
    is_tiled: bool,
    /// A tile, or a strip that is not the last.
    chunk: Image,
    across: usize,
    down: usize,
    offsets: Vec<usize>,
    lens: Vec<usize>,
}

impl Layout {
    fn new(tags: &mut Tags, plane: Image, planes: usize) -> Attempt<Self> {
        let (is_tiled, mut chunk) = (tags.has(Tag::TileWidth), plane);
        if is_tiled {
            (chunk.width, chunk.height) = (tags.size(Tag::TileWidth)?, tags.size(Tag::TileLength)?);
        } else if tags.has(Tag::RowsPerStrip) {
            chunk.height = tags.size(Tag::RowsPerStrip)?.min(plane.height);
        }
        let [offsets, lens] = match tags.has(Tag::TileOffsets) {
            true => [Tag::TileOffsets, Tag::TileByteCounts],
            false => [Tag::StripOffsets, Tag::StripByteCounts],
        };
        let (offsets, mut lens) = (tags.numbers(offsets)?, tags.numbers(lens)?);
        if offsets.len() == 1 && matches!(lens[..], [] | [0]) {
            // As in libtiff, a lone strip of no stated length runs to the end of the file.
            lens = vec![usize::MAX];
        }
        let (across, down) =
            (plane.width.div_ceil(chunk.width), plane.height.div_ceil(chunk.height));
        let layout = Self { is_tiled, chunk, across, down, offsets, lens };

        let needed = across.saturating_mul(down).saturating_mul(planes);
        let found = layout.offsets.len().min(layout.lens.len());
        if found < needed {
            return Err(format!(
                "it lists {}, and needs {needed}",
                text::count(found as u64, layout.noun())
            ));
        }
        if across > 1
            && !(chunk.width % 8 * (chunk.channels * chunk.bits) as usize).is_multiple_of(8)
        {
            return Err(format!(
                "its tiles are {} pixels wide, which is not whole bytes",
                chunk.width
            ));
        }
        Ok(layout)
    }

    fn noun(&self) -> &'static str {
        if self.is_tiled { "tile" } else { "strip" }
    }

    /// All the chunks of a plane together.
    fn covered(&self) -> Image {
        let Image { width, height, channels, bits, .. } = self.chunk;
        Image::new(width.saturating_mul(self.across), height.saturating_mul(self.down))
            .with_samples(channels, bits)
    }

    /// The chunk that tells most about its format.
    fn longest<'a>(&self, file: &'a [u8]) -> &'a [u8] {
        let chunks = (0..self.across * self.down).map(|index| self.bytes(file, index));
        chunks.max_by_key(|bytes| bytes.len()).unwrap_or_default()
    }

    /// As much of a chunk as the file has.
    fn bytes<'a>(&self, file: &'a [u8], index: usize) -> &'a [u8] {
        let rest = file.get(self.offsets[index]..).unwrap_or_default();
        &rest[..rest.len().min(self.lens[index])]
    }
}

/// The first finding of each kind, with the count of the later ones: a page may have thousands.
#[derive(Default)]
struct Findings(Vec<(Finding, u64)>);

impl Findings {
    fn add(&mut self, finding: Option<Finding>, name: impl Fn() -> String) {
        let Some(Finding { kind, words }) = finding else { return };
        match self.0.iter_mut().find(|(first, _)| first.kind == kind) {
            Some((_, later)) => *later += 1,
            None => self.0.push((Finding { kind, words: format!("{}: {words}", name()) }, 0)),
        }
    }

    fn are_lossless(&self) -> bool {
        !self.0.iter().any(|(first, _)| first.kind.is_loss())
    }

    fn lost(&self) -> u64 {
        self.0.iter().find(|(first, _)| first.kind == Kind::Lost).map_or(0, |(_, later)| 1 + later)
    }

    fn warnings(self, noun: &str) -> Vec<String> {
        let warning = |(first, later): (Finding, u64)| match later {
            0 => first.words,
            _ => format!(
                "{}; likewise in {}",
                first.words,
                text::count(later, &format!("more {noun}"))
            ),
        };
        self.0.into_iter().map(warning).collect()
    }
}
