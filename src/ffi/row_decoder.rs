//! PackBits, TGA, PCX and BMP, a row at a time
//!
//! The decoder takes its input in pieces of any size, and follows packets that cross rows. It is a
//! struct of yours, on the stack or anywhere. It may be copied, and needs no clean-up.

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

/// Starts a picture. `size` is `sizeof *decoder`. `codec` is RLEKIT_CODEC_PACKBITS, _TGA, _PCX,
/// _BMP_RLE8 (RLE24 with three channels) or _BMP_RLE4, and the image is as for that codec's own
/// decoder; its stride is not used. `flags` is 0, RLEKIT_STRICT or RLEKIT_SALVAGE.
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
    // SAFETY: the header's rules.
    status(with_args(|args| unsafe {
        let known = FORMATS.into_iter().find(|&(known, _)| known as u32 == codec);
        let (_, format) = known.ok_or(Error::BadArgument)?;
        let state = Decoder::new(format, &args.image(image, 8)?, policy(flags, 0)?)?;
        args.init(decoder, size, state)
    }))
}

/// Takes `*src_used` bytes of `src` until the row at `dst` is whole. `*step` says what happened:
/// after RLEKIT_STEP_ROW call again with the rest of the piece, even if that is empty. After
/// RLEKIT_STEP_NEEDS_INPUT call with the next piece and the same `dst`, unchanged: a row is written
/// as its bytes arrive. `last` is nonzero if no input follows `src`. `report` covers the picture so
/// far, and may be NULL. The rows and errors are those of the codec's own decoder, but a picture
/// that is salvaged with too few rows ends early. An error in the input is final: later calls repeat it.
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
    // SAFETY: the header's rules.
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
