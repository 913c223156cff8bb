//! NEON: a vector is four registers. The file is compiled only where the target has NEON.

use super::{COMPRESS_8, GROUP, LANES, Level, Simd, array};
use core::arch::aarch64::*;

#[derive(Clone, Copy)]
pub(crate) struct Neon;

impl Neon {
    /// Bit `i & 7` in each lane i.
    #[inline(always)]
    fn lane_bits(self) -> uint8x16_t {
        // SAFETY: the target has NEON.
        unsafe { vreinterpretq_u8_u64(vdupq_n_u64(0x8040_2010_0804_0201)) }
    }

    /// The mask of a vector whose lanes are all ones or all zeros.
    #[inline(always)]
    fn gather(self, flags: [uint8x16_t; 4]) -> u64 {
        // SAFETY: the target has NEON.
        unsafe {
            let [a, b, c, d] = flags.map(|part| vandq_u8(part, self.lane_bits()));
            let sums = vpaddq_u8(vpaddq_u8(a, b), vpaddq_u8(c, d));
            vgetq_lane_u64(vreinterpretq_u64_u8(vpaddq_u8(sums, sums)), 0)
        }
    }
}

// SAFETY: this file is compiled only for targets that enable NEON.
unsafe impl Simd for Neon {
    const LEVEL: Level = Level::Neon;
    type V = [uint8x16_t; 4];
    type Set = uint8x16x2_t;

    #[inline(always)]
    fn load(self, src: &[u8; LANES]) -> Self::V {
        // SAFETY: the target has NEON, and the array has 64 bytes.
        unsafe { array(|i| vld1q_u8(src[16 * i..].as_ptr())) }
    }

    #[inline(always)]
    fn store(self, v: Self::V, dst: &mut [u8; LANES]) {
        // SAFETY: the target has NEON, and the array has 64 bytes.
        unsafe { vst1q_u8_x4(dst.as_mut_ptr(), uint8x16x4_t(v[0], v[1], v[2], v[3])) }
    }

    #[inline(always)]
    fn splat(self, byte: u8) -> Self::V {
        // SAFETY: the target has NEON.
        unsafe { [vdupq_n_u8(byte); 4] }
    }

    #[inline(always)]
    fn eq(self, a: Self::V, b: Self::V) -> u64 {
        // SAFETY: the target has NEON.
        unsafe { self.gather(array(|i| vceqq_u8(a[i], b[i]))) }
    }

    #[inline(always)]
    fn top_bits(self, v: Self::V) -> u64 {
        // SAFETY: the target has NEON.
        unsafe { self.gather(v.map(|part| vcltzq_s8(vreinterpretq_s8_u8(part)))) }
    }

    #[inline(always)]
    fn and(self, a: Self::V, b: Self::V) -> Self::V {
        // SAFETY: the target has NEON.
        unsafe { array(|i| vandq_u8(a[i], b[i])) }
    }

    #[inline(always)]
    fn add(self, a: Self::V, b: Self::V) -> Self::V {
        // SAFETY: the target has NEON.
        unsafe { array(|i| vaddq_u8(a[i], b[i])) }
    }

    #[inline(always)]
    fn sub(self, a: Self::V, b: Self::V) -> Self::V {
        // SAFETY: the target has NEON.
        unsafe { array(|i| vsubq_u8(a[i], b[i])) }
    }

    #[inline(always)]
    fn select(self, mask: u64, yes: Self::V, no: Self::V) -> Self::V {
        // SAFETY: the target has NEON.
        unsafe {
            array(|i| {
                let bytes = vcombine_u8(
                    vdup_n_u8((mask >> (16 * i)) as u8),
                    vdup_n_u8((mask >> (16 * i + 8)) as u8),
                );
                vbslq_u8(vtstq_u8(bytes, self.lane_bits()), yes[i], no[i])
            })
        }
    }

    #[inline(always)]
    fn select_eq(self, a: Self::V, b: Self::V, yes: Self::V, no: Self::V) -> Self::V {
        // SAFETY: the target has NEON.
        unsafe { array(|i| vbslq_u8(vceqq_u8(a[i], b[i]), yes[i], no[i])) }
    }

    #[inline(always)]
    fn shift_in(self, before: Self::V, v: Self::V) -> Self::V {
        // SAFETY: the target has NEON.
        unsafe { array(|i| vextq_u8(if i == 0 { before[3] } else { v[i - 1] }, v[i], 15)) }
    }

