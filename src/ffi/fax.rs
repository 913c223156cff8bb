//! CCITT fax: Modified Huffman, T.4 (Group 3) and T.6 (Group 4)
//!
//! The image has 1 channel of 1 bit, and is at most RLEKIT_FAX_MAX_WIDTH wide. A black pixel is 1
//! unless RLEKIT_FAX_WHITE_IS_1 is set. With only `coding` set, the bytes are a TIFF strip as
//! libtiff writes it. docs/formats/fax.md maps TIFF's tags and PDF's parameters onto the options,
//! and lists what the decoder repairs. PDF's defaults are RLEKIT_FAX_G3 with the flags
//! RLEKIT_FAX_NO_EOL | RLEKIT_FAX_END_MARK | RLEKIT_FAX_WHITE_IS_1.
//!
//! ```c
//! #define RLEKIT_FAX_BOUND(width, height) \
//!     ((size_t)(height) * (((size_t)(width) + 7) / 8 * 7 + 7) + 12)
//! ```

use super::{
    args::{Args, Versioned, measure, status, transcode, with_args, with_sizes},
    common::{policy, rlekit_image, rlekit_report, rlekit_status, size_for_image},
};
use crate::{
    Error, Image, Result,
    fax::{self, Align, Coding, Decoder, Encoder, Options, Step, saved},
};
use core::ffi::c_void;

/// The widest row, in pixels. A wider one is RLEKIT_ERR_LIMIT.
pub const RLEKIT_FAX_MAX_WIDTH: u32 = 16777216;
const _: () = assert!(RLEKIT_FAX_MAX_WIDTH as usize == fax::MAX_WIDTH);

/// Coding: Modified Huffman. 1D rows, each starting a byte. TIFF's Compression 2.
pub const RLEKIT_FAX_MH: u32 = 14;
/// Coding: T.4 with 1D rows, each after an EOL. TIFF's Compression 3; PDF's K = 0.
pub const RLEKIT_FAX_G3: u32 = 15;
/// Coding: T.6. 2D rows, then EOFB. TIFF's Compression 4; PDF's K < 0.
pub const RLEKIT_FAX_G4: u32 = 17;
/// Coding: T.4 with 1D and 2D rows. TIFF's Compression 3 with bit 0 of T4Options; PDF's K > 0.
pub const RLEKIT_FAX_G3_2D: u32 = 16;

/// Flag: each coded byte starts at its low bit (TIFF's FillOrder 2). Pixels never do.
pub const RLEKIT_FAX_LSB_FIRST: u32 = 0x002;
/// Flag: a white pixel is 1 and a black one 0 (PDF without BlackIs1).
pub const RLEKIT_FAX_WHITE_IS_1: u32 = 0x004;
/// Flag: zeros before each row's EOL make that EOL end a byte (bit 2 of TIFF's T4Options).
pub const RLEKIT_FAX_FILL_BITS: u32 = 0x008;
/// Flag: zeros pad each coded row to a byte (PDF's EncodedByteAlign).
pub const RLEKIT_FAX_BYTE_ALIGN: u32 = 0x010;
/// Flag: zeros pad each coded row to 16 bits (with RLEKIT_FAX_MH, TIFF's Compression 32771).
pub const RLEKIT_FAX_WORD_ALIGN: u32 = 0x020;
/// Flag: an EOL comes before each row. This is the default in the two T.4 codings.
pub const RLEKIT_FAX_EOL: u32 = 0x040;
/// Flag: no EOL comes before a row. This is the default in the other two.
pub const RLEKIT_FAX_NO_EOL: u32 = 0x080;
/// Flag: RTC (for T.6, EOFB) follows the last row. This is the default in T.6.
pub const RLEKIT_FAX_END_MARK: u32 = 0x100;
/// Flag: nothing follows the last row. This is the default in the other three.
pub const RLEKIT_FAX_NO_END_MARK: u32 = 0x200;

/// Step: rlekit_fax_decoder_push took all the input, and needs more.
pub const RLEKIT_FAX_STEP_NEEDS_INPUT: u32 = 1;
/// Step: it wrote the next row.
pub const RLEKIT_FAX_STEP_ROW: u32 = 2;
/// Step: the page has no more rows.
pub const RLEKIT_FAX_STEP_END: u32 = 3;

