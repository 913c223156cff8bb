//! Rearrangements of bytes for BMP and DICOM. They are plain loops, in the shapes that the
//! compiler turns into shuffles.

use super::{LANES, Simd, dispatch};

/// Each byte's high nibble, then its low one.
#[inline(always)]
pub(crate) fn split_nibbles<S: Simd>(s: S, bytes: &[u8; LANES / 2]) -> S::V {
    let mut nibbles = [0; LANES];
    for (pair, &byte) in nibbles.as_chunks_mut().0.iter_mut().zip(bytes) {
        *pair = ((u16::from(byte) >> 4 | u16::from(byte) << 8) & 0x0F0F).to_le_bytes();
    }
    s.load(&nibbles)
}

/// The reverse of [`split_nibbles`].
#[inline(always)]
pub(crate) fn join_nibbles<S: Simd>(_: S, nibbles: &[u8; LANES]) -> [u8; LANES / 2] {
    let mut bytes = [0; LANES / 2];
    for (byte, &pair) in bytes.iter_mut().zip(nibbles.as_chunks().0) {
        let pair = u16::from_le_bytes(pair);
        *byte = (pair << 4 | pair >> 8) as u8;
    }
    bytes
}

/// Copies one byte of each pixel to `dst`.
pub(crate) fn gather(pixels: &[u8], pixel_len: usize, byte: usize, dst: &mut [u8]) {
    #[inline(always)]
    fn each(pixels: &[u8], pixel_len: usize, byte: usize, dst: &mut [u8]) {
        for (slot, pixel) in dst.iter_mut().zip(pixels.chunks_exact(pixel_len)) {
            *slot = pixel[byte];
        }
    }
    // Only a constant length becomes a shuffle.
    dispatch!(|_s| match pixel_len {
        2 => each(pixels, 2, byte, dst),
        3 => each(pixels, 3, byte, dst),
        4 => each(pixels, 4, byte, dst),
        _ => each(pixels, pixel_len, byte, dst),
    });
}

/// Makes pixels of planes that start `step` bytes apart, one plane for each byte of a pixel.
pub(crate) fn scatter(planes: &[u8], step: usize, pixel_len: usize, pixels: &mut [u8]) {
    #[inline(always)]
    fn each<const N: usize>(planes: &[u8], step: usize, pixels: &mut [u8]) {
        let pixels = pixels.as_chunks_mut::<N>().0;
        let mut rows = [planes; N];
        for (byte, row) in rows.iter_mut().enumerate() {
            *row = &planes[byte * step..][..pixels.len()];
        }
        for x in 0..pixels.len() {
            for byte in 0..N {
                pixels[x][byte] = rows[byte][x];
            }
        }
    }
    dispatch!(|_s| match pixel_len {
        2 => each::<2>(planes, step, pixels),
        3 => each::<3>(planes, step, pixels),
        4 => each::<4>(planes, step, pixels),
        _ => {
            for byte in 0..pixel_len {
                for (pixel, &value) in
                    pixels.chunks_exact_mut(pixel_len).zip(&planes[byte * step..])
                {
                    pixel[byte] = value;
                }
            }
        }
    });
}
