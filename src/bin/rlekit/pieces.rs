//! Cuts an input into the pieces that become blocks: rows of pictures, and bytes for all else.
//!
//! The cuts depend on the data alone, not on how it arrives or on the number of threads.

use crate::failure::Result;
use crate::{pnm, source::Source};
use rlekit::{Image, frame};
use std::mem;

/// The most bytes in a piece, but for one long row. Small enough to keep several threads busy on a
/// file of a few megabytes, and large enough for block sorting to do well.
pub const PIECE_LEN: usize = 2 << 20;

#[derive(Default)]
pub struct Piece {
    pub data: Vec<u8>,
    /// Set if the data is whole rows of a picture. 16-bit samples have their high byte first.
    pub image: Option<Image>,
}

pub struct Pieces {
    next: Next,
    /// Bytes that were read with the last piece, and start the next.
    left_over: Vec<u8>,
}

#[derive(Clone, Copy)]
enum Next {
    /// Perhaps a picture: at the start, or right after another.
    Header,
    /// The rows that this picture still lacks.
    Rows(Image),
    Bytes,
}

impl Pieces {
    pub fn new(find_pictures: bool) -> Self {
        Self { next: if find_pictures { Next::Header } else { Next::Bytes }, left_over: Vec::new() }
    }

    /// Reads the next piece into `piece`, reusing its memory. Gives false at the end.
    pub fn read(&mut self, source: &mut Source, piece: &mut Piece) -> Result<bool> {
        piece.image = None;
        piece.data.clear();
        piece.data.append(&mut self.left_over);
        match mem::replace(&mut self.next, Next::Bytes) {
            Next::Header => match pnm::read_header(source, &mut piece.data)?.filter(fits_a_frame) {
                Some(image) => self.next = Next::Rows(image),
                None => source.fill(&mut piece.data, PIECE_LEN)?,
            },
            Next::Rows(image) => self.read_rows(source, image, piece)?,
            Next::Bytes => source.fill(&mut piece.data, PIECE_LEN)?,
        }
        Ok(!piece.data.is_empty())
    }

    fn read_rows(
        &mut self,
        source: &mut Source,
        mut image: Image,
        piece: &mut Piece,
    ) -> Result<()> {
        let row_len = image.row_len().map_err(|error| source.fail(error))?;
        let wanted = (PIECE_LEN / row_len).clamp(1, image.height);
        source.fill(&mut piece.data, wanted * row_len)?;
        let rows = piece.data.len() / row_len;
        if rows > 0 {
            self.left_over = piece.data.split_off(rows * row_len);
            piece.image =
                Some(Image::new(image.width, rows).with_samples(image.channels, image.bits));
        }
        if rows == wanted {
            image.height -= rows;
            self.next = if image.height == 0 { Next::Header } else { Next::Rows(image) };
        }
        Ok(())
    }
}

fn fits_a_frame(image: &Image) -> bool {
    let row = Image::new(image.width, 1).with_samples(image.channels, image.bits);
    let stored = frame::Options::new(frame::Codec::Stored);
    image.height > 0
        && row.row_len().and_then(|len| frame::work_size(len, Some(&row), &stored)).is_ok()
}
