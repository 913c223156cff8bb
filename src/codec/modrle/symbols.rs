//! Describes mod1 and mod2 to the decoding kernel `unfold`, whose module defines the terms used
//! here.
//!
//! ```text
//! for each chunk of symbols:
//!     marks  = the symbols that equal the two before them
//!     owners = the marks that have a code bit: all in mod2, the last of each run in mod1
//!     give the next code bits to the owners, one each
//!     compute each mark's length from its bit
//! ```
//!
//! The formats define the length of a whole run. This file splits that length among the run's
//! marks. No code then has to be read as a whole, and a run may cross from one group or chunk into
//! the next.
//!
//! In mod2, a run of 2 + k symbols has k marks and k code bits, so each mark owns one bit. A mark's
//! length is `(1 + bit) << after`, where `after` is the number of marks that follow it in the run.
//! These lengths add up to `2^k - 1 + code`. With the first two symbols, that is the length of the
//! run.
//!
//! In mod1, the last mark of a run owns the run's only bit, and has the length `1 + bit`. Every
//! other mark has the length 2.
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

/// The state at the start of a chunk.
#[derive(Clone, Copy, Default)]
pub(super) struct Position {
    /// The position in the code stream of the chunk's first code bit.
    pub bit: u64,
    /// The top two bits of the previous chunk's `same` mask: whether each of its last two symbols
    /// equals the next symbol.
    before: u64,
}

impl Position {
    /// Returns the marks of the chunk that starts here. `same` has the lanes that equal the next
    /// symbol.
    #[inline(always)]
    fn marks(self, same: u64) -> u64 {
        (same << 1).wrapping_add(self.before / 2) & (same << 2).wrapping_add(self.before)
    }
}

#[derive(Clone, Copy)]
pub(super) struct Note {
    /// First the chunk's marks. Then the next chunk's marks in mod2, or this chunk's owners in
    /// mod1.
    masks: [u64; 2],
    /// One 16-bit field for each group. Bit 0 of a field is the code bit of the group's last owner,
    /// bit 1 that of the owner before, and so on.
    fields: u64,
}

impl<'a, R: Rule> Symbols<'a, R> {
    #[inline(always)]
    pub fn new(symbols: &'a [u8], codes: &'a [u8]) -> Self {
        Self { symbols, codes: Codes::new(codes), rule: PhantomData }
    }

    /// Counts the consecutive symbols from `at` on that equal the symbol before `at`, up to `most`.
    #[inline(always)]
    fn equal_from(&self, at: usize, most: usize) -> usize {
        let Some([value, after @ ..]) = self.symbols.get(at.wrapping_sub(1)..) else { return 0 };
        match after.get(..most) {
            Some(first) => run_len(first, *value),
            None => run_len(after, *value),
        }
    }

    /// Returns the owners among the `marks` of the chunk at offset `at`.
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
    /// Lower for mod1, where `as_a_whole` handles most of the chunks between two streaks.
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
        // `next` matters only if a run continues past the last lane. The next chunk then starts
        // with one mark for each further symbol of that run.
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
        // In each lane, `ahead` has that lane's mark bit and the next seven. `bits` is 0xFF where a
        // mark's code bit is 1.
        let ahead = bits_from_each_lane(s, &bytemuck::cast(masks.map(u64::to_le)));
        let bits = code_bits(s, s.and(ahead, one), fields);
        // `twice` is the lowest zero bit of `ahead`: `2 << after` for a mark, and 1 for any other
        // symbol. Averaging it with itself or with 0, rounding up, gives the length. If `ahead` has
        // no zero bit, the length is capped at 255.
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
        // `after` is the number of marks in this run that follow `start..end`.
        let mut after = (chunk.marks >> 1 >> ((end - 1) % LANES)).trailing_ones() as usize;
        if end + after == LANES {
            after += self.equal_from(chunk.at + LANES, if R::HAS_LONG_CODES { LANES } else { 1 });
        }
        if !R::HAS_LONG_CODES {
            state.bit += u64::from(after == 0);
            return 2 * marks - usize::from((after == 0) & (word >> 63 == 0));
        }
        state.bit += marks as u64;
        // A run with a longer code would not fit in any buffer.
        if marks + after >= MAX_BITS.min(usize::BITS - 1) as usize {
            return usize::MAX;
        }
        ((1 << marks) - 1 + (word >> (64 - marks)) as usize) << after
    }
}

/// Distributes the code bits in `fields` to their owners. `owners` holds 1 in each owner's lane and
/// 0 elsewhere. An owner's lane of the result is 0xFF if its bit is 1, and otherwise 0. Other lanes
/// are unspecified.
///
/// An owner that is followed by n more owners in its group has bit n of the group's field. The loop
/// computes n as a running sum from the right. The field is then spread to one bit per lane, and a
/// shuffle picks lane n.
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

/// Returns, in each lane i, the bits `i..i + 8` of the 128-bit `mask`.
///
/// Few CPUs can shift each lane by a different amount, so this multiplies instead. Each pair of
/// lanes gets the 16 bits of the mask that contain its bits. Multiplying by a power of two moves
/// the wanted 8 bits into the high byte. That is done once for the even lanes and once for the odd
/// lanes.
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
