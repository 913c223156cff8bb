//! CCITT fax: streams of unknown format

use super::{
    args::{Versioned, status, with_args},
    common::rlekit_status,
    fax_options::rlekit_fax_options,
};
use crate::{Error, fax};
use core::ffi::c_void;

/// The size in bytes of the workspace for rlekit_fax_guess.
pub const RLEKIT_FAX_GUESS_WORK_SIZE: u32 = 147712;
const _: () = assert!(RLEKIT_FAX_GUESS_WORK_SIZE as usize >= fax::GUESS_WORK_SIZE);

/// Confidence: the stream decodes without errors, but is so short that another format may fit too.
pub const RLEKIT_FAX_CONFIDENCE_LOW: u32 = 1;
/// Confidence: many rows decode without errors, but the stream is damaged or truncated.
pub const RLEKIT_FAX_CONFIDENCE_MEDIUM: u32 = 2;
/// Confidence: many rows decode, and there is no error in the part that was examined.
pub const RLEKIT_FAX_CONFIDENCE_HIGH: u32 = 3;

/// The results of rlekit_fax_guess that are not part of the options.
#[repr(C)]
#[derive(Clone, Copy, Default, bytemuck::Pod, bytemuck::Zeroable)]
pub struct rlekit_fax_findings {
    /// sizeof(rlekit_fax_findings).
    pub size: usize,
    /// The width of the page in pixels.
    pub width: usize,
    /// 1 if `width` is only a lower limit. A T.6 stream reveals its width only if a row ends in
    /// horizontal mode. If no row does, a greater width decodes to the same picture with a margin.
    /// A blank page gives a width of 1.
    pub is_least_width: u32,
    /// An RLEKIT_FAX_CONFIDENCE_ value.
    pub confidence: u32,
}

impl Versioned for rlekit_fax_findings {}

/// Detects the coding, bit order, alignment and width of a stream from its first 128 KiB. Fills in
/// `findings`, and the `options` to decode the stream with. Set `size` in both structs first.
/// Neither may be NULL.
///
/// Returns RLEKIT_ERR_CORRUPT if no format is recognised: the input is not fax data, or is too short
/// to tell.
///
/// Every field of `options` is overwritten, so add your own flags afterwards. The stream does not
/// tell whether white should be 0 or 1, so RLEKIT_FAX_WHITE_IS_1 is never set.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_fax_guess(
    src: *const u8,
    src_len: usize,
    options: *mut rlekit_fax_options,
    findings: *mut rlekit_fax_findings,
    work: *mut c_void,
    work_len: usize,
) -> rlekit_status {
    // SAFETY: the caller keeps the header's rules.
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
