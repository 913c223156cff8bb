//! Rust state kept in an opaque struct of the caller's.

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
    /// Puts `inner` in the caller's struct, whose `sizeof` they say is `size`.
    pub(super) unsafe fn init<T: State>(
        &mut self,
        state: *mut T,
        size: usize,
        inner: T::Inner,
    ) -> Result<()> {
        if size < size_of::<T>() {
            return Err(Error::BadArgument);
        }
        // SAFETY: the same condition. The struct may never have been written, so it is not read.
        unsafe { self.value(tagged(state).cast::<MaybeUninit<_>>()) }?
            .write(Tagged { tag: T::TAG, inner });
        Ok(())
    }

    /// What `init` put in the caller's struct.
    pub(super) unsafe fn state<'a, T: State>(&mut self, state: *mut T) -> Result<&'a mut T::Inner> {
        // SAFETY: the same condition. The header asks that the struct was zeroed or initialised.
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
