//! Moves bytes between interleaved pixels and segments. The loops are written so that the compiler
//! turns them into vector shuffles.

use crate::simd::dispatch;

/// Copies one byte of each pixel to `dst`.
pub(super) fn gather(pixels: &[u8], pixel_len: usize, byte: usize, dst: &mut [u8]) {
    #[inline(always)]
    fn each(pixels: &[u8], pixel_len: usize, byte: usize, dst: &mut [u8]) {
        for (slot, pixel) in dst.iter_mut().zip(pixels.chunks_exact(pixel_len)) {
            *slot = pixel[byte];
        }
    }
    // The compiler uses shuffles only if the pixel size is a constant.
    dispatch!(|_s| match pixel_len {
        2 => each(pixels, 2, byte, dst),
        3 => each(pixels, 3, byte, dst),
        4 => each(pixels, 4, byte, dst),
        _ => each(pixels, pixel_len, byte, dst),
    });
}

/// Interleaves `pixel_len` byte planes, which start `step` bytes apart, into `pixels`. Returns
/// `None` if a plane is too short.
pub(super) fn scatter(
    planes: &[u8],
    step: usize,
    pixel_len: usize,
    pixels: &mut [u8],
) -> Option<()> {
    #[inline(always)]
    fn each<const N: usize>(planes: &[u8], step: usize, pixels: &mut [u8]) -> Option<()> {
        let pixels = pixels.as_chunks_mut::<N>().0;
        let mut rows = [planes; N];
        for (byte, row) in rows.iter_mut().enumerate() {
            *row = planes.get(byte * step..)?.get(..pixels.len())?;
        }
        for (x, pixel) in pixels.iter_mut().enumerate() {
            for (byte, row) in pixel.iter_mut().zip(&rows) {
                *byte = *row.get(x)?;
            }
        }
        Some(())
    }
    dispatch!(|_s| match pixel_len {
        2 => each::<2>(planes, step, pixels),
        3 => each::<3>(planes, step, pixels),
        4 => each::<4>(planes, step, pixels),
        0 => None,
        _ => {
            for byte in 0..pixel_len {
                let plane = planes.get(byte * step..)?;
                for (pixel, &value) in pixels.chunks_exact_mut(pixel_len).zip(plane) {
                    *pixel.get_mut(byte)? = value;
                }
            }
            Some(())
        }
    })
}
