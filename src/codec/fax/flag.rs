//! A truth value for state that C keeps between calls.

/// Unlike a `bool`, it is valid whatever its bits are.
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
