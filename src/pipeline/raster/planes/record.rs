//! The record of one plane: a mode byte, then its residuals: whole, as runs, or split in two parts.

use super::super::{header::Version, layout::Pixel};
use super::runs::RunCoder;
use super::split::{self, Map};
use crate::entropy::huffman::{self, FAST_BITS, Tuning};
use crate::entropy::sink::Sink;
use crate::transform::predict::Predictor;
use crate::work::{Work, size_for};
use crate::{Error, Result};

/// The most bytes that a record adds to its plane.
pub(crate) const OVERHEAD: usize = 1 + huffman::OVERHEAD;

/// The flags of the mode byte. The bits below them are the predictor.
const MINUS_GREEN: u8 = 0x08;
const RUNS: u8 = 0x10;
const SPLIT: u8 = 0x20;
/// A whole record, which stands for the record before it.
pub(super) const TWIN: u8 = 0x07;

/// How a plane was turned into residuals.
#[derive(Clone, Copy, Default)]
pub(crate) struct Filter {
    pub minus_green: bool,
    pub predictor: Predictor,
}

/// How to code a plane.
#[derive(Clone, Copy)]
pub(crate) struct Choice {
    pub filter: Filter,
    /// Whether the residuals are worth searching for runs.
    pub try_runs: bool,
    /// Whether the residuals are differences, so that those near 0 are the likeliest.
    pub are_differences: bool,
}

/// What the caller's options allow.
#[derive(Clone, Copy)]
pub(crate) struct Style {
    pub fast: bool,
    pub version: Version,
}

impl Style {
    pub fn write_block(self, symbols: &[u8], sink: &mut Sink) -> Result<()> {
        let original = Tuning::original(FAST_BITS);
        let tuning = match self.version {
            Version::One => original,
            Version::Two => Tuning { min_for_eight: 256, tries_unlimited: true, ..original },
        };
        if self.fast {
            huffman::write_plain(symbols, sink);
            return Ok(());
        }
        huffman::write(symbols, sink, &tuning)
    }
}

pub(super) struct RecordWriter<'a> {
    style: Style,
    runs: RunCoder<'a>,
    /// For the two parts of a plane; empty if planes are not to be split.
    parts: &'a mut [u8],
}

impl<'a> RecordWriter<'a> {
    pub fn work_size(pixel: Pixel, len: usize) -> usize {
        RunCoder::work_size(len) + size_for::<u8>(Self::parts_len(pixel, len))
    }

    pub fn new(work: &mut Work<'a>, pixel: Pixel, len: usize, style: Style) -> Result<Self> {
        let may_split = style.version == Version::Two && !style.fast;
        let parts = work.take(if may_split { Self::parts_len(pixel, len) } else { 0 })?;
        Ok(Self { style, runs: RunCoder::new(work, len)?, parts })
    }

    /// A split costs time. Colour is well below PNG's size without it, by subtracting green.
    fn parts_len(pixel: Pixel, len: usize) -> usize {
        if pixel.green_for(0).is_none() && pixel.bits > 1 { len } else { 0 }
    }

    /// A plane's worth of room that is free between two records.
    pub fn spare(&mut self) -> &mut [u8] {
        self.runs.spare()
    }

    pub fn write(&mut self, choice: Choice, residuals: &[u8], sink: &mut Sink) -> Result<()> {
        let Filter { minus_green, predictor } = choice.filter;
        let (start, mode) =
            (sink.len(), predictor as u8 | if minus_green { MINUS_GREEN } else { 0 });
        if let Some(parts) = self.parts.get_mut(..residuals.len())
            && choice.are_differences
            && let Some(map) = Map::for_residuals(residuals)
        {
            let (quiet, busy) = split::deal(&map, residuals, parts);
            let runs = choice.try_runs.then(|| self.runs.find(quiet, self.style)).flatten();
            sink.push(mode | SPLIT | if runs.is_some() { RUNS } else { 0 });
            sink.extend(map.bytes());
            match runs {
                Some(runs) => runs.write(self.style, sink)?,
                None => self.style.write_block(quiet, sink)?,
            }
            self.style.write_block(busy, sink)?;
            if sink.len() - start <= residuals.len() + OVERHEAD {
                return Ok(());
            }
            sink.truncate(start);
        }
        let runs = choice.try_runs.then(|| self.runs.find(residuals, self.style)).flatten();
        sink.push(mode | if runs.is_some() { RUNS } else { 0 });
        match runs {
            Some(runs) => runs.write(self.style, sink),
            None => self.style.write_block(residuals, sink),
        }
    }
}

pub(super) struct RecordReader<'a> {
    /// The flags that the stream's version has.
    flags: u8,
    runs: RunCoder<'a>,
    parts: &'a mut [u8],
}

impl<'a> RecordReader<'a> {
    pub fn work_size(len: usize) -> usize {
        RunCoder::work_size(len) + size_for::<u8>(len)
    }

    pub fn new(work: &mut Work<'a>, len: usize, version: Version) -> Result<Self> {
        let flags = MINUS_GREEN | RUNS | if version == Version::Two { SPLIT } else { 0 };
        Ok(Self { flags, runs: RunCoder::new(work, len)?, parts: work.take(len)? })
    }

    /// Takes a record off the front of `src`, and fills `residuals` from it.
    pub fn read(&mut self, src: &mut &[u8], residuals: &mut [u8]) -> Result<Filter> {
        let mode = *src.split_off_first().ok_or(Error::Truncated)?;
        let predictor = Predictor::ALL.get(usize::from(mode & !self.flags));
        let predictor = *predictor.ok_or(Error::Corrupt)?;
        let mut read_part = |src: &mut &[u8], part: &mut [u8]| match mode & RUNS {
            0 => huffman::read(src, part),
            _ => self.runs.read(src, part),
        };
        if mode & SPLIT == 0 {
            read_part(src, residuals)?;
        } else {
            let map = Map::read(src, residuals.len())?;
            let parts = self.parts.get_mut(..residuals.len()).ok_or(Error::Corrupt)?;
            let (quiet, busy) =
                parts.split_at_mut_checked(map.quiet_len()).ok_or(Error::Corrupt)?;
            read_part(src, quiet)?;
            huffman::read(src, busy)?;
            split::gather(&map, parts, residuals).ok_or(Error::Corrupt)?;
        }
        Ok(Filter { minus_green: mode & MINUS_GREEN != 0, predictor })
    }
}
