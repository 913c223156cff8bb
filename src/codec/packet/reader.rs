//! Expands packets: in bursts of whole vectors where there is room, and exactly elsewhere.

use super::{Progress, reach, span, unit_starts};
use crate::{
    Error, Policy, Repairs, Report, Result,
    image::Rows,
    simd::{LANES, Level, Simd, dispatch},
};
use core::hint::select_unpredictable;

/// Twice the largest [`Unpacking::REACH`], which is that of TGA's 4-byte pixels.
const SPARE: usize = 2 * (128 * 4 + LANES);

/// What the first bytes of a packet say.
#[derive(Clone, Copy)]
pub(crate) struct Header {
    /// The bytes that it decodes to.
    pub len: usize,
    pub is_run: bool,
    /// Where its values start.
    pub values: usize,
    /// Its own bytes, all told; 0 for a mark, which is left to the format's decoder.
    pub size: usize,
}

impl Header {
    pub const MARK: Self = Self { len: 0, is_run: false, values: 0, size: 0 };
}

/// How a format's packets are read.
pub(crate) trait Unpacking: Sized {
    /// The bytes of the value that a run repeats.
    const UNIT: usize = 1;
    /// How many bytes a burst may touch from the start of a packet, of input and of output.
    const REACH: usize;

    fn header(first: u8, second: u8) -> Header;

    /// A vector of a run's output.
    #[inline(always)]
    fn run<S: Simd>(s: S, packet: &[u8]) -> S::V {
        s.splat(packet[1])
    }

    /// A vector of a literal's output, from byte `at` on.
    #[inline(always)]
    fn literal<S: Simd>(s: S, packet: &[u8], at: usize) -> S::V {
        s.load_at(packet, 1 + at)
    }

    /// Fills `dst` with a packet's output from byte `at` on, which starts a unit.
    #[inline]
    fn expand(values: &[u8], is_run: bool, at: usize, dst: &mut [u8]) {
        if is_run {
            for unit in dst.chunks_exact_mut(Self::UNIT) {
                unit.copy_from_slice(&values[..Self::UNIT]);
            }
        } else {
            dst.copy_from_slice(&values[at..][..dst.len()]);
        }
    }

    /// Decodes whole packets, to at most `want` bytes. It may stop at any packet, and does so at a
    /// mark and when the end of either slice is within reach.
    #[inline(always)]
    fn burst<S: Simd>(s: S, src: &[u8], dst: &mut [u8], want: usize) -> Progress {
        let (mut read, mut written) = (0, 0);
        while let Some(src) = src.get(read..read + Self::REACH)
            && let Some(dst) = dst.get_mut(written..written + Self::REACH)
        {
            let header = Self::header(src[0], src[1]);
            if header.len == 0 || header.len > want - written {
                break;
            }
            expand_wide::<Self, S>(s, header, src, dst);
            read += header.size;
            written += header.len;
        }
        Progress { read, written }
    }
}

/// Writes a packet's output by whole vectors.
#[inline(always)]
fn expand_wide<U: Unpacking, S: Simd>(s: S, header: Header, packet: &[u8], dst: &mut [u8]) {
    let run = U::run(s, packet);
    let mut at = 0;
    loop {
        // Runs and literals follow each other at random, so a blend is cheaper than a branch.
        let v = match S::LEVEL {
            Level::Scalar if header.is_run => run,
            Level::Scalar => U::literal(s, packet, at),
            Level::Avx512 => {
                s.select(select_unpredictable(header.is_run, !0, 0), run, U::literal(s, packet, at))
            }
            _ => s.select_eq(
                s.splat(header.is_run.into()),
                s.splat(0),
                U::literal(s, packet, at),
                run,
            ),
        };
        s.store_at(v, dst, at);
        at += span(U::UNIT);
        if at >= header.len {
            return;
        }
    }
}

/// A vector of one unit, over and over.
#[inline(always)]
pub(crate) fn repeat<const N: usize, S: Simd>(s: S, unit: [u8; N]) -> S::V {
    let mut v = s.splat(unit[0]);
    for (i, byte) in unit.into_iter().enumerate().skip(1) {
        v = s.select(const { unit_starts(N) } << i, s.splat(byte), v);
    }
    v
}

#[inline(never)]
fn burst<U: Unpacking>(src: &[u8], dst: &mut [u8], want: usize) -> Progress {
    dispatch!(|s| U::burst(s, src, dst, want))
}

/// A decoder's input.
#[derive(Clone, Copy, Default)]
pub(crate) struct Reader<'a> {
    /// The input from the start of the current packet on.
    pub rest: &'a [u8],
    /// The bytes of that packet's output that are already written.
    done: usize,
}

