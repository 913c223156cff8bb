//! Decodes a Deflate strip or tile, and reads on to the checksum that follows its pixels.

use super::decompress::{Finding, Kind};
use crate::{failure::Attempt, picture::stream, text};
use flate2::{Decompress, DecompressError, FlushDecompress, Status};
use rlekit::{Image, Policy};

/// Some writers pad the last strip to full height, so a stream may hold more than its pixels. Decoding
/// gives up on reaching the checksum after this many times a chunk's size.
const MAX_PADDING: usize = 16;
const PADDING_STEP: usize = 1024;

/// Decodes `src` into `dst`. `chunk` is the shape of the page's largest strip or tile.
pub fn inflate(
    inflater: &mut Decompress,
    src: &[u8],
    dst: &mut [u8],
    chunk: &Image,
    policy: Policy,
) -> Attempt<Option<Finding>> {
    let most = chunk.buffer_len().map_err(text::cause)?.saturating_mul(MAX_PADDING) + PADDING_STEP;
    let has_ended = run(inflater, src, dst, most);
    let len = inflater.total_out() as usize;
    let (kind, words) = match has_ended {
        Ok(_) if len < dst.len() => {
            let words = stream::shortfall(len, dst.len(), policy)?;
            return Ok(words.map(|words| Finding { kind: Kind::Short, words }));
        }
        Ok(true) => return Ok(None),
        Ok(false) if len == dst.len() => {
            (Kind::Unchecked, "its deflate stream ends before its checksum, so pixels may be wrong")
        }
        Ok(false) if len > most => (
            Kind::Unchecked,
            "its deflate stream holds far more than its pixels, which may be wrong",
        ),
        _ if policy == Policy::Salvage => {
            (Kind::Short, "its deflate stream is damaged, and so are its pixels")
        }
        _ => return Err(text::with_salvage_advice("its deflate stream is damaged", policy)),
    };
    Ok(Some(Finding { kind, words: words.into() }))
}

/// Gives true if the stream ends, with the right checksum, within about `most` bytes.
fn run(
    inflater: &mut Decompress,
    src: &[u8],
    dst: &mut [u8],
    most: usize,
) -> Result<bool, DecompressError> {
    inflater.reset(true);
    let mut padding = [0; PADDING_STEP];
    loop {
        let (used, len) = (inflater.total_in() as usize, inflater.total_out() as usize);
        let room = if len < dst.len() { &mut dst[len..] } else { &mut padding[..] };
        if inflater.decompress(&src[used..], room, FlushDecompress::None)? == Status::StreamEnd {
            return Ok(true);
        }
        let is_stuck = (used as u64, len as u64) == (inflater.total_in(), inflater.total_out());
        if is_stuck || len > most {
            return Ok(false);
        }
    }
}
