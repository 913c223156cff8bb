//! CCITT fax: a row at a time
//!
//! RLEKIT_FAX_STATE_SIZE is enough in every build. The small build (SMALL=1) makes do with
//! RLEKIT_SMALL_FAX_STATE_SIZE, as a state or as a workspace, and its encoder with
//! RLEKIT_SMALL_FAX_ENCODER_SIZE. Any other build refuses those with RLEKIT_ERR_WORK_TOO_SMALL.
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

/// Step: rlekit_fax_decoder_push took all the input, and needs more.
pub const RLEKIT_FAX_STEP_NEEDS_INPUT: u32 = 1;
/// Step: it wrote the next row.
pub const RLEKIT_FAX_STEP_ROW: u32 = 2;
/// Step: the page has no more rows.
pub const RLEKIT_FAX_STEP_END: u32 = 3;

/// The state for encoding or decoding a row at a time. It depends on the width alone.
/// State may have any alignment and needs no cleaning up, but must stay where it was initialised.
/// Zeroed memory that missed its init is RLEKIT_ERR_BAD_ARGUMENT.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_fax_state_size(image: *const rlekit_image) -> usize {
    // SAFETY: the header's rules.
    unsafe { size_for_image(image, 1, |image, _| Ok(HEADER_LEN + fax::work_size(image)?)) }
}

/// Starts encoding a page a row at a time. The image's height and stride are not used.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_fax_encoder_init(
    state: *mut c_void,
    state_len: usize,
    image: *const rlekit_image,
    options: *const rlekit_fax_options,
) -> rlekit_status {
    // SAFETY: the header's rules.
    unsafe {
        init((state, state_len), (image, options), |image, options, work| {
            Ok(Encoder::new(image, options, work)?.suspend())
        })
    }
}

/// Encodes the row at `src`, and writes the whole bytes; up to 7 bits wait for the next call.
/// RLEKIT_FAX_BOUND(width, 1) and the bytes of `min_row_bits` are always enough room. After an error
/// the row can be given again.
/// With RLEKIT_FAX_MANY_ROWS it encodes all the whole rows in `src`, and uses one byte of `dst` for
/// the bits that wait. RLEKIT_FAX_BOUND(width, rows) and each row's `min_row_bits` are enough room.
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
    // SAFETY: the header's rules.
    unsafe { encode((state, state_len), Some((src, src_len)), (dst, dst_cap, dst_len)) }
}

/// Writes the waiting bits and the end mark, if any: at most 12 bytes. The next row starts a new
/// page; a page with no rows gets no bytes. After an error the call can be made again.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_fax_encoder_finish(
    state: *mut c_void,
    state_len: usize,
    dst: *mut u8,
    dst_cap: usize,
    dst_len: *mut usize,
) -> rlekit_status {
    // SAFETY: the header's rules.
    unsafe { encode((state, state_len), None, (dst, dst_cap, dst_len)) }
}

/// Starts decoding a page a row at a time. The image's height may be 0 for unknown, and its stride
/// is not used.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_fax_decoder_init(
    state: *mut c_void,
    state_len: usize,
    image: *const rlekit_image,
    options: *const rlekit_fax_options,
) -> rlekit_status {
    // SAFETY: the header's rules.
    unsafe {
        init((state, state_len), (image, options), |image, options, work| {
            Ok(Decoder::new(image, options, work)?.suspend())
        })
    }
}

/// Takes `*src_used` bytes of `src`, a piece of any size, until it can write one row to `dst`.
/// `*step` says what happened: after RLEKIT_FAX_STEP_ROW call again with the rest of the piece, even if
/// that is empty, and after RLEKIT_FAX_STEP_NEEDS_INPUT with the next piece. `last` is nonzero if no
/// input follows `src`; the decoder reads ahead, so it may hold back the final rows until then, or
/// until EOFB or RTC comes. `report` covers the page so far: its `damaged_streak` is above 0 if the row
/// just written is damaged, and its `src_used` leaves out what was only read ahead.
/// The rows and errors are those of rlekit_fax_decode, but a page with too few rows ends early.
/// An error in the input is final: later calls repeat it.
/// With RLEKIT_FAX_MANY_ROWS, RLEKIT_FAX_STEP_ROW stands for one row or more, and all of `dst` may be
/// written. Their number is what the report's `rows` has grown by since the last such step. A damaged
/// row always comes alone.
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
    // SAFETY: the header's rules.
    unsafe {
        push_row(
            (src, src_len, src_used),
            (dst, dst_cap),
            (step, report),
            |src, dst, args, report| {
                resume(args, (state, state_len), |image, options, work, progress, gives_many| {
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

/// What stands before the workspace in the caller's memory.
#[derive(Clone, Copy)]
struct Header<T> {
    /// The kind of state, mixed with its address: the workspace's parts are aligned from there.
    tag: u64,
    width: usize,
    height: usize,
    options: rlekit_fax_options,
    progress: T,
}

const HEADER_LEN: usize = 320;

/// What an encoder or a decoder holds between calls. The C caller can overwrite that memory, so the
/// type must be valid for any bits.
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

    /// The first place in `bytes` that is aligned for a header.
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

/// Sets up the caller's memory with what `start` gives.
unsafe fn init<T: Suspended>(
    (state, state_len): (*mut c_void, usize),
    (image, given): (*const rlekit_image, *const rlekit_fax_options),
    start: impl FnOnce(&Image, &Options, &mut [u8]) -> Result<T>,
) -> rlekit_status {
    // SAFETY: the header's rules.
    status(with_args(|args| unsafe {
        let (image, options) = (args.image(image, 1)?, args.options(given)?);
        let checked = options.checked()?;
        let state = args.work(state, state_len)?;
        let (bytes, work) = state.split_first_chunk_mut().ok_or(Error::WorkTooSmall)?;
        let (Image { width, height, .. }, progress) = (image, start(&image, &checked, work)?);
        Header { tag: Header::<T>::tag(bytes), width, height, options, progress }.write(bytes);
        Ok(())
    }))
}

/// Runs `call` on what the caller's memory holds, which it may change. Its last argument tells whether
/// RLEKIT_FAX_MANY_ROWS is set.
#[inline(always)]
unsafe fn resume<T: Suspended, R>(
    args: &mut Args,
    (state, state_len): (*mut c_void, usize),
    call: impl FnOnce(&Image, &Options, &mut [u8], &mut T, bool) -> Result<R>,
) -> Result<R> {
    // SAFETY: the header's rules.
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

/// Pushes `src`, or without one finishes the page.
unsafe fn encode(
    state: (*mut c_void, usize),
    src: Option<(*const u8, usize)>,
    (dst, dst_cap, dst_len): (*mut u8, usize, *mut usize),
) -> rlekit_status {
    let ((rows, rows_len), is_end) = (src.unwrap_or((ptr::null(), 0)), src.is_none());
    // SAFETY: the header's rules.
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
