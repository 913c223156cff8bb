//! Stores Rust state inside an opaque struct that the C caller owns.

use super::args::Args;
use crate::{Error, Result};
use bytemuck::AnyBitPattern;
use core::mem::MaybeUninit;

/// An opaque C struct, large enough for a tag and an `Inner`.
pub(super) trait State {
    /// The C caller can overwrite its struct, so this type must be valid for any bits.
    type Inner: AnyBitPattern;
    /// Written by init, so that a zeroed struct, or one of another kind, is refused.
    const TAG: [u8; 8];
}

#[repr(C)]
struct Tagged<T> {
    tag: [u8; 8],
    inner: T,
}

impl Args {
    /// Stores `inner` and its tag in the caller's struct. `size` is the `sizeof` that the caller
    /// passed.
    pub(super) unsafe fn init<T: State>(
        &mut self,
        state: *mut T,
        size: usize,
        inner: T::Inner,
    ) -> Result<()> {
        if size < size_of::<T>() {
            return Err(Error::BadArgument);
        }
        // SAFETY: the caller upholds the pointer contract. The struct may be uninitialised, so it
        // is not read.
        unsafe { self.value(tagged(state).cast::<MaybeUninit<_>>()) }?
            .write(Tagged { tag: T::TAG, inner });
        Ok(())
    }

    /// Returns the value that `init` stored in the caller's struct. A wrong tag is a bad argument.
    pub(super) unsafe fn state<'a, T: State>(&mut self, state: *mut T) -> Result<&'a mut T::Inner> {
        // SAFETY: the caller upholds the pointer contract. The header requires the struct to be
        // zeroed or initialised.
        let tagged = unsafe { self.value(tagged(state)) }?;
        if tagged.tag == T::TAG { Ok(&mut tagged.inner) } else { Err(Error::BadArgument) }
    }
}

/// Casts the caller's struct to a `Tagged`. The compiler checks that the struct is large and aligned enough.
fn tagged<T: State>(state: *mut T) -> *mut Tagged<T::Inner> {
    const { assert!(size_of::<Tagged<T::Inner>>() <= size_of::<T>()) };
    const { assert!(align_of::<Tagged<T::Inner>>() <= align_of::<T>()) };
    state.cast()
}