    #[inline(always)]
    fn xor(self, a: Self::V, b: Self::V) -> Self::V {
        // SAFETY: the target has NEON.
        unsafe { array(|i| veorq_u8(a[i], b[i])) }
    }

    #[inline(always)]
    fn saturating_add(self, a: Self::V, b: Self::V) -> Self::V {
        // SAFETY: the target has NEON.
        unsafe { array(|i| vqaddq_u8(a[i], b[i])) }
    }

    #[inline(always)]
    fn average(self, a: Self::V, b: Self::V) -> Self::V {
        // SAFETY: the target has NEON.
        unsafe { array(|i| vrhaddq_u8(a[i], b[i])) }
    }

    #[inline(always)]
    fn multiply_pairs(self, a: Self::V, b: Self::V) -> Self::V {
        // SAFETY: the target has NEON.
        unsafe {
            array(|i| {
                vreinterpretq_u8_u16(vmulq_u16(
                    vreinterpretq_u16_u8(a[i]),
                    vreinterpretq_u16_u8(b[i]),
                ))
            })
        }
    }

    #[inline(always)]
    fn greater(self, a: Self::V, b: Self::V) -> Self::V {
        // SAFETY: the target has NEON.
        unsafe { array(|i| vcgtq_s8(vreinterpretq_s8_u8(a[i]), vreinterpretq_s8_u8(b[i]))) }
    }

    #[inline(always)]
    fn splat_group(self, group: &[u8; GROUP]) -> Self::V {
        // SAFETY: the target has NEON, and the array has 16 bytes.
        unsafe { [vld1q_u8(group.as_ptr()); 4] }
    }

    #[inline(always)]
    fn shuffle(self, table: Self::V, indices: Self::V) -> Self::V {
        // SAFETY: the target has NEON.
        unsafe { array(|i| vqtbl1q_u8(table[i], indices[i])) }
    }

    #[inline(always)]
    fn zip(self, a: Self::V, b: Self::V) -> [Self::V; 2] {
        // SAFETY: the target has NEON.
        unsafe {
            [0, 2].map(|i| {
                [
                    vzip1q_u8(a[i], b[i]),
                    vzip2q_u8(a[i], b[i]),
                    vzip1q_u8(a[i + 1], b[i + 1]),
                    vzip2q_u8(a[i + 1], b[i + 1]),
                ]
            })
        }
    }

    #[inline(always)]
    fn unzip(self, low: Self::V, high: Self::V) -> [Self::V; 2] {
        // SAFETY: the target has NEON.
        unsafe {
            let pairs =
                [[low[0], low[1]], [low[2], low[3]], [high[0], high[1]], [high[2], high[3]]];
            [pairs.map(|[a, b]| vuzp1q_u8(a, b)), pairs.map(|[a, b]| vuzp2q_u8(a, b))]
        }
    }

    #[inline(always)]
    fn set(self, bits: &[u8; 32]) -> Self::Set {
        // SAFETY: the target has NEON, and the array has 32 bytes.
        unsafe { vld1q_u8_x2(bits.as_ptr()) }
    }

    #[inline(always)]
    fn member(self, set: &Self::Set, v: Self::V) -> u64 {
        // SAFETY: the target has NEON.
        unsafe {
            self.gather(v.map(|part| {
                let bit = vqtbl1q_u8(self.lane_bits(), vandq_u8(part, vdupq_n_u8(7)));
                vtstq_u8(vqtbl2q_u8(*set, vshrq_n_u8(part, 3)), bit)
            }))
        }
    }

    #[inline(always)]
    fn compress(self, v: Self::V, mask: u64, dst: &mut [u8; LANES]) -> usize {
        // SAFETY: the target has NEON. Each of the 8 iterations stores 8 bytes and adds at most 8
        // to `len`, so all stores lie within the 64 of `dst`.
        unsafe {
            let mut len = 0;
            for eighth in 0..8 {
                let part = v[eighth / 2];
                let bytes = if eighth % 2 == 0 { vget_low_u8(part) } else { vget_high_u8(part) };
                let lanes = (mask >> (8 * eighth)) as u8;
                vst1_u8(
                    dst.as_mut_ptr().add(len),
                    vtbl1_u8(bytes, vcreate_u8(COMPRESS_8[usize::from(lanes)])),
                );
                len += lanes.count_ones() as usize;
            }
            len
        }
    }
}
