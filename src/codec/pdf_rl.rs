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
    packbits::{self, NO_OP as END, PackBits},
    packet::{Header, Reader, Unpacking},
};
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
    let mut reader = Reader::new(src);
    let dst_len = reader.read::<RunLength>(dst, dst.len());
    if reader.skip::<RunLength>().is_some() {
        return Err(Error::DstTooSmall);
    }
    let mut report =
        Report { dst_len, src_used: src.len() - reader.rest.len(), ..Report::default() };
    if has_end_mark(reader.rest)? {
        report.src_used += 1;
    } else {
        report.repair(Repairs::MISSING_END, policy)?;
    }
    Ok(report)
}

/// The bytes that [`decode`] would write under [`Policy::Repair`].
pub fn decoded_size(src: &[u8]) -> Result<usize> {
    let mut reader = Reader::new(src);
    let len = reader.measure::<RunLength>()?;
    has_end_mark(reader.rest).map(|_| len)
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