/// How a fax stream is laid out.
#[repr(C)]
#[derive(Clone, Copy, Default)]
pub struct rlekit_fax_options {
    /// sizeof(rlekit_fax_options).
    pub size: usize,
    /// One of the four codings; 0 means RLEKIT_FAX_G4.
    pub coding: u32,
    /// RLEKIT_FAX_ flags and RLEKIT_STRICT. Two that contradict each other are a bad argument.
    pub flags: u32,
    /// Every k-th row that RLEKIT_FAX_G3_2D encodes is 1D; 0 means 2. A decoder ignores it.
    pub k: u32,
    /// 0.
    pub reserved: u32,
}

// SAFETY: integers only, and the four `u32` fill whole words.
unsafe impl Versioned for rlekit_fax_options {}

/// The most bytes that rlekit_fax_encode writes for this image, with any options.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_fax_bound(image: *const rlekit_image) -> usize {
    // SAFETY: the header's rules.
    unsafe { size_for_image(image, 1, |image, _| fax::bound(image)) }
}

/// The workspace for encoding, decoding and counting rows. It depends on the width alone.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_fax_work_size(image: *const rlekit_image) -> usize {
    // SAFETY: the header's rules.
    unsafe { size_for_image(image, 1, |image, _| fax::work_size(image)) }
}

/// Encodes an image of at least one row. The pad bits of its rows are ignored.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_fax_encode(
    src: *const u8,
    src_len: usize,
    dst: *mut u8,
    dst_cap: usize,
    dst_len: *mut usize,
    image: *const rlekit_image,
    options: *const rlekit_fax_options,
    work: *mut c_void,
    work_len: usize,
) -> rlekit_status {
    // SAFETY: the header's rules.
    unsafe {
        transcode(src, src_len, dst, dst_cap, dst_len, |src, dst, args| {
            let (image, options) = setup(args, image, options)?;
            fax::encode(src, dst, &image, &options, args.work(work, work_len)?)
        })
    }
}

/// Decodes an image, and clears the pad bits of its rows.
/// Rows that the input lacks are white. A height of 0 stands for as many rows as the input holds.
/// `report->rows` counts the rows found; any past the height are left unread. No rows at all is RLEKIT_ERR_TRUNCATED, and input
/// that is more damaged than sound is RLEKIT_ERR_CORRUPT.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_fax_decode(
    src: *const u8,
    src_len: usize,
    dst: *mut u8,
    dst_cap: usize,
    dst_len: *mut usize,
    image: *const rlekit_image,
    options: *const rlekit_fax_options,
    work: *mut c_void,
    work_len: usize,
    report: *mut rlekit_report,
) -> rlekit_status {
    // SAFETY: the header's rules.
    unsafe {
        transcode(src, src_len, dst, dst_cap, dst_len, |src, dst, args| {
            args.reporting(report, |args| {
                let (image, options) = setup(args, image, options)?;
                fax::decode(src, dst, &image, &options, args.work(work, work_len)?)
            })
        })
    }
}

/// Finds the `report->rows` that rlekit_fax_decode would give, without an output buffer.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_fax_count_rows(
    src: *const u8,
    src_len: usize,
    rows: *mut usize,
    image: *const rlekit_image,
    options: *const rlekit_fax_options,
    work: *mut c_void,
    work_len: usize,
) -> rlekit_status {
    // SAFETY: the header's rules.
    unsafe {
        measure(src, src_len, rows, |src, args| {
            let (image, options) = setup(args, image, options)?;
            fax::count_rows(src, &image, &options, args.work(work, work_len)?)
        })
    }
}

/// The state for encoding or decoding a row at a time. It depends on the width alone.
/// State may have any alignment and needs no cleaning up, but must stay where it was initialised.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_fax_state_size(image: *const rlekit_image) -> usize {
    // SAFETY: the header's rules.
    unsafe { size_for_image(image, 1, |image, _| saved::state_size(image)) }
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
    status(with_args(|args| unsafe {
        let (image, options) = setup(args, image, options)?;
        saved::init::<Encoder<'_>>(args.work(state, state_len)?, &image, &options)
    }))
}

