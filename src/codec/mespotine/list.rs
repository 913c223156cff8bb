//! Chooses which values to list.
//!
//! ```text
//! for each run of three or more:  add its gain to its value's saving
//! for each single:                subtract 1 from its value's saving, if the value is still open
//! list the values whose saving is above 0
//! ```
//!
//! Listing a value saves `L - 2 - (L-1)/255` bytes on each of its runs of length L. That is a gain
//! on a run of three or more, and nothing on a run of two. It is a loss of one byte on a *single*:
//! a byte that equals neither of its neighbours.
//!
//! Counting every single would be slow, and only the sign of each saving matters. So the second
//! pass counts singles only for the *open* values: those whose saving is above 0, but no larger
//! than the number of singles still to come. The pass ends when no value is open, which on text and
//! noise happens almost at once.

use super::{LIST_LEN, List, plain, short_list};
use crate::kernel::long_runs::for_each_long_run;
use crate::kernel::runs::{load_chunk, split_first_run, split_last_run};
use crate::kernel::stretch::{Mark, MarkedChunks, STRETCH, Stretch};
use crate::simd::{LANES, Simd, dispatch, keep_loop, keep_stores, window_mut};
use crate::{Error, SMALL};
use core::ops::Range;

/// For each value, the number of bytes that listing it would save.
pub(super) type Savings = [i64; 256];

/// A part of the data. No run continues from one part into the next.
#[derive(Clone, Copy)]
pub(super) struct Part<'a> {
    pub bytes: &'a [u8],
    /// The length of a row, or 0 if there are no rows. A run ends at the end of its row.
    pub row_len: usize,
    /// The offset in `bytes` of the first byte that starts a row.
    pub to_row: usize,
}

impl<'a> Part<'a> {
    #[inline(always)]
    pub fn whole(bytes: &'a [u8]) -> Self {
        Self::rows(bytes, 0)
    }

    #[inline(always)]
    pub fn rows(bytes: &'a [u8], row_len: usize) -> Self {
        Self { bytes, row_len, to_row: 0 }
    }

    /// The part `rows[range]`, where `rows` starts at the start of a row.
    pub fn within(rows: &'a [u8], row_len: usize, range: Range<usize>) -> Self {
        let to_row = (row_len - range.start % row_len.max(1)) % row_len.max(1);
        Self { bytes: rows.get(range).unwrap_or_default(), row_len, to_row }
    }
}

