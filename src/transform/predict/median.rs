//! The median predictor of Stephen Martucci (1990), best known from JPEG-LS.
//!
//! It predicts `left + above - corner`, clamped to the range between `left` and `above`. It
//! therefore follows a slope, but does not overshoot at an edge. Bytes outside the plane count as
//! 0.
//!
//! For example, if the corner is 10, the byte above is 50 and the left byte is 12, the prediction
//! is 50. The unclamped gradient would predict 52.

use crate::simd::{dispatch, wavefront};

#[inline(always)]
fn guess(left: u8, above: u8, corner: u8) -> u8 {
    let middle = above.max(left.min(corner)).min(left.max(corner));
    left.wrapping_add(above).wrapping_sub(middle)
}

/// Writes the residuals of `bytes`, as if they were one row.
pub(super) fn encode_row(bytes: &[u8], above: &[u8], dst: &mut [u8]) {
    if dst.is_empty() {
        return;
    }
    dst[0] = bytes[0].wrapping_sub(above[0]);
    let len = dst.len() - 1;
    let (lefts, bytes, corners, above) =
        (&bytes[..len], &bytes[1..=len], &above[..len], &above[1..=len]);
    dispatch!(|_s| {
        let neighbours = lefts.iter().zip(above).zip(corners);
        for ((residual, byte), ((&left, &above), &corner)) in
            dst[1..].iter_mut().zip(bytes).zip(neighbours)
        {
            *residual = byte.wrapping_sub(guess(left, above, corner));
        }
    });
}

/// Writes the residuals of all rows but the first.
pub(super) fn encode_lower_rows(plane: &[u8], width: usize, dst: &mut [u8]) {
    encode_row(&plane[width..], plane, dst);
    for start in (0..dst.len()).step_by(width) {
        dst[start] = plane[start + width].wrapping_sub(plane[start]);
    }
}

/// Restores all the rows below the first, which must already be restored.
pub(super) fn decode_lower_rows(plane: &mut [u8], width: usize) -> Option<()> {
    let mut plane = wavefront::restore_rows(plane, width)?;
    while let (above, rest @ [_, ..]) = plane.split_at_mut_checked(width.max(1))? {
        let (mut left, mut corner) = (0, 0);
        for (byte, &mut above) in rest.iter_mut().zip(above) {
            left = byte.wrapping_add(guess(left, above, corner));
            (*byte, corner) = (left, above);
        }
        plane = rest;
    }
    Some(())
}
