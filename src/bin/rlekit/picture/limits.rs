//! Limits that keep the work spent on a file in proportion to its length.

use crate::{failure::Attempt, text};

const MAX_PAGES: usize = 1_000_000;

/// Several parts of a TIFF may point to the same bytes, so a small file could be read very many times.
/// The total read is limited to this many bytes, plus [`READ_RATIO`] times the file's length.
const FREE_READING: usize = 4 << 20;
const READ_RATIO: usize = 8;

/// The decoded size of all pages is limited in the same way. For comparison, a blank A3 fax at 600 dpi
/// decodes to about 6,000 times its length.
const FREE_PIXELS: u64 = 4 << 30;
const PIXEL_RATIO: u64 = 16_384;

pub fn check_pages(count: usize) -> Attempt<()> {
    if count <= MAX_PAGES {
        return Ok(());
    }
    Err(format!("it has more than {}, which is the limit", text::count(MAX_PAGES as u64, "page")))
}

/// How many more bytes may be read from a file, and how many more bytes of pixels may be decoded.
pub struct Budget {
    reading: usize,
    pixels: u64,
}

impl Budget {
    pub fn new(file_len: usize) -> Self {
        Self {
            reading: file_len.saturating_mul(READ_RATIO).saturating_add(FREE_READING),
            pixels: (file_len as u64).saturating_mul(PIXEL_RATIO).saturating_add(FREE_PIXELS),
        }
    }

    pub fn read(&mut self, len: usize) -> Attempt<()> {
        self.reading = self.reading.checked_sub(len).ok_or_else(|| {
            format!("its pages or strips share their bytes past the limit of {READ_RATIO} times its length")
        })?;
        Ok(())
    }

    pub fn decode(&mut self, len: usize) -> Attempt<()> {
        self.pixels = self.pixels.checked_sub(len as u64).ok_or_else(|| {
            let free = FREE_PIXELS >> 30;
            format!("its pages pass the limit of {free} GiB and {PIXEL_RATIO} times its length")
        })?;
        Ok(())
    }
}