impl<'a> Reader<'a> {
    pub fn new(src: &'a [u8]) -> Self {
        Self { rest: src, done: 0 }
    }

    /// Whether the last read ended inside a packet.
    pub fn in_packet(&self) -> bool {
        self.done > 0
    }

    /// The current packet; `None` at a mark, at the end of the input, and if the packet is cut.
    #[inline]
    fn packet<U: Unpacking>(&self) -> Option<Header> {
        let header = U::header(*self.rest.first()?, self.rest.get(1).copied().unwrap_or(0));
        (1..=self.rest.len()).contains(&header.size).then_some(header)
    }

    /// Passes over what is left of the current packet, and gives the length of that output.
    #[inline]
    pub fn skip<U: Unpacking>(&mut self) -> Option<usize> {
        let header = self.packet::<U>()?;
        let len = header.len - self.done;
        *self = Self::new(&self.rest[header.size..]);
        Some(len)
    }

    /// Passes over every packet, and gives the length of their output.
    pub fn measure<U: Unpacking>(&mut self) -> Result<usize> {
        let mut total = 0_usize;
        while let Some(len) = self.skip::<U>() {
            total = total.checked_add(len).ok_or(Error::Limit)?;
        }
        Ok(total)
    }

    /// Decodes until `want` bytes are written or no packet is left, and counts the bytes. The rest
    /// of `dst` may be overwritten.
    #[inline]
    pub fn read<U: Unpacking>(&mut self, dst: &mut [u8], want: usize) -> usize {
        let mut len = 0;
        while len < want
            && let Some(header) = self.packet::<U>()
        {
            let (dst, want) = (&mut dst[len..], want - len);
            let whole = !self.in_packet() && (1..=want).contains(&header.len);
            len += match (whole && self.rest.len() >= U::REACH, dst.len() >= U::REACH) {
                (true, true) => self.advance(burst::<U>(self.rest, dst, want)),
                (true, false) => self.read_spilled::<U>(&mut dst[..want]),
                (false, _) => self.read_part::<U>(header, &mut dst[..want]),
            };
        }
        len
    }

    /// Decodes exactly `want` bytes. The rest of `dst` may be overwritten.
    #[inline]
    pub fn fill<U: Unpacking>(&mut self, dst: &mut [u8], want: usize) -> Result<()> {
        if self.read::<U>(dst, want) == want { Ok(()) } else { Err(Error::Truncated) }
    }

    /// One burst that leaves alone whatever it does not count. `dst` is at most half of `SPARE`.
    fn read_spilled<U: Unpacking>(&mut self, dst: &mut [u8]) -> usize {
        const { assert!(2 * U::REACH <= SPARE) };
        let mut spare = [0; SPARE];
        let len = self.advance(burst::<U>(self.rest, &mut spare[..2 * U::REACH], dst.len()));
        dst[..len].copy_from_slice(&spare[..len]);
        len
    }

    /// As much of the current packet as `dst` holds.
    #[inline]
    fn read_part<U: Unpacking>(&mut self, header: Header, dst: &mut [u8]) -> usize {
        let len = dst.len().min(header.len - self.done);
        U::expand(&self.rest[header.values..], header.is_run, self.done, &mut dst[..len]);
        self.done += len;
        if self.done == header.len {
            *self = Self::new(&self.rest[header.size..]);
        }
        len
    }

    #[inline]
    fn advance(&mut self, progress: Progress) -> usize {
        self.rest = &self.rest[progress.read..];
        progress.written
    }

    /// Counts a packet that goes on past a row as a repair, and drops it after the last row.
    #[inline]
    pub fn end_row<U: Unpacking>(
        &mut self,
        is_last: bool,
        report: &mut Report,
        policy: Policy,
    ) -> Result<()> {
        if !self.in_packet() {
            return Ok(());
        }
        if is_last {
            self.skip::<U>();
        }
        report.repair(if is_last { Repairs::CLIPPED } else { Repairs::CROSSED_ROW }, policy)
    }
}

/// Decodes a picture that is nothing but packets, and stops after its last pixel.
pub(crate) fn decode_rows<U: Unpacking>(
    src: &[u8],
    dst: &mut [u8],
    rows: Rows,
    policy: Policy,
) -> Result<Report> {
    let dst = dst.get_mut(..rows.len).ok_or(Error::DstTooSmall)?;
    let (mut reader, mut report) = (Reader::new(src), Report::default());
    for y in 0..rows.height {
        reader.fill::<U>(&mut dst[reach(rows, y)], rows.row_len)?;
        reader.end_row::<U>(y + 1 == rows.height, &mut report, policy)?;
    }
    let src_used = src.len() - reader.rest.len();
    Ok(Report { dst_len: rows.len, src_used, rows: rows.height, ..report })
}
