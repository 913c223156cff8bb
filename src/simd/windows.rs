//! Borrows `N` consecutive items at any index of a slice, with a bounds check of one comparison.
//!
//! `slice.get(at..)?.first_chunk()` needs two comparisons and a subtraction, which is measurable in
//! the tightest loops.

/// A slice from which windows of `N` items can be borrowed.
#[derive(Clone, Copy)]
pub(crate) struct Windows<'a, const N: usize, T = u8> {
    items: &'a [T],
    /// The number of indices at which a whole window starts.
    places: usize,
}

impl<'a, const N: usize, T> Windows<'a, N, T> {
    #[inline(always)]
    pub fn new(items: &'a [T]) -> Self {
        Self { places: items.len().saturating_sub(N - 1), items }
    }

    #[inline(always)]
    pub fn at(&self, place: usize) -> Option<&'a [T; N]> {
        // SAFETY: `new` sets `places` so that `place < places` implies `place + N <= items.len()`.
        (place < self.places).then(|| unsafe { &*self.items.as_ptr().add(place).cast() })
    }
}

/// The mutable version of [`Windows`].
#[derive(Default)]
pub(crate) struct WindowsMut<'a, const N: usize, T = u8> {
    items: &'a mut [T],
    places: usize,
}

impl<'a, const N: usize, T> WindowsMut<'a, N, T> {
    #[inline(always)]
    pub fn new(items: &'a mut [T]) -> Self {
        Self { places: items.len().saturating_sub(N - 1), items }
    }

    #[inline(always)]
    pub fn all(&mut self) -> &mut [T] {
        self.items
    }

    #[inline(always)]
    pub fn into_all(self) -> &'a mut [T] {
        self.items
    }

    #[inline(always)]
    pub fn at(&mut self, place: usize) -> Option<&mut [T; N]> {
        // SAFETY: `new` sets `places` so that `place < places` implies `place + N <= items.len()`.
        (place < self.places).then(|| unsafe { &mut *self.items.as_mut_ptr().add(place).cast() })
    }
}
