//! Tables that decode several codes with one look-up.
//!
//! Decoding one code at a time is limited by latency, because each look-up needs the length of the
//! previous code. These tables cover only the common cases. The readers fall back to single codes
//! for the rest.

use super::codes::{BLACK, MODES, WHITE, run_code};
use crate::simd::array;

pub(super) const RUNS_BITS: u32 = 11;

/// The run codes at the start of the next [`RUNS_BITS`] bits of a 1D row: up to two complete runs,
/// or a make-up code alone.
///
/// | Bits | Field |
/// | --- | --- |
/// | 0 to 5 | the total length of the codes |
/// | 6 to 7 | the number of complete runs |
/// | 11 | the next colour, at the position that it has in a table index |
/// | 12 to 17 | the pixels of the second run |
/// | 20 and up | the total number of pixels |
#[derive(Clone, Copy)]
pub(super) struct Runs(u32);

impl Runs {
    /// Looks up the runs in the high bits of `bits`. `key` selects the colour, and comes from
    /// [`Self::key`] or [`Self::next_key`].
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

    /// The total length of the codes in bits. It is 0 if the first code is too long or invalid.
    #[inline(always)]
    pub fn len(self) -> u32 {
        self.0 & 63
    }

    /// The number of complete runs.
    #[inline(always)]
    pub fn count(self) -> usize {
        self.0 as usize >> 6 & 3
    }

    /// The number of pixels in the second run, or 0 if there is none.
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

/// The number of changing elements of the reference line that a [`Modes`] group reads: the one
/// before `b1`, and 8 more.
pub(super) const SPAN: usize = 9;

/// The vertical codes, and then the pass codes, at the start of the next [`MODES_BITS`] bits.
///
/// A group is decoded on the assumption that each vertical code consumes the next changing element
/// of the reference line, and each pass code the next two. The assumption fails only where those
/// elements are close together, which `distances` detects.
#[derive(Clone, Copy)]
pub(super) struct Modes {
    /// The offset to add to each changing element, starting at `b1`.
    offsets: [i8; SPAN - 1],
    /// For each of those elements, the minimum distance from the previous element at which the
    /// assumption holds.
    distances: [u8; SPAN - 1],
    /// 4 bits for each vertical code: the number of bits from the start of the group to the end of
    /// that code.
    lens: u32,
    /// The total length in bits. It is 0 if the first code is neither vertical nor pass.
    pub len: u8,
    /// The number of vertical codes.
    pub count: u8,
    /// The number of changing elements that the group consumes from the reference line.
    pub taken: u8,
}

impl Modes {
    /// Looks up the group in the high bits of `bits`.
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

    /// Writes the group's changing elements to the start of `changes`, and meaningless values to
    /// the rest. Returns whether the assumption holds. It never holds if one of the codes ends the
    /// row.
    #[inline(always)]
    pub fn apply(&self, above: &[u32; SPAN], changes: &mut [u32; SPAN - 1]) -> bool {
        *changes = array(|i| above[i + 1].wrapping_add_signed(self.offsets[i].into()));
        !(0..SPAN - 1).fold(false, |any, i| any | self.is_too_close(above, i))
    }

    /// Handles a group in which a V(0) code ends the row, if the assumption holds up to that code.
    /// Returns the number of changing elements before that code, and the number of bits up to its
    /// end.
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

    /// Consumes one more element of the reference line, and sets the distances that this requires.
    /// The new `a1` must not be left of the previous `a1`, or of the element before its `b1`. It
    /// must also be left of its `b2`.
    const fn take(&mut self, offset: i8) {
        let lane = self.taken as usize;
        // If the previous `a1` moved right by n pixels, it left a distance of n + 1 here.
        let overlap = self.distances[lane].saturating_sub(1) as i8 - offset;
        if overlap > self.distances[lane] as i8 {
            self.distances[lane] = overlap as u8;
        }
        self.offsets[lane] = offset;
        self.distances[lane + 1] = if offset > 0 { offset as u8 + 1 } else { 1 };
        self.taken += 1;
    }
}
