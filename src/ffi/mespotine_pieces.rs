//! Mespotine RLE in pieces
//!
//! These functions handle data that is not all in memory at once. Encoding takes two passes. First
//! a survey reads the data and chooses the best list, and then the encoder uses that list.
//!
//! The streams have the same format as those of rlekit_mespotine_encode. The encoder and the
//! decoder can stop and resume at any byte of their input or output.

use super::args::{status, with_args, with_sizes};
use super::common::rlekit_status;
use super::state::State;
use crate::mespotine::{Decoder, Encoder, LIST_LEN, Survey};

/// The state of a survey, which gathers the statistics for choosing a list.
#[repr(C)]
pub struct rlekit_mespotine_survey {
    opaque: [u64; 264],
}

impl State for rlekit_mespotine_survey {
    type Inner = Survey;
    const TAG: [u8; 8] = *b"mesposur";
}

/// The state of a streaming encoder.
#[repr(C)]
pub struct rlekit_mespotine_encoder {
    opaque: [u64; 16],
}

impl State for rlekit_mespotine_encoder {
    type Inner = Encoder;
    const TAG: [u8; 8] = *b"mespoenc";
}

/// The state of a streaming decoder.
#[repr(C)]
pub struct rlekit_mespotine_decoder {
    opaque: [u64; 16],
}

impl State for rlekit_mespotine_decoder {
    type Inner = Decoder;
    const TAG: [u8; 8] = *b"mespodec";
}

/// Initialises `survey`, with no data in it yet.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_mespotine_survey_init(
    survey: *mut rlekit_mespotine_survey,
    size: usize,
) -> rlekit_status {
    // SAFETY: the caller keeps the header's rules.
    unsafe { status(with_args(|args| args.init(survey, size, Survey::new()))) }
}

/// Adds a piece of data that continues the previous piece, so that a run can span both. Use this
/// for data that you will pass to rlekit_mespotine_encoder_push.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_mespotine_survey_add(
    survey: *mut rlekit_mespotine_survey,
    src: *const u8,
    src_len: usize,
) -> rlekit_status {
    // SAFETY: the caller keeps the header's rules.
    unsafe {
        status(with_args(|args| {
            args.state(survey)?.add(args.input(src, src_len)?);
            Ok(())
        }))
    }
}

/// Adds a row that you will encode on its own with rlekit_mespotine_encode_row.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_mespotine_survey_add_row(
    survey: *mut rlekit_mespotine_survey,
    src: *const u8,
    src_len: usize,
) -> rlekit_status {
    // SAFETY: the caller keeps the header's rules.
    unsafe {
        status(with_args(|args| {
            args.state(survey)?.add_row(args.input(src, src_len)?);
            Ok(())
        }))
    }
}

/// Writes the best list for the data so far to the 32 bytes at `list`. If `encoded_size` is not
/// NULL, it receives the exact encoded size of that data, including one copy of the list. You can
/// add more data afterwards.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_mespotine_survey_list(
    survey: *mut rlekit_mespotine_survey,
    list: *mut u8,
    encoded_size: *mut u64,
) -> rlekit_status {
    // SAFETY: the caller keeps the header's rules.
    unsafe {
        status(with_args(|args| {
            let (survey, list) = (args.state(survey)?, args.output(list, LIST_LEN)?);
            if !encoded_size.is_null() {
                *args.value(encoded_size)? = survey.encoded_size();
            }
            list.copy_from_slice(&survey.list());
            Ok(())
        }))
    }
}

/// Initialises `encoder` with a copy of the 32-byte `list`. The encoder's output starts with it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_mespotine_encoder_init(
    encoder: *mut rlekit_mespotine_encoder,
    size: usize,
    list: *const u8,
) -> rlekit_status {
    // SAFETY: the caller keeps the header's rules.
    unsafe {
        status(with_args(|args| {
            let fresh = Encoder::new(args.list(list)?);
            args.init(encoder, size, fresh)
        }))
    }
}

/// Encodes until all of `src` is consumed or `dst` is full. A full `dst` is not an error. Sets
/// `*src_used` to the number of bytes consumed. Pass the remaining bytes to the next call.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_mespotine_encoder_push(
    encoder: *mut rlekit_mespotine_encoder,
    src: *const u8,
    src_len: usize,
    src_used: *mut usize,
    dst: *mut u8,
    dst_cap: usize,
    dst_len: *mut usize,
) -> rlekit_status {
    // SAFETY: the caller keeps the header's rules.
    unsafe {
        with_sizes([src_used, dst_len], |args| {
            let done =
                args.state(encoder)?.push(args.input(src, src_len)?, args.output(dst, dst_cap)?)?;
            Ok([done.src_used, done.dst_len])
        })
    }
}

/// Writes the last bytes of the stream, which are at most 33. If the call fills `dst` completely,
/// call it again for the rest. You cannot push more data afterwards.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_mespotine_encoder_finish(
    encoder: *mut rlekit_mespotine_encoder,
    dst: *mut u8,
    dst_cap: usize,
    dst_len: *mut usize,
) -> rlekit_status {
    // SAFETY: the caller keeps the header's rules.
    unsafe {
        with_sizes([dst_len], |args| {
            Ok([args.state(encoder)?.finish(args.output(dst, dst_cap)?)?])
        })
    }
}

/// Initialises `decoder`. Its input must start at the beginning of a stream, with the list.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_mespotine_decoder_init(
    decoder: *mut rlekit_mespotine_decoder,
    size: usize,
) -> rlekit_status {
    // SAFETY: the caller keeps the header's rules.
    unsafe { status(with_args(|args| args.init(decoder, size, Decoder::new()))) }
}

/// Decodes until all of `src` is consumed or `dst` is full. A full `dst` is not an error. Sets
/// `*src_used` to the number of bytes consumed. Pass the remaining bytes to the next call.
///
/// If the call fills `dst`, call it again even if no input is left, because more output may be
/// pending.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_mespotine_decoder_push(
    decoder: *mut rlekit_mespotine_decoder,
    src: *const u8,
    src_len: usize,
    src_used: *mut usize,
    dst: *mut u8,
    dst_cap: usize,
    dst_len: *mut usize,
) -> rlekit_status {
    // SAFETY: the caller keeps the header's rules.
    unsafe {
        with_sizes([src_used, dst_len], |args| {
            let done =
                args.state(decoder)?.push(args.input(src, src_len)?, args.output(dst, dst_cap)?)?;
            Ok([done.src_used, done.dst_len])
        })
    }
}

/// Checks that the stream is complete. Returns RLEKIT_ERR_DST_TOO_SMALL if output is still pending,
/// and RLEKIT_ERR_TRUNCATED if the input stopped inside the list or a run.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_mespotine_decoder_finish(
    decoder: *mut rlekit_mespotine_decoder,
) -> rlekit_status {
    // SAFETY: the caller keeps the header's rules.
    unsafe { status(with_args(|args| args.state(decoder)?.finish())) }
}
