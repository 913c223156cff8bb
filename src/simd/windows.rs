//! The windows of `N` items in a slice, each for the price of one comparison.
//!
//! `slice.get(at..)?.first_chunk()` takes two, and a subtraction, which shows in the tightest loops.

/// Lends `N` items from any place in a slice.
#[derive(Clone, Copy)]
pub(crate) struct Windows<'a, const N: usize, T = u8> {
    items: &'a [T],
    /// The places below this have `N` items.
    places: usize,
}

impl<'a, const N: usize, T> Windows<'a, N, T> {
    #[inline(always)]
    pub fn new(items: &'a [T]) -> Self {
        Self { places: items.len().saturating_sub(N - 1), items }
    }

    #[inline(always)]
    pub fn at(&self, place: usize) -> Option<&'a [T; N]> {
        // SAFETY: `place < places` means that `place + N <= items.len()`.
        (place < self.places).then(|| unsafe { &*self.items.as_ptr().add(place).cast() })
    }
}

/// The same, to be written.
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
        // SAFETY: `place < places` means that `place + N <= items.len()`.
        (place < self.places).then(|| unsafe { &mut *self.items.as_mut_ptr().add(place).cast() })
    }
}
