//! How the decoders of standard formats treat irregular input, and how they report it.

use crate::{Error, Result};

/// What to do with input that breaks its format's rules.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Policy {
    /// Decode the input if its meaning is clear, and record each repair in the [`Report`].
    #[default]
    Repair,
    /// Reject the input with [`Error::Irregular`].
    Strict,
    /// Like `Repair`, but also continue when data is lost, and return all that can be recovered.
    /// Lost pixels become white in a fax, and zeros in other formats. The call fails only if
    /// nothing can be decoded.
    Salvage,
}

/// A set of the kinds of repair that a decoder made.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "capi", derive(bytemuck::AnyBitPattern))]
pub struct Repairs(pub(crate) u32);

impl Repairs {
    /// The format's end mark is missing or incomplete.
    pub const MISSING_END: Self = Self(1);
    /// The data ended before the picture was complete, and the remaining pixels were filled in.
    pub const SHORT: Self = Self(2);
    /// A fax row could not be decoded, and decoding resumed at the next row.
    pub const DAMAGED_ROW: Self = Self(4);
    /// A run, literal or delta went past the end of its row or of the output, and was clipped
    /// there.
    pub const CLIPPED: Self = Self(8);
    /// A packet continued from one row into the next.
    pub const CROSSED_ROW: Self = Self(16);
    /// End-of-line codes, fill bits, alignment or padding differ from what the format or the
    /// options require.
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

/// A position that a decoder reached, in both the picture and the input.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "capi", derive(bytemuck::AnyBitPattern))]
#[non_exhaustive]
pub struct Place {
    /// The row, counted from 0 in stream order. It is 0 for a codec without rows.
    pub row: usize,
    /// The offset of the input byte that the decoder had reached.
    pub offset: usize,
}

/// The result of one call to a row decoder's `push`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step {
    /// The decoder has completed the next row.
    Row,
    /// The decoder has consumed all the input, and needs more.
    NeedsInput,
    /// The picture has no more rows.
    End,
}

/// The outcome of decoding a standard format.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "capi", derive(bytemuck::AnyBitPattern))]
#[non_exhaustive]
pub struct Report {
    /// The length of the output in bytes, up to the end of the last row.
    pub dst_len: usize,
    /// The number of input bytes that were consumed. Any further bytes are padding or other data.
    pub src_used: usize,
    /// The number of rows in the input, including damaged ones. It is 0 for a codec without rows.
    pub rows: usize,
    /// The number of rows that could not be fully recovered, not counting missing rows.
    pub damaged_rows: usize,
    /// The number of consecutive damaged rows, up to and including the latest row. If it is above 0
    /// after [`Step::Row`], the row that was just decoded is damaged.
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
    /// Returns the place where the decoder first noticed damage. The corrupt bit itself may lie
    /// earlier in the input.
    ///
    /// A row decoder's report has this place even after an error. A function that decodes a whole
    /// picture returns no report when it fails, so call it again with [`Policy::Salvage`] to find
    /// the place.
    pub const fn first_damage(&self) -> Option<Place> {
        if self.has_damage == 0 { None } else { Some(self.damage) }
    }

    /// Runs `decode` on an empty report, and returns the report on success.
    #[inline]
    pub(crate) fn of(decode: impl FnOnce(&mut Self) -> Result<()>) -> Result<Self> {
        let mut report = Self::default();
        decode(&mut report).map(|()| report)
    }

    /// Records one repair, or returns `Irregular` if the policy is strict.
    #[inline]
    pub(crate) fn repair(&mut self, kind: Repairs, policy: Policy, at: Place) -> Result<()> {
        if policy == Policy::Strict {
            return Err(self.fail(Error::Irregular, at));
        }
        self.repairs.0 |= kind.0;
        self.repair_count = self.repair_count.saturating_add(1);
        Ok(())
    }

    /// Records a loss of data. Returns `Ok` under [`Policy::Salvage`], so that decoding continues,
    /// and `error` under the other policies.
    pub(crate) fn salvage(&mut self, error: Error, policy: Policy, at: Place) -> Result<()> {
        let error = self.fail(error, at);
        if policy != Policy::Salvage {
            return Err(error);
        }
        self.repairs.0 |= Repairs::SALVAGED.0;
        Ok(())
    }

    /// Records that the data ended before the picture was complete. Only `Salvage` accepts this.
    pub(crate) fn cut_short(&mut self, error: Error, policy: Policy, at: Place) -> Result<()> {
        self.salvage(error, policy, at)?;
        self.repair(Repairs::SHORT, policy, at)
    }

    /// Records where in the input `error` occurred, and returns `error`.
    pub(crate) fn fail(&mut self, error: Error, at: Place) -> Error {
        self.note_damage(at);
        error
    }

    pub(crate) fn note_damage(&mut self, at: Place) {
        if self.has_damage == 0 {
            (self.has_damage, self.damage) = (1, at);
        }
    }

    /// Records that the latest `count` rows are damaged.
    pub(crate) fn add_damaged_rows(&mut self, count: usize) {
        self.damaged_rows = self.damaged_rows.saturating_add(count);
        self.damaged_streak = self.damaged_streak.saturating_add(count);
    }
}

/// A row decoder's final result: 0 while decoding, then `SUCCESS` or an error's number. It is a
/// plain integer because C callers store the decoder's state, so any bit pattern must be valid.
#[derive(Clone, Copy, Debug, Default)]
#[cfg_attr(feature = "capi", derive(bytemuck::AnyBitPattern))]
pub(crate) struct Ending(u8);

impl Ending {
    const SUCCESS: u8 = u8::MAX;

    /// Returns the result that every call repeats once the picture has ended, or `None` before
    /// then.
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

    /// Returns `result` unchanged, and stores it if it is an error or the end of the picture.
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
