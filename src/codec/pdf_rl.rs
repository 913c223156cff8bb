//! The RunLengthDecode filter of PDF and PostScript, which is Adobe's variant of [`packbits`].
//!
//! The packets are the same as in PackBits, except that the header byte 128 marks the end of the
//! data. Anything after it is ignored. Some real files omit this end mark, and in some of them the
//! data ends with the line break that precedes `endstream`.
//!
//! For example, `AAAABC` becomes a run of four `A`, the literal `BC`, and the end mark:
//!
//! ```
//! let mut packed = [0; 16];
//! let len = rlekit::pdf_rl::encode(b"AAAABC", &mut packed)?;
//! assert_eq!(&packed[..len], b"\xFDA\x01BC\x80");
//! # Ok::<(), rlekit::Error>(())
//! ```

use super::{
    copy,
    packbits::{self, NO_OP as END, PackBits},
};
use crate::kernel::packet::{Header, Reader, Row, Unpacking};
use crate::{Error, Policy, Repairs, Report, Result};

/// Returns an output size that is always enough to [`encode`] `len` bytes.
pub fn bound(len: usize) -> Result<usize> {
    packbits::bound(len)?.checked_add(1).ok_or(Error::Limit)
}

/// Encodes `src`, appends the end mark, and returns the number of bytes written.
pub fn encode(src: &[u8], dst: &mut [u8]) -> Result<usize> {
    let len = packbits::encode(src, dst)?;
    *dst.get_mut(len).ok_or(Error::DstTooSmall)? = END;
    Ok(len + 1)
}

/// Decodes `src` up to the end mark. A missing end mark counts as a repair. Returns
/// [`Error::Truncated`] if the last packet is incomplete.
pub fn decode(src: &[u8], dst: &mut [u8], policy: Policy) -> Result<Report> {
    Report::of(|report| decode_buffer(src, dst, policy, report))
}

pub(crate) fn decode_buffer(
    src: &[u8],
    dst: &mut [u8],
    policy: Policy,
    report: &mut Report,
) -> Result<()> {
    let mut reader = Reader::new(src);
    let len = reader.read_whole::<RunLength>(dst, Row { left: dst.len(), next: 0 });
    let (room, rest) = (dst.get_mut(len..).unwrap_or_default(), reader.rest);
    if reader.measure::<RunLength>()? > 0 {
        return Err(Error::DstTooSmall);
    }
    (report.dst_len, report.src_used) = (len, reader.offset());
    match has_end_mark(rest) {
        Ok(true) => report.src_used += 1,
        Ok(false) => report.repair(Repairs::MISSING_END, policy, reader.place(0))?,
        Err(error) => {
            report.cut_short(error, policy, reader.place(0))?;
            // Recover the bytes after the incomplete packet's header. An incomplete run has none.
            report.dst_len += copy(rest.get(1..).unwrap_or_default(), room)?;
            report.src_used = src.len();
            if report.dst_len == 0 {
                return Err(error);
            }
        }
    }
    Ok(())
}

/// Returns the number of bytes that [`decode`] would write under [`Policy::Repair`].
pub fn decoded_size(src: &[u8]) -> Result<usize> {
    let mut reader = Reader::new(src);
    let len = reader.measure::<RunLength>()?;
    has_end_mark(reader.rest).map(|_| len)
}

crate::vec::vec_verbs!(@encode () |src, dst| encode(src, dst), bound(src.len()));

/// Like [`decode`], but returns a new vector with the report. Needs the feature `alloc`.
///
/// If the output would exceed `limit` bytes, this returns [`Error::Limit`] before it allocates
/// anything.
#[cfg(feature = "alloc")]
pub fn decode_to_vec(
    src: &[u8],
    policy: Policy,
    limit: usize,
) -> Result<(alloc::vec::Vec<u8>, Report)> {
    let mut reader = Reader::new(src);
    let whole = reader.measure::<RunLength>()?;
    let cut = if has_end_mark(reader.rest).is_ok() { 0 } else { reader.rest.len() - 1 };
    crate::vec::reported(whole.saturating_add(cut), limit, |dst| decode(src, dst, policy))
}

/// Checks the bytes after the last whole packet. Returns `false` if they are empty or just a line
/// break, and `Truncated` if they are an incomplete packet.
fn has_end_mark(rest: &[u8]) -> Result<bool> {
    match rest {
        [END, ..] => Ok(true),
        b"" | b"\n" | b"\r" | b"\r\n" => Ok(false),
        _ => Err(Error::Truncated),
    }
}

struct RunLength;

impl Unpacking for RunLength {
    #[inline(always)]
    fn header(bytes: [u8; 2]) -> Header {
        PackBits::header(bytes)
    }

    #[inline(always)]
    fn other_size([first, _]: [u8; 2]) -> Option<usize> {
        (first == END).then_some(0)
    }
}
