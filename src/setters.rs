//! Setters for the options structs. These structs may gain fields, so users cannot build them with
//! a struct literal.

/// `setters!(Options { with_k(k: u32), ... })` defines `Options::with_k`.
macro_rules! setters {
    ($options:ident { $($name:ident($field:ident: $type:ty)),* $(,)? }) => {
        impl $options {
            $(
                #[doc = concat!("The same, with [`", stringify!($field), "`](Self::", stringify!($field), ") set.")]
                #[must_use]
                pub const fn $name(mut self, $field: $type) -> Self {
                    self.$field = $field;
                    self
                }
            )*
        }
    };
}
pub(crate) use setters;
