//! The wavefront's vectors of 16 bytes, in NEON.

use core::{arch::aarch64::*, mem::transmute};

pub(super) type Vector = uint8x16_t;

#[inline(always)]
pub(super) fn load(bytes: [u8; 16]) -> Vector {
    // SAFETY: any 16 bytes are valid as either type.
    unsafe { transmute(bytes) }
}

#[inline(always)]
pub(super) fn store(vector: Vector) -> [u8; 16] {
    // SAFETY: as above.
    unsafe { transmute(vector) }
}

#[inline(always)]
pub(super) fn zip(a: Vector, b: Vector) -> [Vector; 2] {
    // SAFETY: NEON is enabled at compile time.
    unsafe { [vzip1q_u8(a, b), vzip2q_u8(a, b)] }
}

#[inline(always)]
pub(super) fn select(mask: Vector, yes: Vector, no: Vector) -> Vector {
    // SAFETY: as above.
    unsafe { vbslq_u8(mask, yes, no) }
}

#[inline(always)]
pub(super) fn move_down(diagonal: Vector, top: &mut Vector) -> Vector {
    // SAFETY: as above.
    unsafe {
        *top = vextq_u8(*top, *top, 1);
        vextq_u8(*top, diagonal, 15)
    }
}

#[inline(always)]
pub(super) fn add_median(residual: Vector, left: Vector, above: Vector, corner: Vector) -> Vector {
    // SAFETY: as above.
    unsafe {
        let middle = vminq_u8(vmaxq_u8(above, vminq_u8(left, corner)), vmaxq_u8(left, corner));
        vsubq_u8(vaddq_u8(vaddq_u8(residual, left), above), middle)
    }
}
