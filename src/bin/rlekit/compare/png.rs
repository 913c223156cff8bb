//! The pixels of a PNG, as it stores them: palette indices stay indices.

use crate::pieces::{PIECE_LEN, Piece};
use rlekit::Image;
use std::io::Cursor;

/// A few kilobytes of PNG can claim far more pixels than any memory holds.
const MAX_PIXEL_BYTES: usize = 1 << 30;

pub fn starts(bytes: &[u8]) -> bool {
    bytes.starts_with(b"\x89PNG\r\n\x1A\n")
}

pub struct Picture {
    /// One row.
    row: Image,
    row_len: usize,
    pixels: Vec<u8>,
    taken: usize,
}

impl Picture {
    pub fn open(file: Vec<u8>) -> Result<Self, String> {
        let unreadable = |error| format!("cannot read the PNG: {error}");
        let mut reader = png::Decoder::new(Cursor::new(file)).read_info().map_err(unreadable)?;
        let len = reader.output_buffer_size().filter(|&len| len <= MAX_PIXEL_BYTES);
        let mut pixels = vec![0; len.ok_or("the PNG has more than 1 GiB of pixels")?];
        let frame = reader.next_frame(&mut pixels).map_err(unreadable)?;
        pixels.truncate(frame.buffer_size());
        let row = match frame.bit_depth as u32 {
            // No codec takes 2 or 4 bits as such, so the bytes that pack them count as pixels.
            2 | 4 => Image::new(frame.line_size, 1),
            bits => Image::new(frame.width as usize, 1)
                .with_samples(frame.color_type.samples() as u32, bits),
        };
        Ok(Self { row, row_len: frame.line_size, pixels, taken: 0 })
    }

    pub fn next_piece(&mut self) -> Option<Piece> {
        let piece_len = (PIECE_LEN / self.row_len).max(1) * self.row_len;
        let data = self.pixels[self.taken..].chunks(piece_len).next()?.to_vec();
        self.taken += data.len();
        let mut image = self.row;
        image.height = data.len() / self.row_len;
        Some(Piece { data, image: Some(image) })
    }
}
