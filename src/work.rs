//! Splits the caller's workspace, which may have any alignment and contents, into typed slices.

use crate::{Error, Result};
use bytemuck::Pod;

/// Every slice is aligned to a cache line, or to a word in the small build.
const ALIGN: usize = if crate::SMALL { 8 } else { 64 };

/// Returns the most bytes that one `take::<T>(count)` can consume, including alignment padding.
pub(crate) const fn size_for<T>(count: usize) -> usize {
    count.saturating_mul(size_of::<T>()).saturating_add(ALIGN - 1)
}

/// The part of a workspace that has not been handed out yet.
pub(crate) struct Work<'a>(&'a mut [u8]);

impl<'a> Work<'a> {
    /// Rejects a workspace shorter than `needed`, even if this call could manage with less. Success
    /// then never depends on the data or on the alignment.
    pub fn new(work: &'a mut [u8], needed: usize) -> Result<Self> {
        if work.len() < needed { Err(Error::WorkTooSmall) } else { Ok(Self(work)) }
    }

    /// Takes a slice of `count` values. Their contents are arbitrary, so write before reading.
    pub fn take<T: Pod>(&mut self, count: usize) -> Result<&'a mut [T]> {
        let gap = self.0.as_ptr().addr().wrapping_neg() % ALIGN;
        let end = count.saturating_mul(size_of::<T>()).saturating_add(gap);
        let taken = self.0.split_off_mut(..end).ok_or(Error::WorkTooSmall)?;
        let aligned = taken.get_mut(gap..).ok_or(Error::WorkTooSmall)?;
        bytemuck::try_cast_slice_mut(aligned).map_err(|_| Error::WorkTooSmall)
    }

    /// Takes all the remaining bytes.
    pub fn into_rest(self) -> &'a mut [u8] {
        self.0
    }

    /// Borrows the remaining bytes for one stage of a codec. They can be used again afterwards.
    pub fn rest(&mut self) -> &mut [u8] {
        self.0
    }
}
