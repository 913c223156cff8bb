//! The frame: checked blocks that say how to decode themselves
//!
//! rlekit_frame_encode and rlekit_frame_decode, in the next section, do it all in one call. The
//! functions here take a block at a time, for data that is not all in memory and for threads.
//!
//! To write one: writer_init gives its start; for each block, encode_block and then writer_link;
//! writer_finish gives its end. To read one: reader_init takes its start; reader_next takes each
//! header, and tells how many bytes the block has and needs; decode_block takes the whole block.
//! A header is the start of its block: after reader_next, move on by `block.len` from where it began.
//! Cut a picture of more than RLEKIT_FRAME_MAX_BLOCK_LEN bytes into blocks of whole rows.
//!
//! encode_block and decode_block need no state, so they can run on any threads in any order. The
//! writer and the reader must see the blocks in the frame's order. examples/frame_pipe.c does both.
//!
//! ```c
//! #define RLEKIT_FRAME_BLOCK_BOUND(src_len) ((size_t)(src_len) + RLEKIT_FRAME_HEADER_LEN)
//! ```

use super::args::{Args, Versioned, status, transcode, with_args, with_sizes};
use super::common::{rlekit_image, rlekit_status};
use super::raster::RLEKIT_RASTER_VERSION_1;
use super::state::State;
use crate::codec::copy;
use crate::frame::{self, Block, Codec, Options, Reader, Writer};
use crate::table::Entry;
use crate::{Error, Image, Result};
use core::ffi::c_void;

/// The bytes that start a frame.
pub const RLEKIT_FRAME_START_LEN: usize = 5;
/// The bytes of a block's header, and of the frame's end.
pub const RLEKIT_FRAME_HEADER_LEN: usize = 28;
/// The most bytes that one block decodes to: 16 MiB.
pub const RLEKIT_FRAME_MAX_BLOCK_LEN: usize = 16777216;
/// The widest picture in a block, in pixels.
pub const RLEKIT_FRAME_MAX_WIDTH: usize = 1048576;

/// Flag: 16-bit samples have their high byte first. The block records it for the reader.
pub const RLEKIT_FRAME_BIG_ENDIAN: u32 = 2;

/// Codec: the bytes as they are.
pub const RLEKIT_CODEC_STORED: u32 = 1;
/// Codec: Mespotine.
pub const RLEKIT_CODEC_MESPOTINE: u32 = 2;
/// Codec: bit-level Mespotine.
pub const RLEKIT_CODEC_MESPOTINE_BITS: u32 = 3;
/// Codec: mod1.
pub const RLEKIT_CODEC_MOD1: u32 = 4;
/// Codec: mod2.
pub const RLEKIT_CODEC_MOD2: u32 = 5;
/// Codec: mod2 with arithmetic-coded codes.
pub const RLEKIT_CODEC_MOD2_ARITH: u32 = 6;
/// Codec: PackBits; with an image, each row is packed apart.
pub const RLEKIT_CODEC_PACKBITS: u32 = 7;
/// Codec: PDF's RunLengthDecode.
pub const RLEKIT_CODEC_PDF_RL: u32 = 8;
/// Codec: vertical RLE.
pub const RLEKIT_CODEC_VERTICAL: u32 = 9;
/// Codec: block sorting.
pub const RLEKIT_CODEC_BLOCKSORT: u32 = 10;
/// Codec: block sorting with M99.
pub const RLEKIT_CODEC_BLOCKSORT_M99: u32 = 11;
/// Codec: raster; needs an image.
pub const RLEKIT_CODEC_RASTER: u32 = 12;
/// Codec: raster without Huffman coding; needs an image.
pub const RLEKIT_CODEC_RASTER_FAST: u32 = 13;
/// Codec: Modified Huffman; needs a 1-bit image.
pub const RLEKIT_CODEC_MH: u32 = 14;
/// Codec: T.4 1D; needs a 1-bit image.
pub const RLEKIT_CODEC_G3: u32 = 15;
/// Codec: T.4 2D; needs a 1-bit image.
pub const RLEKIT_CODEC_G3_2D: u32 = 16;
/// Codec: T.6; needs a 1-bit image.
pub const RLEKIT_CODEC_G4: u32 = 17;
/// Codec: BMP's RLE4; needs an image of one byte a pixel, each below 16.
pub const RLEKIT_CODEC_BMP_RLE4: u32 = 18;
/// Codec: BMP's RLE8; needs an image of one byte a pixel.
pub const RLEKIT_CODEC_BMP_RLE8: u32 = 19;
/// Codec: TGA; needs an image.
pub const RLEKIT_CODEC_TGA: u32 = 20;
/// Codec: PCX; needs an image.
pub const RLEKIT_CODEC_PCX: u32 = 21;
/// Codec: DICOM RLE; needs an image.
pub const RLEKIT_CODEC_DICOM: u32 = 22;
/// Codec: Mespotine with counts for single bytes. Release 1.0 cannot read it.
pub const RLEKIT_CODEC_MESPOTINE_SINGLES: u32 = 23;
/// Codec: Mespotine on filtered rows; needs an image. Releases before 1.2 cannot read it.
pub const RLEKIT_CODEC_MESPOTINE_FILTERED: u32 = 24;

