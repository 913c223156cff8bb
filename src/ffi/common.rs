//! Status codes, pictures and reports
//!
//! The decoders of the standard formats (PackBits, fax, BMP, DICOM, PCX, PDF and TGA) accept
//! irregular input: input that breaks a rule of the format, but whose meaning is clear. Each such
//! case is called a repair, and is counted in the rlekit_report. RLEKIT_STRICT makes these decoders
//! accept less, and RLEKIT_SALVAGE makes them accept more.

use super::args::{Args, Versioned, with_args, with_sizes};
use crate::{Error, Image, Place, Policy, Report, Result, Step, error::MESSAGES};
use core::{ffi::c_char, mem::offset_of};

/// The release that this header belongs to, as major * 10000 + minor * 100 + patch.
pub const RLEKIT_VERSION_NUMBER: u32 = 10200;

/// The result of a call: RLEKIT_OK or an RLEKIT_ERR_ code. The numbers never change, but later
/// releases may add more.
pub type rlekit_status = i32;

/// Success.
pub const RLEKIT_OK: rlekit_status = 0;
/// The output does not fit in `dst_cap` bytes.
pub const RLEKIT_ERR_DST_TOO_SMALL: rlekit_status = 1;
/// The input ends too early.
pub const RLEKIT_ERR_TRUNCATED: rlekit_status = 2;
/// The input is not valid in this format.
pub const RLEKIT_ERR_CORRUPT: rlekit_status = 3;
/// A pointer is NULL, buffers overlap, a value is out of range, or a struct's `size` is not set.
pub const RLEKIT_ERR_BAD_ARGUMENT: rlekit_status = 4;
/// A size exceeds a documented limit, or does not fit in a size_t.
pub const RLEKIT_ERR_LIMIT: rlekit_status = 5;
/// `work_len` is less than the codec's work_size function returns.
pub const RLEKIT_ERR_WORK_TOO_SMALL: rlekit_status = 6;
/// The input uses the uncompressed mode of fax, which rlekit does not implement.
pub const RLEKIT_ERR_UNSUPPORTED: rlekit_status = 7;
/// The input needs a repair, and RLEKIT_STRICT is set.
pub const RLEKIT_ERR_IRREGULAR: rlekit_status = 8;
/// A checksum in a frame does not match. Data is damaged, missing or out of order.
pub const RLEKIT_ERR_CHECKSUM: rlekit_status = 9;
/// The input does not start with a frame's magic number.
pub const RLEKIT_ERR_NOT_A_FRAME: rlekit_status = 10;
/// The data has a format version that this release does not know.
pub const RLEKIT_ERR_UNKNOWN_VERSION: rlekit_status = 11;
/// A block of a frame uses a codec that this release does not know.
pub const RLEKIT_ERR_UNKNOWN_CODEC: rlekit_status = 12;

/// Decoder flag: return RLEKIT_ERR_IRREGULAR instead of repairing irregular input.
pub const RLEKIT_STRICT: u32 = 1;
/// Decoder flag: when data is damaged or missing, decode as much as possible instead of failing.
/// Lost pixels become white in fax and 0 in the other formats, and the report records the loss. The
/// call fails only if nothing can be decoded. This flag cannot be combined with RLEKIT_STRICT.
pub const RLEKIT_SALVAGE: u32 = 0x10000;
/// Flag for BMP and for the TGA decoder: the first row of the stream is the last row in memory.
pub const RLEKIT_BOTTOM_UP: u32 = 0x40000;

/// Repair: the format's end mark is missing or incomplete.
pub const RLEKIT_REPAIR_MISSING_END: u32 = 1;
/// Repair: the data ended before the picture was complete. The rest of the picture was filled in.
pub const RLEKIT_REPAIR_SHORT: u32 = 2;
/// Repair: a fax row could not be decoded. Decoding resumed at the next row.
pub const RLEKIT_REPAIR_DAMAGED_ROW: u32 = 4;
/// Repair: a run, literal or delta went past the end of its row or of the output, and was cut off.
pub const RLEKIT_REPAIR_CLIPPED: u32 = 8;
/// Repair: a packet (one coded run or literal) continued from one row into the next.
pub const RLEKIT_REPAIR_CROSSED_ROW: u32 = 16;
/// Repair: the EOL codes, fill bits, alignment or padding do not match the format or the options.
pub const RLEKIT_REPAIR_FRAMING: u32 = 32;
/// Repair: data was lost, and the call would have failed without RLEKIT_SALVAGE.
pub const RLEKIT_REPAIR_SALVAGED: u32 = 64;

/// A row decoder's `*step`: the call consumed all of its input, and needs more.
pub const RLEKIT_STEP_NEEDS_INPUT: u32 = 1;
/// A row decoder's `*step`: the call wrote the next row to `dst`.
pub const RLEKIT_STEP_ROW: u32 = 2;
/// A row decoder's `*step`: the picture has no more rows.
pub const RLEKIT_STEP_END: u32 = 3;

