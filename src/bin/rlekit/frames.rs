//! Writes and reads frames, a block at a time.

use crate::failure::{Attempt, Failure, Result};
use crate::pieces::{Piece, Pieces};
use crate::{choose, format::Format, memory::resize, ordered, sink::Sink, source::Source, text};
use rlekit::frame::{self, Block, HEADER_LEN, MAX_BLOCK_LEN, Reader, START, Writer};
use rlekit::internals::{Input, Params};

pub fn compress(
    source: &mut Source,
    sink: &mut Sink,
    wish: choose::Wish,
    threads: usize,
) -> Result<()> {
    let codec = wish.codec;
    let picture_codec = codec.filter(|entry| entry.input != Input::Bytes);
    let mut pieces = Pieces::new(codec.is_none() || picture_codec.is_some());
    let (name, mut writer) = (source.name.clone(), Writer::new());
    let (mut rows, mut stored_rows) = (0, 0);
    sink.write(&START)?;
    ordered::run(
        threads,
        |(piece, _): &mut (Piece, Vec<u8>)| pieces.read(source, piece),
        |(piece, block), work| choose::encode(piece, wish, block, work),
        |(piece, block), encoded| {
            let linked = encoded.and_then(|()| writer.link(block).map_err(text::cause));
            linked.map_err(|cause| Failure::new(&name, cause))?;
            let height = piece.image.map_or(0, |image| image.height as u64);
            let params = Params::new(piece.data.len(), piece.image);
            rows += height;
            if picture_codec.is_some_and(|entry| entry.loses(&piece.data, &params)) {
                stored_rows += height;
            }
            sink.write(block)
        },
    )?;
    match (picture_codec, pieces.refusal) {
        (Some(entry), Some(cause)) => {
            source.warn(format!("{cause}, so coded as bytes instead of with {}", entry.name));
        }
        (None, Some(cause)) => source.detail(format!("{cause}, so coded as bytes")),
        _ => {}
    }
    if let Some(entry) = picture_codec.filter(|_| stored_rows > 0) {
        let (lost, remedy) = match entry.is_fax() {
            true => (
                "the bits that pad its rows, some of which are set",
                "`rlekit convert` clears them",
            ),
            false => ("pixels above 15", "bmp-rle8 keeps them"),
        };
        let (name, rows) = (entry.name, text::count(rows, "row"));
        source.warn(format!(
            "{name} cannot keep {lost}, so {} of {rows} are stored uncompressed; {remedy}",
            indicatif::HumanCount(stored_rows)
        ));
    }
    sink.write(&writer.finish())
}

#[derive(Default)]
struct Job {
    /// Counted from 1 through all frames.
    number: u64,
    block: Option<Block>,
    coded: Vec<u8>,
    data: Vec<u8>,
}

/// Hands each block and its verified data to `deliver`, and counts the frames: like gzip's
/// members, several may follow each other.
pub fn decompress(
    source: &mut Source,
    threads: usize,
    mut deliver: impl FnMut(&Block, &[u8]) -> Result<()>,
) -> Result<u64> {
    let name = source.name.clone();
    let mut blocks = Blocks { source, reader: None, frames: 0, count: 0 };
    ordered::run(
        threads,
        |job| blocks.read(job),
        decode,
        |job, decoded| {
            let block = decoded
                .map_err(|cause| Failure::new(&name, format!("block {}: {cause}", job.number)))?;
            deliver(&block, &job.data)
        },
    )?;
    Ok(blocks.frames)
}

fn decode(job: &mut Job, work: &mut Vec<u8>) -> Attempt<Block> {
    let block = job.block.ok_or("no header")?;
    resize(work, block.work_size.max(work.len()))?;
    resize(&mut job.data, block.decoded_size)?;
    frame::decode_block(&job.coded, &mut job.data, work).map(|_| block).map_err(text::cause)
}

struct Blocks<'a> {
    source: &'a mut Source,
    /// Set inside a frame.
    reader: Option<Reader>,
    frames: u64,
    count: u64,
}

impl Blocks<'_> {
    /// Reads the next block, passing over starts and ends. Gives false after the last frame.
    fn read(&mut self, job: &mut Job) -> Result<bool> {
        loop {
            job.coded.clear();
            let Some(reader) = &mut self.reader else {
                self.source.fill(&mut job.coded, START.len())?;
                if job.coded.is_empty() && self.frames > 0 {
                    return Ok(false);
                }
                self.start_frame(&job.coded)?;
                continue;
            };
            self.source.fill(&mut job.coded, HEADER_LEN)?;
            let number = self.count + 1;
            job.block = reader.next_block(&job.coded).map_err(|error| {
                self.source.fail(format!("block {number}: {}", text::frame_cause(error)))
            })?;
            if let Some(block) = job.block {
                (self.count, job.number) = (number, number);
                return self.source.fill(&mut job.coded, block.len).map(|()| true);
            }
            self.reader = None;
        }
    }

    fn start_frame(&mut self, start: &[u8]) -> Result<()> {
        self.reader = Some(Reader::new(start, MAX_BLOCK_LEN).map_err(|error| match error {
            _ if start.is_empty() => self.source.fail("is empty, not an rlekit frame"),
            rlekit::Error::NotAFrame if self.frames > 0 => {
                self.source.fail("other data follows the frame's end")
            }
            rlekit::Error::NotAFrame => self.source.fail(match Format::of_bytes(start) {
                Some(format) => format!("not an rlekit frame, but {}", format.noun()),
                None => "not an rlekit frame (a codec's bare bytes need --raw and -c)".into(),
            }),
            _ => self.source.fail(error),
        })?);
        self.frames += 1;
        Ok(())
    }
}
