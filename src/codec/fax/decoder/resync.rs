//! Finds the next row after damage, in a stream of aligned 1D rows without EOLs.
//!
//! A decoder that starts at a wrong position soon falls back into step with the code words, but the
//! runs then almost never add up to the width. The search therefore takes the first alignment
//! boundary that is followed by two whole rows. That keeps the rows below the damage at their
//! correct heights.

use super::{Decoder, careful::Decision};

/// How many bits are searched, from the start of the damaged row.
const WINDOW_BITS: u32 = 8 * 2048;
/// All searches together may read this many bits, plus 16 for each bit of the page so far. The
/// limit keeps the decoding time linear in the size of the input.
const ALLOWANCE: u64 = 1 << 22;

/// Where the next undamaged row starts.
pub(super) enum Resync {
    At(u32),
    NotNearby,
}

/// What follows an alignment boundary.
enum Candidate {
    /// Two whole rows that are padded with zeros, or one such row and a break.
    Sound,
    Unsound,
    /// A row that extends past the search window.
    TooLong,
}

impl Decoder<'_> {
    /// Searches for the next row, and tries the position `likeliest` first. This overwrites the
    /// coding line's list.
    pub(super) fn resync(&mut self, likeliest: u32) -> Decision<Resync> {
        let (start, step) = (self.input.window.position, self.layout.align_bits);
        let limit = start + WINDOW_BITS;
        self.settled(limit)?;
        let allowed = ALLOWANCE.saturating_add(self.page.used.saturating_mul(8 * 16));
        let (mut candidate, mut next) = (likeliest, start + self.layout.padding(start + 1) + 1);
        while candidate < limit.min(self.input.end()) && self.page.searched < allowed {
            match self.judge(candidate, limit) {
                Candidate::Sound => return Ok(Resync::At(candidate)),
                Candidate::Unsound => (candidate, next) = (next, next + step),
                Candidate::TooLong => {
                    // The length of this row is unknown, so charge for the longest possible row.
                    self.page.searched += 32 * u64::from(self.layout.width);
                    break;
                }
            }
        }
        Ok(Resync::NotNearby)
    }

    fn judge(&mut self, mut at: u32, limit: u32) -> Candidate {
        for _ in 0..2 {
            let Some(attempt) = self.attempt_at(at).ok().filter(|it| it.row.stop < limit) else {
                return Candidate::TooLong;
            };
            let (stop, padding) = (attempt.row.stop, self.layout.padding(attempt.row.stop));
            self.page.searched += u64::from(stop - at) + 64;
            if !self.is_whole(&attempt) || self.input.zeros(stop) < padding {
                return Candidate::Unsound;
            }
            at = stop + padding;
            if self.input.is_break(at) {
                break;
            }
        }
        Candidate::Sound
    }
}