/// Describes how a picture is laid out in memory. The pixels themselves are in `src` or `dst`.
///
/// A row holds its pixels from left to right, with the channels interleaved (RGBRGB). Pixels of 1
/// bit are packed high bit first, and the unused bits of a row's last byte are its pad bits.
///
///   bytes in a row      ceil(width * channels * bits / 8)
///   bytes in a buffer   (height - 1) * stride + bytes in a row
///
/// An encoder needs a `src_len` of at least the buffer's size. A decoder sets `*dst_len` to that
/// size. If `stride` is larger than a row, the bytes between two rows are called a gap.
#[repr(C)]
#[derive(Clone, Copy, Default, bytemuck::Pod, bytemuck::Zeroable)]
pub struct rlekit_image {
    /// sizeof(rlekit_image).
    pub size: usize,
    /// The number of pixels in a row. It must be at least 1.
    pub width: usize,
    /// The number of rows.
    pub height: usize,
    /// The number of bytes from the start of one row to the start of the next. 0 means no gaps.
    pub stride: usize,
    /// The number of samples in a pixel. 0 means 1.
    pub channels: u32,
    /// The number of bits in a sample. 0 means 1 for fax, and 8 for every other codec.
    pub bits: u32,
}

impl Versioned for rlekit_image {}

/// Tells how much input a decoder used, what it repaired, and where it found damage.
///
/// After an error, only `damage_row` and `damage_offset` are valid. After RLEKIT_ERR_BAD_ARGUMENT,
/// no field is valid. Release 1.0 of the library does not write the last three fields.
#[repr(C)]
#[derive(Clone, Copy, Default, bytemuck::Pod, bytemuck::Zeroable)]
pub struct rlekit_report {
    /// sizeof(rlekit_report).
    pub size: usize,
    /// The number of input bytes that were used. Any bytes after them are padding or other data.
    pub src_used: usize,
    /// The number of rows found in the input, including damaged ones. 0 for a codec without rows.
    pub rows: usize,
    /// How many of those rows could not be fully recovered. Missing rows are not counted.
    pub damaged_rows: usize,
    /// The total number of repairs. It is 0 for regular input.
    pub repair_count: usize,
    /// The kinds of repair that were made, as RLEKIT_REPAIR_ bits.
    pub repairs: u32,
    /// Always 0.
    pub reserved: u32,
    /// The row in which the decoder first found data to be lost, or refused the input. SIZE_MAX if
    /// neither happened. Rows count from 0 in stream order. Damage after the last row is reported
    /// as the height.
    pub damage_row: usize,
    /// The offset in the input that the decoder had reached at that point, or SIZE_MAX. A bit error
    /// can lie earlier than the place where it is detected.
    pub damage_offset: usize,
    /// The number of consecutive damaged rows that end with the latest row. After RLEKIT_STEP_ROW,
    /// a value above 0 means that the row just written is damaged.
    pub damaged_streak: usize,
}

impl Versioned for rlekit_report {
    const FIRST_SIZE: usize = offset_of!(Self, damage_row);
}

/// Returns the RLEKIT_VERSION_NUMBER of the library that the program is running with.
#[unsafe(no_mangle)]
pub extern "C" fn rlekit_version_number() -> u32 {
    RLEKIT_VERSION_NUMBER
}

/// Returns a one-line English description of `status`. The string is static. It is never NULL, even
/// for an unknown status.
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
    /// Reads the caller's `rlekit_image`. A `bits` of 0 becomes `default_bits`.
    pub(super) unsafe fn image(
        &mut self,
        image: *const rlekit_image,
        default_bits: u32,
    ) -> Result<Image> {
        // SAFETY: the caller upholds the pointer contract.
        let image = unsafe { self.read(image) }?;
        let bits = if image.bits == 0 { default_bits } else { image.bits };
        Ok(Image::new(image.width, image.height)
            .with_stride(image.stride)
            .with_samples(image.channels.max(1), bits))
    }

    /// Runs `decode` and fills in the caller's report, even after an error. Returns `dst_len`.
    #[inline(always)]
    pub(super) unsafe fn reporting(
        &mut self,
        report: *mut rlekit_report,
        decode: impl FnOnce(&mut Self, &mut Report) -> Result<()>,
    ) -> Result<usize> {
        let mut found = Report::default();
        // SAFETY: the caller upholds the pointer contract.
        unsafe {
            self.replying(report, |args| {
                let result = decode(args, &mut found);
                (found.into(), result.map(|()| found.dst_len))
            })
        }
    }
}

/// Handles the arguments that the `push` functions of all row decoders share. The `push` closure
/// must claim the decoder's state, and advance the input slice past the bytes that it consumes.
#[inline(always)]
pub(super) unsafe fn push_row(
    (src, src_len, src_used): (*const u8, usize, *mut usize),
    (dst, dst_cap): (*mut u8, usize),
    (step, report): (*mut u32, *mut rlekit_report),
    push: impl FnOnce(&mut &[u8], &mut [u8], &mut Args, &mut Report) -> Result<Step>,
) -> rlekit_status {
    // SAFETY: the caller upholds the pointer contract.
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

/// Handles the arguments of a picture codec's `bound` or `work_size`. Returns 0 for any error.
pub(super) unsafe fn size_for_image(
    image: *const rlekit_image,
    default_bits: u32,
    size: impl FnOnce(&Image, &mut Args) -> Result<usize>,
) -> usize {
    // SAFETY: the caller upholds the pointer contract.
    with_args(|args| size(&unsafe { args.image(image, default_bits) }?, args)).unwrap_or(0)
}

/// Returns the policy that `flags` selects. `others` is the mask of the function's other valid
/// flags. Any unknown flag is a bad argument.
pub(super) fn policy(flags: u32, others: u32) -> Result<Policy> {
    match flags & !others {
        0 => Ok(Policy::Repair),
        RLEKIT_STRICT => Ok(Policy::Strict),
        RLEKIT_SALVAGE => Ok(Policy::Salvage),
        _ => Err(Error::BadArgument),
    }
}
