//! Decodes a page's strips or tiles, and assembles them into rows.
//!
//! If that leaves damage, two retries follow, as far as the policy allows. The first assumes that the
//! byte counts are too small, and the second that the tags name the wrong fax format.

use super::decompress::{Decompressor, Finding, Kind};
use super::{index::Page, layout::Layout, wrong_tags};
use crate::picture::fax;
use crate::picture::model::checked_len;
use crate::picture::samples::{build, get};
use crate::{failure::Attempt, memory::zeros, text};
use rlekit::{Image, Policy};

pub struct Samples {
    /// Packed rows, with 16-bit samples high byte first.
    pub data: Vec<u8>,
    pub repairs: Vec<String>,
    /// Whether pixels are missing or wrong.
    pub is_damaged: bool,
}

pub fn read(page: &Page, policy: Policy) -> Attempt<Samples> {
    let (image, layout) = (&page.form.image, Layout::new(&page.tags, &page.form)?);
    checked_len(&layout.covered(), page.tags.file.bytes.len())?;
    let Image { width, channels, bits, .. } = layout.chunk;
    if layout.across > 1 && !(width % 8 * (channels * bits) as usize).is_multiple_of(8) {
        return Err(format!("its tiles are {width} pixels wide, which is not whole bytes"));
    }
    let mut decompressor = Decompressor::new(page, &layout.chunk, policy)?;
    let stated = |index| layout.bytes(index, page.marks);
    let mut by_tags = assemble(image, &layout, &stated, &mut decompressor, policy);
    by_tags.iter_mut().for_each(|samples| samples.repairs.extend(layout.repair()));
    let is_whole = |samples: &Samples| !samples.is_damaged;
    if by_tags.as_ref().is_ok_and(is_whole) || policy == Policy::Strict {
        return by_tags;
    }

    let room = |index| layout.room(index, page.marks);
    if (0..layout.count).any(|index| room(index).len() > stated(index).len())
        && let Ok(mut samples) = assemble(image, &layout, &room, &mut decompressor, policy)
        && is_whole(&samples)
    {
        let noun = layout.noun();
        samples.repairs.push(format!("a {noun}'s byte count is too small, and is read past"));
        return Ok(samples);
    }
    // Guess the fax format from the longest chunk, which gives the most evidence.
    if policy == Policy::Salvage
        && let Some(tagged) = decompressor.fax_options()
        && let Some(longest) = (0..layout.count).map(stated).max_by_key(|bytes| bytes.len())
        && let Some(guess) = fax::guess(longest)
    {
        // Ignore the guessed end mark and fill bits: they differ between strips, and are not what the
        // tags can get wrong.
        decompressor
            .set_fax_options(guess.options.with_end_mark(Some(false)).with_fill_bits(false));
        if let Ok(samples) = assemble(image, &layout, &stated, &mut decompressor, policy)
            && is_whole(&samples)
        {
            let repairs = vec![wrong_tags::warning(&tagged, &guess.options)];
            return Ok(Samples { repairs, ..samples });
        }
    }
    by_tags
}

fn assemble<'a>(
    image: &Image,
    layout: &Layout,
    bytes: &dyn Fn(usize) -> &'a [u8],
    decompressor: &mut Decompressor,
    policy: Policy,
) -> Attempt<Samples> {
    let plane = image.with_samples(layout.chunk.channels, image.bits);
    let chunk_len = layout.chunk.buffer_len().map_err(text::cause)?;
    let mut tile = zeros(if layout.is_tiled { chunk_len } else { 0 })?;

    let (mut planes, mut findings) = (Vec::new(), Findings::default());
    let (row_len, mut index) = (plane.row_len().map_err(text::cause)?, 0);
    let chunk_row_len = chunk_len / layout.chunk.height;
    for _ in 0..layout.planes {
        let mut data = zeros(row_len * plane.height)?;
        for (down, band) in
            data.chunks_mut(row_len * layout.chunk.height.min(plane.height)).enumerate()
        {
            for across in 0..layout.across {
                let (src, top) = (bytes(index), down * layout.chunk.height);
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
    let is_damaged = !findings.are_lossless();
    Ok(Samples { data, repairs: findings.warnings(layout.noun()), is_damaged })
}

/// The first finding of each kind, and how many more of that kind followed. A page may have thousands,
/// too many to print.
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
