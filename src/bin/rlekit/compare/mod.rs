//! `rlekit compare`: the size and speed of each codec on the user's data.
//!
//! The data is cut into the pieces that a frame would have, and each codec gets each piece on one
//! thread. The sizes are the codecs' bare bytes. Of a picture, only the pixels count.

mod print;
mod score;

pub use print::Printer;

use crate::failure::{Attempt, Result};
use crate::format::{Format, HEAD_LEN};
use crate::picture::{PictureFile, is_readable};
use crate::pieces::{PIECE_LEN, Piece, Pieces};
use crate::source::Source;
use rlekit::{Image, Policy};
use score::Score;
use std::{io::Cursor, path::Path};

/// A PNM's headers are taken to be no longer than this.
const HEADERS_LEN: u64 = 4096;

pub struct Comparison {
    name: String,
    file_len: u64,
    /// The first picture, with the rows of all.
    image: Option<Image>,
    /// The bytes that were coded.
    len: u64,
    /// Whether `compress` codes other data than this, since it must give the file back.
    compress_differs: bool,
    scores: Vec<Score>,
    /// Kept from piece to piece: clearing a codec's work memory takes longer than coding a tiny page.
    buffers: [Vec<u8>; 3],
}

pub fn measure(path: &Path) -> Result<Comparison> {
    let mut source = Source::open(path)?;
    let head = source.head(HEAD_LEN)?;
    let is_binary_pnm = matches!(head[..], [b'P', b'4'..=b'7', ..]);
    let Some(format) = is_readable(&head, path).filter(|_| !is_binary_pnm) else {
        return as_compress_does(&mut source);
    };
    let bytes = source.read_all()?;
    let mut comparison = Comparison::new(&source.name);
    (comparison.file_len, comparison.compress_differs) = (bytes.len() as u64, true);
    match comparison.add_pages(&bytes, path, &source) {
        Ok(()) => Ok(comparison),
        Err(cause) if format == Format::Png => Err(source.fail(cause)),
        // These formats have variants that we do not read, and marks that other data has by chance.
        Err(cause) => {
            source.warn(format!("{cause}; comparing its bytes instead"));
            as_compress_does(&mut source.with_data(Cursor::new(bytes)))
        }
    }
}

/// Takes the pixels of a binary PNM or else the bytes, a piece at a time.
fn as_compress_does(source: &mut Source) -> Result<Comparison> {
    let (mut pixels, mut bytes) = (Comparison::new(&source.name), Comparison::new(&source.name));
    let (mut pieces, mut piece, mut file_len) = (Pieces::new(true), Piece::default(), 0);
    while pieces.read(source, &mut piece)? {
        file_len += piece.data.len() as u64;
        match piece.image {
            Some(_) => pixels.add(&piece.data, piece.image),
            None if pixels.len == 0 => bytes.add(&piece.data, None),
            None => Ok(()),
        }
        .map_err(|cause| source.fail(cause))?;
    }
    let comparison = if pixels.len > 0 { pixels } else { bytes };
    match file_len {
        0 => Err(source.fail("is empty")),
        _ => Ok(Comparison {
            file_len,
            compress_differs: file_len - comparison.len > HEADERS_LEN,
            ..comparison
        }),
    }
}

impl Comparison {
    fn new(name: &str) -> Self {
        let (name, scores) = (name.into(), Score::all());
        Self {
            name,
            file_len: 0,
            image: None,
            len: 0,
            compress_differs: false,
            scores,
            buffers: Default::default(),
        }
    }

    fn add_pages(&mut self, bytes: &[u8], path: &Path, source: &Source) -> Attempt<()> {
        let file = PictureFile::open(bytes, path)?;
        let pages = file.pages(false)?;
        pages.repair(Policy::Repair)?.into_iter().for_each(|repair| source.warn(repair));
        source.count_pages(pages.len());
        for index in 0..pages.len() {
            let picture = pages
                .read(index, Policy::Repair)
                .map_err(|cause| pages.unreadable(index, &cause))?;
            for warning in picture.repairs.iter().chain(&picture.warnings) {
                source.warn(format!("{}{warning}", pages.place(index)));
            }
            let (row_len, mut image) = (picture.row_len(), picture.image);
            for rows in picture.data.chunks((PIECE_LEN / row_len).max(1) * row_len) {
                image.height = rows.len() / row_len;
                self.add(rows, Some(image))?;
            }
            source.finish_page();
        }
        Ok(())
    }

    /// Runs each codec on the piece, and drops those that do not apply to it.
    fn add(&mut self, data: &[u8], rows: Option<Image>) -> Attempt<()> {
        self.len += data.len() as u64;
        match (&mut self.image, rows) {
            (Some(image), Some(rows)) => image.height += rows.height,
            _ => self.image = rows,
        }
        let mut scores = Vec::new();
        for mut score in self.scores.drain(..) {
            let applies = score.add(data, rows, &mut self.buffers);
            if applies.map_err(|cause| format!("{}: {cause}", score.name()))? {
                scores.push(score);
            }
        }
        self.scores = scores;
        Ok(())
    }
}
