//! CCITT fax: streams of unknown format

use super::{
    args::{Versioned, status, with_args},
    common::rlekit_status,
    fax_options::rlekit_fax_options,
};
use crate::{Error, fax};
use core::ffi::c_void;

/// The workspace of rlekit_fax_guess.
pub const RLEKIT_FAX_GUESS_WORK_SIZE: u32 = 147712;
const _: () = assert!(RLEKIT_FAX_GUESS_WORK_SIZE as usize >= fax::GUESS_WORK_SIZE);

/// Confidence: all is sound, but there is so little that another reading may be too.
pub const RLEKIT_FAX_CONFIDENCE_LOW: u32 = 1;
/// Confidence: many rows are sound, but the stream is damaged or cut.
pub const RLEKIT_FAX_CONFIDENCE_MEDIUM: u32 = 2;
/// Confidence: many rows are sound, and so is all that was looked at.
pub const RLEKIT_FAX_CONFIDENCE_HIGH: u32 = 3;

/// What rlekit_fax_guess finds beside the options. Set `size` before the call.
#[repr(C)]
#[derive(Clone, Copy, Default, bytemuck::Pod, bytemuck::Zeroable)]
pub struct rlekit_fax_findings {
    /// sizeof(rlekit_fax_findings).
    pub size: usize,
    /// In pixels.
    pub width: usize,
    /// 1 if the page may be wider. T.6 gives the width only where a row ends in horizontal mode;
    /// without such a row, any greater width adds a margin to the same picture.
    pub is_least_width: u32,
    /// An RLEKIT_FAX_CONFIDENCE_ value.
    pub confidence: u32,
}

impl Versioned for rlekit_fax_findings {}

/// Finds the coding, bit order, alignment and width of a stream from its first 128 KiB, and fills
/// `options` to decode it with. Set `size` in both structs. The bytes say nothing of the polarity.
/// What is no fax, such as text or noise, is RLEKIT_ERR_CORRUPT.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_fax_guess(
    src: *const u8,
    src_len: usize,
    options: *mut rlekit_fax_options,
    findings: *mut rlekit_fax_findings,
    work: *mut c_void,
    work_len: usize,
) -> rlekit_status {
    // SAFETY: the header's rules.
    status(with_args(|args| unsafe {
        if options.is_null() || findings.is_null() {
            return Err(Error::BadArgument);
        }
        let (src, work) = (args.input(src, src_len)?, args.work(work, work_len)?);
        let (options, findings) = (args.reply(options)?, args.reply(findings)?);
        let guess = fax::guess(src, work)?;
        options.set(rlekit_fax_options::describing(&guess.options));
        findings.set(rlekit_fax_findings {
            size: 0,
            width: guess.width,
            is_least_width: guess.is_least_width.into(),
            confidence: guess.confidence as u32,
        });
        Ok(())
    }))
}
