//! Frequency remapping, bit planes and scan orders
//!
//! Rearrangements that lengthen runs, for use ahead of any codec. Each writes as many bytes as it
//! reads, apart from the gaps between a picture's rows.

use super::args::{decode_picture, encode_picture, transcode};
use super::common::{rlekit_image, rlekit_status};
use crate::scan::Order;
use crate::{Error, Result, planes, remap, scan};

/// The bytes of a remapping table.
pub const RLEKIT_REMAP_TABLE_LEN: usize = 256;

/// Scan order: each row from left to right.
pub const RLEKIT_SCAN_ROWS: u32 = 0;
/// Scan order: each column from top to bottom.
pub const RLEKIT_SCAN_COLUMNS: u32 = 1;
/// Scan order: tiles of 4 x 4 pixels by rows, each by rows. Those at the edges may be smaller.
pub const RLEKIT_SCAN_TILES: u32 = 2;
/// Scan order: the diagonals of the whole picture, up and down in turns, as JPEG reads a block.
pub const RLEKIT_SCAN_ZIGZAG: u32 = 3;

/// Replaces each byte by its value's rank: 0 for the most frequent, and in a tie the smaller value
/// first. The 256 bytes at `table` get the value of each rank, those that do not occur last.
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

/// Replaces each rank by its entry in the 256 bytes at `table`.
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

/// Writes the top bit of every byte, then the second bit of every byte, and so on, high bit first
/// and with no padding between the planes.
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

/// Undoes rlekit_planes_encode. Every input is valid.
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

/// Writes the pixels of the picture in `src` in an RLEKIT_SCAN_ order, without gaps. A pixel
/// (channels * bits) must be whole bytes.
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

/// Puts scanned pixels back in their rows. RLEKIT_ERR_TRUNCATED if `src` has too few, and
/// RLEKIT_ERR_CORRUPT if too many.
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
