//! rlekit: run-length codecs that never allocate. MIT OR Apache-2.0.
//! Generated from src/ffi by `make header`; edit those files, not this one.
//!
//! This example compresses a buffer and restores it:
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
//! Build it with: cc app.c -lrlekit -Wl,--gc-sections
//!
//! {contents}
//!
//! The conventions below apply to every function. A function's own comment does not repeat them.
//!
//! FUNCTION NAMES
//!
//! A codec X has some or all of these functions:
//!
//!   X_bound          returns a size for `dst` that is always enough for X_encode
//!   X_work_size      returns the size of the workspace, if the codec needs one
//!   X_encode         (src, src_len, dst, dst_cap, &dst_len [, image] [, options] [, work, work_len])
//!   X_decode         takes the same arguments [, report]
//!   X_decoded_size   finds how many bytes X_decode would write, if the stream tells that
//!
//! The macros X_BOUND and X_WORK_SIZE are constant expressions for sizing static buffers. Each is
//! at least as large as the result of its function. The macros do not check for overflow.
//!
//! ARGUMENTS
//!
//!   src, src_len     the input, and its length in bytes
//!   dst, dst_cap     the output buffer, and its capacity in bytes
//!   dst_len          receives the number of bytes of output
//!   image            the width, height and memory layout of a picture: see rlekit_image
//!   flags            0, or flags joined with `|`
//!   options          a struct of settings, or NULL for the defaults
//!   work, work_len   the workspace: scratch memory that you supply, and its size in bytes
//!   report           receives details about the input, and may be NULL: see rlekit_report
//!
//! - A workspace may have any alignment and any contents. You can reuse it once the call returns.
//! - A NULL pointer with a length of 0 is an empty buffer. Any other NULL pointer is refused,
//!   unless the function says that it is allowed.
//! - Memory that a call writes must not overlap any other argument. An overlap is refused.
//! - A flag that the function does not know is refused. Bit 0 is reserved for RLEKIT_STRICT.
//! - A struct with public fields begins with `size`, so that later releases can add fields. Zero
//!   the struct, set `size` to its `sizeof`, then set the fields that you need. A field left at 0
//!   takes its default. Set `size` also in a struct that the call fills in.
//!
//! RESULTS AND ERRORS
//!
//! - A function of type rlekit_status returns RLEKIT_OK or an RLEKIT_ERR_ code. For a refused
//!   argument it returns RLEKIT_ERR_BAD_ARGUMENT. To make GCC and Clang warn when you ignore a
//!   status, define RLEKIT_WARN_UNUSED before you include this file.
//! - A function of type size_t returns 0 if an argument is out of range or the size would overflow.
//! - `dst` may be smaller than the bound. It only has to hold the actual result.
//! - A call may overwrite the bytes of `dst` beyond `*dst_len`. A call that decodes a picture does
//!   not: it writes only the rows, and never the gaps between them.
//! - After an error, `*dst_len` is 0 and the contents of `dst` are unspecified.
//! - Encoded streams have no checksum, so damage can go unnoticed. To detect it, use a frame, which
//!   is rlekit's container format: see rlekit_frame_encode.
//!
//! STATE
//!
//! A streaming function keeps its state in memory that you supply, as its first argument. (The
//! run-length transform's state is optional, and comes last.)
//!
//! - Pass a state to its init function before any other use. If init has a `size` argument, pass
//!   the `sizeof` of the state.
//! - A zeroed state that has not been through init is refused. Never pass uninitialised memory.
//! - No state needs cleaning up. A state that is a struct may be on the stack, and may be copied.
//!
//! GUARANTEES
//!
//! - No input makes a call abort, hang, read outside `src[0..src_len)`, or write outside
//!   `dst[0..dst_cap)` and the workspace.
//! - No call allocates memory, does I/O or takes a lock.
//! - A call uses at most 16 KiB of stack. The limit is 64 KiB for raster and for the codecs that
//!   sort: block sorting, vertical RLE and the Burrows-Wheeler transforms.
//! - Any number of threads may call at once, if each has its own output, workspace and state. Two
//!   pictures whose rows lie in each other's gaps, such as tiles side by side in one buffer, count
//!   as separate outputs.

// The types have C names. The conventions above are the safety contract of every function.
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
