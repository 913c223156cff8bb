//! One row of a comparison: a codec of ours, or a yardstick, with its size and times so far.

use crate::{failure::Attempt, memory::resize, picture, text};
use flate2::{Compression, read::ZlibDecoder, write::ZlibEncoder};
use rlekit::internals::{Entry, Params, TABLE};
use rlekit::{Image, frame::Codec};
use std::io::{Cursor, Read, Write};
use std::time::{Duration, Instant};

/// A call on a file's first piece is repeated for this long, and its best time counts. Later pieces
/// get less and less, since many of them add up to a steady time anyway.
const ENOUGH_TIME: Duration = Duration::from_millis(5);

pub struct Score {
    coder: Coder,
    pieces: u32,
    pub len: u64,
    /// Encoding, then decoding.
    pub times: [Duration; 2],
}

#[derive(Clone, Copy)]
enum Coder {
    Ours(&'static Entry),
    /// At zlib's default level, as is PNG.
    Deflate,
    Png,
}

impl Score {
    pub fn all() -> Vec<Self> {
        let ours =
            TABLE.iter().filter(|entry| entry.codec.is_some_and(|codec| codec != Codec::Stored));
        let coders = ours.map(Coder::Ours).chain([Coder::Deflate, Coder::Png]);
        coders.map(|coder| Self { coder, pieces: 0, len: 0, times: [Duration::ZERO; 2] }).collect()
    }

    pub fn name(&self) -> &'static str {
        match self.coder {
            Coder::Ours(entry) => entry.name,
            Coder::Deflate => "deflate",
            Coder::Png => "PNG",
        }
    }

    /// Whether it is there to compare with, and not for `-c`.
    pub fn is_yardstick(&self) -> bool {
        !matches!(self.coder, Coder::Ours(_))
    }

    /// Gives false if the codec cannot take the piece.
    pub fn add(
        &mut self,
        data: &[u8],
        image: Option<Image>,
        [coded, back, work]: &mut [Vec<u8>; 3],
    ) -> Attempt<bool> {
        let [encoding, decoding] = &mut self.times;
        self.pieces = self.pieces.saturating_add(1);
        let enough = ENOUGH_TIME / self.pieces.saturating_pow(2);
        back.clear();
        resize(back, data.len())?;
        let len = match self.coder {
            Coder::Ours(entry) => {
                let params = Params { big_endian: true, ..Params::new(data.len(), image) };
                let sizes = (entry.bound)(&params)
                    .and_then(|bound| Ok((bound, (entry.work_size)(&params)?)));
                let Some((bound, work_size)) = sizes.ok().filter(|_| !entry.loses(data, &params))
                else {
                    return Ok(false);
                };
                resize(coded, bound.max(coded.len()))?;
                resize(work, work_size.max(work.len()))?;
                let len = timed(encoding, enough, || (entry.encode)(data, coded, &params, work))
                    .map_err(text::cause)?;
                timed(decoding, enough, || (entry.decode)(&coded[..len], back, &params, work))
                    .map_err(text::cause)?;
                len
            }
            Coder::Deflate => {
                timed(encoding, enough, || deflate(data, coded))
                    .and_then(|()| {
                        timed(decoding, enough, || ZlibDecoder::new(&coded[..]).read_exact(back))
                    })
                    .map_err(|error| error.to_string())?;
                coded.len()
            }
            Coder::Png => {
                let Some(Ok(header)) = image.as_ref().map(picture::png::header) else {
                    return Ok(false);
                };
                timed(encoding, enough, || {
                    coded.clear();
                    picture::png::encode(header.clone(), data, coded)
                })?;
                timed(decoding, enough, || {
                    png::Decoder::new(Cursor::new(&coded)).read_info()?.next_frame(back)
                })
                .map_err(|error| error.to_string())?;
                coded.len()
            }
        };
        self.len += len as u64;
        if back == data { Ok(true) } else { Err("the data did not come back".into()) }
    }
}

fn deflate(data: &[u8], coded: &mut Vec<u8>) -> std::io::Result<()> {
    coded.clear();
    let mut encoder = ZlibEncoder::new(coded, Compression::default());
    encoder.write_all(data)?;
    encoder.try_finish()
}

/// Adds the best time of `call` to `total`.
fn timed<T, E>(
    total: &mut Duration,
    enough: Duration,
    mut call: impl FnMut() -> Result<T, E>,
) -> Result<T, E> {
    let (first, mut best) = (Instant::now(), Duration::MAX);
    loop {
        let start = Instant::now();
        let result = call()?;
        best = best.min(start.elapsed());
        if first.elapsed() >= enough {
            *total += best.max(Duration::from_nanos(1));
            return Ok(result);
        }
    }
}
