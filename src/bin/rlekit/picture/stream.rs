//! A coded or plain stream of pixels that may be damaged.

use crate::failure::Attempt;
use crate::text::{self, with_salvage_advice};
use indicatif::HumanCount;
use rlekit::{Policy, Report};

/// Copies uncompressed pixels to `dst`, which is zeroed. Gives a warning if some are missing.
pub fn copy(src: &[u8], dst: &mut [u8], policy: Policy) -> Attempt<Option<String>> {
    let len = src.len().min(dst.len());
    dst[..len].copy_from_slice(&src[..len]);
    shortfall(len, dst.len(), policy)
}

/// An error or a warning if fewer bytes of pixels were `found` than `wanted`.
pub fn shortfall(found: usize, wanted: usize, policy: Policy) -> Attempt<Option<String>> {
    if found >= wanted {
        return Ok(None);
    }
    let lack =
        format!("the pixels end after {} of {}", HumanCount(found as u64), text::bytes(wanted));
    match policy {
        _ if found == 0 => Err(lack),
        Policy::Salvage => Ok(Some(format!("{lack}, and the rest are zeros"))),
        _ => Err(with_salvage_advice(lack, policy)),
    }
}

/// What one of our decoders found, as an error or a warning.
pub fn outcome(decoded: rlekit::Result<Report>, policy: Policy) -> Attempt<Option<String>> {
    let report = decoded.map_err(|error| with_salvage_advice(error, policy))?;
    Ok((!report.repairs.is_empty()).then(|| text::repairs(&report, 0)))
}
