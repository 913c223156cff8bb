//! Vertical RLE (Sven Fiergolla and Petra Wolf, 2021).
//!
//! The encoder has four stages, and [`Options`] can skip any of them. For the input `abraca`:
//!
//! 1. [`bwts`] sorts the bytes so that equal ones come together: `acraab`.
//! 2. [`remap`] gives frequent bytes small values: `00 02 03 00 00 01`.
//! 3. [`planes`] groups the bits by position, top bits first: 37 zeros, then `11000 001001`.
//! 4. Binary RLE counts the alternating runs of zeros and ones: 37, 2, 5, 1, 2, 1.
//!
//! The counts are written with Huffman codes, or with a fixed width for each plane. A stream starts
//! with its options and its decoded size. Input that does not shrink is stored uncompressed.
//! `docs/formats/vertical.md` specifies the format.
//!
//! ```
//! use rlekit::vertical::{self, Options};
//!
//! let text = b"abraca".repeat(100);
//! let mut work = vec![0; vertical::work_size(text.len())?];
//! let mut stream = vec![0; vertical::bound(text.len())?];
//! let len = vertical::encode(&text, &mut stream, &Options::default(), &mut work)?;
//! let mut restored = vec![0; vertical::decoded_size(&stream[..len])?];
//! vertical::decode(&stream[..len], &mut restored, &mut work)?;
//! assert_eq!(restored, text);
//! # Ok::<(), rlekit::Error>(())
//! ```

mod counts;
mod header;

pub use header::Options;

use crate::entropy::huffman;
use crate::transform::{bwts, planes, remap};
use crate::work::{Work, size_for};
use crate::{Error, Result};
use header::Header;

/// The longest input, 256 MiB. Longer input fails with [`Error::Limit`].
pub const MAX_LEN: usize = bwts::MAX_LEN;

/// Returns an output size that is always enough to [`encode`] `len` bytes: at most `len + 6`.
pub fn bound(len: usize) -> Result<usize> {
    if len <= MAX_LEN { Ok(header::stored_len(len)) } else { Err(Error::Limit) }
}

/// Returns the workspace size for encoding `len` bytes with any options, or for decoding to `len`
/// bytes. It is at most `7 * len` plus 160 KiB.
pub fn work_size(len: usize) -> Result<usize> {
    let sorting = bwts::work_size(len)?;
    Ok(size_for::<u8>(len) + sorting.max(size_for::<u8>(len) + counts::WORK_SIZE))
}

/// Encodes `src`, and returns the number of bytes written.
pub fn encode(src: &[u8], dst: &mut [u8], options: &Options, work: &mut [u8]) -> Result<usize> {
    options.check()?;
    let work = Work::new(work, work_size(src.len())?)?;
    let shorter = dst.len().min(header::stored_len(src.len()) - 1);
    match encode_stages(src, &mut dst[..shorter], options, work) {
        Err(Error::DstTooSmall) => header::store(src, dst),
        result => result,
    }
}

/// Decodes one whole stream, and returns the number of bytes written. `work` must have the
/// [`work_size`] of the decoded length.
///
/// There is no checksum, so a damaged stream that is still valid decodes to the wrong bytes.
pub fn decode(src: &[u8], dst: &mut [u8], work: &mut [u8]) -> Result<usize> {
    let (Header { len, options }, body) = Header::read(src)?;
    let dst = dst.get_mut(..len).ok_or(Error::DstTooSmall)?;
    let work = Work::new(work, work_size(len)?)?;
    match options {
        Some(options) => decode_stages(body, dst, &options, work)?,
        None => dst.copy_from_slice(body),
    }
    Ok(len)
}

/// Returns the decoded size from the stream's header. It is at most [`MAX_LEN`].
pub fn decoded_size(src: &[u8]) -> Result<usize> {
    Ok(Header::read(src)?.0.len)
}

crate::vec::vec_verbs!(sorted);

fn encode_stages(src: &[u8], dst: &mut [u8], options: &Options, mut work: Work) -> Result<usize> {
    let mut at = header::write(src.len(), options, dst)?;
    let mut data = work.take(src.len())?;
    if options.skip_bwts {
        data.copy_from_slice(src);
    } else {
        bwts::encode(src, data, work.rest())?;
    }
    if !options.skip_remap {
        let mut table = [0; 256];
        let used = remap::encode_in_place(data, &mut table);
        at += header::write_values(&table[..used], &mut dst[at..])?;
    }
    if !options.skip_planes {
        let bits = work.take(src.len())?;
        planes::encode(data, bits)?;
        data = bits;
    }
    let body = &mut dst[at..];
    Ok(at
        + match options.count_bits {
            _ if options.skip_runs => huffman::encode(data, body, huffman::MAX_BITS),
            None => counts::encode_huffman(data, body, work.rest()),
            Some(count_bits) => counts::encode_fixed(data, body, count_bits),
        }?)
}

/// Undoes the stages. Every error is detected before the inverse BWTS, which is the only slow
/// stage.
fn decode_stages(mut src: &[u8], dst: &mut [u8], options: &Options, mut work: Work) -> Result<()> {
    let values = if options.skip_remap { None } else { Some(header::read_values(&mut src)?) };
    let data = work.take(dst.len())?;
    if options.skip_planes {
        decode_body(src, data, options, work.rest())?;
    } else {
        decode_body(src, dst, options, work.rest())?;
        planes::decode(dst, data)?;
    }
    if let Some(values) = values {
        restore_values(data, values)?;
    }
    if options.skip_bwts {
        dst.copy_from_slice(data);
    } else {
        bwts::decode(data, dst, work.rest())?;
    }
    Ok(())
}

fn decode_body(src: &[u8], dst: &mut [u8], options: &Options, work: &mut [u8]) -> Result<()> {
    let used = match options.count_bits {
        _ if options.skip_runs => huffman::decode(src, dst),
        None => counts::decode_huffman(src, dst, work),
        Some(count_bits) => counts::decode_fixed(src, dst, count_bits),
    }?;
    if used == src.len() { Ok(()) } else { Err(Error::Corrupt) }
}

fn restore_values(ranks: &mut [u8], values: &[u8]) -> Result<()> {
    if usize::from(ranks.iter().fold(0, |top, &rank| rank.max(top))) >= values.len() {
        return Err(Error::Corrupt);
    }
    let mut table = [0; 256];
    table[..values.len()].copy_from_slice(values);
    remap::look_up(ranks, &table);
    Ok(())
}
