//! PackBits, TGA, PCX and BMP, a row at a time
//!
//! This streaming decoder accepts its input in pieces of any size, and outputs one row at a time.
//! It also handles packets that span rows.

use super::{
    args::{status, with_args},
    common::{policy, push_row, rlekit_image, rlekit_report, rlekit_status},
    state::State,
};
use crate::{
    Error,
    row_decoder::{Decoder, Format},
    table::Codec,
};

/// The state of a row decoder.
#[repr(C)]
pub struct rlekit_row_decoder {
    opaque: [u64; 40],
}

impl State for rlekit_row_decoder {
    type Inner = Decoder;
    const TAG: [u8; 8] = *b"rows dec";
}

/// Initialises `decoder` for one picture.
///
/// - `codec` is RLEKIT_CODEC_PACKBITS, RLEKIT_CODEC_TGA, RLEKIT_CODEC_PCX, RLEKIT_CODEC_BMP_RLE4 or
///   RLEKIT_CODEC_BMP_RLE8. For RLE24, pass RLEKIT_CODEC_BMP_RLE8 and three channels.
/// - `image` is the same as for that codec's own decode function, but its stride is not used.
/// - `flags` is 0, RLEKIT_STRICT or RLEKIT_SALVAGE.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_row_decoder_init(
    decoder: *mut rlekit_row_decoder,
    size: usize,
    codec: u32,
    image: *const rlekit_image,
    flags: u32,
) -> rlekit_status {
    const FORMATS: [(Codec, Format); 5] = [
        (Codec::PackBits, Format::PackBits),
        (Codec::Tga, Format::Tga),
        (Codec::Pcx, Format::Pcx),
        (Codec::BmpRle8, Format::BmpRle8),
        (Codec::BmpRle4, Format::BmpRle4),
    ];
    // SAFETY: the caller keeps the header's rules.
    status(with_args(|args| unsafe {
        let known = FORMATS.into_iter().find(|&(known, _)| known as u32 == codec);
        let (_, format) = known.ok_or(Error::BadArgument)?;
        let state = Decoder::new(format, &args.image(image, 8)?, policy(flags, 0)?)?;
        args.init(decoder, size, state)
    }))
}

/// Consumes input until the row at `dst` is complete. Pass a nonzero `last` if no input follows
/// `src`. Sets `*src_used` to the number of bytes consumed, and `*step` to one of these values:
///
///   RLEKIT_STEP_ROW           `dst` holds a row. Call again with the rest of `src`, even if empty.
///   RLEKIT_STEP_NEEDS_INPUT   Call again with the next piece of input and the same `dst`. Do not
///                             modify `dst` in between, because it holds a partly decoded row.
///   RLEKIT_STEP_END           The picture has no more rows.
///
/// `report` covers the picture so far. The rows and errors are the same as from the codec's own
/// decode function, except that a salvaged picture with too few rows ends early. After an error in
/// the input, every later call returns the same error.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_row_decoder_push(
    decoder: *mut rlekit_row_decoder,
    src: *const u8,
    src_len: usize,
    src_used: *mut usize,
    last: u32,
    dst: *mut u8,
    dst_cap: usize,
    step: *mut u32,
    report: *mut rlekit_report,
) -> rlekit_status {
    // SAFETY: the caller keeps the header's rules.
    unsafe {
        push_row(
            (src, src_len, src_used),
            (dst, dst_cap),
            (step, report),
            |src, dst, args, report| {
                let decoder = args.state(decoder)?;
                let step = decoder.push(src, last != 0, dst);
                *report = decoder.report();
                step
            },
        )
    }
}
