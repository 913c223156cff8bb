//! What a decoder of a standard format does with irregular input, and what it says about it.

use crate::{Error, Result};

/// What to do with input that breaks its format's rules but has a clear meaning.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Policy {
    /// Decode it, and say so in the [`Report`].
    #[default]
    Repair,
    /// Refuse it with [`Error::Irregular`].
    Strict,
}

/// A set of the kinds of repair that a decoder made.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Repairs(pub(crate) u32);

impl Repairs {
    /// The format's end mark is missing or cut.
    pub const MISSING_END: Self = Self(1);
    /// The data ended before the picture did; the rest was filled.
    pub const SHORT: Self = Self(2);
    /// A fax row could not be decoded; decoding went on at the next one.
    pub const DAMAGED_ROW: Self = Self(4);
    /// A run or literal passed the end of its row or of the output, and was cut there.
    pub const CLIPPED: Self = Self(8);
    /// A packet went on from one row into the next.
    pub const CROSSED_ROW: Self = Self(16);
    /// EOLs, fill, alignment or padding are not as the format or the options say.
    pub const FRAMING: Self = Self(32);

    /// Whether nothing was repaired.
    pub const fn is_empty(self) -> bool {
        self.0 == 0
    }

    /// Whether every kind in `kinds` is in this set.
    pub const fn contains(self, kinds: Self) -> bool {
        self.0 & kinds.0 == kinds.0
    }
}

/// The outcome of decoding a standard format.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Report {
    /// Bytes of the output, from its start to the end of the last row.
    pub dst_len: usize,
    /// Bytes of the input that were used; what follows them is padding or other data.
    pub src_used: usize,
    /// Rows that the input held, damaged ones included; 0 for a codec without rows.
    pub rows: usize,
    /// Rows whose pixels could not all be recovered.
    pub damaged_rows: usize,
    /// How many repairs were made, of all kinds.
    pub repair_count: usize,
    /// The kinds of those repairs.
    pub repairs: Repairs,
}

impl Report {
    /// Counts one repair, or refuses it.
    #[inline]
    pub(crate) fn repair(&mut self, kind: Repairs, policy: Policy) -> Result<()> {
        if policy == Policy::Strict {
            return Err(Error::Irregular);
        }
        self.repairs.0 |= kind.0;
        self.repair_count = self.repair_count.saturating_add(1);
        Ok(())
    }
}
