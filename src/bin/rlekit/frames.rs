//! Writes and reads frames, a block at a time.

use crate::failure::{Attempt, Failure, Result};
use crate::pieces::{Piece, Pieces};
use crate::{choose, format::Format, memory::resize, sink::Sink, source::Source, text};
use rlekit::frame::internals::{Walk, run_in_order};
use rlekit::frame::{self, Block, START, Writer};
use rlekit::{Error, internals::Input, internals::Params};
use std::{cell::Cell, iter};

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
    // The buffers of the block that was written last, which the next block reuses.
    let spare = Cell::<(Piece, Vec<u8>)>::default();
    let mut read = || {
        let (mut piece, block) = spare.take();
        Ok(pieces.read(source, &mut piece)?.then_some((piece, block)))
    };
    run_in_order(
        threads,
        iter::from_fn(|| read().transpose()),
        |(piece, mut block), work| (choose::encode(&piece, wish, &mut block, work), piece, block),
        |(encoded, piece, mut block)| {
            let linked = encoded.and_then(|()| writer.link(&mut block).map_err(text::cause));
            linked.map_err(|cause| Failure::new(&name, cause))?;
            let height = piece.image.map_or(0, |image| image.height as u64);
            let params = Params::new(piece.data.len(), piece.image);
            rows += height;
            if picture_codec.is_some_and(|entry| entry.loses(&piece.data, &params)) {
                stored_rows += height;
            }
            sink.write(&block).map(|()| spare.set((piece, block)))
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

/// Hands each block and its verified data to `deliver`, and gives the number of frames: like gzip's
/// members, several may follow each other.
pub fn decompress(
    source: &mut Source,
    threads: usize,
    mut deliver: impl FnMut(&Block, &[u8]) -> Result<()>,
) -> Result<u64> {
    let (name, mut walk) = (source.name.clone(), Walk::default());
    let (mut blocks_read, mut blocks_decoded) = (0_u64, 0_u64);
    // The buffers of the block that was delivered last, which the next block reuses.
    let spare = Cell::<(Vec<u8>, Vec<u8>)>::default();
    let mut read = || {
        let (mut coded, data) = spare.take();
        coded.clear();
        blocks_read += 1;
        let found = walk.read_block(&mut coded, |coded, len| source.fill(coded, len))?;
        let block =
            found.map_err(|error| source.fail(explain(error, &walk, &coded, blocks_read)))?;
        Ok(block.map(|block| (block, coded, data)))
    };
    run_in_order(
        threads,
        iter::from_fn(|| read().transpose()),
        |(block, coded, mut data), work| (decode(block, &coded, &mut data, work), coded, data),
        |(decoded, coded, data)| {
            blocks_decoded += 1;
            let failure = |cause| Failure::new(&name, format!("block {blocks_decoded}: {cause}"));
            deliver(&decoded.map_err(failure)?, &data).map(|()| spare.set((coded, data)))
        },
    )?;
    Ok(walk.frames)
}

fn decode(block: Block, coded: &[u8], data: &mut Vec<u8>, work: &mut Vec<u8>) -> Attempt<Block> {
    resize(work, block.work_size.max(work.len()))?;
    resize(data, block.decoded_size)?;
    frame::decode_block(coded, data, work).map(|_| block).map_err(text::cause)
}

/// Says why `walk` could not reach block `number`. `found` is the input at which it stopped.
fn explain(error: Error, walk: &Walk, found: &[u8], number: u64) -> String {
    match error {
        _ if walk.reader.is_some() => format!("block {number}: {}", text::frame_cause(error)),
        _ if found.is_empty() => "is empty, not an rlekit frame".into(),
        Error::Corrupt => "other data follows the frame's end".into(),
        Error::NotAFrame => match Format::of_bytes(found) {
            Some(format) => format!("not an rlekit frame, but {}", format.noun()),
            None => "not an rlekit frame (a codec's bare bytes need --raw and -c)".into(),
        },
        _ => error.to_string(),
    }
}
