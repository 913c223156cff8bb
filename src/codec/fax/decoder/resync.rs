//! Finds the next row after damage, where rows are 1D and start at a boundary but have no EOLs.
//!
//! Codes that are read from the wrong place soon fall into step, but their runs hardly ever add up
//! to the width. So the first boundary that two whole rows follow is where a row starts, and the
//! page keeps its number of rows.

use super::{Decoder, careful::Decision};

/// How far from a damaged row's start the search looks.
const WINDOW_BITS: u32 = 8 * 2048;
/// All searches together may read this many bits, and 16 more for each bit of the page so far.
/// That keeps the time linear.
const ALLOWANCE: u64 = 1 << 22;

/// Where the next sound row starts.
pub(super) enum Resync {
    At(u32),
    NotNearby,
}

/// What follows a boundary.
enum Candidate {
    /// Two whole rows with zero padding, or one and the end of the input.
    Sound,
    Unsound,
    /// A row that leaves the window.
    TooLong,
}

impl Decoder<'_> {
    /// Tries `likeliest` first. It overwrites the current row's changes.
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
                    // The row that passed the limit may have been as long as a row can be.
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
