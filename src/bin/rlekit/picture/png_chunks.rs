//! Checks the chunks of a PNG, because the `png` crate silently skips damaged or unknown ones.

use crate::{failure::Attempt, memory};
use std::borrow::Cow;

const SIGNATURE_LEN: usize = 8;
const END: &[u8] = b"\0\0\0\0IEND\xAE\x42\x60\x82";

pub struct Chunk<'a> {
    pub name: &'a [u8; 4],
    /// As much as the file has.
    pub data: &'a [u8],
    /// Nothing if the file ends first.
    crc: Option<u32>,
}

/// The file's chunks, up to and including the first IEND.
pub fn chunks(file: &[u8]) -> impl Iterator<Item = Chunk<'_>> {
    let mut rest = file.get(SIGNATURE_LEN..).unwrap_or_default();
    std::iter::from_fn(move || {
        let (len, after) = rest.split_first_chunk()?;
        let (name, after) = after.split_first_chunk()?;
        let (data, after) = after.split_at(after.len().min(u32::from_be_bytes(*len) as usize));
        rest = after.get(4..).filter(|_| name != b"IEND").unwrap_or_default();
        Some(Chunk { name, data, crc: after.first_chunk().map(|crc| u32::from_be_bytes(*crc)) })
    })
}

impl Chunk<'_> {
    fn right_crc(&self) -> u32 {
        let mut crc = flate2::Crc::new();
        crc.update(self.name);
        crc.update(self.data);
        crc.sum()
    }

    fn is_sound(&self) -> bool {
        self.crc == Some(self.right_crc())
    }
}

/// Returns the file without its damaged ancillary chunks and with an IEND chunk, and a warning for each
/// repair.
pub fn mend(file: &[u8]) -> Attempt<(Cow<'_, [u8]>, Vec<String>)> {
    let has_end = chunks(file).any(|chunk| chunk.name == b"IEND" && chunk.is_sound());
    if has_end && chunks(file).all(|chunk| chunk.is_sound()) {
        return Ok((file.into(), Vec::new()));
    }
    let (mut mended, mut damaged) = (file[..file.len().min(SIGNATURE_LEN)].to_vec(), Vec::new());
    for chunk in chunks(file).filter(|chunk| chunk.name != b"IEND") {
        let name = chunk.name.escape_ascii();
        // Whether the pixels of a cut file are all there shows when they are decoded.
        if chunk.is_sound() || (chunk.crc.is_none() && chunk.name == b"IDAT") {
            let [len, crc] = [chunk.data.len() as u32, chunk.right_crc()].map(u32::to_be_bytes);
            for part in [&len, chunk.name, chunk.data, &crc] {
                memory::append(&mut mended, part)?;
            }
        } else if chunk.crc.is_some() && matches!(chunk.name, b"IHDR" | b"PLTE" | b"IDAT") {
            return Err(format!("its {name} chunk has a wrong CRC"));
        } else if damaged.len() < 10 {
            damaged.push(format!("its {name} chunk is cut or has a wrong CRC, and is left out"));
        }
    }
    memory::append(&mut mended, END)?;
    damaged.extend((!has_end).then(|| "it has no sound IEND chunk, and may be cut".into()));
    Ok((mended.into(), damaged))
}
