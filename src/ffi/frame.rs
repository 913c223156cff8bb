//! Frames: a container with checksums, a block at a time
//!
//! A frame is a sequence of blocks. Each block has a header that records its codec, its sizes and a
//! checksum, so a reader needs no other information to decode it.
//!
//! If all your data is in memory, use rlekit_frame_encode and rlekit_frame_decode in the next
//! section. The functions here handle one block at a time, for streaming and for threads.
//!
//! To write a frame:
//!
//! 1. Call rlekit_frame_writer_init, and output the bytes that it writes.
//! 2. For each block, call rlekit_frame_encode_block and then rlekit_frame_writer_link, and output
//!    the block. Split a picture of more than RLEKIT_FRAME_MAX_BLOCK_LEN bytes between rows.
//! 3. Call rlekit_frame_writer_finish, and output the bytes that it writes.
//!
//! To read a frame:
//!
//! 1. Pass the first RLEKIT_FRAME_START_LEN bytes to rlekit_frame_reader_init.
//! 2. Pass the next RLEKIT_FRAME_HEADER_LEN bytes to rlekit_frame_reader_next. Stop if it sets
//!    `block.is_end`.
//! 3. Pass the `block.len` bytes that start with that same header to rlekit_frame_decode_block.
//!    Move past them, and repeat from step 2.
//!
//! Encoding and decoding a block need no state, so they can run on any thread and in any order. The
//! writer and the reader must see the blocks in order. examples/frame_pipe.c shows both directions.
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

/// The number of bytes at the start of a frame, before its first block.
pub const RLEKIT_FRAME_START_LEN: usize = 5;
/// The size in bytes of a block's header, and also of the end mark of a frame.
pub const RLEKIT_FRAME_HEADER_LEN: usize = 28;
/// The maximum decoded size of a block: 16 MiB.
pub const RLEKIT_FRAME_MAX_BLOCK_LEN: usize = 16777216;
/// The maximum width in pixels of a picture in a frame.
pub const RLEKIT_FRAME_MAX_WIDTH: usize = 1048576;

/// Flag: 16-bit samples have their high byte first. Each block records this for the reader.
pub const RLEKIT_FRAME_BIG_ENDIAN: u32 = 2;

/// Codec: no compression.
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
/// Codec: PackBits. With an image, each row is encoded separately.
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
/// Codec: BMP's RLE4; needs an image with one byte for each pixel, and values below 16.
pub const RLEKIT_CODEC_BMP_RLE4: u32 = 18;
/// Codec: BMP's RLE8; needs an image with one byte for each pixel.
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

/// The settings for encoding a frame or a block.
#[repr(C)]
#[derive(Clone, Copy, Default, bytemuck::Pod, bytemuck::Zeroable)]
pub struct rlekit_frame_options {
    /// sizeof(rlekit_frame_options).
    pub size: usize,
    /// An RLEKIT_CODEC_ value; 0 means RLEKIT_CODEC_MESPOTINE.
    pub codec: u32,
    /// Any combination of RLEKIT_FRAME_BIG_ENDIAN and RLEKIT_RASTER_VERSION_1.
    pub flags: u32,
}

impl Versioned for rlekit_frame_options {}

/// Describes one block. rlekit_frame_reader_next fills it in from the block's header, after
/// checking that the values are within the limits.
#[repr(C)]
#[derive(Clone, Copy, Default, bytemuck::Pod, bytemuck::Zeroable)]
pub struct rlekit_frame_block {
    /// sizeof(rlekit_frame_block).
    pub size: usize,
    /// The encoded size of the block in bytes, including its header.
    pub len: usize,
    /// The decoded size of the block in bytes.
    pub decoded_size: usize,
    /// The size of the workspace for decoding the block. It may be 0.
    pub work_size: usize,
    /// The width in pixels. If the block is not a picture, this and the next three fields are 0.
    pub width: usize,
    /// The number of rows in this block.
    pub height: usize,
    /// The number of samples in a pixel.
    pub channels: u32,
    /// The number of bits in a sample.
    pub bits: u32,
    /// An RLEKIT_CODEC_ value.
    pub codec: u32,
    /// 1 if the header is the frame's end mark instead of a block. Only `len` is then set as well.
    pub is_end: u32,
    /// RLEKIT_FRAME_BIG_ENDIAN, or 0.
    pub flags: u32,
    /// Always 0.
    pub reserved: u32,
}

