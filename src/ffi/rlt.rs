//! The run-length transform (Gerald Tamayo, 2004)
//!
//! This transform prepares data for a compressor such as LZW. It turns runs of any value into runs
//! of one chosen value, the run byte. The output has the same length as the input, and any sequence
//! of bytes can be decoded.
//!
//! If `state` is NULL, the call transforms a complete stream, and the run byte is 0. To choose
//! another run byte, or to process a stream in pieces, initialise a state and pass it to each call.
//! A state serves one stream in one direction. A call that fails leaves the state unchanged.

use super::args::{Args, status, transcode, with_args};
use super::common::rlekit_status;
use super::state::State;
use crate::{Result, rlt};

/// The state of a stream that is being encoded or decoded.
#[repr(C)]
pub struct rlekit_rlt_state {
    opaque: [u64; 2],
}

impl State for rlekit_rlt_state {
    type Inner = rlt::State;
    const TAG: [u8; 8] = *b"rltstate";
}

/// Initialises `state` for a new stream. Use the same `run_byte` for encoding and decoding.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_rlt_init(
    state: *mut rlekit_rlt_state,
    size: usize,
    run_byte: u8,
) -> rlekit_status {
    // SAFETY: the caller keeps the header's rules.
    unsafe { status(with_args(|args| args.init(state, size, rlt::State::new(run_byte)))) }
}

/// Writes the transform of `src` to `dst`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_rlt_encode(
    src: *const u8,
    src_len: usize,
    dst: *mut u8,
    dst_cap: usize,
    dst_len: *mut usize,
    state: *mut rlekit_rlt_state,
) -> rlekit_status {
    // SAFETY: the caller keeps the header's rules.
    unsafe {
        transcode(src, src_len, dst, dst_cap, dst_len, |src, dst, args| {
            rlt::encode(src, dst, args.rlt_state(state)?.unwrap_or(&mut <_>::default()))
        })
    }
}

/// Inverts the transform of `src`, and writes the original bytes to `dst`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_rlt_decode(
    src: *const u8,
    src_len: usize,
    dst: *mut u8,
    dst_cap: usize,
    dst_len: *mut usize,
    state: *mut rlekit_rlt_state,
) -> rlekit_status {
    // SAFETY: the caller keeps the header's rules.
    unsafe {
        transcode(src, src_len, dst, dst_cap, dst_len, |src, dst, args| {
            rlt::decode(src, dst, args.rlt_state(state)?.unwrap_or(&mut <_>::default()))
        })
    }
}

/// Transforms the `len` bytes at `data` in place.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_rlt_encode_in_place(
    data: *mut u8,
    len: usize,
    state: *mut rlekit_rlt_state,
) -> rlekit_status {
    // SAFETY: the caller keeps the header's rules.
    unsafe {
        status(with_args(|args| {
            rlt::encode_in_place(
                args.output(data, len)?,
                args.rlt_state(state)?.unwrap_or(&mut <_>::default()),
            );
            Ok(())
        }))
    }
}

/// Inverts the transform of the `len` bytes at `data` in place.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_rlt_decode_in_place(
    data: *mut u8,
    len: usize,
    state: *mut rlekit_rlt_state,
) -> rlekit_status {
    // SAFETY: the caller keeps the header's rules.
    unsafe {
        status(with_args(|args| {
            rlt::decode_in_place(
                args.output(data, len)?,
                args.rlt_state(state)?.unwrap_or(&mut <_>::default()),
            );
            Ok(())
        }))
    }
}

impl Args {
    unsafe fn rlt_state<'a>(
        &mut self,
        state: *mut rlekit_rlt_state,
    ) -> Result<Option<&'a mut rlt::State>> {
        // SAFETY: the caller upholds the pointer contract.
        (!state.is_null()).then(|| unsafe { self.state(state) }).transpose()
    }
}