/// A function that calls a visitor on each part of the data, until the visitor returns `false`. It
/// is called once for each pass, and must yield the same parts each time.
pub(super) type Parts<'a> = &'a dyn Fn(&mut dyn FnMut(Part<'_>) -> bool);

/// The best list for `src`.
pub(crate) fn choose_list(src: &[u8]) -> List {
    if SMALL {
        let mut savings = [0; 256];
        plain::add_savings(&mut savings, src);
        return positive(|value| savings[usize::from(value)]);
    }
    short_list::choose(src)
        .unwrap_or_else(|| choose_for_parts(&|visit| _ = visit(Part::whole(src)), 0))
}

/// Lists the values whose saving over all the parts is above 0. Every saving starts at
/// `head_start`.
#[inline(never)]
pub(super) fn choose_for_parts(parts: Parts<'_>, head_start: i64) -> List {
    let (mut savings, mut singles) = ([head_start; 256], 0);
    parts(&mut |part| {
        singles += add_gains(&mut savings, part);
        true
    });
    choose_after_gains(&mut savings, singles, parts)
}

/// Runs the second pass and returns the list. `savings` must already include all gains. `singles`
/// is the number of singles in `parts`.
pub(super) fn choose_after_gains(
    savings: &mut Savings,
    mut singles: usize,
    parts: Parts<'_>,
) -> List {
    parts(&mut |part| subtract_singles(savings, part, Some(&mut singles)));
    values_ahead(savings)
}

/// The values whose saving is above 0.
pub(super) fn values_ahead(savings: &Savings) -> List {
    dispatch!(every_level, |s| ahead_by_at_most(s, savings, i64::MAX))
}

/// The values whose `saving` is above 0, found without vectors.
#[inline(always)]
fn positive(saving: impl Fn(u8) -> i64) -> List {
    let mut list = [0; LIST_LEN];
    for value in 0..256 {
        list[value >> 3] |= u8::from(saving(value as u8) > 0) << (value & 7);
    }
    list
}

/// Finds the best list for data that comes in pieces.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "capi", derive(Copy, bytemuck::AnyBitPattern))]
pub struct Survey {
    savings: Savings,
    /// The number of bytes seen so far.
    len: u64,
    /// The length of the last run. The next piece may continue that run, so it is not in `savings`
    /// yet.
    run_len: u64,
    run_value: u8,
}

impl Default for Survey {
    fn default() -> Self {
        Self::new()
    }
}

impl Survey {
    /// Creates a survey that has seen no data.
    pub const fn new() -> Self {
        Self { savings: [0; 256], len: 0, run_len: 0, run_value: 0 }
    }

    /// Adds a piece whose first run may continue the previous piece's last run, as in an
    /// [`Encoder`](super::Encoder).
    pub fn add(&mut self, src: &[u8]) {
        self.len = self.len.wrapping_add(src.len() as u64);
        let (head, rest) = split_first_run(src, self.run_value);
        self.run_len = self.run_len.wrapping_add(head.len() as u64);
        let (middle, tail @ &[value, ..]) = split_last_run(rest) else { return };
        self.add_whole_runs(middle);
        (self.run_value, self.run_len) = (value, tail.len() as u64);
    }

    /// Adds a piece that [`encode_row`](super::encode_row) will encode on its own.
    pub fn add_row(&mut self, src: &[u8]) {
        self.len = self.len.wrapping_add(src.len() as u64);
        self.add_whole_runs(src);
    }

    /// The best list for the data so far.
    pub fn list(&self) -> List {
        positive(|value| self.saving(value))
    }

    /// The exact size of the data so far under [`list`](Self::list), with the list counted once.
    pub fn encoded_size(&self) -> u64 {
        let saved = (0..=255).map(|value| self.saving(value).max(0) as u64);
        saved.fold(self.len.wrapping_add(LIST_LEN as u64), u64::wrapping_sub)
    }

    fn saving(&self, value: u8) -> i64 {
        let is_open = value == self.run_value && self.run_len > 0;
        self.savings[usize::from(value)].wrapping_add(if is_open { gain(self.run_len) } else { 0 })
    }

    /// Ends the last run, and then adds `src`, whose own last run ends with `src`.
    fn add_whole_runs(&mut self, src: &[u8]) {
        self.savings[usize::from(self.run_value)] = self.saving(self.run_value);
        self.run_len = 0;
        let part = Part::whole(src);
        if SMALL {
            plain::add_savings(&mut self.savings, src);
        } else if add_gains(&mut self.savings, part) > 0 {
            subtract_singles(&mut self.savings, part, None);
        }
    }
}

/// The number of bytes saved on a run of `len` if its value is listed. `len` is at least 1.
#[inline(always)]
pub(super) fn gain(len: u64) -> i64 {
    (len - 1 - (len - 1) / 255).wrapping_sub(1) as i64
}

/// The first pass: adds the gain of each run of three or more. Returns the number of singles.
pub(super) fn add_gains(
    savings: &mut Savings,
    Part { bytes: src, row_len, to_row }: Part<'_>,
) -> usize {
    let singles = dispatch!(every_level, |s| for_each_long_run(
        s,
        src,
        (row_len, to_row),
        #[inline(always)]
        |start, end| {
            let saving = &mut savings[usize::from(*src.get(start).ok_or(Error::BadArgument)?)];
            *saving = saving.wrapping_add(gain((end - start) as u64));
            Ok(())
        }
    ));
    singles.unwrap_or_default()
}

/// The second pass, on one part: subtracts 1 from a value's saving for each of its singles. Returns
/// whether later parts can still change the list.
///
/// If `left` is `None`, every single is counted and the savings are exact. Otherwise `left` is the
/// number of singles in this part and all later ones. Only open values are counted then, so only
/// the sign of each saving is reliable.
fn subtract_singles(savings: &mut Savings, part: Part<'_>, left: Option<&mut usize>) -> bool {
    dispatch!(every_level, |s| {
        let Part { bytes: src, row_len, to_row } = part;
        let mut scan =
            Singles { src, at: 0, stretch: Stretch::new(row_len, to_row), found: [0; _] };
        while scan.at <= src.len() {
            let open = match left.as_deref().map(|singles| singles - scan.passed()) {
                Some(0) => return false,
                Some(left) => ahead_by_at_most(s, savings, left as i64),
                None => [0xFF; LIST_LEN],
            };
            if open == [0; LIST_LEN] {
                return false;
            }
            scan.subtract(s, &s.set(&open), savings);
        }
        if let Some(left) = left {
            *left -= src.len() - scan.stretch.in_runs;
        }
        true
    })
}

/// The set of open values is recomputed after about this many singles have been counted.
const SINGLES_BATCH: usize = 512;

/// A scan over the singles of `src`, one stretch of 4 KiB at a time.
struct Singles<'a> {
    src: &'a [u8],
    /// The offset of the next stretch.
    at: usize,
    stretch: Stretch,
    found: [u8; SINGLES_BATCH + LANES],
}

impl Singles<'_> {
    /// The number of singles scanned so far. It is valid while `at` is within the input. The byte
    /// just before `at` is left out, since its right neighbour has not been scanned.
    #[inline(always)]
    fn passed(&self) -> usize {
        self.at.saturating_sub(1) - self.stretch.in_runs
    }

    /// Subtracts the next singles whose values are in `open`. Stops when it is time to recompute
    /// that set: after [`SINGLES_BATCH`] singles or about 64 KiB.
    #[inline(always)]
    fn subtract<S: Simd>(&mut self, s: S, open: &S::Set, savings: &mut Savings) {
        let (last, mut counted) = (self.src.len().min(self.at + (1 << 16)), 0);
        while self.at <= last && counted < SINGLES_BATCH {
            let mut marked = self.stretch.scan(s, self.src, self.at, Mark::Singles);
            marked = self.keep_open(s, open, marked);
            while !marked.is_empty() {
                let found = self.gather(s, &mut marked);
                for &value in found {
                    savings[usize::from(value)] = savings[usize::from(value)].wrapping_sub(1);
                    keep_loop();
                }
                counted += found.len();
            }
            self.at += STRETCH;
        }
    }

    /// Reduces the stretch's masks to the singles whose values are in `open`. Returns the chunks
    /// that still have one. With `a` and `c` open:
    ///
    /// ```text
    /// bytes     a  B  B  c  d  a  a
    /// singles   1  .  .  1  1  .  .
    /// open      1  .  .  1  .  1  1     found: a c
    /// ```
    #[inline(always)]
    fn keep_open<S: Simd>(&mut self, s: S, open: &S::Set, marked: MarkedChunks) -> MarkedChunks {
        let mut found = 0;
        for i in marked {
            let (bytes, valid) = self.load_marked(s, i);
            let singles = self.stretch.masks[i] >> u32::from(self.at + i == 0) & valid;
            self.stretch.masks[i] = singles & s.member(open, bytes);
            found |= u64::from(self.stretch.masks[i] != 0) << i;
        }
        MarkedChunks(found)
    }

    /// Loads the bytes that a chunk's mask refers to. [`Stretch`] marks the lane after each single,
    /// so the load starts one byte early. At the start of the input it cannot, and `keep_open`
    /// shifts the mask instead.
    #[inline(always)]
    fn load_marked<S: Simd>(&self, s: S, chunk: usize) -> (S::V, u64) {
        load_chunk(
            s,
            self.src.get((self.at + chunk * LANES).saturating_sub(1)..).unwrap_or_default(),
        )
    }

    /// Takes chunks from `marked` until it has a batch of singles, and returns their values.
    #[inline(always)]
    fn gather<S: Simd>(&mut self, s: S, marked: &mut MarkedChunks) -> &[u8] {
        let mut count = 0;
        while count < SINGLES_BATCH
            && let Some(i) = marked.next()
        {
            let (bytes, _) = self.load_marked(s, i);
            count += s.compress(bytes, self.stretch.masks[i], window_mut(&mut self.found, count));
        }
        &self.found[..count.min(self.found.len())]
    }
}

/// The values whose saving is in `1..=most`.
#[inline(always)]
pub(super) fn ahead_by_at_most<S: Simd>(s: S, savings: &Savings, most: i64) -> List {
    s.enter(
        #[inline(always)]
        move || {
            let mut list = [0; LIST_LEN];
            for (bits, savings) in list.as_chunks_mut().0.iter_mut().zip(savings.as_chunks().0) {
                *bits = s.positive_up_to(savings, most).to_le_bytes();
                keep_stores();
            }
            list
        },
    )
}
