//! CCITT fax: a row at a time
//!
//! The encoder and the decoder keep their state in the `state_len` bytes at `state`. That memory
//! may have any alignment. It must not be moved or copied after the init call.
//!
//! RLEKIT_FAX_STATE_SIZE is enough in every build of the library. The small build (`make SMALL=1`)
//! also accepts two smaller sizes, for which other builds return RLEKIT_ERR_WORK_TOO_SMALL:
//!
//!   RLEKIT_SMALL_FAX_STATE_SIZE     for any state, or as the workspace for a whole picture
//!   RLEKIT_SMALL_FAX_ENCODER_SIZE   for the state of a row encoder
//!
//! In the small build, rlekit_fax_state_size and rlekit_fax_work_size return the small size too. It
//! holds any regular stream, but has two limits on irregular ones: see docs/formats/fax.md.
//!
//! ```c
//! #define RLEKIT_FAX_STATE_SIZE(width) (RLEKIT_FAX_WORK_SIZE(width) + 320)
//! #define RLEKIT_SMALL_FAX_ENCODER_SIZE(width) \
//!     (((size_t)(width) + 32) * ((width) < 2048 ? 11 : (width) < 4096 ? 12 : (width) < 65536 ? 16 : 25) / 4 + \
//!      (size_t)(width) + 1416)
//! #define RLEKIT_SMALL_FAX_STATE_SIZE(width) \
//!     (RLEKIT_SMALL_FAX_ENCODER_SIZE(width) + 3 * (size_t)(width) / 8 + 1272)
//! ```

use super::{
    args::{Args, status, transcode, with_args},
    common::{push_row, rlekit_image, rlekit_report, rlekit_status, size_for_image},
    fax_options::{RLEKIT_FAX_MANY_ROWS, rlekit_fax_options},
};
use crate::{
    Error, Image, Result,
    fax::{self, Decoder, Encoder, Options, SuspendedDecoder, SuspendedEncoder},
};
use core::{ffi::c_void, ptr};

/// The same as RLEKIT_STEP_NEEDS_INPUT.
pub const RLEKIT_FAX_STEP_NEEDS_INPUT: u32 = 1;
/// The same as RLEKIT_STEP_ROW.
pub const RLEKIT_FAX_STEP_ROW: u32 = 2;
/// The same as RLEKIT_STEP_END.
pub const RLEKIT_FAX_STEP_END: u32 = 3;

/// Returns the size of the state of a row encoder or decoder. It depends only on the width.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_fax_state_size(image: *const rlekit_image) -> usize {
    // SAFETY: the caller keeps the header's rules.
    unsafe { size_for_image(image, 1, |image, _| Ok(HEADER_LEN + fax::work_size(image)?)) }
}

/// Initialises `state` for encoding a page. `image->height` and `image->stride` are not used.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_fax_encoder_init(
    state: *mut c_void,
    state_len: usize,
    image: *const rlekit_image,
    options: *const rlekit_fax_options,
) -> rlekit_status {
    // SAFETY: the caller keeps the header's rules.
    unsafe {
        init((state, state_len), (image, options), |image, options, work| {
            Ok(Encoder::new(image, options, work)?.suspend())
        })
    }
}

/// Encodes the row at `src`. Only complete bytes are output: up to 7 bits stay in the state until
/// the next call. After an error you can pass the same row again.
///
/// With RLEKIT_FAX_MANY_ROWS, the call encodes all of `src`, which must be a whole number of rows.
/// It then needs one byte of `dst` beyond `*dst_len`, as scratch space for the leftover bits.
///
/// For n rows, a `dst_cap` of RLEKIT_FAX_BOUND(width, n) + n * ((min_row_bits + 7) / 8) is always
/// enough.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_fax_encoder_push(
    state: *mut c_void,
    state_len: usize,
    src: *const u8,
    src_len: usize,
    dst: *mut u8,
    dst_cap: usize,
    dst_len: *mut usize,
) -> rlekit_status {
    // SAFETY: the caller keeps the header's rules.
    unsafe { encode((state, state_len), Some((src, src_len)), (dst, dst_cap, dst_len)) }
}

