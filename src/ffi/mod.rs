//! rlekit: run-length codecs that never allocate. MIT OR Apache-2.0.
//! Generated from src/ffi by `make header`; edit those files, not this one.
//!
//!   uint8_t row[1728] = {0}, packed[RLEKIT_MESPOTINE_BOUND(sizeof row)];
//!   size_t packed_len, row_len;
//!   rlekit_status status = rlekit_mespotine_encode(row, sizeof row, packed, sizeof packed,
//!                                                  &packed_len);
//!   if (status == RLEKIT_OK)
//!       status = rlekit_mespotine_decode(packed, packed_len, row, sizeof row, &row_len);
//!   if (status != RLEKIT_OK)
//!       puts(rlekit_status_message(status));
//!
//!   cc app.c -lrlekit -Wl,--gc-sections
//!
//! {contents}
//!
//! Every codec has the same verbs, and takes its arguments in the same order:
//!
//!   X_bound          the most bytes that encoding can give; 0 if the arguments are out of range
//!   X_work_size      the workspace that the codec needs, if any; 0 as above
//!   X_encode         (src, src_len, dst, dst_cap, &dst_len [, image] [, options] [, work, work_len])
//!   X_decode         the same [, report]
//!   X_decoded_size   what X_decode would write, where the stream says so
//!
//! Every encoded stream is a bare payload, without a checksum, unless it is in a frame.
//!
//! These rules hold for every function:
//!
//! - Nothing is read outside `src[0..src_len)` or written outside `dst[0..dst_cap)` and the
//!   workspace, whatever the input. No input makes a call abort or hang.
//! - A call succeeds whenever its result fits. Bytes of `dst` past `*dst_len` may be overwritten,
//!   except when decoding to an image: then only its rows are written, never the gaps.
//! - After any error `*dst_len` is set to 0, and `dst` holds unspecified bytes.
//! - (NULL, 0) is an empty buffer. Any other NULL, unless a function allows it, and any overlap of
//!   something written with another argument, is RLEKIT_ERR_BAD_ARGUMENT.
//! - A workspace is yours: any alignment, any contents, free to reuse once the call returns.
//! - A struct with fields begins with its own size. Zero it, set `size` to its `sizeof`, then set
//!   the fields you need: 0 means the default. NULL options mean all the defaults.
//! - Bit 0 of `flags` is RLEKIT_STRICT or nothing. A flag that a codec does not know is refused.
//! - Functions that keep state between calls take it first, except that the run-length transform's
//!   is optional and stands where options would. Pass a state to its init before any other use. A
//!   zeroed one that missed it is refused; one that was never written must not be passed.
//! - A macro named X_BOUND or X_WORK_SIZE is at least the function's value, as a constant
//!   expression for static buffers. It does not check for overflow.
//! - A call takes at most 16 KiB of stack, or 64 KiB for raster and whatever sorts.
//! - There is no allocation, I/O or locking. Any number of threads may call at once, each with its
//!   own output, workspace and state. Pictures whose rows lie in each other's gaps, such as tiles
//!   side by side in one buffer, count as their own.
//!
//! Define RLEKIT_WARN_UNUSED before including this file, and GCC and Clang warn of an ignored status.

// The names are C's, and the rules above are every function's safety contract.
#![allow(non_camel_case_types, clippy::missing_safety_doc)]

mod args;
#[cfg(feature = "standalone")]
mod panic;
mod state;

// Each `pub mod` is a section of the header, in this order: the most used first.
pub mod common;

pub mod mespotine;

pub mod mespotine_filtered;

pub mod modrle;

pub mod packbits;

pub mod fax_options;

pub mod fax;

pub mod fax_rows;

pub mod fax_guess;

pub mod raster;

pub mod frame;

pub mod frame_whole;

pub mod bmp;

pub mod dicom;

pub mod pcx;

pub mod pdf_rl;

pub mod tga;

pub mod row_decoder;

pub mod mespotine_pieces;

pub mod mespotine_singles;

pub mod mespotine_bits;

pub mod mod2_arith;

pub mod blocksort;

pub mod vertical;

pub mod bwt;

pub mod rlt;

pub mod stages;

pub mod baseline;
