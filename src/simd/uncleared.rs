//! Room on the stack that is not cleared first, which on a short row would take most of the time.

use core::{mem::MaybeUninit, slice};

/// Room for `N` items, from the start of a cache line.
#[repr(align(64))]
pub(crate) struct Uncleared<T, const N: usize>([MaybeUninit<T>; N]);

impl<T: Copy, const N: usize> Uncleared<T, N> {
    #[inline(always)]
    pub fn new() -> Self {
        Self([MaybeUninit::uninit(); N])
    }

    /// An empty list in this room.
    #[inline(always)]
    pub fn list(&mut self) -> List<'_, T, N> {
        List { room: &mut self.0, len: 0 }
    }
}

/// Up to `N` items. Only those that were pushed can be read.
pub(crate) struct List<'a, T, const N: usize> {
    room: &'a mut [MaybeUninit<T>; N],
    /// The items before this index are written.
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

    /// Adds what `make` gives for each of the `sources`, as far as there is room. That is checked once.
    #[inline(always)]
    pub fn extend<A>(&mut self, sources: impl Iterator<Item = A>, mut make: impl FnMut(A) -> T) {
        for (slot, source) in self.room[self.len.min(N)..].iter_mut().zip(sources) {
            slot.write(make(source));
            self.len += 1;
        }
    }

    #[inline(always)]
    pub fn into_slice(self) -> &'a mut [T] {
        // SAFETY: `push` and `extend` have written the first `len` items, which lie within the room.
        unsafe { slice::from_raw_parts_mut(self.room.as_mut_ptr().cast(), self.len) }
    }
}