/// Ends the page. Writes the leftover bits, and the end mark if the options ask for one: at most 12
/// bytes in all. Writes nothing if the page has no rows. The next row that you push starts a new
/// page. After an error you can call this function again.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_fax_encoder_finish(
    state: *mut c_void,
    state_len: usize,
    dst: *mut u8,
    dst_cap: usize,
    dst_len: *mut usize,
) -> rlekit_status {
    // SAFETY: the caller keeps the header's rules.
    unsafe { encode((state, state_len), None, (dst, dst_cap, dst_len)) }
}

/// Initialises `state` for decoding a page. `image->height` may be 0 if it is unknown.
/// `image->stride` is not used.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_fax_decoder_init(
    state: *mut c_void,
    state_len: usize,
    image: *const rlekit_image,
    options: *const rlekit_fax_options,
) -> rlekit_status {
    // SAFETY: the caller keeps the header's rules.
    unsafe {
        init((state, state_len), (image, options), |image, options, work| {
            Ok(Decoder::new(image, options, work)?.suspend())
        })
    }
}

/// Consumes input until it can write the next row to `dst`. The input may come in pieces of any
/// size. Sets `*src_used` to the number of bytes consumed, and `*step` to one of these values:
///
///   RLEKIT_STEP_ROW           `dst` holds a row. Call again with the rest of `src`, even if empty.
///   RLEKIT_STEP_NEEDS_INPUT   Call again with the next piece of input.
///   RLEKIT_STEP_END           The page has no more rows.
///
/// Pass a nonzero `last` if no input follows `src`. The decoder reads ahead, so it may hold back
/// the final rows until it sees `last`, EOFB or RTC.
///
/// `report` covers the page so far. Its `damaged_streak` is above 0 if the row just written is
/// damaged. Its `src_used` does not count the bytes that were only read ahead.
///
/// The rows and errors are the same as from rlekit_fax_decode, except that a page with too few rows
/// ends early instead of being filled with white. After an error in the input, every later call
/// returns the same error.
///
/// With RLEKIT_FAX_MANY_ROWS, RLEKIT_STEP_ROW means one or more rows, and the call may overwrite
/// all of `dst`. The number of rows is the increase in `report->rows` since the previous
/// RLEKIT_STEP_ROW, so `report` must not be NULL. A damaged row is always returned on its own.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_fax_decoder_push(
    state: *mut c_void,
    state_len: usize,
    src: *const u8,
    src_len: usize,
    src_used: *mut usize,
    last: u32,
    dst: *mut u8,
    dst_cap: usize,
    step: *mut u32,
    report: *mut rlekit_report,
) -> rlekit_status {
    let has_report = !report.is_null();
    // SAFETY: the caller keeps the header's rules.
    unsafe {
        push_row(
            (src, src_len, src_used),
            (dst, dst_cap),
            (step, report),
            |src, dst, args, report| {
                resume(args, (state, state_len), |image, options, work, progress, gives_many| {
                    if gives_many && !has_report {
                        return Err(Error::BadArgument);
                    }
                    let mut decoder = Decoder::resume(image, options, work, progress)?;
                    let step = match gives_many {
                        true => decoder.push_many(src, last != 0, dst),
                        false => decoder.push(src, last != 0, dst),
                    };
                    (*progress, *report) = (decoder.suspend(), decoder.report());
                    step
                })
            },
        )
    }
}

/// The start of the caller's state memory. The codec's workspace follows it.
#[derive(Clone, Copy)]
struct Header<T> {
    /// The kind of state, XORed with its address. A state that has been moved must be refused,
    /// because the offsets of the workspace's buffers depend on the alignment of that address.
    tag: u64,
    width: usize,
    height: usize,
    options: rlekit_fax_options,
    progress: T,
}

const HEADER_LEN: usize = 320;

/// The data that an encoder or decoder keeps between calls. The C caller can overwrite that memory,
/// so the type must be valid for any bit pattern.
trait Suspended: bytemuck::AnyBitPattern {
    const KIND: [u8; 8];
}

impl Suspended for SuspendedEncoder {
    const KIND: [u8; 8] = *b"fax  enc";
}

impl Suspended for SuspendedDecoder {
    const KIND: [u8; 8] = *b"fax  dec";
}

