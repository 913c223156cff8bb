//! The windows of `N` bytes in a slice, each for the price of one comparison.
//!
//! `slice.get(at..)?.first_chunk()` takes two, and a subtraction, which shows in the tightest loops.

/// Lends `N` bytes from any place in a slice.
#[derive(Clone, Copy)]
pub(crate) struct Windows<'a, const N: usize> {
    bytes: &'a [u8],
    /// The places below this have `N` bytes.
    places: usize,
}

impl<'a, const N: usize> Windows<'a, N> {
    #[inline(always)]
    pub fn new(bytes: &'a [u8]) -> Self {
        Self { places: bytes.len().saturating_sub(N - 1), bytes }
    }

    #[inline(always)]
    pub fn at(&self, place: usize) -> Option<&'a [u8; N]> {
        // SAFETY: `place < places` means that `place + N <= bytes.len()`.
        (place < self.places).then(|| unsafe { &*self.bytes.as_ptr().add(place).cast() })
    }
}

/// The same, to be written.
#[derive(Default)]
pub(crate) struct WindowsMut<'a, const N: usize> {
    bytes: &'a mut [u8],
    places: usize,
}

impl<'a, const N: usize> WindowsMut<'a, N> {
    #[inline(always)]
    pub fn new(bytes: &'a mut [u8]) -> Self {
        Self { places: bytes.len().saturating_sub(N - 1), bytes }
    }

    #[inline(always)]
    pub fn all(&mut self) -> &mut [u8] {
        self.bytes
    }

    #[inline(always)]
    pub fn into_all(self) -> &'a mut [u8] {
        self.bytes
    }

    #[inline(always)]
    pub fn at(&mut self, place: usize) -> Option<&mut [u8; N]> {
        // SAFETY: `place < places` means that `place + N <= bytes.len()`.
        (place < self.places).then(|| unsafe { &mut *self.bytes.as_mut_ptr().add(place).cast() })
    }
}
