//! Adds up the blocks of a frame, and lists its pictures.

use crate::{failure::Result, frames, source::Source, text};
use indicatif::HumanCount;
use rlekit::frame::{Block, HEADER_LEN, START};
use rlekit::{Image, internals::Entry};
use std::collections::BTreeMap;

/// A file of many pictures lists only its first ones.
const PICTURES_SHOWN: usize = 8;

#[derive(Default)]
struct Summary {
    /// Blocks, their bytes in the frame, and their decoded bytes.
    by_codec: BTreeMap<&'static str, [u64; 3]>,
    pictures: Vec<Image>,
    picture_count: u64,
    /// The width, channels and bits of the last block, if it was a picture.
    last_row: Option<(usize, u32, u32)>,
}

pub fn describe(mut source: Source, threads: usize) -> Result<()> {
    let mut summary = Summary::default();
    let frames = frames::decompress(&mut source, threads, |block, _| {
        summary.add(block);
        Ok(())
    })?;
    let report = summary.render(&text::escape(&source.name), frames);
    drop(source);
    text::print(&report)
}

impl Summary {
    fn add(&mut self, block: &Block) {
        let [blocks, len, decoded_size] =
            self.by_codec.entry(Entry::of(block.codec).name).or_default();
        *blocks += 1;
        *len += block.len as u64;
        *decoded_size += block.decoded_size as u64;
        let row = block.image.map(|image| (image.width, image.channels, image.bits));
        if let Some(image) = block.image {
            let continues = row == self.last_row;
            self.picture_count += u64::from(!continues);
            if self.picture_count <= PICTURES_SHOWN as u64 {
                match self.pictures.last_mut().filter(|_| continues) {
                    Some(picture) => picture.height = picture.height.saturating_add(image.height),
                    None => self.pictures.push(image),
                }
            }
        }
        self.last_row = row;
    }

    fn render(&self, name: &str, frames: u64) -> String {
        let mut total = [0, 1, 2].map(|i| self.by_codec.values().map(|sums| sums[i]).sum::<u64>());
        total[1] += frames * (START.len() + HEADER_LEN) as u64;
        let row = |(name, &[blocks, len, decoded_size]): (&&str, &[u64; 3])| {
            let numbers = [blocks, len, decoded_size].map(|number| HumanCount(number).to_string());
            [&[name.to_string()], &numbers[..], &[text::percent(len, decoded_size)]].concat()
        };
        let mut rows =
            vec![["codec", "blocks", "compressed", "original", "ratio"].map(String::from).to_vec()];
        rows.extend(self.by_codec.iter().chain([(&"total", &total)]).map(row));

        let version = START[START.len() - 1];
        let mut report = format!(
            "{name}: {}, format version {version}, checksums OK\n",
            text::count(frames, "frame")
        );
        for picture in &self.pictures {
            report += &format!("  picture: {}\n", text::shape(picture));
        }
        if self.picture_count > PICTURES_SHOWN as u64 {
            report += &format!("  {} in all\n", text::count(self.picture_count, "picture"));
        }
        report + &text::table(&rows, &[0])
    }
}
