//! The two streams as the kernel `unfold` sees them.
//!
//! A symbol is a mark if it equals the two before it. Each mark gets a length of its own, so that a
//! code is never read whole, and a run may cross from one group or chunk into the next.
//!
//! In mod2 a run of 2 + k symbols has k marks and k code bits, so each mark owns one bit. It stands for
//! `(1 + bit) << after` copies, where `after` counts the marks that follow it in the run. Those sum to
//! `2^k - 1 + code`, which with the two plain symbols is the run's length.
//!
//! In mod1 the last mark of a run owns its one bit, and stands for `1 + bit` copies. The others stand
//! for 2.
//!
//! ```text
//! symbols  B  B  B  B  C        B  B  B  B  C
//! bit            0  1                    1
//! length   1  1  2  2  1        1  1  2  2  1
//!          mod2                 mod1
//! ```

use super::{Rule, codes::Codes};
use crate::entropy::bits::MAX_BITS;
use crate::kernel::runs::run_len;
use crate::kernel::unfold::{Chunk, Format};
use crate::simd::{GROUP, LANES, Simd, array, first_lanes};
use core::{marker::PhantomData, ops::Range};

pub(super) struct Symbols<'a, R> {
    symbols: &'a [u8],
    pub codes: Codes<'a>,
    rule: PhantomData<R>,
}

/// What the symbols before a chunk leave for it.
#[derive(Clone, Copy, Default)]
pub(super) struct Position {
    /// The first code bit that the chunk owns.
    pub bit: u64,
    /// Whether each of the last two symbols before the chunk equals the one after it, in two bits.
    before: u64,
}

impl Position {
    /// The marks of the chunk that starts here, whose lanes in `same` equal the symbol after them.
    #[inline(always)]
    fn marks(self, same: u64) -> u64 {
        (same << 1).wrapping_add(self.before / 2) & (same << 2).wrapping_add(self.before)
    }
}

#[derive(Clone, Copy)]
pub(super) struct Note {
    /// The chunk's marks, and then in mod2 the first of the next chunk, and in mod1 the marks that own a bit.
    masks: [u64; 2],
    /// For each group, 16 code bits that end with the bit of its last owner.
    fields: u64,
}

impl<'a, R: Rule> Symbols<'a, R> {
    #[inline(always)]
    pub fn new(symbols: &'a [u8], codes: &'a [u8]) -> Self {
        Self { symbols, codes: Codes::new(codes), rule: PhantomData }
    }

    /// How many symbols from `at` on, up to `most`, equal the one before `at`.
    #[inline(always)]
    fn equal_from(&self, at: usize, most: usize) -> usize {
        let Some([value, after @ ..]) = self.symbols.get(at.wrapping_sub(1)..) else { return 0 };
        match after.get(..most) {
            Some(first) => run_len(first, *value),
            None => run_len(after, *value),
        }
    }

    /// The marks that own a bit, in the chunk at `at`.
    #[inline(always)]
    fn owners(&self, at: usize, marks: u64) -> u64 {
        match R::HAS_LONG_CODES {
            true => marks,
            false => {
                let goes_on = self.symbols.get(at + LANES - 1) == self.symbols.get(at + LANES);
                marks & !(marks >> 1 | u64::from(goes_on) << 63)
            }
        }
    }
}

