//! What a decoder of a standard format does with irregular input, and what it says about it.

use crate::{Error, Result};

/// What to do with input that breaks its format's rules.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Policy {
    /// Decode it if its meaning is clear, and say so in the [`Report`].
    #[default]
    Repair,
    /// Refuse it with [`Error::Irregular`].
    Strict,
    /// Repair it, and where data is lost give all that can be recovered. The rest is white for fax
    /// and zeros otherwise. The call fails only if nothing decodes.
    Salvage,
}

/// A set of the kinds of repair that a decoder made.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "capi", derive(bytemuck::AnyBitPattern))]
pub struct Repairs(pub(crate) u32);

impl Repairs {
    /// The format's end mark is missing or cut.
    pub const MISSING_END: Self = Self(1);
    /// The data ended before the picture did; the rest was filled.
    pub const SHORT: Self = Self(2);
    /// A fax row could not be decoded; decoding went on at the next one.
    pub const DAMAGED_ROW: Self = Self(4);
    /// A run, literal or delta passed the end of its row or of the output, and was cut there.
    pub const CLIPPED: Self = Self(8);
    /// A packet went on from one row into the next.
    pub const CROSSED_ROW: Self = Self(16);
    /// EOLs, fill, alignment or padding are not as the format or the options say.
    pub const FRAMING: Self = Self(32);
    /// Data is lost, and only [`Policy::Salvage`] kept the call from failing.
    pub const SALVAGED: Self = Self(64);

    /// Whether nothing was repaired.
    pub const fn is_empty(self) -> bool {
        self.0 == 0
    }

    /// Whether every kind in `kinds` is in this set.
    pub const fn contains(self, kinds: Self) -> bool {
        self.0 & kinds.0 == kinds.0
    }
}

/// A point in a picture's decoding.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "capi", derive(bytemuck::AnyBitPattern))]
#[non_exhaustive]
pub struct Place {
    /// The row, from 0, in the order of the stream; 0 for a codec without rows.
    pub row: usize,
    /// The byte of the input that the decoder had reached.
    pub offset: usize,
}

/// What a row decoder's `push` came to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step {
    /// It wrote the next row.
    Row,
    /// It took all the input, and needs more.
    NeedsInput,
    /// The picture has no more rows.
    End,
}

/// The outcome of decoding a standard format.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "capi", derive(bytemuck::AnyBitPattern))]
#[non_exhaustive]
pub struct Report {
    /// Bytes of the output, from its start to the end of the last row.
    pub dst_len: usize,
    /// Bytes of the input that were used; what follows them is padding or other data.
    pub src_used: usize,
    /// Rows that the input held, damaged ones included; 0 for a codec without rows.
    pub rows: usize,
    /// Rows whose pixels could not all be recovered. Rows that are missing are not counted.
    pub damaged_rows: usize,
    /// How many of the latest rows are damaged. If it is above 0 after [`Step::Row`], that row is.
    pub damaged_streak: usize,
    /// How many repairs were made, of all kinds.
    pub repair_count: usize,
    /// The kinds of those repairs.
    pub repairs: Repairs,
    /// 1 once `damage` is set; otherwise 0.
    has_damage: u32,
    damage: Place,
}

impl Report {
    /// Where data was first found to be lost. A bit error may lie before the place where it shows.
    ///
    /// A row decoder's report has it after an error too. After an error from a whole picture,
    /// decode again under [`Policy::Salvage`] to learn it.
    pub const fn first_damage(&self) -> Option<Place> {
        if self.has_damage == 0 { None } else { Some(self.damage) }
    }

    /// The report that `decode` fills, if it succeeds.
    #[inline]
    pub(crate) fn of(decode: impl FnOnce(&mut Self) -> Result<()>) -> Result<Self> {
        let mut report = Self::default();
        decode(&mut report).map(|()| report)
    }

    /// Counts one repair, or refuses it.
    #[inline]
    pub(crate) fn repair(&mut self, kind: Repairs, policy: Policy, at: Place) -> Result<()> {
        if policy == Policy::Strict {
            return Err(self.fail(Error::Irregular, at));
        }
        self.repairs.0 |= kind.0;
        self.repair_count = self.repair_count.saturating_add(1);
        Ok(())
    }

    /// Lets decoding go on after a loss under [`Policy::Salvage`], and otherwise gives `error`.
    pub(crate) fn salvage(&mut self, error: Error, policy: Policy, at: Place) -> Result<()> {
        let error = self.fail(error, at);
        if policy != Policy::Salvage {
            return Err(error);
        }
        self.repairs.0 |= Repairs::SALVAGED.0;
        Ok(())
    }

    /// Accounts for data that ends before its picture does, which only salvage accepts.
    pub(crate) fn cut_short(&mut self, error: Error, policy: Policy, at: Place) -> Result<()> {
        self.salvage(error, policy, at)?;
        self.repair(Repairs::SHORT, policy, at)
    }

    /// Notes where the input caused `error`, and gives it back.
    pub(crate) fn fail(&mut self, error: Error, at: Place) -> Error {
        self.note_damage(at);
        error
    }

    pub(crate) fn note_damage(&mut self, at: Place) {
        if self.has_damage == 0 {
            (self.has_damage, self.damage) = (1, at);
        }
    }

    /// Counts `count` rows, the last so far, as damaged.
    pub(crate) fn add_damaged_rows(&mut self, count: usize) {
        self.damaged_rows = self.damaged_rows.saturating_add(count);
        self.damaged_streak = self.damaged_streak.saturating_add(count);
    }
}

/// How a row decoder's picture ended, as a number, since C keeps it: 0 until it has.
#[derive(Clone, Copy, Debug, Default)]
#[cfg_attr(feature = "capi", derive(bytemuck::AnyBitPattern))]
pub(crate) struct Ending(u8);

impl Ending {
    const SUCCESS: u8 = u8::MAX;

    /// What every call gives once the picture has ended.
    #[inline]
    pub fn result(self) -> Option<Result<Step>> {
        const ERRORS: [Error; 4] =
            [Error::Truncated, Error::Limit, Error::Unsupported, Error::Irregular];
        match self.0 {
            0 => None,
            Self::SUCCESS => Some(Ok(Step::End)),
            number => {
                let error = ERRORS.into_iter().find(|&error| error as u8 == number);
                Some(Err(error.unwrap_or(Error::Corrupt)))
            }
        }
    }

    /// Passes on a call's result, and remembers it if it is final.
    #[inline]
    pub fn after(&mut self, result: Result<Step>) -> Result<Step> {
        match result {
            Ok(Step::End) => self.0 = Self::SUCCESS,
            Err(error) => self.0 = error as u8,
            Ok(_) => {}
        }
        result
    }
}