/// How to encode a frame, or one block.
#[repr(C)]
#[derive(Clone, Copy, Default, bytemuck::Pod, bytemuck::Zeroable)]
pub struct rlekit_frame_options {
    /// sizeof(rlekit_frame_options).
    pub size: usize,
    /// An RLEKIT_CODEC_ value; 0 means RLEKIT_CODEC_MESPOTINE.
    pub codec: u32,
    /// Any of RLEKIT_FRAME_BIG_ENDIAN and RLEKIT_RASTER_VERSION_1.
    pub flags: u32,
}

impl Versioned for rlekit_frame_options {}

/// What a block's header says, checked to be within the limits. Set `size` before the call.
#[repr(C)]
#[derive(Clone, Copy, Default, bytemuck::Pod, bytemuck::Zeroable)]
pub struct rlekit_frame_block {
    /// sizeof(rlekit_frame_block).
    pub size: usize,
    /// The bytes of the block in the frame, header included.
    pub len: usize,
    /// The bytes that it decodes to.
    pub decoded_size: usize,
    /// The workspace that decoding it takes; it may be 0.
    pub work_size: usize,
    /// For a picture, its pixels in a row; otherwise this and the next three are 0.
    pub width: usize,
    /// Its rows in this block.
    pub height: usize,
    /// Its samples in a pixel.
    pub channels: u32,
    /// Its bits in a sample.
    pub bits: u32,
    /// An RLEKIT_CODEC_ value.
    pub codec: u32,
    /// 1 if this is no block but the frame's end; then `len` is the only other field set.
    pub is_end: u32,
    /// RLEKIT_FRAME_BIG_ENDIAN, or 0.
    pub flags: u32,
    /// 0.
    pub reserved: u32,
}

impl Versioned for rlekit_frame_block {}

/// The state of writing one frame. It may be copied, and needs no clean-up.
#[repr(C)]
pub struct rlekit_frame_writer {
    opaque: [u64; 8],
}

impl State for rlekit_frame_writer {
    type Inner = Writer;
    const TAG: [u8; 8] = *b"framewri";
}

/// The state of reading one frame. It may be copied, and needs no clean-up.
#[repr(C)]
pub struct rlekit_frame_reader {
    opaque: [u64; 8],
}

impl State for rlekit_frame_reader {
    type Inner = Reader;
    const TAG: [u8; 8] = *b"framerea";
}

/// The most bytes that rlekit_frame_encode_block gives for `src_len` bytes.
#[unsafe(no_mangle)]
pub extern "C" fn rlekit_frame_block_bound(src_len: usize) -> usize {
    frame::block_bound(src_len).unwrap_or(0)
}

