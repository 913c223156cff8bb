//! Statuses, pictures and reports

use super::args::{Args, Versioned, with_args, with_sizes};
use crate::{Error, Image, Place, Policy, Report, Result, Step, error::MESSAGES};
use core::{ffi::c_char, mem::offset_of};

/// The release that this header belongs to: major * 10000 + minor * 100 + patch.
pub const RLEKIT_VERSION_NUMBER: u32 = 10200;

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
/// A pointer is NULL, buffers overlap, a value is out of range, or a struct's `size` is unset.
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
/// A decoder's flag: where data is lost, give all that can be recovered and fill the rest, with
/// white for fax and zeros otherwise. The report says so. The call then fails only if nothing
/// decodes. Together with RLEKIT_STRICT it is a bad argument.
pub const RLEKIT_SALVAGE: u32 = 0x10000;
/// A flag of BMP, and of TGA's decoder: the stream's first row is the last row in memory.
pub const RLEKIT_BOTTOM_UP: u32 = 0x40000;

/// Repair: the format's end mark is missing or cut.
pub const RLEKIT_REPAIR_MISSING_END: u32 = 1;
/// Repair: the data ended before the picture did; the rest was filled.
pub const RLEKIT_REPAIR_SHORT: u32 = 2;
/// Repair: a fax row could not be decoded; decoding went on at the next one.
pub const RLEKIT_REPAIR_DAMAGED_ROW: u32 = 4;
/// Repair: a run, literal or delta passed the end of its row or of the output, and was cut there.
pub const RLEKIT_REPAIR_CLIPPED: u32 = 8;
/// Repair: a packet went on from one row into the next.
pub const RLEKIT_REPAIR_CROSSED_ROW: u32 = 16;
/// Repair: EOLs, fill, alignment or padding are not as the format or the options say.
pub const RLEKIT_REPAIR_FRAMING: u32 = 32;
/// Repair: data is lost, and only RLEKIT_SALVAGE kept the call from failing.
pub const RLEKIT_REPAIR_SALVAGED: u32 = 64;

/// Step: a row decoder took all the input, and needs more.
pub const RLEKIT_STEP_NEEDS_INPUT: u32 = 1;
/// Step: it wrote the next row.
pub const RLEKIT_STEP_ROW: u32 = 2;
/// Step: the picture has no more rows.
pub const RLEKIT_STEP_END: u32 = 3;

/// The shape of a picture in memory: rows of interleaved samples, `stride` bytes apart.
/// A row is ceil(width * channels * bits / 8) bytes; 1-bit pixels are packed high bit first.
/// Its buffer is (height - 1) * stride + one row long, and that is a decoder's `*dst_len`.
#[repr(C)]
#[derive(Clone, Copy, Default, bytemuck::Pod, bytemuck::Zeroable)]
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

impl Versioned for rlekit_image {}

/// What a decoder of a standard format found. Set `size` before the call, or pass NULL.
/// After an error only `damage_row` and `damage_offset` mean anything, and after
/// RLEKIT_ERR_BAD_ARGUMENT nothing does. A library of release 1.0 leaves the last three fields alone.
#[repr(C)]
#[derive(Clone, Copy, Default, bytemuck::Pod, bytemuck::Zeroable)]
pub struct rlekit_report {
    /// sizeof(rlekit_report).
    pub size: usize,
    /// Bytes of the input that were used; what follows them is padding or other data.
    pub src_used: usize,
    /// Rows that the input held, damaged ones included; 0 for a codec without rows.
    pub rows: usize,
    /// Those of them whose pixels could not all be recovered. Rows that are missing are not counted.
    pub damaged_rows: usize,
    /// How many repairs were made, of all kinds; 0 for regular input.
    pub repair_count: usize,
    /// The kinds of those repairs, as RLEKIT_REPAIR_ bits.
    pub repairs: u32,
    /// 0.
    pub reserved: u32,
    /// The row, from 0 in the order of the stream, where data was first found to be lost or the
    /// input was refused; SIZE_MAX if neither happened. After the last row it is the height.
    pub damage_row: usize,
    /// The byte of the input that the decoder had reached there, or SIZE_MAX. A bit error may lie
    /// before the place where it shows.
    pub damage_offset: usize,
    /// How many of the latest rows are damaged. If it is above 0 after RLEKIT_STEP_ROW, that row is.
    pub damaged_streak: usize,
}

impl Versioned for rlekit_report {
    const FIRST_SIZE: usize = offset_of!(Self, damage_row);
}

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
        let Report { src_used, rows, damaged_rows, damaged_streak, repair_count, .. } = report;
        let damage = report.first_damage().unwrap_or(Place { row: usize::MAX, offset: usize::MAX });
        Self {
            src_used,
            rows,
            damaged_rows,
            repair_count,
            repairs: report.repairs.0,
            damage_row: damage.row,
            damage_offset: damage.offset,
            damaged_streak,
            ..Self::default()
        }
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
        let image = unsafe { self.read(image) }?;
        let bits = if image.bits == 0 { default_bits } else { image.bits };
        Ok(Image::new(image.width, image.height)
            .with_stride(image.stride)
            .with_samples(image.channels.max(1), bits))
    }

    /// Runs a decoder that reports, fills the caller's report, and gives `dst_len`.
    #[inline(always)]
    pub(super) unsafe fn reporting(
        &mut self,
        report: *mut rlekit_report,
        decode: impl FnOnce(&mut Self, &mut Report) -> Result<()>,
    ) -> Result<usize> {
        let mut found = Report::default();
        // SAFETY: the same condition.
        unsafe {
            self.replying(report, |args| {
                let result = decode(args, &mut found);
                (found.into(), result.map(|()| found.dst_len))
            })
        }
    }
}

/// The shape of a row decoder's `push`. `push` claims the state, and takes input from the front of
/// the slice.
#[inline(always)]
pub(super) unsafe fn push_row(
    (src, src_len, src_used): (*const u8, usize, *mut usize),
    (dst, dst_cap): (*mut u8, usize),
    (step, report): (*mut u32, *mut rlekit_report),
    push: impl FnOnce(&mut &[u8], &mut [u8], &mut Args, &mut Report) -> Result<Step>,
) -> rlekit_status {
    // SAFETY: the same condition.
    unsafe {
        with_sizes([src_used], |args| {
            let mut used = 0;
            args.storing(step, |args| {
                let mut number = 0;
                args.reporting(report, |args, report| {
                    let mut rest = args.input(src, src_len)?;
                    number = match push(&mut rest, args.output(dst, dst_cap)?, args, report)? {
                        Step::NeedsInput => RLEKIT_STEP_NEEDS_INPUT,
                        Step::Row => RLEKIT_STEP_ROW,
                        Step::End => RLEKIT_STEP_END,
                    };
                    used = src_len - rest.len();
                    Ok(())
                })?;
                Ok(number)
            })?;
            Ok([used])
        })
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

/// The policy that `flags` asks for. Any other bit that is not in `others` is a bad argument.
pub(super) fn policy(flags: u32, others: u32) -> Result<Policy> {
    match flags & !others {
        0 => Ok(Policy::Repair),
        RLEKIT_STRICT => Ok(Policy::Strict),
        RLEKIT_SALVAGE => Ok(Policy::Salvage),
        _ => Err(Error::BadArgument),
    }
}
