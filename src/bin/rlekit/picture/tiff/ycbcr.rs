//! Turns luma and chroma into RGB, as section 21 of TIFF 6.0 defines them.
//!
//! Subsampled data is a row of blocks: the luma of a few pixels across and down, then one Cb and one Cr.

use super::{index::Page, tags};
use crate::failure::Attempt;
use rlekit::Image;
use std::array::from_fn;

/// The shares of red, green and blue in luma, and the codes for black and white, that JPEG has.
const SHARES: [f64; 3] = [0.299, 0.587, 0.114];
const CODES: [f64; 6] = [0.0, 255.0, 128.0, 255.0, 128.0, 255.0];

/// The rows of blocks that hold `image`, as bytes.
pub fn stored_shape(image: &Image, [across, down]: [usize; 2]) -> Image {
    Image::new(image.width.div_ceil(across) * (across * down + 2), image.height.div_ceil(down))
}

/// Gives each pixel of `image` its luma and its block's chroma.
pub fn expand(blocks: &[u8], dst: &mut [u8], image: &Image, [across, down]: [usize; 2]) {
    let (lumas, row_len) = (across * down, stored_shape(image, [across, down]).width);
    for (y, row) in dst.chunks_mut(3 * image.width).enumerate() {
        for (x, pixel) in row.as_chunks_mut().0.iter_mut().enumerate() {
            let block = &blocks[y / down * row_len + x / across * (lumas + 2)..];
            *pixel = [block[y % down * across + x % across], block[lumas], block[lumas + 1]];
        }
    }
}

/// Changes the first three samples of each pixel.
pub fn to_rgb(data: &mut [u8], page: &Page) -> Attempt<()> {
    // As in libtiff, a JPEG page has JPEG's colours whatever its tags say.
    let stated = |tag, index| page.tags.real(tag, index).filter(|_| !page.is_jpeg());
    let shares: [f64; 3] = from_fn(|i| stated(tags::YCBCR_COEFFICIENTS, i).unwrap_or(SHARES[i]));
    let codes: [f64; 6] = from_fn(|i| stated(tags::REFERENCE_BLACK_WHITE, i).unwrap_or(CODES[i]));
    let gains: [f64; 3] = from_fn(|i| [255.0, 127.0, 127.0][i] / (codes[2 * i + 1] - codes[2 * i]));
    if shares[1] == 0.0 || shares.iter().chain(&codes).chain(&gains).any(|it| !it.is_finite()) {
        return Err("its YCbCrCoefficients or ReferenceBlackWhite give no colours".into());
    }
    for pixel in data.chunks_exact_mut(page.form.image.channels as usize) {
        let [luma, cb, cr] = from_fn(|i| (f64::from(pixel[i]) - codes[2 * i]) * gains[i]);
        let (red, blue) =
            (luma + cr * (2.0 - 2.0 * shares[0]), luma + cb * (2.0 - 2.0 * shares[2]));
        let green = (luma - shares[0] * red - shares[2] * blue) / shares[1];
        pixel[..3].copy_from_slice(&[red, green, blue].map(|level| (level + 0.5) as u8));
    }
    Ok(())
}
