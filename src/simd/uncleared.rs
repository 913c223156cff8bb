//! Stack arrays that are not zeroed first. On a short row, zeroing would take most of a kernel's
//! time.

use core::{mem::MaybeUninit, slice};

/// Uninitialised space for `N` items, aligned to a cache line.
#[repr(align(64))]
pub(crate) struct Uncleared<T, const N: usize>([MaybeUninit<T>; N]);

impl<T: Copy, const N: usize> Uncleared<T, N> {
    #[inline(always)]
    pub fn new() -> Self {
        Self([MaybeUninit::uninit(); N])
    }

    /// Starts an empty list in this space.
    #[inline(always)]
    pub fn list(&mut self) -> List<'_, T, N> {
        List { room: &mut self.0, len: 0 }
    }
}

/// A list of up to `N` items. Only items that have been added can be read.
pub(crate) struct List<'a, T, const N: usize> {
    room: &'a mut [MaybeUninit<T>; N],
    /// The items before this index are initialised. It is at most `N`.
    len: usize,
}

impl<'a, T, const N: usize> List<'a, T, N> {
    /// Adds `item`, unless the list is full.
    #[inline(always)]
    pub fn push(&mut self, item: T) {
        if let Some(slot) = self.room.get_mut(self.len) {
            slot.write(item);
            self.len += 1;
        }
    }

    /// Adds `make(source)` for each of the `sources`, until the list is full. Unlike repeated calls
    /// of `push`, it checks the capacity only once.
    #[inline(always)]
    pub fn extend<A>(&mut self, sources: impl Iterator<Item = A>, mut make: impl FnMut(A) -> T) {
        for (slot, source) in self.room[self.len.min(N)..].iter_mut().zip(sources) {
            slot.write(make(source));
            self.len += 1;
        }
    }

    #[inline(always)]
    pub fn into_slice(self) -> &'a mut [T] {
        // SAFETY: `len` starts at 0, and grows only when `push` or `extend` has written the slot at
        // that index. So the first `len` items are initialised and lie within `room`.
        unsafe { slice::from_raw_parts_mut(self.room.as_mut_ptr().cast(), self.len) }
    }
}
