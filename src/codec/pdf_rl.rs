//! PDF's and PostScript's RunLengthDecode filter, Adobe's variant of [`packbits`].
//!
//! The packets are those of PackBits, but the header 128 ends the data. Whatever follows it is
//! ignored. Real files leave it out, and some have the line end before `endstream` in its place.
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

/// Room that is always enough for [`encode`] of `len` bytes.
pub fn bound(len: usize) -> Result<usize> {
    packbits::bound(len)?.checked_add(1).ok_or(Error::Limit)
}

/// Packs `src`, adds the end mark, and gives the bytes written.
pub fn encode(src: &[u8], dst: &mut [u8]) -> Result<usize> {
    let len = packbits::encode(src, dst)?;
    *dst.get_mut(len).ok_or(Error::DstTooSmall)? = END;
    Ok(len + 1)
}

/// Decodes up to the end mark. Doing without one is a repair; a cut packet is [`Error::Truncated`].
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
            // What is there of a literal follows its header. A cut run has only that.
            report.dst_len += copy(rest.get(1..).unwrap_or_default(), room)?;
            report.src_used = src.len();
            if report.dst_len == 0 {
                return Err(error);
            }
        }
    }
    Ok(())
}

/// The bytes that [`decode`] would write under [`Policy::Repair`].
pub fn decoded_size(src: &[u8]) -> Result<usize> {
    let mut reader = Reader::new(src);
    let len = reader.measure::<RunLength>()?;
    has_end_mark(reader.rest).map(|_| len)
}

crate::vec::vec_verbs!(@encode () |src, dst| encode(src, dst), bound(src.len()));

/// [`decode`] into a new vector. More than `limit` bytes are [`Error::Limit`], before anything is
/// allocated. Needs the feature `alloc`.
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

/// Judges what follows the last whole packet.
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