impl<T: Suspended> Header<T> {
    fn tag(bytes: &[u8; HEADER_LEN]) -> u64 {
        u64::from_le_bytes(T::KIND) ^ bytes.as_ptr().addr() as u64
    }

    /// Returns the first address in `bytes` that is aligned for a `Header`.
    fn place(bytes: &mut [u8; HEADER_LEN]) -> *mut Self {
        const { assert!(size_of::<Self>() + align_of::<Self>() <= HEADER_LEN + 1) };
        let gap = bytes.as_ptr().addr().wrapping_neg() % align_of::<Self>();
        bytes.as_mut_ptr().wrapping_add(gap).cast()
    }

    fn within(bytes: &mut [u8; HEADER_LEN]) -> Result<&mut Self> {
        let tag = Self::tag(bytes);
        // SAFETY: the place is aligned and within the array, and every field is valid for any bits.
        let header = unsafe { &mut *Self::place(bytes) };
        if header.tag == tag { Ok(header) } else { Err(Error::BadArgument) }
    }

    fn write(self, bytes: &mut [u8; HEADER_LEN]) {
        // SAFETY: the place is aligned and within the array, which is only ever read as this type.
        unsafe { Self::place(bytes).write(self) };
    }
}

/// Initialises the caller's state memory. `start` sets up the workspace and returns the codec's
/// initial progress.
unsafe fn init<T: Suspended>(
    (state, state_len): (*mut c_void, usize),
    (image, given): (*const rlekit_image, *const rlekit_fax_options),
    start: impl FnOnce(&Image, &Options, &mut [u8]) -> Result<T>,
) -> rlekit_status {
    // SAFETY: the caller keeps the header's rules.
    status(with_args(|args| unsafe {
        let (image, options) = (args.image(image, 1)?, args.options(given)?);
        let checked = options.checked()?;
        let has_gaps = image.stride > image.width.div_ceil(8);
        if has_gaps && options.flags & RLEKIT_FAX_MANY_ROWS != 0 {
            return Err(Error::BadArgument);
        }
        let state = args.work(state, state_len)?;
        let (bytes, work) = state.split_first_chunk_mut().ok_or(Error::WorkTooSmall)?;
        let (Image { width, height, .. }, progress) = (image, start(&image, &checked, work)?);
        Header { tag: Header::<T>::tag(bytes), width, height, options, progress }.write(bytes);
        Ok(())
    }))
}

/// Checks the caller's state memory, and runs `call` on its contents. The last argument of `call`
/// tells whether RLEKIT_FAX_MANY_ROWS is set.
#[inline(always)]
unsafe fn resume<T: Suspended, R>(
    args: &mut Args,
    (state, state_len): (*mut c_void, usize),
    call: impl FnOnce(&Image, &Options, &mut [u8], &mut T, bool) -> Result<R>,
) -> Result<R> {
    // SAFETY: the caller keeps the header's rules.
    let state = unsafe { args.work(state, state_len) }?;
    let (bytes, work) = state.split_first_chunk_mut().ok_or(Error::BadArgument)?;
    let header = Header::<T>::within(bytes)?;
    let (image, options) = (Image::bilevel(header.width, header.height), header.options.checked()?);
    call(
        &image,
        &options,
        work,
        &mut header.progress,
        header.options.flags & RLEKIT_FAX_MANY_ROWS != 0,
    )
}

/// Encodes the rows in `src`, or finishes the page if `src` is `None`.
unsafe fn encode(
    state: (*mut c_void, usize),
    src: Option<(*const u8, usize)>,
    (dst, dst_cap, dst_len): (*mut u8, usize, *mut usize),
) -> rlekit_status {
    let ((rows, rows_len), is_end) = (src.unwrap_or((ptr::null(), 0)), src.is_none());
    // SAFETY: the caller keeps the header's rules.
    unsafe {
        transcode(rows, rows_len, dst, dst_cap, dst_len, |rows, dst, args| {
            resume(args, state, |image, options, work, progress, takes_many| {
                let mut encoder = Encoder::resume(image, options, work, progress)?;
                let result = match is_end {
                    true => encoder.finish(dst),
                    false => encoder.push_rows(rows, dst, takes_many),
                };
                *progress = encoder.suspend();
                result
            })
        })
    }
}
