//! The record of one plane: a mode byte, then its residuals, whole or as runs.

use super::join::join;
use crate::codec::mespotine::{self, LIST_LEN, List};
use crate::entropy::{huffman, varint};
use crate::transform::predict::Predictor;
use crate::work::{Work, size_for};
use crate::{Error, Result};

/// The most bytes that a record adds to its plane.
pub(super) const OVERHEAD: usize = 1 + huffman::OVERHEAD;

/// The flags of the mode byte. The bits below them are the predictor.
const MINUS_GREEN: u8 = 0x08;
const RUNS: u8 = 0x10;

/// Runs must save one byte in this many to be worth decoding. Huffman codes raise the bar, since
/// they give a frequent value a short code anyway.
pub(super) const fn min_saving(fast: bool) -> usize {
    if fast { 64 } else { 16 }
}

/// How a plane was turned into residuals.
#[derive(Clone, Copy, Default)]
pub(super) struct Filter {
    pub minus_green: bool,
    pub predictor: Predictor,
}

/// Room for Mespotine's two streams.
pub(super) struct Coder<'a> {
    values: &'a mut [u8],
    counts: &'a mut [u8],
}

impl<'a> Coder<'a> {
    pub fn work_size(plane_len: usize) -> usize {
        2 * size_for::<u8>(plane_len)
    }

    pub fn new(work: &mut Work<'a>, plane_len: usize) -> Result<Self> {
        Ok(Self { values: work.take(plane_len)?, counts: work.take(plane_len)? })
    }

    /// A plane's worth of room that is free between two records.
    pub fn spare(&mut self) -> &mut [u8] {
        self.values
    }

    /// Writes a record, and gives its length. Unless `try_runs`, the residuals stay whole.
    pub fn write(
        &mut self,
        filter: Filter,
        residuals: &[u8],
        fast: bool,
        try_runs: bool,
        dst: &mut [u8],
    ) -> Result<usize> {
        let block = |symbols: &[u8], dst: &mut [u8]| match fast {
            true => huffman::encode_plain(symbols, dst),
            false => huffman::encode(symbols, dst, huffman::FAST_BITS),
        };
        let (mode, dst) = dst.split_first_mut().ok_or(Error::DstTooSmall)?;
        *mode = filter.predictor as u8 | if filter.minus_green { MINUS_GREEN } else { 0 };
        let limit = residuals.len() - residuals.len() / min_saving(fast);
        let Some(runs) = try_runs.then(|| self.runs_within(residuals, limit)).flatten() else {
            return Ok(1 + block(residuals, dst)?);
        };
        *mode |= RUNS;
        let mut at = write_list(&runs.list, dst)?;
        for stream in [runs.values, runs.counts] {
            at += varint::write(stream.len(), &mut dst[at..])?;
            at += block(stream, &mut dst[at..])?;
        }
        Ok(1 + at)
    }

    /// Takes a record off the front of `src`, and fills `residuals` from it.
    pub fn read(&mut self, src: &mut &[u8], residuals: &mut [u8]) -> Result<Filter> {
        let mode = *src.split_off_first().ok_or(Error::Truncated)?;
        let predictor = Predictor::ALL.get(usize::from(mode & !(MINUS_GREEN | RUNS)));
        let predictor = *predictor.ok_or(Error::Corrupt)?;
        if mode & RUNS == 0 {
            *src = &src[huffman::decode(src, residuals)?..];
        } else {
            let list = read_list(src)?;
            let values = read_stream(src, &mut self.values[..residuals.len()])?;
            let counts = read_stream(src, &mut self.counts[..residuals.len()])?;
            join(&list, values, counts, residuals)?;
        }
        Ok(Filter { minus_green: mode & MINUS_GREEN != 0, predictor })
    }

    /// The runs of `residuals`, if they can be stored in `limit` bytes and nothing simpler is better.
    fn runs_within(&mut self, residuals: &[u8], limit: usize) -> Option<Runs<'_>> {
        if huffman::only_symbol(residuals).is_some() {
            return None;
        }
        let list = Some(mespotine::choose_list(residuals)).filter(|list| *list != [0; LIST_LEN])?;
        let (values, counts) = mespotine::split(&list, residuals, self.values, self.counts).ok()?;
        let stream_len = |len| varint::len(len) + huffman::OVERHEAD + len;
        let fits = list_len(&list) + stream_len(values) + stream_len(counts) <= limit;
        fits.then_some(Runs {
            list,
            values: &self.values[..values],
            counts: &self.counts[..counts],
        })
    }
}

struct Runs<'a> {
    list: List,
    values: &'a [u8],
    counts: &'a [u8],
}

/// A list is written as a mask of its bytes that are not 0, and then those bytes.
const MASK_LEN: usize = LIST_LEN / 8;

fn list_len(list: &List) -> usize {
    MASK_LEN + list.iter().filter(|&&byte| byte != 0).count()
}

fn write_list(list: &List, dst: &mut [u8]) -> Result<usize> {
    let dst = dst.get_mut(..list_len(list)).ok_or(Error::DstTooSmall)?;
    let (mask, bytes) = dst.split_at_mut(MASK_LEN);
    mask.fill(0);
    for (i, slot) in (0..LIST_LEN).filter(|&i| list[i] != 0).zip(bytes) {
        mask[i / 8] |= 1 << (i % 8);
        *slot = list[i];
    }
    Ok(dst.len())
}

fn read_list(src: &mut &[u8]) -> Result<List> {
    let mask = src.split_off(..MASK_LEN).ok_or(Error::Truncated)?;
    let mut list = [0; LIST_LEN];
    for i in (0..LIST_LEN).filter(|i| mask[i / 8] >> (i % 8) & 1 == 1) {
        list[i] = *src.split_off_first().ok_or(Error::Truncated)?;
    }
    Ok(list)
}

/// Reads a length, and a block of that many symbols, which `room` must be able to hold.
fn read_stream<'a, 's: 'a>(src: &mut &'s [u8], room: &'a mut [u8]) -> Result<&'a [u8]> {
    let len = varint::read(src)?;
    huffman::take(src, room.get_mut(..len).ok_or(Error::Corrupt)?)
}
