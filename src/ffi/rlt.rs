//! The run-length transform (Gerald Tamayo, 2004)
//!
//! Turns the runs of every value into runs of one, the run byte, ahead of a coder such as LZW. The
//! output has the length of the input, and every input can be decoded.
//!
//! With a NULL state, a call is a whole stream with the run byte 0. For another run byte, or for data
//! in pieces of any size, init a state and pass it to each call of one stream in one direction. It
//! may be copied, needs no clean-up, and is unchanged by a call that fails.

use super::args::{Args, status, transcode, with_args};
use super::common::rlekit_status;
use super::state::State;
use crate::{Result, rlt};

/// Where a stream stands.
#[repr(C)]
pub struct rlekit_rlt_state {
    opaque: [u64; 2],
}

impl State for rlekit_rlt_state {
    type Inner = rlt::State;
    const TAG: [u8; 8] = *b"rltstate";
}

/// Starts a stream. `size` is sizeof(rlekit_rlt_state).
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_rlt_init(
    state: *mut rlekit_rlt_state,
    size: usize,
    run_byte: u8,
) -> rlekit_status {
    // SAFETY: the caller keeps the header's rules.
    unsafe { status(with_args(|args| args.init(state, size, rlt::State::new(run_byte)))) }
}

/// Writes the transform of `src`.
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

/// Undoes rlekit_rlt_encode.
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

/// Replaces `data[0..len)` by its transform.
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

/// Undoes rlekit_rlt_encode_in_place.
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
        // SAFETY: the same condition.
        (!state.is_null()).then(|| unsafe { self.state(state) }).transpose()
    }
}
