//! Cuts an input into pieces, each of which becomes one block. A piece is either whole rows of a PNM
//! picture or plain bytes.
//!
//! The cuts depend on the data alone, not on how it arrives or on the number of threads.

use crate::failure::{Attempt, Result};
use crate::{pnm, source::Source, text};
use rlekit::{Image, frame};
use std::mem;

/// The most bytes in a piece, unless a single row is longer.
pub const PIECE_LEN: usize = rlekit::internals::FRAME_BLOCK_LEN;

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
    /// The reason why the input, or a picture in it, is treated as plain bytes.
    pub refusal: Option<String>,
}

#[derive(Clone, Copy)]
enum Next {
    /// A PNM header may come next: this is the start of the input, or a picture has just ended.
    Header {
        is_first: bool,
    },
    /// The rows of the current picture that are still to be read.
    Rows(Image),
    Bytes,
}

impl Pieces {
    pub fn new(find_pictures: bool) -> Self {
        let next = if find_pictures { Next::Header { is_first: true } } else { Next::Bytes };
        Self { next, left_over: Vec::new(), refusal: None }
    }

    /// Reads the next piece into `piece`, reusing its memory. Gives false at the end.
    pub fn read(&mut self, source: &mut Source, piece: &mut Piece) -> Result<bool> {
        piece.image = None;
        piece.data.clear();
        piece.data.append(&mut self.left_over);
        match mem::replace(&mut self.next, Next::Bytes) {
            Next::Header { is_first } => self.read_header(source, is_first, piece)?,
            Next::Rows(image) => self.read_rows(source, image, piece)?,
            Next::Bytes => source.fill(&mut piece.data, PIECE_LEN)?,
        }
        Ok(!piece.data.is_empty())
    }

    fn read_header(
        &mut self,
        source: &mut Source,
        is_first: bool,
        piece: &mut Piece,
    ) -> Result<()> {
        let header = source.parse(|reader| pnm::read_header(reader, &mut piece.data))?;
        match header.as_ref().map(check) {
            Some(Ok(image)) => {
                self.next = Next::Rows(image);
                return Ok(());
            }
            Some(Err(cause)) => self.refusal = Some(cause),
            None => {}
        }
        source.fill(&mut piece.data, PIECE_LEN)?;
        if header.is_none() && is_first {
            let cause = match pnm::starts(&piece.data) {
                _ if piece.data.is_empty() => "is empty",
                true => "has a PNM header that is cut or wrong",
                false => "not a binary PBM, PGM, PPM or PAM",
            };
            self.refusal = Some(cause.into());
        }
        Ok(())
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
        image.height -= rows;
        if rows == wanted {
            self.next = if image.height == 0 {
                Next::Header { is_first: false }
            } else {
                Next::Rows(image)
            };
        } else if rows == 0 {
            let lack = text::count(image.height as u64, "row");
            self.refusal = Some(format!("is a picture that lacks {lack}"));
        }
        Ok(())
    }
}

/// Returns the header's picture, or the reason why a frame's blocks cannot hold its rows.
fn check(header: &pnm::Header) -> Attempt<Image> {
    let (image, name) = (header.image, header.format.name());
    let row_len = image.row_len().unwrap_or(usize::MAX);
    let cause = if header.is_plain {
        "its pixels are written as text".into()
    } else if image.width == 0 || image.height == 0 || image.channels == 0 || image.bits == 0 {
        "it has no pixels".into()
    } else if image.width > frame::MAX_WIDTH {
        text::too_wide(image.width, frame::MAX_WIDTH)
    } else if image.channels > u8::MAX.into() {
        format!("it has {} channels, and the limit is {}", image.channels, u8::MAX)
    } else if row_len > frame::MAX_BLOCK_LEN {
        format!(
            "a row has {}, and the limit is {}",
            text::bytes(row_len),
            text::bytes(frame::MAX_BLOCK_LEN)
        )
    } else {
        return Ok(image);
    };
    Err(format!("a frame cannot hold this {name} as a picture: {cause}"))
}
