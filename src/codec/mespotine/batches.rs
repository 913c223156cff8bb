//! Decodes a long stream with AVX-512, where taking a chunk apart costs a few instructions.
//!
//! Counts of 0 and 1 then need no step of their own, and one flat loop over the other counts
//! mispredicts far less than a loop for each chunk. With `A` listed:
//!
//! ```text
//! bytes    x  A  00 y  A  01 z  A  05 w
//! values   x  A  y  A  A  z  A  w
//! counts   5, after 7 values
//! ```

use super::MORE;
use super::decode::{find_counts, long_run};
use crate::kernel::expand::Room;
use crate::simd::{LANES, Simd, chunk_at, chunk_at_mut};

/// Less input than this does not pay for a [`Batch`].
const MIN_LEN: usize = 2048;

/// Decodes whole runs from `src[*read..]`, and leaves the last ones of the input or of the room.
#[inline(always)]
pub(super) fn expand<S: Simd>(
    s: S,
    set: &S::Set,
    src: &[u8],
    read: &mut usize,
    room: &mut Room<'_>,
) {
    if src.len().saturating_sub(*read).min(room.len()) < MIN_LEN {
        return;
    }
    let mut batch =
        Batch { values: [0; _], values_len: 0, counts: [0; _], ends: [0; _], counts_len: 0 };
    while let Some(rest) = src.get(*read..) {
        let plain = room.chunks(
            s,
            rest,
            #[inline(always)]
            |chunk| s.member(set, s.load_at(chunk, 0)) == 0,
        );
        *read += plain;
        let Some((len @ 1.., more)) = rest.get(plain..).and_then(
            #[inline(always)]
            |rest| batch.gather(s, set, rest),
        ) else {
            return;
        };
        if !room.attempt(
            s,
            #[inline(always)]
            |room| batch.write(s, more, room),
        ) {
            return;
        }
        *read += len;
    }
}

/// A stretch of input, taken apart.
struct Batch {
    values: [u8; Self::VALUES + 3 * LANES],
    values_len: usize,
    /// The counts that are left, and for each the number of values before it.
    counts: [u8; Self::COUNTS + LANES],
    ends: [u16; Self::COUNTS + LANES],
    counts_len: usize,
}

impl Batch {
    const VALUES: usize = 1024;
    const COUNTS: usize = 128;
    /// After this many bytes without a count, plain copying is likely to be faster.
    const PLAIN: usize = 4 * LANES;

    /// Takes chunks of `src` until it is full, and then the rest of their last run. Gives the bytes
    /// taken, and the copies of the last value that this rest stands for; `None` if it is cut.
    #[inline(always)]
    fn gather<S: Simd>(&mut self, s: S, set: &S::Set, src: &[u8]) -> Option<(usize, usize)> {
        let (mut at, mut limit, mut in_run, mut values_len, mut counts_len) =
            (0, Self::PLAIN, 0, 0, 0);
        while at < limit
            && values_len < Self::VALUES
            && counts_len < Self::COUNTS
            && let Some(chunk) = chunk_at(src, at)
        {
            let (bytes, values) = (s.load(chunk), chunk_at_mut(&mut self.values, values_len)?);
            let listed = s.member(set, bytes);
            at += LANES;
            if listed | in_run == 0 {
                s.store(bytes, values);
                values_len += LANES;
                continue;
            }
            let counts = find_counts(listed, s.eq(bytes, s.splat(MORE)), &mut in_run);
            // A count of 1 right after its value becomes a second value.
            let ones = counts & !(counts << 1 | 1) & s.eq(bytes, s.splat(1));
            let (bytes, counts) = (s.select(ones, s.shift_in(bytes, bytes), bytes), counts & !ones);
            counts_len += s.pick(
                bytes,
                counts & !s.eq(bytes, s.splat(0)),
                counts,
                values_len as u16,
                chunk_at_mut(&mut self.ends, counts_len)?,
                chunk_at_mut(&mut self.counts, counts_len)?,
            );
            values_len += s.compress(bytes, !counts, values);
            limit = at + Self::PLAIN;
        }
        (self.values_len, self.counts_len) = (values_len, counts_len);
        if in_run == 0 {
            return Some((at, 0));
        }
        long_run(src.get(at..)?).map(|(len, size)| (at + size, len - 1))
    }

    /// Writes what was gathered, and `more` copies of the last value.
    #[inline(always)]
    fn write<S: Simd>(&self, s: S, more: usize, room: &mut Room<'_>) -> Option<()> {
        let mut from = 0;
        for (&end, &count) in self.ends.get(..self.counts_len)?.iter().zip(&self.counts) {
            self.write_run(s, from, end.into(), count.into(), room)?;
            from = end.into();
        }
        self.write_run(s, from, self.values_len, more, room)
    }

    /// Writes `values[from..end]`, and `more` copies of `values[end - 1]`.
    #[inline(always)]
    fn write_run<S: Simd>(
        &self,
        s: S,
        mut from: usize,
        end: usize,
        more: usize,
        room: &mut Room<'_>,
    ) -> Option<()> {
        let last = end.wrapping_sub(1);
        while last.wrapping_sub(from) >= LANES {
            if from == end {
                return room.repeat(s, *self.values.get(last)?, more);
            }
            room.literal(s, chunk_at(&self.values, from)?, 0, LANES)?;
            from += LANES;
        }
        room.run(s, chunk_at(&self.values, from)?, (0, last - from), more.checked_add(1)?)
    }
}