impl<R: Rule, S: Simd> Format<S> for Symbols<'_, R> {
    const MARKS_HOLD_THE_VALUE: bool = true;
    /// In mod1 most chunks between two streaks need no work at all.
    const STREAK_COST: usize = if R::HAS_LONG_CODES { 40 } else { 32 };
    type State = Position;
    type Note = Note;

    #[inline(always)]
    fn compare(&self, _: S, _: S::V, same: u64) -> [u64; 2] {
        [same, 0]
    }

    #[inline(always)]
    fn as_a_whole(&self, [same, _]: [u64; 2], state: Position) -> Option<(usize, Position)> {
        match state.marks(same) {
            0 => Some((1, Position { before: same >> 62, ..state })),
            u64::MAX if !R::HAS_LONG_CODES && same == u64::MAX => {
                Some((2, Position { before: same >> 62, ..state }))
            }
            _ => None,
        }
    }

    #[inline(always)]
    fn mark(&self, [same, _]: [u64; 2], valid: u64, state: Position) -> (u64, Position) {
        let marks = state.marks(same) & valid;
        let owners = if R::HAS_LONG_CODES { marks } else { marks & !same };
        (marks, Position { bit: state.bit + u64::from(owners.count_ones()), before: same >> 62 })
    }

    #[inline(always)]
    fn note(
        &self,
        _: S,
        &Chunk { at, marks, state }: &Chunk<Position>,
        next_marks: Option<u64>,
    ) -> Note {
        let owners = self.owners(at, marks);
        let used = [1, 2, 3, 4].map(|groups| (owners & first_lanes(groups * GROUP)).count_ones());
        let mut word = self.codes.peek(state.bit);
        if used[3] > MAX_BITS {
            word = word & !0 << 32 | self.codes.peek(state.bit + 32) >> 32;
        }
        let fields = (0..4)
            .fold(0, |fields, i| fields | (word.rotate_left(used[i]) & 0xFFFF) << (GROUP * i));
        // If the last lane is a mark, then so are the symbols that equal it in the next chunk.
        let next = match next_marks {
            Some(marks) => marks,
            None => first_lanes(self.equal_from(at + LANES, 8)),
        };
        Note { masks: [marks, if R::HAS_LONG_CODES { next } else { owners }], fields }
    }

    #[inline(always)]
    fn lengths(&self, s: S, &Note { masks, fields }: &Note, _: S::V) -> S::V {
        let one = s.splat(1);
        if !R::HAS_LONG_CODES {
            let [marks, owners] = masks;
            let bits = code_bits(s, s.select(owners, one, s.splat(0)), fields);
            return s.select(owners, s.sub(one, bits), s.select(marks, s.splat(2), one));
        }
        let ahead = bits_from_each_lane(s, &bytemuck::cast(masks.map(u64::to_le)));
        let bits = code_bits(s, s.and(ahead, one), fields);
        // The lowest 0 of `ahead` is `2 << after` for a mark, and 1 for any other symbol.
        let twice = s.and(s.add(ahead, one), s.xor(ahead, s.splat(0xFF)));
        s.select_eq(twice, s.splat(0), s.splat(0xFF), s.average(twice, s.and(twice, bits)))
    }

    #[inline(always)]
    fn state_at(&self, chunk: &Chunk<Position>, lane: usize) -> Position {
        let earlier = self.owners(chunk.at, chunk.marks) & !(!0 << (lane % LANES));
        Position { bit: chunk.state.bit + u64::from(earlier.count_ones()), ..chunk.state }
    }

    #[inline(always)]
    fn copies(
        &self,
        chunk: &Chunk<Position>,
        _: &[u8; LANES],
        Range { start, end }: Range<usize>,
        state: &mut Position,
    ) -> usize {
        let (word, marks) = (self.codes.peek(state.bit), end - start);
        // The marks of the run that follow these.
        let mut after = (chunk.marks >> 1 >> ((end - 1) % LANES)).trailing_ones() as usize;
        if end + after == LANES {
            after += self.equal_from(chunk.at + LANES, if R::HAS_LONG_CODES { LANES } else { 1 });
        }
        if !R::HAS_LONG_CODES {
            state.bit += u64::from(after == 0);
            return 2 * marks - usize::from((after == 0) & (word >> 63 == 0));
        }
        state.bit += marks as u64;
        // No buffer holds a run whose code is longer.
        if marks + after >= MAX_BITS.min(usize::BITS - 1) as usize {
            return usize::MAX;
        }
        ((1 << marks) - 1 + (word >> (64 - marks)) as usize) << after
    }
}

/// All ones in the lanes whose code bit is 1, among the `owners`, which hold 1 where the others hold 0.
///
/// An owner's bit is the one of its group's field whose number is that of the owners after it.
#[inline(always)]
fn code_bits<S: Simd>(s: S, owners: S::V, fields: u64) -> S::V {
    let mut from_here = owners;
    for distance in [1, 2, 4, 8] {
        let later =
            array(|lane| if lane + distance < GROUP { (lane + distance) as u8 } else { 0x80 });
        from_here = s.add(from_here, s.shuffle(from_here, s.splat_group(&later)));
    }
    s.shuffle(s.select(fields, s.splat(0xFF), s.splat(0)), s.sub(from_here, owners))
}

/// In each lane i, the bits `i..i + 8` of `mask`.
///
/// Each two lanes get the 16 bits of the mask around them. A product shifts the wanted bits into the
/// high byte, since few CPUs can shift each lane by a count of its own.
#[inline(always)]
fn bits_from_each_lane<S: Simd>(s: S, mask: &[u8; GROUP]) -> S::V {
    let around = s.load(&array(|lane| (lane / 8 + lane % 2) as u8));
    let words = s.shuffle(s.splat_group(mask), around);
    let factors = array(|lane| (256_u16 >> (lane & 6)).to_le_bytes()[lane % 2]);
    let even = s.multiply_pairs(words, s.splat_group(&factors));
    let odd =
        s.multiply_pairs(words, s.splat_group(&array(|lane| [128 >> (lane & 6), 0][lane % 2])));
    let high_to_low = array(|lane| if lane % 2 == 0 { lane as u8 + 1 } else { 0x80 });
    let high = array(|lane| if lane % 2 == 0 { 0 } else { 0xFF });
    s.xor(s.shuffle(even, s.splat_group(&high_to_low)), s.and(odd, s.splat_group(&high)))
}
