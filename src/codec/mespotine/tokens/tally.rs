//! Adds up, from the tokens, how many bytes listing each value would save.
//!
//! ```text
//! as each block is made:
//!     pick its runs of three or more, and add their gains
//! at the end, for each block, while some value is still open:
//!     pick the single bytes of the open values, and subtract 1 for each
//! ```
//!
//! As in `list.rs`, a value is *open* while its saving is above 0, but no larger than the number of
//! singles still to come. Most tokens are singles of values that are not open. Picking out the
//! other tokens with vector instructions is therefore much faster than updating a table for every
//! token.

use super::MAX_TOKENS;
use super::kept::{Body, Chain, Header};
use crate::codec::mespotine::list::{Savings, ahead_by_at_most};
use crate::simd::{LANES, Simd, chunk_at_mut, keep_loop, keep_stores, prefetch};

/// Pending changes to the savings, as 32-bit numbers. Consecutive runs update different tables, so
/// that an update seldom has to wait for the previous store to the same entry.
pub(super) struct Tally {
    tables: [[i32; 256]; 4],
    /// The number of runs added to the tables since they were last cleared.
    runs: usize,
    /// The number of singles that [`add_gains`](Self::add_gains) has seen.
    pub singles: usize,
}

impl Tally {
    /// With fewer runs than this, one more block cannot make the tables overflow.
    const MAX_RUNS: usize = 1 << 22;

    #[inline(always)]
    pub fn new() -> Self {
        Self { tables: [[0; _]; _], runs: 0, singles: 0 }
    }

    /// Adds the gain, `count - 1`, of each token whose count is above 1. `picked` is scratch space
    /// for all the tokens plus one vector.
    #[inline(always)]
    pub fn add_gains<S: Simd>(
        &mut self,
        s: S,
        body: &Body<'_>,
        picked: &mut [u8],
        savings: &mut Savings,
    ) -> Option<()> {
        let (mut len, mut all_singles) = (0, 0);
        for (values, counts) in body.values.iter().zip(&*body.counts) {
            let gains = s.sub(s.load(counts), s.splat(1));
            let (singles, twins) = (s.eq(gains, s.splat(0xFF)), s.eq(gains, s.splat(0)));
            len += s.weave_pairs(
                [s.load(values), gains],
                !(singles | twins),
                chunk_at_mut(picked, len)?,
            );
            all_singles += singles.count_ones() as usize;
        }
        *chunk_at_mut(picked, len)? = [0; 16];
        for pairs in picked.get(..len.next_multiple_of(16))?.as_chunks::<16>().0 {
            for i in 0..8 {
                self.tables[i % 4][usize::from(pairs[2 * i])] += i32::from(pairs[2 * i + 1]);
                keep_stores();
            }
        }
        (self.runs, self.singles) = (self.runs + len / 2, self.singles + all_singles);
        if self.runs >= Self::MAX_RUNS {
            self.move_to(savings);
        }
        Some(())
    }

    /// Subtracts 1 for each of these values.
    #[inline(always)]
    fn subtract(&mut self, values: &[u8]) {
        let (eights, rest) = values.as_chunks::<8>();
        for eight in eights {
            for (i, &value) in eight.iter().enumerate() {
                self.tables[i % 4][usize::from(value)] -= 1;
                keep_stores();
            }
        }
        for &value in rest {
            self.tables[0][usize::from(value)] -= 1;
            keep_loop();
        }
        self.runs += values.len();
    }

    /// Adds the tables to `savings`, and clears them.
    #[inline(always)]
    pub fn move_to(&mut self, savings: &mut Savings) {
        if self.runs > 0 {
            for (value, saving) in savings.iter_mut().enumerate() {
                *saving += i64::from(self.tables.iter().map(|table| table[value]).sum::<i32>());
            }
            (self.tables, self.runs) = ([[0; _]; _], 0);
        }
    }
}

/// Subtracts the blocks' singles from the savings of the open values, until no value is open.
/// Reduces `left`, the number of singles still to come, by all the singles that it passes.
#[inline(always)]
pub(super) fn subtract_singles<S: Simd>(
    s: S,
    chain: &mut Chain<'_>,
    savings: &mut Savings,
    left: &mut usize,
) -> Option<()> {
    /// The set of open values is recomputed after at most this many blocks.
    const MAX_ROUND: usize = 16;
    let mut next = Some((Header::read(chain.dst, chain.first)?, chain.first));
    let (mut tally, mut picked, mut round) = (Tally::new(), [0; MAX_TOKENS + LANES], 2);
    while next.is_some()
        && let open = ahead_by_at_most(s, savings, *left as i64)
        && open != [0; _]
    {
        let (open, mut all_singles) = (s.set(&open), 0);
        for _ in 0..round {
            let Some((header, place)) = next else { break };
            let (body, mut len) = (header.body(chain.dst, place)?, 0);
            for (values, counts) in body.values.iter().zip(&*body.counts) {
                prefetch(values, 2 * MAX_TOKENS);
                prefetch(counts, 2 * MAX_TOKENS);
                let (values, singles) = (s.load(values), s.eq(s.load(counts), s.splat(0)));
                let wanted = singles & s.member(&open, values);
                if wanted != 0 {
                    len += s.compress(values, wanted, chunk_at_mut(&mut picked, len)?);
                }
                all_singles += singles.count_ones() as usize;
            }
            tally.subtract(picked.get(..len)?);
            next = Header::read(chain.dst, header.next).map(|later| (later, header.next));
        }
        tally.move_to(savings);
        (*left, round) = (*left - all_singles, MAX_ROUND.min(2 * round));
    }
    Some(())
}
