//! Encodes a piece of the input as a block, and chooses the codec if the user named none.

use crate::{failure::Attempt, memory::resize, pieces::Piece, text};
use rlekit::frame::{self, Codec, Options};
use rlekit::internals::{Entry, Input, Params};
use rlekit::{Image, mespotine};

/// If Mespotine shrinks the data by this factor, block sorting is not tried, because it is far slower.
const RUNS_SUFFICE: usize = 64;
/// The number and the length of the slices that are sorted as a trial. The whole piece is sorted only
/// if the trial shrinks them.
const SAMPLE: (usize, usize) = (8, 4096);

/// The user's options for encoding blocks.
#[derive(Clone, Copy)]
pub struct Wish {
    pub codec: Option<&'static Entry>,
    pub raster_v1: bool,
}

/// Encodes `piece` into `block`. If the user named a picture codec but the piece is plain bytes, such
/// as a picture's header, the codec is chosen as if none had been named.
pub fn encode(piece: &Piece, wish: Wish, block: &mut Vec<u8>, work: &mut Vec<u8>) -> Attempt<()> {
    let (data, image) = (&piece.data[..], piece.image.as_ref());
    let encode_as = |codec, data, image, block: &mut _, work: &mut _| {
        encode_with(
            Options::new(codec).with_raster_version_1(wish.raster_v1),
            data,
            image,
            block,
            work,
        )
    };
    if let Some(entry) = wish.codec.filter(|entry| entry.input == Input::Bytes || image.is_some()) {
        return encode_as(entry.codec.unwrap_or_default(), data, image, block, work);
    }
    let raster_takes_it =
        (Entry::of(Codec::Raster).bound)(&Params::new(data.len(), piece.image)).is_ok();
    match image {
        // Try both: G4 is smaller on scans, and raster is smaller on dithered pictures.
        Some(Image { bits: 1, .. }) => {
            let mut other = Vec::new();
            encode_as(Codec::G4, data, image, block, work)?;
            encode_as(Codec::Raster, data, image, &mut other, work)?;
            if other.len() < block.len() {
                *block = other;
            }
            Ok(())
        }
        _ if raster_takes_it => encode_as(Codec::Raster, data, image, block, work),
        _ => encode_as(codec_for_bytes(data, block, work)?, data, image, block, work),
    }
}

fn codec_for_bytes(data: &[u8], scratch: &mut Vec<u8>, work: &mut Vec<u8>) -> Attempt<Codec> {
    let (slices, slice_len) = SAMPLE;
    if data.len() < 4 * slices * slice_len {
        return Ok(Codec::Blocksort);
    }
    if mespotine::encoded_size(data) <= data.len() / RUNS_SUFFICE {
        return Ok(Codec::Mespotine);
    }
    let sample: Vec<u8> = data
        .chunks_exact(data.len() / slices)
        .flat_map(|part| &part[..slice_len])
        .copied()
        .collect();
    encode_with(Options::new(Codec::Blocksort), &sample, None, scratch, work)?;
    Ok(if scratch.len() < sample.len() { Codec::Blocksort } else { Codec::Mespotine })
}

fn encode_with(
    options: Options,
    data: &[u8],
    image: Option<&Image>,
    block: &mut Vec<u8>,
    work: &mut Vec<u8>,
) -> Attempt<()> {
    let (codec, options) = (options.codec, options.with_big_endian(true));
    let refusal =
        |error| text::refusal(Entry::of(codec), &Params::new(data.len(), image.copied()), error);
    let work_size = frame::work_size(data.len(), image, &options).map_err(refusal)?;
    resize(work, work_size.max(work.len()))?;
    resize(block, frame::block_bound(data.len()).map_err(refusal)?)?;
    let len = frame::encode_block(data, block, image, &options, work).map_err(refusal)?;
    block.truncate(len);
    Ok(())
}
