//! Frequency remapping, bit planes and scan orders
//!
//! These reversible transforms can give any codec longer runs to work with. The output has the same
//! length as the input, not counting the gaps between a picture's rows.

use super::args::{decode_picture, encode_picture, transcode};
use super::common::{rlekit_image, rlekit_status};
use crate::scan::Order;
use crate::{Error, Result, planes, remap, scan};

/// The size of a remapping table in bytes.
pub const RLEKIT_REMAP_TABLE_LEN: usize = 256;

/// Scan order: row by row, each from left to right.
pub const RLEKIT_SCAN_ROWS: u32 = 0;
/// Scan order: column by column, each from top to bottom.
pub const RLEKIT_SCAN_COLUMNS: u32 = 1;
/// Scan order: tiles of 4 x 4 pixels. The tiles are taken row by row, and so are the pixels within
/// a tile. Tiles at the edges of the picture may be smaller.
pub const RLEKIT_SCAN_TILES: u32 = 2;
/// Scan order: along the diagonals of the whole picture, alternately up and down, like the zigzag
/// order of a JPEG block.
pub const RLEKIT_SCAN_ZIGZAG: u32 = 3;

/// Replaces each byte with the rank of its value by frequency. The most frequent value becomes 0.
/// Of two equally frequent values, the smaller gets the lower rank.
///
/// The 256 bytes at `table` receive the value of each rank. Values that do not occur come last.
/// Store the table, because the decoder needs it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_remap_encode(
    src: *const u8,
    src_len: usize,
    dst: *mut u8,
    dst_cap: usize,
    dst_len: *mut usize,
    table: *mut u8,
) -> rlekit_status {
    // SAFETY: the caller keeps the header's rules.
    unsafe {
        transcode(src, src_len, dst, dst_cap, dst_len, |src, dst, args| {
            let table = args.output(table, RLEKIT_REMAP_TABLE_LEN)?;
            remap::encode(src, dst, table.first_chunk_mut().ok_or(Error::BadArgument)?)
        })
    }
}

/// Replaces each byte b with `table[b]`. `table` is the 256 bytes from rlekit_remap_encode.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_remap_decode(
    src: *const u8,
    src_len: usize,
    dst: *mut u8,
    dst_cap: usize,
    dst_len: *mut usize,
    table: *const u8,
) -> rlekit_status {
    // SAFETY: the caller keeps the header's rules.
    unsafe {
        transcode(src, src_len, dst, dst_cap, dst_len, |src, dst, args| {
            let table = args.input(table, RLEKIT_REMAP_TABLE_LEN)?;
            remap::decode(src, dst, table.first_chunk().ok_or(Error::BadArgument)?)
        })
    }
}

/// Splits `src` into bit planes. It writes bit 7 of every byte, then bit 6 of every byte, and so
/// on. The bits are packed high bit first, with no padding between the planes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_planes_encode(
    src: *const u8,
    src_len: usize,
    dst: *mut u8,
    dst_cap: usize,
    dst_len: *mut usize,
) -> rlekit_status {
    // SAFETY: the caller keeps the header's rules.
    unsafe {
        transcode(src, src_len, dst, dst_cap, dst_len, |src, dst, _| planes::encode(src, dst))
    }
}

/// Inverts rlekit_planes_encode. Any sequence of bytes is valid input.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_planes_decode(
    src: *const u8,
    src_len: usize,
    dst: *mut u8,
    dst_cap: usize,
    dst_len: *mut usize,
) -> rlekit_status {
    // SAFETY: the caller keeps the header's rules.
    unsafe {
        transcode(src, src_len, dst, dst_cap, dst_len, |src, dst, _| planes::decode(src, dst))
    }
}

/// Writes the pixels of a picture in the given `order`, which is an RLEKIT_SCAN_ value. The output
/// has no gaps. `channels * bits` must be a multiple of 8.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_scan_encode(
    src: *const u8,
    src_len: usize,
    dst: *mut u8,
    dst_cap: usize,
    dst_len: *mut usize,
    image: *const rlekit_image,
    order: u32,
) -> rlekit_status {
    // SAFETY: the caller keeps the header's rules.
    unsafe {
        encode_picture(src, src_len, dst, dst_cap, dst_len, |src, dst, args| {
            scan::encode_picture(src, dst, &args.image(image, 8)?, scan_order(order)?)
        })
    }
}

/// Inverts rlekit_scan_encode with the same `order`. Returns RLEKIT_ERR_TRUNCATED if `src` is too
/// short for the picture, and RLEKIT_ERR_CORRUPT if it is too long.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rlekit_scan_decode(
    src: *const u8,
    src_len: usize,
    dst: *mut u8,
    dst_cap: usize,
    dst_len: *mut usize,
    image: *const rlekit_image,
    order: u32,
) -> rlekit_status {
    // SAFETY: the caller keeps the header's rules.
    unsafe {
        decode_picture(src, src_len, dst, dst_cap, dst_len, |src, dst, args| {
            scan::decode_picture(src, dst, &args.image(image, 8)?, scan_order(order)?)
        })
    }
}

fn scan_order(order: u32) -> Result<Order> {
    match order {
        RLEKIT_SCAN_ROWS => Ok(Order::Rows),
        RLEKIT_SCAN_COLUMNS => Ok(Order::Columns),
        RLEKIT_SCAN_TILES => Ok(Order::Tiles),
        RLEKIT_SCAN_ZIGZAG => Ok(Order::ZigZag),
        _ => Err(Error::BadArgument),
    }
}
