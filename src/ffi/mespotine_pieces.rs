//! Mespotine RLE in pieces
//!
//! A survey finds the best list for data that you cannot hold at once. The encoder and the decoder
//! write and read the same streams as the one-shot calls, and resume at any byte of input or output.
//!
//! Each state is a struct of yours, on the stack or anywhere. Pass it to its init with its `sizeof`.
//! It may be copied, and needs no clean-up.

use super::args::{status, with_args, with_sizes};
use super::common::rlekit_status;
use super::state::State;
use crate::mespotine::{Decoder, Encoder, LIST_LEN, Survey};

/// The state of a survey.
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

/// Starts a survey of no data.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_mespotine_survey_init(
    survey: *mut rlekit_mespotine_survey,
    size: usize,
) -> rlekit_status {
    // SAFETY: the caller keeps the header's rules.
    unsafe { status(with_args(|args| args.init(survey, size, Survey::new()))) }
}

/// Adds a piece that continues the one before it, as for the streaming encoder.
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

/// Adds a piece that will be encoded apart from the others, by rlekit_mespotine_encode_row.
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

/// Writes the best list for the data so far to the 32 bytes at `list`. Unless it is NULL,
/// `*encoded_size` gets the exact size of that data under the list, with the list counted once.
/// The survey may go on.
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

/// Starts a stream under `list` (32 bytes), which is copied, and is the first output.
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

/// Encodes until `src` is used up or `dst` is full; a full `dst` is no error. Offer what follows
/// `*src_used` again.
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

/// Writes the last bytes of the stream, at most 33. If they fill `dst`, call again. No push may follow.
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

/// Starts reading a stream, from its list on.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_mespotine_decoder_init(
    decoder: *mut rlekit_mespotine_decoder,
    size: usize,
) -> rlekit_status {
    // SAFETY: the caller keeps the header's rules.
    unsafe { status(with_args(|args| args.init(decoder, size, Decoder::new()))) }
}

/// Decodes until `src` is used up or `dst` is full; a full `dst` is no error. Offer what follows
/// `*src_used` again. After a full `dst` more output may be waiting, even with no input left.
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

/// Checks that the stream may end here: RLEKIT_ERR_DST_TOO_SMALL if output is still waiting, and
/// RLEKIT_ERR_TRUNCATED inside the list or a run.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_mespotine_decoder_finish(
    decoder: *mut rlekit_mespotine_decoder,
) -> rlekit_status {
    // SAFETY: the caller keeps the header's rules.
    unsafe { status(with_args(|args| args.state(decoder)?.finish())) }
}
