//! A *record* holds one coded plane. It is a mode byte, followed by the residuals in one of three
//! forms: a single Huffman block, runs, or split into a quiet and a busy part.

use super::runs::RunCoder;
use super::split::{Map, Plan};
use super::style::Style;
use crate::entropy::huffman;
use crate::entropy::sink::Sink;
use crate::pipeline::raster::{header::Version, layout::Pixel};
use crate::transform::predict::{Predictor, channels::MAX_PLANES};
use crate::work::{Work, size_for};
use crate::{Error, Result};

/// The most bytes by which a record can be longer than its plane.
pub(crate) const OVERHEAD: usize = 1 + huffman::OVERHEAD;

/// The flags of the mode byte. The bits below them are the predictor.
const MINUS_GREEN: u8 = 0x08;
const RUNS: u8 = 0x10;
const SPLIT: u8 = 0x20;
/// A one-byte record that means "the same as the previous record". It is allowed only for the
/// second byte of a 16-bit sample.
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
    /// Whether the residuals are differences, in which case values near 0 are the most likely.
    pub are_differences: bool,
}

pub(super) struct RecordWriter<'a> {
    style: Style,
    pixel: Pixel,
    runs: RunCoder<'a>,
    /// A buffer for the two parts of a split plane. It is empty if splitting is disabled.
    parts: &'a mut [u8],
}

impl<'a> RecordWriter<'a> {
    pub fn work_size(pixel: Pixel, len: usize) -> usize {
        RunCoder::work_size(len) + size_for::<u8>(Self::parts_len(pixel, len))
    }

    pub fn new(work: &mut Work<'a>, pixel: Pixel, len: usize, style: Style) -> Result<Self> {
        let may_split = style.version == Version::Two && !style.fast;
        let parts = work.take(if may_split { Self::parts_len(pixel, len) } else { 0 })?;
        Ok(Self { style, pixel, runs: RunCoder::new(work, len)?, parts })
    }

    /// 8-byte pixels are never split, because the buffer would take the workspace over its limit.
    fn parts_len(pixel: Pixel, len: usize) -> usize {
        if pixel.len < MAX_PLANES { len } else { 0 }
    }

    /// Returns a buffer as large as a plane, which the caller may use between records.
    pub fn spare(&mut self) -> &mut [u8] {
        self.runs.spare()
    }

    pub fn write(&mut self, choice: Choice, residuals: &[u8], sink: &mut Sink) -> Result<()> {
        let Filter { minus_green, predictor } = choice.filter;
        let (start, mode) =
            (sink.len(), predictor as u8 | if minus_green { MINUS_GREEN } else { 0 });
        if let Some(parts) = self.parts.get_mut(..residuals.len())
            && choice.are_differences
            && let Some(plan) = Plan::for_residuals(residuals, self.pixel.is_grey())
        {
            let (map, quiet, busy) = plan.deal(residuals, parts);
            let runs = plan.has_runs.then(|| self.runs.find(quiet, self.style)).flatten();
            sink.push(mode | SPLIT | if runs.is_some() { RUNS } else { 0 });
            map.write(sink);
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
    version: Version,
    runs: RunCoder<'a>,
    parts: &'a mut [u8],
}

impl<'a> RecordReader<'a> {
    pub fn work_size(len: usize) -> usize {
        RunCoder::work_size(len) + size_for::<u8>(len)
    }

    pub fn new(work: &mut Work<'a>, len: usize, version: Version) -> Result<Self> {
        Ok(Self { version, runs: RunCoder::new(work, len)?, parts: work.take(len)? })
    }

    /// Reads a record from the front of `src` into `residuals`, and returns its filter.
    pub fn read(&mut self, src: &mut &[u8], residuals: &mut [u8]) -> Result<Filter> {
        let mode = *src.split_off_first().ok_or(Error::Truncated)?;
        let predictor = Predictor::ALL.get(usize::from(mode & !(MINUS_GREEN | RUNS | SPLIT)));
        let predictor = *predictor.ok_or(Error::Corrupt)?;
        if self.version == Version::One && (mode & SPLIT != 0 || predictor == Predictor::Median) {
            return Err(Error::Corrupt);
        }
        let mut read_part = |src: &mut &[u8], part: &mut [u8]| match mode & RUNS {
            0 => huffman::read(src, part),
            _ => self.runs.read(src, part),
        };
        if mode & SPLIT == 0 {
            read_part(src, residuals)?;
        } else {
            let map = Map::read(src, residuals.len())?;
            let (quiet_len, busy_len) = map.part_lens(residuals.len());
            let (quiet, rest) = self.parts.split_at_mut_checked(quiet_len).ok_or(Error::Corrupt)?;
            read_part(src, quiet)?;
            let busy = huffman::take(src, rest.get_mut(..busy_len).ok_or(Error::Corrupt)?)?;
            map.gather(quiet, busy, residuals).ok_or(Error::Corrupt)?;
        }
        Ok(Filter { minus_green: mode & MINUS_GREEN != 0, predictor })
    }
}