/// A workspace that is enough for rlekit_frame_encode_block with these arguments. It is 1 for a
/// codec that needs none, which also takes (NULL, 0).
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_frame_work_size(
    src_len: usize,
    image: *const rlekit_image,
    options: *const rlekit_frame_options,
) -> usize {
    // SAFETY: the caller keeps the header's rules.
    unsafe {
        with_args(|args| {
            let (image, options) = setup(args, image, options)?;
            frame::work_size(src_len, image.as_ref(), &options)
        })
        .map_or(0, |size| size.max(1))
    }
}

/// Writes `src` as a block; pass it to rlekit_frame_writer_link before it goes out. `image` is NULL
/// for plain bytes; otherwise it must be all of `src`, without gaps. Data that the codec does not
/// shrink, or could not give back exactly, is stored.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_frame_encode_block(
    src: *const u8,
    src_len: usize,
    dst: *mut u8,
    dst_cap: usize,
    dst_len: *mut usize,
    image: *const rlekit_image,
    options: *const rlekit_frame_options,
    work: *mut c_void,
    work_len: usize,
) -> rlekit_status {
    // SAFETY: the caller keeps the header's rules.
    unsafe {
        transcode(src, src_len, dst, dst_cap, dst_len, |src, dst, args| {
            let (image, options) = setup(args, image, options)?;
            frame::encode_block(src, dst, image.as_ref(), &options, args.work(work, work_len)?)
        })
    }
}

/// Decodes the block at the front of `src`, header included, and checks the result.
/// RLEKIT_ERR_CORRUPT or RLEKIT_ERR_CHECKSUM if the payload is damaged. Only the reader can tell
/// that a header is: pass it through rlekit_frame_reader_next first.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_frame_decode_block(
    src: *const u8,
    src_len: usize,
    dst: *mut u8,
    dst_cap: usize,
    dst_len: *mut usize,
    work: *mut c_void,
    work_len: usize,
) -> rlekit_status {
    // SAFETY: the caller keeps the header's rules.
    unsafe {
        transcode(src, src_len, dst, dst_cap, dst_len, |src, dst, args| {
            frame::decode_block(src, dst, args.work(work, work_len)?)
        })
    }
}

/// Starts a frame, and writes its first RLEKIT_FRAME_START_LEN bytes. `size` is sizeof(*writer).
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_frame_writer_init(
    writer: *mut rlekit_frame_writer,
    size: usize,
    dst: *mut u8,
    dst_cap: usize,
    dst_len: *mut usize,
) -> rlekit_status {
    // SAFETY: the caller keeps the header's rules.
    unsafe {
        with_sizes([dst_len], |args| {
            let len = copy(&frame::START, args.output(dst, dst_cap)?)?;
            args.init(writer, size, Writer::new()).map(|()| [len])
        })
    }
}

/// Makes a block, as rlekit_frame_encode_block wrote it, the frame's next one: completes its header.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_frame_writer_link(
    writer: *mut rlekit_frame_writer,
    block: *mut u8,
    block_len: usize,
) -> rlekit_status {
    // SAFETY: the caller keeps the header's rules.
    unsafe { status(with_args(|args| args.state(writer)?.link(args.output(block, block_len)?))) }
}

/// Writes the RLEKIT_FRAME_HEADER_LEN bytes that end the frame. No block can be linked after it,
/// but a call that fails changes nothing.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_frame_writer_finish(
    writer: *mut rlekit_frame_writer,
    dst: *mut u8,
    dst_cap: usize,
    dst_len: *mut usize,
) -> rlekit_status {
    // SAFETY: the caller keeps the header's rules.
    unsafe {
        with_sizes([dst_len], |args| {
            let writer = args.state(writer)?;
            let end = args.output(dst, dst_cap)?.first_chunk_mut().ok_or(Error::DstTooSmall)?;
            *end = writer.finish();
            Ok([end.len()])
        })
    }
}

