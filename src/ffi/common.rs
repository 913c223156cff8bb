//! Statuses, pictures and reports

use super::args::{Args, Versioned, with_args};
use crate::{Error, Image, Policy, Report, Result, error::MESSAGES};
use core::ffi::c_char;

/// The release that this header belongs to: major * 10000 + minor * 100 + patch.
pub const RLEKIT_VERSION_NUMBER: u32 = 10000;

/// RLEKIT_OK, or an RLEKIT_ERR_ value. The numbers never change; later releases may add more.
pub type rlekit_status = i32;

/// Success.
pub const RLEKIT_OK: rlekit_status = 0;
/// The result does not fit in `dst_cap` bytes.
pub const RLEKIT_ERR_DST_TOO_SMALL: rlekit_status = 1;
/// The input ends before the data does.
pub const RLEKIT_ERR_TRUNCATED: rlekit_status = 2;
/// The input is not valid in this format.
pub const RLEKIT_ERR_CORRUPT: rlekit_status = 3;
/// A pointer is NULL, buffers overlap, or a value is out of range.
pub const RLEKIT_ERR_BAD_ARGUMENT: rlekit_status = 4;
/// A size passes a stated limit, or does not fit in a size_t.
pub const RLEKIT_ERR_LIMIT: rlekit_status = 5;
/// The workspace is smaller than the codec's work_size.
pub const RLEKIT_ERR_WORK_TOO_SMALL: rlekit_status = 6;
/// The input uses a feature that is not implemented: fax uncompressed mode.
pub const RLEKIT_ERR_UNSUPPORTED: rlekit_status = 7;
/// The input needs a repair, and RLEKIT_STRICT is set.
pub const RLEKIT_ERR_IRREGULAR: rlekit_status = 8;
/// A frame's checksum does not match: damaged, missing or reordered data.
pub const RLEKIT_ERR_CHECKSUM: rlekit_status = 9;
/// The input does not start with a frame's magic number.
pub const RLEKIT_ERR_NOT_A_FRAME: rlekit_status = 10;
/// The data has a format version that this release does not know.
pub const RLEKIT_ERR_UNKNOWN_VERSION: rlekit_status = 11;
/// A block names a codec that this release does not know.
pub const RLEKIT_ERR_UNKNOWN_CODEC: rlekit_status = 12;

/// A decoder's flag: refuse, with RLEKIT_ERR_IRREGULAR, what would otherwise be repaired.
pub const RLEKIT_STRICT: u32 = 1;

/// Repair: the format's end mark is missing or cut.
pub const RLEKIT_REPAIR_MISSING_END: u32 = 1;
/// Repair: the data ended before the picture did; the rest was filled.
pub const RLEKIT_REPAIR_SHORT: u32 = 2;
/// Repair: a fax row could not be decoded; decoding went on at the next one.
pub const RLEKIT_REPAIR_DAMAGED_ROW: u32 = 4;
/// Repair: a run or literal passed the end of its row or of the output, and was cut there.
pub const RLEKIT_REPAIR_CLIPPED: u32 = 8;
/// Repair: a packet went on from one row into the next.
pub const RLEKIT_REPAIR_CROSSED_ROW: u32 = 16;
/// Repair: EOLs, fill, alignment or padding are not as the format or the options say.
pub const RLEKIT_REPAIR_FRAMING: u32 = 32;

/// The shape of a picture in memory: rows of interleaved samples, `stride` bytes apart.
/// A row is ceil(width * channels * bits / 8) bytes; 1-bit pixels are packed high bit first.
/// Its buffer is (height - 1) * stride + one row long, and that is a decoder's `*dst_len`.
#[repr(C)]
#[derive(Clone, Copy, Default)]
pub struct rlekit_image {
    /// sizeof(rlekit_image).
    pub size: usize,
    /// Pixels in a row; at least 1.
    pub width: usize,
    /// Rows.
    pub height: usize,
    /// Bytes from the start of one row to the start of the next; 0 for rows without gaps.
    pub stride: usize,
    /// Samples in a pixel; 0 means 1.
    pub channels: u32,
    /// Bits in a sample; 0 means 1 for fax, and 8 for every other codec.
    pub bits: u32,
}