impl Versioned for rlekit_frame_block {}

/// The state for writing one frame.
#[repr(C)]
pub struct rlekit_frame_writer {
    opaque: [u64; 8],
}

impl State for rlekit_frame_writer {
    type Inner = Writer;
    const TAG: [u8; 8] = *b"framewri";
}

/// The state for reading one frame.
#[repr(C)]
pub struct rlekit_frame_reader {
    opaque: [u64; 8],
}

impl State for rlekit_frame_reader {
    type Inner = Reader;
    const TAG: [u8; 8] = *b"framerea";
}

/// Returns a `dst_cap` that is always enough for rlekit_frame_encode_block.
#[unsafe(no_mangle)]
pub extern "C" fn rlekit_frame_block_bound(src_len: usize) -> usize {
    frame::block_bound(src_len).unwrap_or(0)
}

/// Returns a workspace size that is enough for rlekit_frame_encode_block with these arguments. If
/// the codec needs no workspace, the result is 1, because 0 means an error. You may then pass NULL
/// and 0 as the workspace.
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

/// Encodes `src` as one block. Pass the block to rlekit_frame_writer_link before you output it.
///
/// `image` is NULL if the data is not a picture. Otherwise it must describe all of `src`, without
/// gaps. If the codec does not shrink the data, or could not restore it exactly, the block stores
/// the data uncompressed.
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

/// Decodes the block whose header is at the start of `src`, and verifies its checksum. Returns
/// RLEKIT_ERR_CORRUPT or RLEKIT_ERR_CHECKSUM if the block's data is damaged. This call cannot
/// verify the header itself, so pass the header to rlekit_frame_reader_next first.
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

/// Initialises `writer`, and writes the first RLEKIT_FRAME_START_LEN bytes of a frame to `dst`.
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

/// Adds a block to the frame. `block` and `block_len` are the output of rlekit_frame_encode_block.
/// The call completes the block's header in place, with a checksum that also depends on the
/// previous header. That lets the reader detect missing or reordered blocks.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_frame_writer_link(
    writer: *mut rlekit_frame_writer,
    block: *mut u8,
    block_len: usize,
) -> rlekit_status {
    // SAFETY: the caller keeps the header's rules.
    unsafe { status(with_args(|args| args.state(writer)?.link(args.output(block, block_len)?))) }
}

/// Writes the frame's end mark, which has RLEKIT_FRAME_HEADER_LEN bytes. No block can be added
/// after that. If the call fails, `writer` is unchanged.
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

/// Initialises `reader`, and checks the first RLEKIT_FRAME_START_LEN bytes of a frame at `src`.
/// Returns RLEKIT_ERR_NOT_A_FRAME or RLEKIT_ERR_UNKNOWN_VERSION if they are wrong.
///
/// `max_block_len` is the largest decoded size that the reader will accept for a block. 0 means
/// RLEKIT_FRAME_MAX_BLOCK_LEN.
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

/// Checks the next header, which is at the start of `src`, and fills in `block`. The frame is
/// complete only when a call sets `block->is_end`. The errors include:
///
///   RLEKIT_ERR_TRUNCATED       `src_len` is less than RLEKIT_FRAME_HEADER_LEN
///   RLEKIT_ERR_CHECKSUM        the header is damaged or out of order
///   RLEKIT_ERR_UNKNOWN_CODEC   this release does not know the block's codec
///   RLEKIT_ERR_LIMIT           the block exceeds a limit, such as `max_block_len`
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
    // SAFETY: the caller upholds the pointer contract.
    let given = unsafe { args.options(options) }?;
    let codec = match given.codec {
        0 => Codec::default(),
        number => Entry::by_number(number).ok_or(Error::BadArgument)?.0,
    };
    if given.flags & !(RLEKIT_FRAME_BIG_ENDIAN | RLEKIT_RASTER_VERSION_1) != 0 {
        return Err(Error::BadArgument);
    }
    let default_bits = if Entry::of(codec).is_fax() { 1 } else { 8 };
    // SAFETY: the caller upholds the pointer contract.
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
