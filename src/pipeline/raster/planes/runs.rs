//! Codes residuals with Mespotine RLE, as three parts: the list of values that have counts, the
//! values, and the counts.

use super::{join::join, style::Style};
use crate::codec::mespotine::{self, LIST_LEN, List};
use crate::entropy::{huffman, sink::Sink, varint};
use crate::work::{Work, size_for};
use crate::{Error, Result};

/// Runs are used only if they save one byte in this many, since they take time to decode. The
/// threshold is stricter with Huffman codes, which already make a frequent value cheap.
pub(super) const fn min_saving(fast: bool) -> usize {
    if fast { 64 } else { 16 }
}

/// Buffers for Mespotine's streams of values and counts.
pub(super) struct RunCoder<'a> {
    values: &'a mut [u8],
    counts: &'a mut [u8],
}

impl<'a> RunCoder<'a> {
    pub fn work_size(len: usize) -> usize {
        2 * size_for::<u8>(len)
    }

    pub fn new(work: &mut Work<'a>, len: usize) -> Result<Self> {
        Ok(Self { values: work.take(len)?, counts: work.take(len)? })
    }

    pub fn spare(&mut self) -> &mut [u8] {
        self.values
    }

    /// Splits `residuals` into runs. Returns `None` if that saves too little, or if all the
    /// residuals are equal, which a Huffman block codes in two bytes.
    pub fn find(&mut self, residuals: &[u8], style: Style) -> Option<Runs<'_>> {
        if huffman::only_symbol(residuals).is_some() {
            return None;
        }
        let list = Some(mespotine::choose_list(residuals)).filter(|list| *list != [0; LIST_LEN])?;
        let (values, counts) = mespotine::split(&list, residuals, self.values, self.counts);
        let list_len = MASK_LEN + list.iter().filter(|&&byte| byte != 0).count();
        let stream_len = |len| varint::len(len) + huffman::OVERHEAD + len;
        let limit = residuals.len() - residuals.len() / min_saving(style.fast);
        let fits = list_len + stream_len(values) + stream_len(counts) <= limit;
        fits.then_some(Runs {
            list,
            streams: [self.values.get(..values)?, self.counts.get(..counts)?],
        })
    }

    /// Reads runs from the front of `src`, and expands them into `residuals`.
    pub fn read(&mut self, src: &mut &[u8], residuals: &mut [u8]) -> Result<()> {
        let list = read_list(src).ok_or(Error::Truncated)?;
        let values = read_stream(src, self.values, residuals.len())?;
        let counts = read_stream(src, self.counts, residuals.len())?;
        join(&list, values, counts, residuals).ok_or(Error::Corrupt)
    }
}

pub(super) struct Runs<'a> {
    list: List,
    streams: [&'a [u8]; 2],
}

/// The list is written as a bit mask of its nonzero bytes, followed by those bytes.
const MASK_LEN: usize = LIST_LEN / 8;

impl Runs<'_> {
    pub fn write(&self, style: Style, sink: &mut Sink) -> Result<()> {
        let mask = self.list.iter().rev().fold(0, |mask, &byte| mask << 1 | u32::from(byte != 0));
        sink.extend(&mask.to_le_bytes());
        self.list.iter().filter(|&&byte| byte != 0).for_each(|&byte| sink.push(byte));
        for stream in self.streams {
            sink.varint(stream.len());
            style.write_block(stream, sink)?;
        }
        Ok(())
    }
}

fn read_list(src: &mut &[u8]) -> Option<List> {
    let (mask, mut list);
    (mask, *src) = src.split_first_chunk::<MASK_LEN>()?;
    list = [0; LIST_LEN];
    for (i, byte) in list.iter_mut().enumerate() {
        if u32::from_le_bytes(*mask) >> i & 1 == 1 {
            *byte = *src.split_off_first()?;
        }
    }
    Some(list)
}

/// Reads a length of at most `most`, and a block of that many symbols.
fn read_stream<'a, 's: 'a>(
    src: &mut &'s [u8],
    room: &'a mut [u8],
    most: usize,
) -> Result<&'a [u8]> {
    let len = varint::read(src)?;
    huffman::take(src, room.get_mut(..len).filter(|_| len <= most).ok_or(Error::Corrupt)?)
}