// SAFETY: integers only, and the two `u32` fill a word.
unsafe impl Versioned for rlekit_image {}

/// What a decoder of a standard format found. Set `size` before the call, or pass NULL.
/// After an error its other fields mean nothing.
#[repr(C)]
#[derive(Clone, Copy, Default)]
pub struct rlekit_report {
    /// sizeof(rlekit_report).
    pub size: usize,
    /// Bytes of the input that were used; what follows them is padding or other data.
    pub src_used: usize,
    /// Rows that the input held, damaged ones included; 0 for a codec without rows.
    pub rows: usize,
    /// Rows whose pixels could not all be recovered.
    pub damaged_rows: usize,
    /// How many repairs were made, of all kinds; 0 for regular input.
    pub repair_count: usize,
    /// The kinds of those repairs, as RLEKIT_REPAIR_ bits.
    pub repairs: u32,
    /// 0.
    pub reserved: u32,
}

// SAFETY: integers only, and the two `u32` fill a word.
unsafe impl Versioned for rlekit_report {}

/// The RLEKIT_VERSION_NUMBER of the library that is linked.
#[unsafe(no_mangle)]
pub extern "C" fn rlekit_version_number() -> u32 {
    RLEKIT_VERSION_NUMBER
}

/// A line of English about `status`, in static storage. Never NULL, whatever the number.
#[unsafe(no_mangle)]
pub extern "C" fn rlekit_status_message(status: rlekit_status) -> *const c_char {
    MESSAGES.get(status as usize).unwrap_or(&c"unknown status").as_ptr()
}

impl From<Report> for rlekit_report {
    fn from(report: Report) -> Self {
        let Report { src_used, rows, damaged_rows, repair_count, repairs, .. } = report;
        Self { src_used, rows, damaged_rows, repair_count, repairs: repairs.0, ..Self::default() }
    }
}

impl Args {
    /// The caller's picture, with `default_bits` where it gives 0.
    pub(super) unsafe fn image(
        &mut self,
        image: *const rlekit_image,
        default_bits: u32,
    ) -> Result<Image> {
        // SAFETY: the same condition.
        let image = unsafe { self.read(image) }?.ok_or(Error::BadArgument)?;
        let bits = if image.bits == 0 { default_bits } else { image.bits };
        Ok(Image::new(image.width, image.height)
            .with_stride(image.stride)
            .with_samples(image.channels.max(1), bits))
    }

    /// Runs a decoder that reports, fills the caller's report, and gives `dst_len`.
    pub(super) unsafe fn reporting(
        &mut self,
        report: *mut rlekit_report,
        decode: impl FnOnce(&mut Self) -> Result<Report>,
    ) -> Result<usize> {
        // SAFETY: the same condition.
        let reply = unsafe { self.reply(report) }?;
        let found = decode(self)?;
        reply.set(rlekit_report::from(found));
        Ok(found.dst_len)
    }
}

/// The shape of a picture codec's `bound` and `work_size`: 0 stands for any error.
pub(super) unsafe fn size_for_image(
    image: *const rlekit_image,
    default_bits: u32,
    size: impl FnOnce(&Image, &mut Args) -> Result<usize>,
) -> usize {
    // SAFETY: the same condition.
    with_args(|args| size(&unsafe { args.image(image, default_bits) }?, args)).unwrap_or(0)
}

/// The policy that `flags` asks for. A bit outside RLEKIT_STRICT and `others` is a bad argument.
pub(super) fn policy(flags: u32, others: u32) -> Result<Policy> {
    match flags & !others {
        0 => Ok(Policy::Repair),
        RLEKIT_STRICT => Ok(Policy::Strict),
        _ => Err(Error::BadArgument),
    }
}
