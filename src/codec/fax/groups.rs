//! Tables that decode several codes in one look-up.
//!
//! One code at a time, a decoder spends its time waiting: each look-up needs the length of the code
//! before. These tables cover the common cases only, and single codes do the rest.

use super::codes::{BLACK, MODES, WHITE, run_code};
use crate::simd::array;

pub(super) const RUNS_BITS: u32 = 11;

/// Up to two runs of a 1D row, or a make-up code alone.
///
/// From the low end: 6 bits of length, 2 of count, then the next colour where it is a table index,
/// 6 bits of the second run, and from bit 20 all the pixels.
#[derive(Clone, Copy)]
pub(super) struct Runs(u32);

impl Runs {
    /// The runs at the top of `bits`. `key` comes from [`Self::key`] or [`Self::next_key`].
    #[inline(always)]
    pub fn at(key: usize, bits: u64) -> Self {
        static TABLE: [Runs; 2 << RUNS_BITS] = {
            let mut table = [Runs(0); 2 << RUNS_BITS];
            let mut i = 0;
            while i < table.len() {
                table[i] = Runs::parse(i >> RUNS_BITS, (i as u64) << (64 - RUNS_BITS));
                i += 1;
            }
            table
        };
        TABLE[key & Self::key(BLACK) | (bits >> (64 - RUNS_BITS)) as usize]
    }

    #[inline(always)]
    pub const fn key(colour: usize) -> usize {
        colour << RUNS_BITS
    }

    #[inline(always)]
    pub fn next_key(self) -> usize {
        self.0 as usize & Self::key(BLACK)
    }

    /// In bits; 0 if the first code is a long one, or none.
    #[inline(always)]
    pub fn len(self) -> u32 {
        self.0 & 63
    }

    /// The runs that end.
    #[inline(always)]
    pub fn count(self) -> usize {
        self.0 as usize >> 6 & 3
    }

    /// The pixels of the second run; 0 without one.
    #[inline(always)]
    pub fn second(self) -> u32 {
        self.0 >> 12 & 63
    }

    #[inline(always)]
    pub fn pixels(self) -> u32 {
        self.0 >> 20
    }

    const fn parse(mut colour: usize, bits: u64) -> Self {
        let (mut len, mut count, mut second, mut pixels) = (0, 0, 0, 0);
        while count < 2 {
            let (run, code_len) = run_code(colour, bits << len);
            if code_len == 0 || len + code_len > RUNS_BITS || (run >= 64 && len > 0) {
                break;
            }
            len += code_len;
            pixels += run;
            second = run * count;
            if run < 64 {
                count += 1;
                colour ^= WHITE ^ BLACK;
            }
        }
        Self(len | count << 6 | Self::key(colour) as u32 | second << 12 | pixels << 20)
    }
}

const MODES_BITS: u32 = 10;

/// The changes of the reference row that a group of modes sees: the one before `b1`, and 8 more.
pub(super) const SPAN: usize = 9;

/// Vertical codes, then pass codes. As a rule each vertical code takes the next change of the row
/// above, and each pass code the next two; that fails only where those changes are close together.
#[derive(Clone, Copy)]
pub(super) struct Modes {
    /// What to add to each change from `b1` on.
    offsets: [i8; SPAN - 1],
    /// How far each of those must be from the change before it for the rule to hold.
    distances: [u8; SPAN - 1],
    /// In 4 bits for each vertical code, the length of the group up to its end.
    lens: u32,
    /// In bits; 0 if the first code is of another kind.
    pub len: u8,
    /// The vertical codes.
    pub count: u8,
    /// The changes taken from the row above.
    pub taken: u8,
}

impl Modes {
    /// The modes at the top of `bits`.
    #[inline(always)]
    pub fn at(bits: u64) -> &'static Self {
        static TABLE: [Modes; 1 << MODES_BITS] = {
            let mut table = [Modes::parse(0); 1 << MODES_BITS];
            let mut i = 0;
            while i < table.len() {
                table[i] = Modes::parse((i as u64) << (64 - MODES_BITS));
                i += 1;
            }
            table
        };
        &TABLE[(bits >> (64 - MODES_BITS)) as usize]
    }

    /// Writes the changes that the codes stand for, and others after them. Gives whether the rule
    /// holds, which it never does for a code that ends the row.
    #[inline(always)]
    pub fn apply(&self, above: &[u32; SPAN], changes: &mut [u32; SPAN - 1]) -> bool {
        *changes = array(|i| above[i + 1].wrapping_add_signed(self.offsets[i].into()));
        !(0..SPAN - 1).fold(false, |any, i| any | self.is_too_close(above, i))
    }

    /// If the rule holds up to a vertical code that ends the row, gives the number of changes
    /// before that code, and the bits to its end.
    #[inline(always)]
    pub fn row_end(&self, above: &[u32; SPAN], width: u32) -> Option<(usize, u32)> {
        let fails = |i| self.is_too_close(above, i) & (above[i] != width);
        let holds = !(0..SPAN - 1).fold(false, |any, i| any | fails(i));
        let count = above[1..].iter().map(|&b1| b1.wrapping_sub(width) >> 31).sum::<u32>() as usize;
        let ends = holds && count < usize::from(self.count) && self.offsets[count % 8] == 0;
        ends.then(|| (count, self.lens >> (4 * count) & 15))
    }

    #[inline(always)]
    fn is_too_close(&self, above: &[u32; SPAN], lane: usize) -> bool {
        (above[lane + 1].wrapping_sub(above[lane]) as i32) < self.distances[lane].into()
    }

    const fn parse(bits: u64) -> Self {
        let (offsets, distances) = ([0; SPAN - 1], [0; SPAN - 1]);
        let mut group = Self { offsets, distances, lens: 0, len: 0, count: 0, taken: 0 };
        loop {
            let mode = MODES[(bits << group.len >> 57) as usize];
            let fits = (group.len + mode.len) as u32 <= MODES_BITS
                && ((group.taken + mode.pass) as usize) < SPAN - 2;
            if mode.len == 0 || !fits || (mode.pass == 0 && group.taken > group.count) {
                return group;
            }
            group.len += mode.len;
            group.lens |= (group.len as u32) << (4 * group.taken);
            group.count += 1 - mode.pass;
            group.take(mode.offset);
            if mode.pass == 1 {
                group.take(0);
            }
        }
    }

    /// A new change must not be left of the one before it, nor of the change before its `b1`; and
    /// it must be left of its `b2`.
    const fn take(&mut self, offset: i8) {
        let lane = self.taken as usize;
        // For the change before, the distance is 1 more than how far right it has moved.
        let overlap = self.distances[lane].saturating_sub(1) as i8 - offset;
        if overlap > self.distances[lane] as i8 {
            self.distances[lane] = overlap as u8;
        }
        self.offsets[lane] = offset;
        self.distances[lane + 1] = if offset > 0 { offset as u8 + 1 } else { 1 };
        self.taken += 1;
    }
}
