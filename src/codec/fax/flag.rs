//! A boolean for state that is stored in a C caller's memory between calls.

/// Unlike a `bool`, a `Flag` is valid for any bit pattern, so the caller cannot corrupt it into
/// undefined behaviour.
#[derive(Clone, Copy, Default)]
#[cfg_attr(feature = "capi", derive(bytemuck::AnyBitPattern))]
pub(super) struct Flag(u8);

impl Flag {
    pub const ON: Self = Self(1);
    pub const OFF: Self = Self(0);

    #[inline(always)]
    pub fn is_on(self) -> bool {
        self.0 != 0
    }
}

impl From<bool> for Flag {
    #[inline(always)]
    fn from(value: bool) -> Self {
        Self(value.into())
    }
}