/// Checks the RLEKIT_FRAME_START_LEN bytes at the front of `src`: RLEKIT_ERR_NOT_A_FRAME or
/// RLEKIT_ERR_UNKNOWN_VERSION if they are not right. `size` is sizeof(*reader). Blocks that decode to
/// more than `max_block_len` will be refused; 0 means RLEKIT_FRAME_MAX_BLOCK_LEN.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_frame_reader_init(
    reader: *mut rlekit_frame_reader,
    size: usize,
    src: *const u8,
    src_len: usize,
    max_block_len: usize,
) -> rlekit_status {
    // SAFETY: the caller keeps the header's rules.
    unsafe {
        status(with_args(|args| {
            let limit = if max_block_len == 0 { frame::MAX_BLOCK_LEN } else { max_block_len };
            let fresh = Reader::new(args.input(src, src_len)?, limit)?;
            args.init(reader, size, fresh)
        }))
    }
}

/// Checks the RLEKIT_FRAME_HEADER_LEN bytes at the front of `src`, and describes their block.
/// RLEKIT_ERR_CHECKSUM if the header is damaged or out of order, RLEKIT_ERR_UNKNOWN_CODEC, or
/// RLEKIT_ERR_LIMIT. The frame is whole only once `block->is_end` is seen.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_frame_reader_next(
    reader: *mut rlekit_frame_reader,
    src: *const u8,
    src_len: usize,
    block: *mut rlekit_frame_block,
) -> rlekit_status {
    // SAFETY: the caller keeps the header's rules.
    unsafe {
        status(with_args(|args| {
            if block.is_null() {
                return Err(Error::BadArgument);
            }
            let reply = args.reply(block)?;
            reply.set(describe(args.state(reader)?.next_block(args.input(src, src_len)?)?));
            Ok(())
        }))
    }
}

pub(super) unsafe fn setup(
    args: &mut Args,
    image: *const rlekit_image,
    options: *const rlekit_frame_options,
) -> Result<(Option<Image>, Options)> {
    // SAFETY: the same condition.
    let given = unsafe { args.options(options) }?;
    let codec = match given.codec {
        0 => Codec::default(),
        number => Entry::by_number(number).ok_or(Error::BadArgument)?.0,
    };
    if given.flags & !(RLEKIT_FRAME_BIG_ENDIAN | RLEKIT_RASTER_VERSION_1) != 0 {
        return Err(Error::BadArgument);
    }
    let default_bits = if Entry::of(codec).is_fax() { 1 } else { 8 };
    // SAFETY: the same condition.
    let image =
        (!image.is_null()).then(|| unsafe { args.image(image, default_bits) }).transpose()?;
    let has = |flag| given.flags & flag != 0;
    let options = Options::new(codec).with_big_endian(has(RLEKIT_FRAME_BIG_ENDIAN));
    Ok((image, options.with_raster_version_1(has(RLEKIT_RASTER_VERSION_1))))
}

fn describe(block: Option<Block>) -> rlekit_frame_block {
    let Some(Block { codec, image, big_endian, len, decoded_size, work_size, .. }) = block else {
        return rlekit_frame_block { len: frame::HEADER_LEN, is_end: 1, ..Default::default() };
    };
    let Image { width, height, channels, bits, .. } =
        image.unwrap_or(Image::new(0, 0).with_samples(0, 0));
    let (codec, flags) = (codec as u32, if big_endian { RLEKIT_FRAME_BIG_ENDIAN } else { 0 });
    rlekit_frame_block {
        len,
        decoded_size,
        work_size,
        width,
        height,
        channels,
        bits,
        codec,
        flags,
        ..Default::default()
    }
}

const _: () = assert!(
    RLEKIT_FRAME_START_LEN == frame::START.len() && RLEKIT_FRAME_HEADER_LEN == frame::HEADER_LEN
);
const _: () = assert!(
    RLEKIT_FRAME_MAX_BLOCK_LEN == frame::MAX_BLOCK_LEN
        && RLEKIT_FRAME_MAX_WIDTH == frame::MAX_WIDTH
);
