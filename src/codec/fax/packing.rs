//! How a list of changing elements is stored.
//!
//! Normally each element is a `u32`, and the fast paths index the list as a slice. The small build
//! accesses lists only through the methods here. It can therefore pack each element into just the
//! number of bits that the width needs.

use crate::SMALL;
use bytemuck::{must_cast_slice, must_cast_slice_mut};

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Packing {
    /// The number of bits in an element. It is 32, or else at most 25, so that an element never
    /// spans more than four bytes.
    bits: usize,
    mask: u32,
}

impl Packing {
    pub const WHOLE: Self = Self { bits: 32, mask: u32::MAX };

    pub fn tight(width: u32) -> Self {
        let bits = (width | 1).ilog2() + 1;
        Self { bits: bits as usize, mask: u32::MAX >> (32 - bits) }
    }

    /// Returns the number of `u32`s needed for this many changing elements.
    #[inline(always)]
    pub fn words(self, changes: usize) -> usize {
        if SMALL && self.bits < 32 { (changes * self.bits).div_ceil(32) + 1 } else { changes }
    }

    #[cfg_attr(not(feature = "small"), inline(always))]
    pub fn get(self, list: &[u32], index: usize) -> Option<u32> {
        if !SMALL {
            return list.get(index).copied();
        }
        let bit = index.wrapping_mul(self.bits);
        let word =
            u32::from_le_bytes(*must_cast_slice(list).get(bit / 8..bit / 8 + 4)?.first_chunk()?);
        Some(word >> (bit % 8) & self.mask)
    }

    /// Stores an element. This may overwrite the elements after it.
    #[cfg_attr(not(feature = "small"), inline(always))]
    pub fn put(self, list: &mut [u32], index: usize, change: u32) -> Option<()> {
        if !SMALL {
            return list.get_mut(index).map(|slot| *slot = change);
        }
        let bit = index.wrapping_mul(self.bits);
        let bytes: &mut [u8; 4] =
            must_cast_slice_mut(list).get_mut(bit / 8..bit / 8 + 4)?.first_chunk_mut()?;
        *bytes = (u32::from(bytes[0]) & !(!0 << (bit % 8)) | change << (bit % 8)).to_le_bytes();
        Some(())
    }
}
