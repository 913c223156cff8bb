//! Reads packets: in bursts of whole vectors where there is room, and exactly elsewhere.

use super::{Header, Progress, Row, Unpacking, reach};
use crate::{Error, Policy, Repairs, Report, Result, image::Rows, simd::dispatch};

/// With no more input than this left, a burst saves less than its spare buffers cost.
const FEW_BYTES: usize = 12;

/// Follows the input in a spare buffer. It stops a burst of PackBits, which may have no other end.
const PADDING: u8 = 128;

#[inline(never)]
fn burst<U: Unpacking>(src: &[u8], dst: &mut [u8], row: Row) -> Progress {
    dispatch!(|s| U::burst(s, src, dst, row))
}

/// A burst near the end of either buffer, which spare ones of `N` bytes stand in for.
#[inline(never)]
fn spilled_burst<U: Unpacking, const N: usize>(src: &[u8], dst: &mut [u8], row: Row) -> Progress {
    let mut padded;
    let src = if src.len() < U::REACH {
        padded = [PADDING; N];
        padded[..src.len()].copy_from_slice(src);
        &padded
    } else {
        src
    };
    if dst.len() >= U::REACH {
        return burst::<U>(src, dst, row);
    }
    let mut spare = [0; N];
    let progress = burst::<U>(src, &mut spare, row);
    dst[..progress.written].copy_from_slice(&spare[..progress.written]);
    progress
}

/// A decoder's input.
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
        let bytes = [*self.rest.first()?, self.rest.get(1).copied().unwrap_or(0)];
        let header = match U::other_size(bytes) {
            Some(size) => Header { len: 0, is_run: false, values: 0, size },
            None => U::header(bytes),
        };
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
            let burst = if whole { self.read_burst::<U>(dst, want) } else { None };
            len += burst.unwrap_or_else(|| self.read_part::<U>(header, &mut dst[..want]));
        }
        len
    }

    /// Decodes exactly `want` bytes. The rest of `dst` may be overwritten.
    #[inline]
    pub fn fill<U: Unpacking>(&mut self, dst: &mut [u8], want: usize) -> Result<()> {
        if self.read::<U>(dst, want) == want { Ok(()) } else { Err(Error::Truncated) }
    }

    /// At least the current packet, which must be whole and fit; `None` if a burst is no use.
    #[inline]
    fn read_burst<U: Unpacking>(&mut self, dst: &mut [u8], want: usize) -> Option<usize> {
        // A spare buffer is twice the reach, and clearing it takes time.
        const { assert!(2 * U::REACH <= 2048) };
        let burst = match U::REACH {
            reach if self.rest.len().min(dst.len()) >= reach => burst::<U>,
            _ if self.rest.len() <= FEW_BYTES => return None,
            ..=256 => spilled_burst::<U, 512>,
            _ => spilled_burst::<U, 2048>,
        };
        let progress = burst(self.rest, dst, Row { left: want, next: 0 });
        // A burst that read padding as data counts for nothing.
        self.rest = self.rest.get(progress.read..)?;
        Some(progress.written)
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

    /// Decodes a picture, and stops after its last pixel. `dst` is as long as the picture.
    pub fn fill_rows<U: Unpacking>(
        &mut self,
        dst: &mut [u8],
        rows: Rows,
        report: &mut Report,
        policy: Policy,
    ) -> Result<()> {
        let Rows { row_len, stride, height, .. } = rows;
        let mut y = 0;
        while y < height {
            let mut x = 0;
            if stride == row_len && !self.in_packet() {
                // The last byte is left for below, so that there is always a row to finish.
                let dst = &mut dst[y * stride..rows.len - 1];
                let progress = burst::<U>(self.rest, dst, Row { left: row_len, next: row_len });
                self.rest = &self.rest[progress.read..];
                (x, y) = (progress.written % row_len, y + progress.written / row_len);
            }
            self.fill::<U>(&mut dst[reach(rows, y)][x..], row_len - x)?;
            y += 1;
            self.end_row::<U>(y == height, report, policy)?;
        }
        Ok(())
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
    reader.fill_rows::<U>(dst, rows, &mut report, policy)?;
    let src_used = src.len() - reader.rest.len();
    Ok(Report { dst_len: rows.len, src_used, rows: rows.height, ..report })
}