/// Encodes the row at `src`, and writes the whole bytes; up to 7 bits wait for the next call.
/// RLEKIT_FAX_BOUND(width, 1) is always enough room. After an error the row can be given again.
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
    unsafe {
        transcode(src, src_len, dst, dst_cap, dst_len, |src, dst, args| {
            let state = args.work(state, state_len)?;
            saved::resume(state, |encoder: &mut Encoder<'_>| encoder.push(src, dst))
        })
    }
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
    unsafe {
        with_sizes([dst_len], |args| {
            let (state, dst) = (args.work(state, state_len)?, args.output(dst, dst_cap)?);
            Ok([saved::resume(state, |encoder: &mut Encoder<'_>| encoder.finish(dst))?])
        })
    }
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
    status(with_args(|args| unsafe {
        let (image, options) = setup(args, image, options)?;
        saved::init::<Decoder<'_>>(args.work(state, state_len)?, &image, &options)
    }))
}

/// Takes `*src_used` bytes of `src`, a piece of any size, until it can write one row to `dst`.
/// `*step` says what happened: after RLEKIT_FAX_STEP_ROW call again with the rest of the piece, even if
/// that is empty, and after RLEKIT_FAX_STEP_NEEDS_INPUT with the next piece. `last` is nonzero if no
/// input follows `src`; the decoder reads ahead, so it may hold back the final rows until then.
/// `report` covers the page so far, and its `src_used` leaves out what was only read ahead.
/// The rows and errors are those of rlekit_fax_decode, but a page with too few rows ends early.
/// An error in the input is final: later calls repeat it.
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
        measure(src, src_len, src_used, |mut rest, args| {
            let step = args.value(step)?;
            *step = 0;
            args.reporting(report, |args| {
                let dst = args.output(dst, dst_cap)?;
                saved::resume(args.work(state, state_len)?, |decoder: &mut Decoder<'_>| {
                    *step = match decoder.push(&mut rest, last != 0, dst)? {
                        Step::NeedsInput => RLEKIT_FAX_STEP_NEEDS_INPUT,
                        Step::Row => RLEKIT_FAX_STEP_ROW,
                        Step::End => RLEKIT_FAX_STEP_END,
                    };
                    Ok(decoder.report())
                })
            })?;
            Ok(src_len - rest.len())
        })
    }
}

unsafe fn setup(
    args: &mut Args,
    image: *const rlekit_image,
    options: *const rlekit_fax_options,
) -> Result<(Image, Options)> {
    // SAFETY: the header's rules.
    unsafe { Ok((args.image(image, 1)?, args.read(options)?.unwrap_or_default().checked()?)) }
}

impl rlekit_fax_options {
    fn checked(self) -> Result<Options> {
        const FAX_FLAGS: u32 = 2 * RLEKIT_FAX_NO_END_MARK - RLEKIT_FAX_LSB_FIRST;
        let coding = match (self.coding, self.reserved) {
            (RLEKIT_FAX_MH, 0) => Coding::Mh,
            (RLEKIT_FAX_G3, 0) => Coding::G3,
            (RLEKIT_FAX_G3_2D, 0) => Coding::G3TwoD,
            (RLEKIT_FAX_G4 | 0, 0) => Coding::G4,
            _ => return Err(Error::BadArgument),
        };
        Ok(Options {
            coding,
            k: self.k,
            eol: self.either(RLEKIT_FAX_EOL, RLEKIT_FAX_NO_EOL)?,
            fill_bits: self.has(RLEKIT_FAX_FILL_BITS),
            align: match self.either(RLEKIT_FAX_BYTE_ALIGN, RLEKIT_FAX_WORD_ALIGN)? {
                None => Align::None,
                Some(true) => Align::Byte,
                Some(false) => Align::Word,
            },
            end_mark: self.either(RLEKIT_FAX_END_MARK, RLEKIT_FAX_NO_END_MARK)?,
            lsb_first: self.has(RLEKIT_FAX_LSB_FIRST),
            white_is_1: self.has(RLEKIT_FAX_WHITE_IS_1),
            policy: policy(self.flags, FAX_FLAGS)?,
        })
    }

    fn has(self, flag: u32) -> bool {
        self.flags & flag != 0
    }

    /// Whether the first of two flags that exclude each other is the one set, if either is.
    fn either(self, first: u32, second: u32) -> Result<Option<bool>> {
        match (self.has(first), self.has(second)) {
            (true, true) => Err(Error::BadArgument),
            (first, second) => Ok((first || second).then_some(first)),
        }
    }
}
