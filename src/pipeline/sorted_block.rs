//! The code that `blocksort` and `blocksort_m99` share, which is everything except the entropy
//! coder.
//!
//! The input goes through the BWT, and then through mod1 or mod2 RLE, which splits it into symbols
//! and run codes. Only the symbols are entropy-coded. A block has one of two forms, in which all
//! numbers are varints:
//!
//! ```text
//! size  0  the input itself                                      unless the form below is shorter
//! size  1 or 2 (mod1 or mod2)  row  symbols_len  codes_len  codes  coded symbols
//! ```

use crate::{
    Error, Result, bwt,
    entropy::varint,
    mod1, mod2,
    work::{Work, size_for},
};

pub(super) const MAX_LEN: usize = bwt::MAX_LEN;

const STORED: usize = 0;

/// The run-length codec that is applied after sorting.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Runs {
    /// [`mod2`], which leaves fewer symbols to code.
    #[default]
    Mod2 = 2,
    /// [`mod1`].
    Mod1 = 1,
}

/// The options for encoding. A block records them, so the decoder needs no options.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Options {
    /// The stage between the sort and the entropy coder.
    pub runs: Runs,
}

crate::setters::setters!(Options {
    with_runs(runs: Runs),
});

/// An entropy coder for the symbol stream.
pub(super) struct SymbolCoder {
    pub work_size: usize,
    /// Takes `(symbols, dst, work)`, and returns the number of bytes written.
    pub encode: fn(&[u8], &mut [u8], Work) -> Result<usize>,
    /// Takes `(src, symbols, work)`, and fills `symbols`.
    pub decode: fn(&[u8], &mut [u8], Work) -> Result<()>,
}

pub(super) const fn bound(len: usize) -> Result<usize> {
    if len <= MAX_LEN { Ok(varint::len(len) + 1 + len) } else { Err(Error::Limit) }
}

pub(super) fn decoded_size(src: &[u8]) -> Result<usize> {
    Ok(match Block::parse(src)? {
        Block::Stored(bytes) => bytes.len(),
        Block::Sorted(block) => block.size,
    })
}

impl SymbolCoder {
    /// The workspace holds the BWT's output (the last column), followed by an area that the sort
    /// and the coding stages use in turn.
    pub fn work_size(&self, len: usize) -> Result<usize> {
        let sorting = bwt::work_size(len)?;
        let coding = size_for::<u8>(len) + size_for::<u8>(codes_bound(len)) + self.work_size;
        Ok(size_for::<u8>(len) + sorting.max(coding))
    }

    pub fn encode(
        &self,
        src: &[u8],
        dst: &mut [u8],
        options: &Options,
        work: &mut [u8],
    ) -> Result<usize> {
        let work = Work::new(work, self.work_size(src.len())?)?;
        let room = dst.len().min(bound(src.len())? - 1);
        match self.encode_sorted(src, &mut dst[..room], options.runs, work) {
            Err(Error::DstTooSmall) => write_block(&[src.len(), STORED], src, dst),
            result => result,
        }
    }

    fn encode_sorted(
        &self,
        src: &[u8],
        dst: &mut [u8],
        runs: Runs,
        mut work: Work,
    ) -> Result<usize> {
        let last = work.take(src.len())?;
        let row = bwt::sort_rotations(src, last, work.rest())?;
        let (symbols, codes) = (work.take(src.len())?, work.take(codes_bound(src.len()))?);
        let (symbols_len, codes_len) = match runs {
            Runs::Mod1 => mod1::split(last, symbols, codes)?,
            Runs::Mod2 => mod2::split(last, symbols, codes)?,
        };
        let header = [src.len(), runs as usize, row, symbols_len, codes_len];
        let at = write_block(&header, &codes[..codes_len], dst)?;
        Ok(at + (self.encode)(&symbols[..symbols_len], &mut dst[at..], work)?)
    }

    pub fn decode(&self, src: &[u8], dst: &mut [u8], work: &mut [u8]) -> Result<usize> {
        let size = decoded_size(src)?;
        let dst = dst.get_mut(..size).ok_or(Error::DstTooSmall)?;
        let work = Work::new(work, self.work_size(size)?)?;
        match Block::parse(src)? {
            Block::Stored(bytes) => dst.copy_from_slice(bytes),
            Block::Sorted(block) => self.decode_sorted(&block, dst, work)?,
        }
        Ok(size)
    }

    fn decode_sorted(&self, block: &Sorted, dst: &mut [u8], mut work: Work) -> Result<()> {
        let (last, symbols) = (work.take(block.size)?, &mut dst[..block.symbols_len]);
        (self.decode)(block.coded_symbols, symbols, Work::new(work.rest(), self.work_size)?)?;
        let joined = match block.runs {
            Runs::Mod1 => mod1::join(symbols, block.codes, last),
            Runs::Mod2 => mod2::join(symbols, block.codes, last),
        };
        // Any failure here means that the runs do not add up to the size in the header.
        if joined != Ok(block.size) {
            return Err(Error::Corrupt);
        }
        bwt::decode(last, dst, block.row, work.rest()).map(drop)
    }
}

/// Returns the most bytes of run codes that `mod1::split` or `mod2::split` can write.
const fn codes_bound(len: usize) -> usize {
    len / 20 + 1
}

fn write_block(header: &[usize], bytes: &[u8], dst: &mut [u8]) -> Result<usize> {
    let mut at = 0;
    for &number in header {
        at += varint::write(number, &mut dst[at..])?;
    }
    dst[at..].get_mut(..bytes.len()).ok_or(Error::DstTooSmall)?.copy_from_slice(bytes);
    Ok(at + bytes.len())
}

enum Block<'a> {
    Stored(&'a [u8]),
    Sorted(Sorted<'a>),
}

struct Sorted<'a> {
    size: usize,
    runs: Runs,
    row: usize,
    symbols_len: usize,
    codes: &'a [u8],
    coded_symbols: &'a [u8],
}

impl<'a> Block<'a> {
    /// Parses the header, and makes every check that is possible without decoding.
    fn parse(mut src: &'a [u8]) -> Result<Self> {
        let size = varint::read(&mut src)?;
        if size > MAX_LEN {
            return Err(Error::Limit);
        }
        let runs = match read_at_most(&mut src, 2)? {
            STORED if src.len() < size => return Err(Error::Truncated),
            STORED if src.len() == size => return Ok(Self::Stored(src)),
            1 if size > 0 => Runs::Mod1,
            2 if size > 0 => Runs::Mod2,
            _ => return Err(Error::Corrupt),
        };
        let row = read_at_most(&mut src, size - 1)?;
        let symbols_len = read_at_most(&mut src, size)?;
        let codes_len = read_at_most(&mut src, codes_bound(size))?;
        let (codes, coded_symbols) = src.split_at_checked(codes_len).ok_or(Error::Truncated)?;
        Ok(Self::Sorted(Sorted { size, runs, row, symbols_len, codes, coded_symbols }))
    }
}

fn read_at_most(src: &mut &[u8], most: usize) -> Result<usize> {
    match varint::read(src) {
        Ok(number) if number <= most => Ok(number),
        Err(Error::Truncated) => Err(Error::Truncated),
        _ => Err(Error::Corrupt),
    }
}
