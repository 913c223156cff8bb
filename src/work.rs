//! Typed slices cut from the caller's workspace, which may have any alignment and any contents.

use crate::{Error, Result};
use bytemuck::Pod;

/// Every slice starts on a cache line, or in the small build on a word.
const ALIGN: usize = if crate::SMALL { 8 } else { 64 };

/// The workspace that one `take::<T>(count)` can use up, alignment included.
pub(crate) const fn size_for<T>(count: usize) -> usize {
    count.saturating_mul(size_of::<T>()).saturating_add(ALIGN - 1)
}

/// The part of a workspace that is not handed out yet.
pub(crate) struct Work<'a>(&'a mut [u8]);

impl<'a> Work<'a> {
    /// Refuses less than `needed`, so that success never depends on the data or the alignment.
    pub fn new(work: &'a mut [u8], needed: usize) -> Result<Self> {
        if work.len() < needed { Err(Error::WorkTooSmall) } else { Ok(Self(work)) }
    }

    /// The next `count` values. They hold whatever the caller left there: write before reading.
    pub fn take<T: Pod>(&mut self, count: usize) -> Result<&'a mut [T]> {
        let gap = self.0.as_ptr().addr().wrapping_neg() % ALIGN;
        let end = count.saturating_mul(size_of::<T>()).saturating_add(gap);
        let taken = self.0.split_off_mut(..end).ok_or(Error::WorkTooSmall)?;
        let aligned = taken.get_mut(gap..).ok_or(Error::WorkTooSmall)?;
        bytemuck::try_cast_slice_mut(aligned).map_err(|_| Error::WorkTooSmall)
    }

    /// What is left, for good.
    pub fn into_rest(self) -> &'a mut [u8] {
        self.0
    }

    /// What is left, lent to a stage that gives it back when it returns.
    pub fn rest(&mut self) -> &mut [u8] {
        self.0
    }
}
