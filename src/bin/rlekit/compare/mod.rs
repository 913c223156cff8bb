//! `rlekit compare`: the size and speed of each codec on the user's data.
//!
//! The data is cut into the pieces that a frame would have, and each codec gets each piece on one
//! thread. The sizes are the codecs' bare bytes. Of a picture, only the pixels count.

mod png;
mod print;

pub use print::Printer;

use crate::failure::{Result, resize};
use crate::pieces::{Piece, Pieces};
use crate::{source::Source, text};
use rlekit::Image;
use rlekit::frame::Codec;
use rlekit::internals::{Entry, Params, TABLE};
use std::path::Path;
use std::time::{Duration, Instant};

/// A call that is quicker than this is repeated, and its best time counts.
const ENOUGH_TIME: Duration = Duration::from_millis(5);

pub struct Comparison {
    name: String,
    /// The first picture, with the rows of all.
    image: Option<Image>,
    len: u64,
    scores: Vec<Score>,
}

struct Score {
    entry: &'static Entry,
    len: u64,
    /// Encoding, then decoding.
    times: [Duration; 2],
}

pub fn measure(path: &Path) -> Result<Comparison> {
    let mut source = Source::open(path)?;
    let (mut pixels, mut bytes) = (Comparison::new(&source.name), Comparison::new(&source.name));
    if png::starts(source.peek()?) {
        let mut picture =
            png::Picture::open(source.read_all()?).map_err(|cause| source.fail(cause))?;
        while let Some(piece) = picture.next_piece() {
            pixels.add(&piece).map_err(|cause| source.fail(cause))?;
        }
        return Ok(pixels);
    }
    let (mut pieces, mut piece) = (Pieces::new(true), Piece::default());
    while pieces.read(&mut source, &mut piece)? {
        match piece.image {
            Some(_) => pixels.add(&piece),
            None if pixels.len == 0 => bytes.add(&piece),
            None => Ok(()),
        }
        .map_err(|cause| source.fail(cause))?;
    }
    match (pixels.len, bytes.len) {
        (0, 0) => Err(source.fail("is empty")),
        (0, _) => Ok(bytes),
        _ => Ok(pixels),
    }
}

impl Comparison {
    fn new(name: &str) -> Self {
        let compressors =
            TABLE.iter().filter(|entry| entry.codec.is_some_and(|codec| codec != Codec::Stored));
        let scores =
            compressors.map(|entry| Score { entry, len: 0, times: [Duration::ZERO; 2] }).collect();
        Self { name: name.into(), image: None, len: 0, scores }
    }

    /// Runs each codec on the piece, and drops those that do not apply to it.
    fn add(&mut self, piece: &Piece) -> std::result::Result<(), String> {
        self.len += piece.data.len() as u64;
        match (&mut self.image, piece.image) {
            (Some(image), Some(rows)) => image.height += rows.height,
            _ => self.image = piece.image,
        }
        let (mut buffers, mut scores) = (Default::default(), Vec::new());
        for mut score in self.scores.drain(..) {
            if score
                .add(piece, &mut buffers)
                .map_err(|cause| format!("{}: {cause}", score.entry.name))?
            {
                scores.push(score);
            }
        }
        self.scores = scores;
        Ok(())
    }
}

impl Score {
    /// Gives false if the codec cannot take the piece.
    fn add(
        &mut self,
        piece: &Piece,
        [coded, back, work]: &mut [Vec<u8>; 3],
    ) -> std::result::Result<bool, String> {
        let (entry, data) = (self.entry, &piece.data[..]);
        let params = Params { big_endian: true, ..Params::new(data.len(), piece.image) };
        let (Ok(bound), Ok(work_size)) = ((entry.bound)(&params), (entry.work_size)(&params))
        else {
            return Ok(false);
        };
        if entry.loses(data, &params) {
            return Ok(false);
        }
        resize(coded, bound)?;
        resize(back, data.len())?;
        resize(work, work_size)?;
        let len = timed(&mut self.times[0], || (entry.encode)(data, coded, &params, work))
            .map_err(text::cause)?;
        back.fill(0);
        timed(&mut self.times[1], || (entry.decode)(&coded[..len], back, &params, work))
            .map_err(text::cause)?;
        self.len += len as u64;
        if back == data { Ok(true) } else { Err("the data did not come back".into()) }
    }
}

/// Adds the best time of `call` to `total`.
fn timed<T>(
    total: &mut Duration,
    mut call: impl FnMut() -> rlekit::Result<T>,
) -> rlekit::Result<T> {
    let (first, mut best) = (Instant::now(), Duration::MAX);
    loop {
        let start = Instant::now();
        let result = call()?;
        best = best.min(start.elapsed());
        if first.elapsed() >= ENOUGH_TIME {
            *total += best.max(Duration::from_nanos(1));
            return Ok(result);
        }
    }
}
